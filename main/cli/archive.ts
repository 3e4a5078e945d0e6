/** The commands that look at, label, delete, export and import archived runs. */
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../solver/errors.ts';
import type { RunSummary } from '../archive/records.ts';
import { runNumber, runNumbers, withArchive } from './lookup.ts';
import type { CommonOptions } from './options.ts';
import { answer, columns, printRun } from './printing.ts';

function printList(runs: readonly RunSummary[], options: CommonOptions): void {
  const row = ({
    id,
    status,
    created,
    title,
    name,
    starred,
    parameters,
  }: RunSummary): unknown[] => [
    `${id}${starred ? ' *' : ''}`,
    status,
    new Date(created).toLocaleString('sv').slice(0, 16),
    name || title,
    Object.entries(parameters)
      .map((entry) => entry.join('='))
      .join(' '),
  ];
  answer(options, runs, () =>
    runs.length
      ? columns([['ID', 'Status', 'Created', 'Title', 'Parameters'], ...runs.map(row)])
      : 'No runs.',
  );
}

export const list = (words: string[], options: CommonOptions & { limit?: number }): Promise<void> =>
  withArchive(options, ({ catalogue }) =>
    printList(catalogue.list(words.join(' '), options.limit), options),
  );

export const show = (id: string, options: CommonOptions & { script?: boolean }): Promise<void> =>
  withArchive(options, (archive) => {
    const record = archive.get(runNumber(id));
    if (options.script) answer(options, record.script, () => record.script.trimEnd());
    else printRun(record, options);
  });

export const label = (
  id: string,
  options: CommonOptions & { name?: string; notes?: string; tags?: string; star?: boolean },
): Promise<void> =>
  withArchive(options, (archive) => {
    const { name, notes, tags, star } = options;
    archive.catalogue.label(runNumber(id), { name, notes, tags: tags?.split(','), starred: star });
    printRun(archive.get(runNumber(id)), options);
  });

export const setDeleted = (
  ids: string[],
  isDeleted: boolean,
  options: CommonOptions,
): Promise<void> =>
  withArchive(options, (archive) => {
    const runs = runNumbers(archive, ids);
    archive.catalogue.setDeleted(runs, isDeleted);
    answer(options, runs, () =>
      isDeleted
        ? `In the bin. To undo it: lamella restore ${runs.join(' ')}`
        : `Restored ${runs.join(' ')}.`,
    );
  });

export const reclaim = (options: CommonOptions): Promise<void> =>
  withArchive(options, ({ catalogue }) => {
    const freed = catalogue.reclaim();
    answer(
      options,
      freed,
      () => `Removed ${freed.runs} runs for good, and freed ${(freed.bytes / 1e6).toFixed(1)} MB.`,
    );
  });

export const exportRuns = (
  ids: string[],
  options: CommonOptions & { to: string; force?: boolean },
): Promise<void> =>
  withArchive(options, async (archive) => {
    const [{ exportTo }, { Folder }] = await Promise.all([
      import('../exports/export.ts'),
      import('../api/folder.ts'),
    ]);
    const { to, force = false } = options;
    const outcome = exportTo(
      archive,
      runNumbers(archive, ids),
      new Folder(dirname(to)),
      basename(to),
      force,
    );
    if ('conflict' in outcome)
      throw new InputError(
        `${join(dirname(to), outcome.conflict)} exists already. To replace it, add --force.`,
      );
    const files = outcome.files.map((file) => join(dirname(to), file));
    answer(options, { files }, () => files.join('\n'));
  });

export const importRuns = (file: string, options: CommonOptions): Promise<void> =>
  withArchive(options, async (archive) => {
    const runs = (await import('../archive/transfer.ts')).importRuns(file, archive);
    answer(
      options,
      runs,
      () =>
        columns(
          runs.map(({ id, title, isNew }) => [
            `Run ${id}`,
            title,
            isNew ? 'imported' : 'was there already',
          ]),
        ) || 'No runs.',
    );
  });
