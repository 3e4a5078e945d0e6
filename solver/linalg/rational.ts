/** Exact fractions, for small systems that floating point cannot solve. */
export type Rational = readonly [numerator: bigint, denominator: bigint];

const magnitude = (a: bigint): bigint => (a < 0n ? -a : a);

export function ratio(numerator: bigint | number, denominator: bigint | number = 1n): Rational {
  const [top, bottom] = [BigInt(numerator), BigInt(denominator)];
  let [a, b] = [magnitude(top), magnitude(bottom)];
  while (b > 0n) [a, b] = [b, a % b];
  return bottom < 0n ? [-top / a, -bottom / a] : [top / a, bottom / a];
}

export const plus = ([a, b]: Rational, [c, d]: Rational): Rational => ratio(a * d + c * b, b * d);
export const times = ([a, b]: Rational, [c, d]: Rational): Rational => ratio(a * c, b * d);
export const over = (a: Rational, [c, d]: Rational): Rational => times(a, [d, c]);
export const negated = ([a, b]: Rational): Rational => [-a, b];
export const power = ([a, b]: Rational, n: number): Rational => [a ** BigInt(n), b ** BigInt(n)];
export const total = (terms: readonly Rational[]): Rational => terms.reduce(plus, ratio(0));

export function toNumber([a, b]: Rational): number {
  const shift = 80 + b.toString(2).length - magnitude(a).toString(2).length;
  return Number((a << BigInt(shift)) / b) * 2 ** -shift;
}

/** The simplest fraction that a number is, to within its rounding. */
export function nearest(value: number): Rational {
  let [top, bottom, lastTop, lastBottom] = [1, 0, 0, 1];
  for (let rest = value; ; rest = 1 / (rest - Math.floor(rest))) {
    const whole = Math.floor(rest);
    [top, bottom, lastTop, lastBottom] = [
      whole * top + lastTop,
      whole * bottom + lastBottom,
      top,
      bottom,
    ];
    if (Math.abs(top / bottom - value) <= 1e-15 * Math.abs(value) || rest === whole)
      return ratio(top, bottom);
  }
}

/** Solves a square system whose rows end in their right side. A singular one gives nothing. */
export function solveExactly(rows: readonly (readonly Rational[])[]): Rational[] | undefined {
  // In whole numbers by Bareiss's elimination, whose divisions leave no rest.
  const work = rows.map((row) => {
    const common = row.reduce((multiple, [, bottom]) => multiple * ratio(multiple, bottom)[1], 1n);
    return row.map(([top, bottom]) => top * (common / bottom));
  });
  let previous = 1n;
  for (let k = 0; k < work.length; k++) {
    const chosen = work.findIndex((row, index) => index >= k && row[k] !== 0n);
    if (chosen < 0) return undefined;
    [work[k], work[chosen]] = [work[chosen], work[k]];
    const pivot = work[k];
    for (const [index, row] of work.entries())
      if (index !== k)
        work[index] = row.map(
          (entry, column) => (entry * pivot[k] - row[k] * pivot[column]) / previous,
        );
    previous = pivot[k];
  }
  return work.map((row) => ratio(row[work.length], previous));
}
