import { readFile } from 'node:fs/promises';
import { basename, relative, resolve, sep } from 'node:path';
import { describeFileError, InputError } from '../errors.ts';
import { readMeshFile } from '../formats/mesh-file.ts';
import { decodeText, toSingleByteText } from '../formats/text.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { outputs } from './outputs.ts';

/** Stores a file that the run depends on with the run. */
export function recordInput(file: string, bytes: Uint8Array): void {
  const path = relative(outputs.host.folder ?? '.', file).replaceAll(sep, '/');
  outputs.emit({ type: 'input', path, bytes });
}

async function readInput(path: string): Promise<Uint8Array> {
  if (typeof path !== 'string')
    throw new InputError(`A file name must be text, but is ${String(path)}.`);
  const file = resolve(outputs.host.folder ?? '.', path);
  let bytes: Uint8Array;
  try {
    bytes = outputs.host.storedFiles?.get(file) ?? (await readFile(file));
  } catch (error) {
    throw new InputError(describeFileError(file, error));
  }
  recordInput(file, bytes);
  return bytes;
}

/**
 * Reads a Gmsh mesh (MSH 2.2 or 4.1, text or binary), and stores it with the run. Its physical
 * groups become regions. A relative path starts at the script's folder.
 * @example const mesh = await loadMesh('bracket.msh');
 */
export async function loadMesh(path: string): Promise<Mesh> {
  const { mesh, skipped } = readMeshFile(await readInput(path), basename(path));
  if (skipped.length > 0) outputs.log(`Not read from ${basename(path)}: ${skipped.join(', ')}.`);
  return mesh;
}

/** Reads a text file, and stores it with the run. A relative path starts at the script's folder. */
export async function loadText(path: string): Promise<string> {
  return decodeText(toSingleByteText(await readInput(path)));
}
