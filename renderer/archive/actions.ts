/** What can be done with archived runs, from any page. */
import { shallowRef } from 'vue';
import type { RunSummary } from '../../main/api/contract.ts';
import { call } from '../shell/connection.ts';
import { ask, inform } from '../shell/feedback.ts';
import { formatCount } from '../shell/format.ts';
import { askForPath, mayOverwrite } from '../shell/saving.ts';
import { page, showResults } from '../shell/state.ts';

/** The run whose name, tags and notes are being edited. */
export const labelled = shallowRef<RunSummary>();

export const isResumable = ({ status }: RunSummary): boolean =>
  ['stopped', 'interrupted', 'failed'].includes(status);

export async function runAgain(id: number): Promise<void> {
  const { run } = await call('runs.follow', { id, after: Number.MAX_SAFE_INTEGER });
  const [again] = await call('runs.start', {
    origin: { kind: 'run', id },
    text: run.script,
    settings: run.settings,
  });
  showResults({ run: again });
}

export async function deleteRuns(ids: number[]): Promise<void> {
  await call('runs.setDeleted', { ids, isDeleted: true });
  inform(`${formatCount(ids.length, 'run')} moved to the bin.`, {
    title: 'Undo',
    run: () => call('runs.setDeleted', { ids, isDeleted: false }),
  });
}

export async function emptyBin(count: number): Promise<void> {
  if (
    !(await ask({
      title: `Remove ${formatCount(count, 'run')} for good?`,
      detail: 'Their space goes back to the disk. This cannot be undone.',
      choices: ['Empty the bin'],
    }))
  )
    return;
  const { bytes } = await call('runs.reclaim', {});
  inform(`${(bytes / 1e6).toFixed(1)} MB are free again.`);
}

const FORMATS: Record<string, string> = {
  'Lamella file': '.lamella',
  'HTML report': '.html',
  CSV: '.csv',
  ParaView: '.pvd',
};

export async function exportRuns(ids: number[]): Promise<void> {
  const choices = Object.keys(FORMATS).slice(0, ids.length > 1 ? -1 : undefined);
  const answer = await ask({
    title: `Export ${ids.length > 1 ? `${ids.length} runs` : `run ${ids[0]}`} as`,
    detail: 'A Lamella file holds everything, and can be imported elsewhere.',
    choices,
  });
  const path =
    answer &&
    (await askForPath(`${ids.length > 1 ? 'runs' : `run-${ids[0]}`}${FORMATS[answer.choice]}`));
  if (!path) return;
  let outcome = await call('runs.export', { ids, path, force: false });
  if ('conflict' in outcome && (await mayOverwrite(`${outcome.conflict} exists already.`)))
    outcome = await call('runs.export', { ids, path, force: true });
  if ('files' in outcome)
    inform(
      `Wrote ${path}${outcome.files.length > 1 ? ` and ${formatCount(outcome.files.length - 1, 'more file')}` : ''}.`,
    );
}

export async function importRuns(path: string): Promise<void> {
  const runs = await call('runs.import', { path });
  const added = runs.filter(({ isNew }) => isNew).length;
  page.value = 'Archive';
  inform(
    `Imported ${formatCount(added, 'run')}${added < runs.length ? `; ${runs.length - added} were there already` : ''}.`,
  );
}
