import { readFileSync, statSync } from 'node:fs';
import { describeFileError, InputError } from '../errors.ts';

/** Reads a file, or says why not. A pipe or a device would never end, and is refused. */
export function readPlainFile(path: string): Uint8Array {
  try {
    const stats = statSync(path);
    if (stats.isFile() || stats.isDirectory()) return readFileSync(path);
  } catch (error) {
    throw new InputError(describeFileError(path, error));
  }
  throw new InputError(`${path} is not a plain file.`);
}
