/** What the linear solvers cost, counted in matrix entries streamed from memory. */
import type { DirectSolver } from './direct/direct-solver.ts';
import { type FactorKind, sideCount, sideLength } from './direct/factors.ts';
import { levelOrder } from './graph.ts';
import type { SparseMatrix } from './sparse-matrix.ts';

/** Dense multiplications that take as long as streaming one entry. */
const STREAM_COST = 7;
/** An iteration with multigrid or incomplete factors takes as long as streaming the matrix this often. */
const CYCLE_COST = 3;
/** The digits that old factors gain in an iteration, and in all until they are renewed. */
const OLD_FACTORS = {
  largeSteps: { iteration: 1, lifetime: 10 },
  smallSteps: { iteration: 2, lifetime: 20 },
};

/**
 * Guesses from the graph's breadth and depth how many Krylov iterations cost as much as one
 * factorisation, and how many a solve will need. Bulky 3D bodies favour iteration.
 */
export function estimateIterations(matrix: SparseMatrix): {
  affordable: number;
  expected: number;
  breadth: number;
} {
  const { level } = levelOrder(matrix.pattern);
  const depth = level.reduce((a, b) => Math.max(a, b), 0) + 1;
  const breadth = matrix.size / depth;
  // Nested dissection of a cube costs about this many times its separator cubed.
  const factorWork = 1.5 * breadth ** 3;
  return {
    affordable: factorWork / (2 * STREAM_COST * matrix.values.length),
    expected: 2 * depth,
    breadth,
  };
}

export const cycleCost = (matrix: SparseMatrix): number => CYCLE_COST * matrix.values.length;

export const factorisationCost = ({ analysis }: DirectSolver, kind: FactorKind): number =>
  (sideCount(kind) * analysis.work) / STREAM_COST;

export const substitutionCost = ({ analysis }: DirectSolver): number => 2 * sideLength(analysis);

/** Of an iteration with old factors. Single precision halves the bytes, and its tiles the time for each. */
export const oldIterationCost = (
  matrix: SparseMatrix,
  direct: DirectSolver,
  kind: FactorKind,
): number => matrix.values.length + substitutionCost(direct) / (direct.hasSingleCopy(kind) ? 4 : 1);

/** Of a digit with Cholesky's factors, where the matrix changes from solve to solve. */
export function eliminationCost(
  matrix: SparseMatrix,
  direct: DirectSolver,
  steps: keyof typeof OLD_FACTORS,
): number {
  const { iteration, lifetime } = OLD_FACTORS[steps];
  return (
    oldIterationCost(matrix, direct, 'cholesky') / iteration +
    factorisationCost(direct, 'cholesky') / lifetime
  );
}
