import { InputError, requireFinite } from '../errors.ts';
import { add, constant, less, type Scalar, select, sub, times } from './scalar.ts';

/** Rows of an argument and a value, with rising arguments. */
export type Table = readonly (readonly number[])[];

const MOST_ROWS = 2000;

export function requireTable(name: string, rows: Table): Table {
  if (!Array.isArray(rows) || rows.length === 0 || rows.length > MOST_ROWS)
    throw new InputError(
      `${name} needs a list of 1 to ${MOST_ROWS} rows, such as [[0, 1], [2, 3]].`,
    );
  rows.forEach((row: readonly number[], k) => {
    if (!Array.isArray(row) || row.length !== 2)
      throw new InputError(`Row ${k + 1} of ${name} must be two numbers.`);
    for (const entry of row) requireFinite(`Row ${k + 1} of ${name}`, entry);
    if (k > 0 && row[0] <= rows[k - 1][0])
      throw new InputError(`The first column of ${name} must rise, but does not in row ${k + 1}.`);
  });
  return rows;
}

/** Straight between the rows, and constant beyond them. At a row, the slope is that to its right. */
export function piecewiseLinear(rows: Table, at: Scalar): Scalar {
  const piece = (k: number): Scalar => {
    if (k < 0 || k === rows.length - 1) return constant(rows[Math.max(0, k)][1]);
    const [[x, y], [nextX, nextY]] = [rows[k], rows[k + 1]];
    return add(constant(y), times((nextY - y) / (nextX - x), sub(at, constant(x))));
  };
  // Halving keeps the conditions shallow, which their derivatives need.
  const among = (first: number, last: number): Scalar => {
    if (first === last) return piece(first);
    const middle = Math.ceil((first + last) / 2);
    const isBefore = less(at, constant(rows[middle][0]));
    return select(isBefore, among(first, middle - 1), among(middle, last));
  };
  return among(-1, rows.length - 1);
}
