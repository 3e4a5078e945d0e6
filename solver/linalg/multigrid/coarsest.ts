import { range } from '../vector.ts';
import type { Arena } from '../wasm/heap.ts';
import { rowCountOf, type SingleMatrix, singleMatrix } from './single-matrix.ts';

/** Of a unit diagonal, single precision cannot tell a pivot this small from zero. */
const NOISE = 1e-6;

/** The coarsest matrix's inverse as a full matrix, so that it is one more product of the cycle. */
export class CoarsestSolver {
  readonly inverse: SingleMatrix;
  private readonly matrix: SingleMatrix;

  constructor(arena: Arena, matrix: SingleMatrix) {
    const count = rowCountOf(matrix);
    const start = Int32Array.from(range(count + 1), (row) => row * count);
    const items = new Int32Array(count * count).map((_, k) => k % count);
    this.inverse = singleMatrix(arena, { start, items }, matrix);
    this.matrix = matrix;
  }

  /** Sweeps the pivots in turn (Gauss and Jordan). Returns false at a negative one. */
  invert(): boolean {
    const size = rowCountOf(this.matrix) * this.matrix.height;
    const a = new Float64Array(size * size);
    forEachEntry(this.matrix, (i, j, k) => (a[i * size + j] = this.matrix.values[k]));
    const column = new Float64Array(size);
    // The lower triangle ends as −A⁻¹.
    for (let c = 0; c < size; c++) {
      const pivot = a[c * size + c];
      if (!(pivot > -NOISE)) return false;
      const reciprocal = 1 / Math.max(pivot, NOISE);
      for (let i = 0; i < size; i++) column[i] = i < c ? a[c * size + i] : a[i * size + c];
      for (let i = 0; i < size; i++) {
        const factor = column[i] * reciprocal;
        for (let j = 0, row = i * size; j <= i; j++) a[row + j] -= factor * column[j];
      }
      for (let i = 0; i < size; i++)
        a[i < c ? c * size + i : i * size + c] = column[i] * reciprocal;
      a[c * size + c] = -reciprocal;
    }
    forEachEntry(
      this.inverse,
      (i, j, k) => (this.inverse.values[k] = -a[Math.max(i, j) * size + Math.min(i, j)]),
    );
    return true;
  }
}

function forEachEntry(
  { height: b, pattern }: SingleMatrix,
  visit: (i: number, j: number, place: number) => void,
): void {
  for (let row = 0; row + 1 < pattern.start.length; row++)
    for (let k = pattern.start[row]; k < pattern.start[row + 1]; k++)
      for (let n = 0; n < b * b; n++)
        visit(row * b + (n % b), pattern.items[k] * b + Math.floor(n / b), k * b * b + n);
}
