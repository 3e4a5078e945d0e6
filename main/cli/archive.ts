import { InputError } from '../../solver/errors.ts';
import { Archive } from '../archive/archive.ts';
import type { RunRecord } from '../archive/records.ts';
import { archivePath } from '../installation.ts';
import type { CommonOptions } from './options.ts';
import { answer, columns, describeFailure, describeRun, printError } from './printing.ts';

function reading<T>(options: CommonOptions, read: (archive: Archive) => T): T {
  const archive = new Archive(archivePath(options.archive));
  try {
    return read(archive);
  } finally {
    archive.close();
  }
}

export function printRun(record: RunRecord, options: CommonOptions): void {
  const { script: _script, settings: _settings, ...summary } = record;
  answer(options, summary, () => describeRun(summary));
  if (record.error) printError(describeFailure(record));
}

export function list(words: string[], options: CommonOptions): void {
  const runs = reading(options, (archive) => archive.list(words.join(' ')));
  const rows = runs.map(({ id, status, created, title, parameters }) => [
    id,
    status,
    new Date(created).toLocaleString('sv').slice(0, 16),
    title,
    Object.entries(parameters)
      .map((entry) => entry.join('='))
      .join(' '),
  ]);
  answer(options, runs, () =>
    runs.length
      ? columns([['ID', 'Status', 'Created', 'Title', 'Parameters'], ...rows])
      : 'No runs.',
  );
}

export function show(id: string, options: CommonOptions & { script?: boolean }): void {
  if (!/^\d+$/.test(id))
    throw new InputError(`'${id}' is no run's number. lamella list shows them.`);
  const record = reading(options, (archive) => archive.get(Number(id)));
  if (options.script) answer(options, record.script, () => record.script.trimEnd());
  else printRun(record, options);
}
