import { InputError, listNames } from '../errors.ts';
import { readTable } from './table.ts';
import { textOf } from './text.ts';

/** A line that starts with #, unless with a spreadsheet's error such as #VALUE! or #N/A. */
const COMMENT = /^[ \t]*#(?![A-Z/0]+[!?]|N\/A).*/gm;

/** Reads places from a table: from its columns x, y and z, or else from its three columns. */
export function readPoints(
  bytes: Uint8Array,
  fileName: string,
): { points: number[][]; notes: string[] } {
  const { columns, notes } = readTable(Buffer.from(textOf(bytes).replace(COMMENT, '')), fileName);
  const named = [...'xyz'].flatMap(
    (axis) => columns.find(({ name }) => name.toLowerCase() === axis) ?? [],
  );
  const axes = named.length === 3 ? named : columns;
  if (axes.length !== 3)
    throw new InputError(
      `${fileName} must have three columns of numbers, or columns called x, y and z, but has ${listNames(columns.map(({ name }) => name))}. ${notes.join(' ')}`.trimEnd(),
    );
  const points = axes[0].values.map((_, row) => axes.map(({ values }) => values[row]));
  const gap = points.findIndex((point) => !point.every(Number.isFinite));
  if (gap < 0) return { points, notes };
  throw new InputError(
    `${fileName}: ${[...notes, `Point ${gap + 1} lacks a coordinate.`].join(' ')}`,
  );
}
