/** Linear maps from unknowns to short vectors on cells or sides, and their normal matrices. */
import { SolveError } from '../../../errors.ts';
import { DirectSolver } from '../../../linalg/direct/direct-solver.ts';
import { cliqueGraph, findInList } from '../../../linalg/graph.ts';
import { createMatrix, type SparseMatrix } from '../../../linalg/sparse-matrix.ts';
import { Arena } from '../../../linalg/wasm/heap.ts';

/** Each block is a small dense matrix on a few unknowns, with a weight in the inner product. */
export class BlockOperator {
  readonly weights: Float64Array;
  readonly rows: number;
  readonly width: number;
  readonly columns: Int32Array;
  readonly entries: Float64Array;

  /** A negative `column` stands for a value that is held at zero. */
  constructor(
    weights: Float64Array,
    [rows, width]: readonly [number, number],
    column: (block: number, k: number) => number,
    entry: (block: number, row: number, k: number) => number,
  ) {
    this.weights = weights;
    this.rows = rows;
    this.width = width;
    this.columns = new Int32Array(weights.length * width);
    this.entries = new Float64Array(this.columns.length * rows);
    for (let block = 0; block < weights.length; block++) {
      const own = this.columns.subarray(block * width, (block + 1) * width);
      let spare = 0;
      for (let k = 0; k < width; k++) spare = Math.max(spare, (own[k] = column(block, k)));
      for (let k = 0; k < width; k++) {
        // A zero entry on one of the block's own unknowns spares the loops a test.
        if (own[k] < 0) own[k] = spare;
        else
          for (let row = 0; row < rows; row++)
            this.entries[(block * rows + row) * width + k] = entry(block, row, k);
      }
    }
  }

  get size(): number {
    return this.weights.length * this.rows;
  }

  /** target = B x */
  apply(x: Float64Array, target: Float64Array = new Float64Array(this.size)): Float64Array {
    const { rows, width, columns, entries } = this;
    for (let first = 0, out = 0, e = 0; first < columns.length; first += width) {
      for (let row = 0; row < rows; row++) {
        let sum = 0;
        for (let k = 0; k < width; k++) sum += entries[e++] * x[columns[first + k]];
        target[out++] = sum;
      }
    }
    return target;
  }

  /** target += factor · Bᵀ W y */
  addAdjoint(target: Float64Array, factor: number, y: Float64Array): void {
    const { rows, width, columns, entries, weights } = this;
    for (let block = 0; block < weights.length; block++) {
      const weight = factor * weights[block];
      for (let k = 0; k < width; k++) {
        let sum = 0;
        for (let row = block * rows, end = row + rows; row < end; row++)
          sum += entries[row * width + k] * y[row];
        target[columns[block * width + k]] += weight * sum;
      }
    }
  }

  /** The length of one block's vector. */
  length(y: Float64Array, block: number): number {
    let sum = 0;
    for (let k = block * this.rows, end = k + this.rows; k < end; k++) sum += y[k] * y[k];
    return Math.sqrt(sum);
  }

  /** ∫ f(|y|) */
  integrate(y: Float64Array, f: (length: number) => number): number {
    let sum = 0;
    for (let block = 0; block < this.weights.length; block++)
      sum += this.weights[block] * f(this.length(y, block));
    return sum;
  }

  /** ‖y‖² */
  normSquared(y: Float64Array): number {
    return this.integrate(y, (length) => length * length);
  }
}

/** Bᵀ W B, times one factor or one for each block. */
export type NormalTerm = readonly [operator: BlockOperator, factor: number | Float64Array];

/** A sum of normal matrices, factorised once for many right sides. */
export class NormalEquations {
  private readonly arena = new Arena();
  private readonly matrix: SparseMatrix;
  private readonly solver: DirectSolver;

  /** `coordinates` holds three numbers for each unknown. */
  constructor(operators: readonly BlockOperator[], coordinates: Float64Array) {
    const items = new Int32Array(operators.reduce((sum, { columns }) => sum + columns.length, 0));
    const start = [0];
    for (const { columns, width, weights } of operators) {
      items.set(columns, start.at(-1));
      weights.forEach(() => start.push(start[start.length - 1] + width));
    }
    const pattern = cliqueGraph({ start: Int32Array.from(start), items }, coordinates.length / 3);
    this.matrix = createMatrix(this.arena, pattern, 1, true);
    this.solver = new DirectSolver(this.matrix, coordinates);
  }

  factorize(terms: readonly NormalTerm[]): void {
    const { pattern, values } = this.matrix;
    values.fill(0);
    for (const [{ rows, width, columns, entries, weights }, factor] of terms) {
      for (let block = 0; block < weights.length; block++) {
        const weight = weights[block] * (typeof factor === 'number' ? factor : factor[block]);
        for (let a = 0; a < width; a++) {
          for (let b = 0; b < width; b++) {
            let sum = 0;
            for (let row = block * rows, end = row + rows; row < end; row++)
              sum += entries[row * width + a] * entries[row * width + b];
            values[findInList(pattern, columns[block * width + a], columns[block * width + b])] +=
              weight * sum;
          }
        }
      }
    }
    if (!this.solver.factorize('cholesky').succeeded)
      throw new SolveError('The matrix of the iteration is singular. Choose a more moderate step.');
  }

  solve(rightSide: Float64Array, x: Float64Array): void {
    this.solver.solve(rightSide, x);
  }

  dispose(): void {
    this.solver.dispose();
    this.arena.dispose();
  }
}
