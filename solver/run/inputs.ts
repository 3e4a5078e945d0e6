import { basename, dirname, relative, resolve, sep } from 'node:path';
import { InputError, requireChoice, requireKnownKeys } from '../errors.ts';
import { readPlainFile } from '../formats/disk.ts';
import type { LoadOptions } from '../formats/geometry-file.ts';
import { textOf } from '../formats/text.ts';
import type { VoxelImage } from '../formats/vtk/image.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { outputs } from './outputs.ts';

/** Stores a file that the run depends on with the run. */
export function recordInput(file: string, bytes: Uint8Array): void {
  const path = relative(outputs.host.folder ?? '.', file).replaceAll(sep, '/');
  outputs.emit({ type: 'input', path, bytes });
}

/** Reads a file that the run depends on, and stores it with the run. */
export function readInput(path: string): Uint8Array {
  if (typeof path !== 'string')
    throw new InputError(`A file name must be text, but is ${String(path)}.`);
  const file = resolve(outputs.host.folder ?? '.', path);
  const bytes = outputs.host.storedFiles?.get(file) ?? readPlainFile(file);
  recordInput(file, bytes);
  return bytes;
}

function logSkipped(path: string, skipped: readonly string[]): void {
  if (skipped.length > 0) outputs.log(`Not read from ${basename(path)}: ${skipped.join(', ')}.`);
}

/**
 * Reads a mesh (Gmsh, Abaqus, VTK, Medit, STL), or meshes a sketch, a DXF drawing, a CAD part or a
 * `.geo` file. The file is stored with the run. A relative path starts at the script's folder.
 * @example const mesh = await loadMesh('bracket.msh');
 * @example const mesh = await loadMesh('plate.sketch', { parameters: { radius }, size: 2 });
 */
export async function loadMesh(path: string, options: LoadOptions = {}): Promise<Mesh> {
  const bytes = readInput(path);
  const beside = (other: string): Uint8Array =>
    readInput(resolve(outputs.host.folder ?? '.', dirname(path), other));
  const { loadGeometry } = await import('../formats/geometry-file.ts');
  const { mesh, skipped, notes = [] } = await loadGeometry(bytes, basename(path), beside, options);
  logSkipped(path, skipped);
  for (const note of notes) outputs.log(note);
  return mesh;
}

/** Reads a text file, and stores it with the run. A relative path starts at the script's folder. */
export async function loadText(path: string): Promise<string> {
  return textOf(readInput(path));
}

/**
 * Reads measured data from a CSV file, and stores it with the run. It gives each column's numbers
 * by its heading. Separator, decimal mark, encoding, and rows of titles or units are found out.
 * @example const { Strain, Stress } = await loadTable('tensile test.csv');
 */
export async function loadTable(
  path: string,
  options: { decimal?: '.' | ',' } = {},
): Promise<Record<string, number[]>> {
  requireKnownKeys('loadTable', options, ['decimal']);
  const decimal = options.decimal && requireChoice('decimal', options.decimal, ['.', ',']);
  const { readTable } = await import('../formats/table.ts');
  const { columns, notes } = readTable(readInput(path), basename(path), decimal);
  for (const note of notes) outputs.warn(`${basename(path)}: ${note}`);
  const isFirst = (name: string, k: number): boolean =>
    columns.findIndex((other) => other.name === name) === k;
  return Object.fromEntries(
    columns.map(({ name, values }, k) => [isFirst(name, k) ? name : `${name} ${k + 1}`, values]),
  );
}

/** Reads places from a table, and stores it with the run. */
export async function loadPoints(path: string): Promise<number[][]> {
  const { readPoints } = await import('../formats/points.ts');
  const { points, notes } = readPoints(readInput(path), basename(path));
  for (const note of notes) outputs.warn(`${basename(path)}: ${note}`);
  return points;
}

/**
 * Reads voxels from a VTK image (`.vti`), and stores it with the run. They are the file's cells if
 * those have data, and else its points; `location` chooses otherwise.
 * @example
 * const scan = await loadVoxels('scan.vti');
 * fftCell({ ...scan.grid, elasticity, inclusions: [{ shape: { voxels: scan.field('phase') } }] });
 */
export async function loadVoxels(
  path: string,
  options: { location?: 'cell' | 'point' } = {},
): Promise<VoxelImage> {
  requireKnownKeys('loadVoxels', options, ['location']);
  const location =
    options.location && requireChoice('location', options.location, ['cell', 'point']);
  const { readVti } = await import('../formats/vtk/image.ts');
  const { image, skipped } = readVti(readInput(path), basename(path), location);
  logSkipped(path, skipped);
  return image;
}
