/** Algebra of small matrices of numbers, for setting problems up. Nothing here is for inner loops. */
import { solveDense } from './dense.ts';
import { range } from './vector.ts';

type Vector = readonly number[];
/** A matrix as a list of rows. */
export type Matrix = readonly Vector[];

const MOST_SWEEPS = 30;

export const tabulate = (size: number, entry: (i: number, j: number) => number): number[][] =>
  range(size).map((i) => range(size).map((j) => entry(i, j)));

export const diagonal = (entries: Vector): number[][] =>
  tabulate(entries.length, (i, j) => (i === j ? entries[i] : 0));

export const IDENTITY: Matrix = diagonal([1, 1, 1]);

export const dotProduct = (a: Vector, b: Vector): number =>
  a.reduce((sum, entry, k) => sum + entry * b[k], 0);

export const crossProduct = (a: Vector, b: Vector): number[] =>
  range(3).map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);

export const unit = (a: Vector): number[] => a.map((entry) => entry / Math.hypot(...a));

export const dyad = (a: Vector, b: Vector): number[][] => a.map((p) => b.map((q) => p * q));

export const transposed = (a: Matrix): number[][] => a[0].map((_, j) => a.map((row) => row[j]));

export const applied = (a: Matrix, v: Vector): number[] => a.map((row) => dotProduct(row, v));

export const multiplied = (...factors: Matrix[]): Matrix =>
  factors.reduce((a, b) => a.map((row) => applied(transposed(b), row)));

/** a + factor·b */
export const combined = (a: Matrix, factor: number, b: Matrix): number[][] =>
  a.map((row, i) => row.map((entry, j) => entry + factor * b[i][j]));

/** The largest difference between two matrices' entries. */
export const distanceBetween = (a: Matrix, b: Matrix): number =>
  Math.max(...combined(a, -1, b).flat().map(Math.abs));

export const inverted = (a: Matrix): number[][] => solveDense(a, diagonal(a.map(() => 1)));

/** Of a 3×3 matrix. */
export const determinantOf = (a: Matrix): number => dotProduct(a[0], crossProduct(a[1], a[2]));

/** Q·A·Qᵀ */
export const rotated = (a: Matrix, rotation: Matrix): Matrix =>
  multiplied(rotation, a, transposed(rotation));

/** Rising eigenvalues of a symmetric matrix, and a unit eigenvector for each, by Jacobi's method. */
export function symmetricEigen(symmetric: Matrix): { values: number[]; vectors: Matrix } {
  const indices = range(symmetric.length);
  const identity = (): number[][] => diagonal(indices.map(() => 1));
  let [a, vectors]: Matrix[] = [symmetric, identity()];
  const negligible = 1e-17 * Math.hypot(...symmetric.flat());
  const planes = indices.flatMap((p) => indices.slice(p + 1).map((q) => [p, q]));
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    for (const [p, q] of planes) {
      if (Math.abs(a[p][q]) <= negligible) continue;
      const angle = Math.atan((2 * a[p][q]) / (a[p][p] - a[q][q])) / 2;
      const turn = identity();
      turn[p][p] = turn[q][q] = Math.cos(angle);
      turn[q][p] = -(turn[p][q] = Math.sin(angle));
      [a, vectors] = [rotated(a, turn), multiplied(turn, vectors)];
    }
  }
  const order = indices.toSorted((i, j) => a[i][i] - a[j][j]);
  return { values: order.map((i) => a[i][i]), vectors: order.map((i) => vectors[i]) };
}

/** Exactly symmetric, as the tensor functions of formulas demand. */
export const symmetrized = (a: Matrix): number[][] =>
  tabulate(a.length, (i, j) => (a[i][j] + a[j][i]) / 2);

/** f(A) of a symmetric matrix, such as its logarithm. */
export function matrixFunction(symmetric: Matrix, f: (eigenvalue: number) => number): Matrix {
  const { values, vectors } = symmetricEigen(symmetric);
  return symmetrized(rotated(diagonal(values.map((value) => f(value))), transposed(vectors)));
}

/** F = R·U */
export function polarDecomposition(deformation: Matrix): { rotation: Matrix; stretch: Matrix } {
  const stretch = matrixFunction(multiplied(transposed(deformation), deformation), Math.sqrt);
  return { rotation: multiplied(deformation, inverted(stretch)), stretch };
}
