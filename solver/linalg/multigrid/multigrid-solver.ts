import { Backoff } from '../backoff.ts';
import { conjugateGradients, type KrylovResult } from '../iterative/krylov.ts';
import { multiply, type SparseMatrix } from '../sparse-matrix.ts';
import { Multigrid } from './multigrid.ts';

/** Building the levels again costs about as much as this many iterations. */
const BUILD_COST = 5;

export const digitsOf = (tolerance: number): number => Math.max(1, -Math.log10(tolerance));

/** CG with multigrid. Old levels serve a changed matrix until that has cost as much as new ones. */
export class MultigridSolver {
  /** The iterations for each decimal digit, when the levels were new. */
  pace = 0;
  /** All iterations so far, and the solves since the matrix last changed. */
  iterations = 0;
  repeats = 0;
  private readonly matrix: SparseMatrix;
  private readonly places: Float64Array;
  private readonly levels: Multigrid;
  private isCurrent = false;
  private wasted = Infinity;
  private readonly staleTries = new Backoff();

  constructor(matrix: SparseMatrix, places: Float64Array) {
    this.matrix = matrix;
    this.places = places;
    this.levels = new Multigrid(matrix);
  }

  invalidate(): void {
    this.isCurrent = false;
    this.repeats = 0;
  }

  solve(b: Float64Array, x: Float64Array, tolerance: number, limit: number): KrylovResult {
    const digits = digitsOf(tolerance);
    this.repeats++;
    if (!this.isCurrent && this.wasted < BUILD_COST && this.staleTries.isDue()) {
      const expected = this.pace * digits;
      const result = this.iterate(b, x, tolerance, Math.ceil(2 * expected) + BUILD_COST);
      this.wasted += Math.max(0, result.iterations - expected);
      this.staleTries.record(result.converged);
      if (result.converged) return result;
    }
    if (!this.isCurrent) {
      this.isCurrent = this.levels.build(this.places);
      this.wasted = this.isCurrent ? 0 : Infinity;
      if (!this.isCurrent) return { converged: false, iterations: 0 };
    }
    const result = this.iterate(b, x, tolerance, limit);
    this.pace = Math.max(1, result.iterations / digits);
    return result;
  }

  dispose(): void {
    this.levels.dispose();
  }

  private iterate(
    b: Float64Array,
    x: Float64Array,
    tolerance: number,
    maximumIterations: number,
  ): KrylovResult {
    const result = conjugateGradients(
      {
        multiply: (vector, target) => multiply(this.matrix, vector, target),
        precondition: (residual, target) => this.levels.solve(residual, target),
        tolerance,
        maximumIterations,
      },
      b,
      x,
    );
    this.iterations += result.iterations;
    return result;
  }
}
