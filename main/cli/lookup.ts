/** From what is typed on the command line to an archive and its runs. */
import { InputError } from '../../solver/errors.ts';
import { Archive } from '../archive/archive.ts';
import { archivePath } from '../installation.ts';
import type { CommonOptions } from './options.ts';

export async function withArchive<T>(
  options: CommonOptions,
  work: (archive: Archive) => T | Promise<T>,
): Promise<T> {
  const archive = new Archive(archivePath(options.archive));
  try {
    return await work(archive);
  } finally {
    archive.close();
  }
}

export function runNumber(text: string): number {
  if (/^#?\d+$/.test(text)) return Number(text.replace('#', ''));
  throw new InputError(`'${text}' is no run's number. lamella list shows them.`);
}

/** Runs by their numbers, or all of a sweep as `sweep:3`. */
export function runNumbers(archive: Archive, texts: readonly string[]): number[] {
  const numbers = texts.flatMap((text) =>
    /^sweep:\d+$/.test(text)
      ? archive.catalogue.sweep(Number(text.slice('sweep:'.length))).runs.map(({ id }) => id)
      : [archive.get(runNumber(text)).id],
  );
  if (numbers.length === 0) throw new InputError('That sweep has no runs left.');
  return numbers;
}
