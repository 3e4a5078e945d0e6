/** Radau IIA for linear systems, d/dt (M u + m(t)) + K u = g(t). One stage is backward Euler. */
import { solveDense } from '../linalg/dense.ts';
import { addScaled, range } from '../linalg/vector.ts';

export type Complex = readonly [re: number, im: number];

const minus = (a: Complex, b: Complex): Complex => [a[0] - b[0], a[1] - b[1]];
const times = (a: Complex, b: Complex): Complex => [
  a[0] * b[0] - a[1] * b[1],
  a[0] * b[1] + a[1] * b[0],
];
const over = (a: Complex, b: Complex): Complex =>
  times(a, [b[0] / (b[0] ** 2 + b[1] ** 2), -b[1] / (b[0] ** 2 + b[1] ** 2)]);

/** All roots of a polynomial, highest power first, by the method of Durand and Kerner. */
function rootsOf(coefficients: readonly number[]): Complex[] {
  const roots = coefficients
    .slice(1)
    .map((_, k): Complex => [Math.cos(0.4 + 1.3 * k), Math.sin(0.4 + 1.3 * k)]);
  for (let round = 0; round < 200; round++) {
    roots.forEach((z, k) => {
      const value = coefficients.reduce<Complex>(
        (sum, coefficient) => minus(times(sum, z), [-coefficient / coefficients[0], 0]),
        [0, 0],
      );
      roots[k] = minus(
        z,
        roots.reduce(
          (quotient, other, l) => (l === k ? quotient : over(quotient, minus(z, other))),
          value,
        ),
      );
    });
  }
  return roots;
}

const choose = (n: number, k: number): number =>
  k < 0 || k > n ? 0 : k === 0 ? 1 : (n * choose(n - 1, k - 1)) / k;

export interface RadauMethod {
  readonly nodes: readonly number[];
  readonly matrix: readonly (readonly number[])[];
  /** The matrix's eigenvalues, one of each conjugate pair, and each stage's share in the last. */
  readonly poles: readonly { shift: Complex; shares: readonly Complex[] }[];
}

/** The method of order 2s − 1. */
export function radauMethod(stages: number): RadauMethod {
  const legendre = (n: number, k: number): number =>
    (-1) ** (n + k) * choose(n, k) * choose(n + k, k);
  const nodes = rootsOf(
    range(stages + 1).map((k) => legendre(stages, stages - k) - legendre(stages - 1, stages - k)),
  )
    .map(([re]) => re)
    .sort((a, b) => a - b)
    .with(-1, 1);
  const powers = range(stages);
  const columns = solveDense(
    powers.map((q) => nodes.map((c) => c ** q)),
    powers.map((q) => nodes.map((c) => c ** (q + 1) / (q + 1))),
  );
  const matrix = powers.map((i) => columns.map((column) => column[i]));
  // The characteristic polynomial is the denominator of the (s − 1, s) Padé approximant of exp.
  const shifts = rootsOf(
    range(stages + 1).map((k) =>
      range(k).reduce(
        (product, l) => (-product * (stages - l)) / ((l + 1) * (2 * stages - 1 - l)),
        1,
      ),
    ),
  );
  const poles = shifts
    .filter(([, im]) => im > -1e-9)
    .map((shift) => {
      // The last row of the projector Π (A − λ_l) / (λ − λ_l).
      const shares = shifts
        .filter((other) => other !== shift)
        .reduce(
          (row, other) =>
            row.map((entry, j): Complex => {
              const [re, im] = [0, 1].map((part) =>
                row.reduce((sum, own, i) => sum + own[part] * matrix[i][j], 0),
              );
              return over(minus([re, im], times(other, entry)), minus(shift, other));
            }),
          powers.map((j): Complex => [Number(j === stages - 1), 0]),
        );
      const isReal = shift[1] < 1e-9;
      return {
        shift: isReal ? ([shift[0], 0] as const) : shift,
        shares: shares.map((share) => (isReal ? ([share[0], 0] as const) : times(share, [2, 0]))),
      };
    });
  return { nodes, matrix, poles };
}

/** Gives the real part of the solution of a complex system. */
export type ShiftedSolver = (re: Float64Array, im: Float64Array) => Float64Array;

/**
 * One step. `stored` is M u + m at its start, `known` gives m and g at a time, and `solvers` solve
 * with M + shift · step · K for each pole.
 */
export function radauStep(
  { nodes, matrix, poles }: RadauMethod,
  solvers: readonly ShiftedSolver[],
  stored: Float64Array,
  known: (time: number) => { mass: Float64Array; load: Float64Array },
  from: number,
  to: number,
): Float64Array {
  const stages = nodes.map((node) => known(node === 1 ? to : from + node * (to - from)));
  const sides = matrix.map((row, i) => {
    const side = stored.map((value, k) => value - stages[i].mass[k]);
    row.forEach((weight, j) => addScaled(side, side, weight * (to - from), stages[j].load));
    return side;
  });
  const values = new Float64Array(stored.length);
  poles.forEach(({ shares }, pole) => {
    const parts = [new Float64Array(stored.length), new Float64Array(stored.length)];
    parts.forEach((part, k) =>
      sides.forEach((side, j) => addScaled(part, part, shares[j][k], side)),
    );
    addScaled(values, values, 1, solvers[pole](parts[0], parts[1]));
  });
  return values;
}
