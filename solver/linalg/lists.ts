/** Arithmetic on plain lists of numbers. */

export function total(values: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k];
  return sum;
}

export const meanOf = (values: ArrayLike<number>): number => total(values) / values.length;

export const largest = (values: Float64Array): number => values.reduce((a, b) => Math.max(a, b));

export const difference = (a: readonly number[], b: readonly number[]): number[] =>
  a.map((entry, k) => entry - b[k]);

export const scaled = (factor: number, a: readonly number[]): number[] =>
  a.map((entry) => factor * entry);

export const distanceOf = (a: readonly number[], b: readonly number[]): number =>
  Math.hypot(...difference(a, b));

/** Of two whole numbers. */
export const commonDivisor = (a: number, b: number): number =>
  b === 0 ? Math.abs(a) : commonDivisor(b, a % b);

/** Exact zeros drop out of compiled formulas, and keep a plane problem plane. */
export const withoutRoundOff = (
  rows: readonly (readonly number[])[],
  roundOff: number,
): number[][] => rows.map((row) => row.map((entry) => (Math.abs(entry) < roundOff ? 0 : entry)));
