/** The diagonal S of S·A·S, and the kernel that copies the scaled matrix into a front. */
import type { SparseMatrix } from '../sparse-matrix.ts';
import { range } from '../vector.ts';
import { type FunctionBuilder, lazyKernels, type Local } from '../wasm/builder.ts';
import { at, f64, f64x2, i32 } from '../wasm/instructions.ts';

const RUIZ_SWEEPS = 3;

function forEachBlock(
  f: FunctionBuilder,
  rowStart: Local,
  row: Local,
  body: (block: Local) => void,
): void {
  const bounds = f.int(at(rowStart, row, 4));
  f.for(i32.load(bounds), i32.load(bounds, 4), 1, body);
}

export const scalingKernels = lazyKernels((b) => ({
  /** For each row, the largest entry of A·S in size. */
  measureRows(f) {
    const p = f.parameters('rows', 'rowStart', 'columns', 'values', 'scaling', 'largest');
    f.for(0, p.rows, 1, (row) => {
      const most = range(b).map(() => f.vector(f64x2.constant(0)));
      forEachBlock(f, p.rowStart, row, (k) => {
        const block = f.int(at(p.values, k, 8 * b * b));
        const scaling = f.int(at(p.scaling, i32.load(at(p.columns, k, 4)), 8 * b));
        for (let j = 0; j < b; j += 2) {
          const load = j + 1 < b ? f64x2.load : f64x2.loadSplat;
          const factors = f.vector(load(scaling, 8 * j));
          most.forEach((own, i) => {
            const size = f64x2.abs(f64x2.mul(load(block, 8 * (i * b + j)), factors));
            f.set(own, f64x2.larger(own, size));
          });
        }
      });
      most.forEach((own, i) => {
        const both = f64x2.larger(own, f64x2.splat(f64x2.lane(own, 1)));
        f.emit(f64.store(at(p.largest, row, 8 * b), f64x2.lane(both, 0), 8 * i));
      });
    });
  },
  /** Writes the rows of a front's pivots as its columns. Diagonal blocks are written whole. */
  loadFront(f) {
    // prettier-ignore
    const p = f.parameters('panel', 'size', 'pivots', 'order', 'rowStart', 'columns', 'rowInFront', 'scaling', 'values');
    f.for(0, p.pivots, b, (column) => {
      const unknown = f.int(i32.load(at(p.order, column, 4)));
      const own = range(b).map((i) => f.double(f64.load(at(p.scaling, unknown, 8), 8 * i)));
      forEachBlock(f, p.rowStart, f.int(i32.div(unknown, b)), (k) => {
        const row = f.int(i32.load(at(p.rowInFront, k, 4)));
        f.if(i32.ge(row, 0), () => {
          const block = f.int(at(p.values, k, 8 * b * b));
          const others = f.int(at(p.scaling, i32.load(at(p.columns, k, 4)), 8 * b));
          const target = f.int(at(p.panel, i32.add(i32.mul(column, p.size), row), 8));
          own.forEach((factor, i) => {
            f.times(b, (j) => {
              const value = f64.mul(f64.load(at(block, j, 8), 8 * i * b), factor);
              f.emit(f64.store(at(target, j, 8), f64.mul(value, f64.load(at(others, j, 8)))));
            });
            f.advance(target, i32.mul(p.size, 8));
          });
        });
      });
    });
  },
}));

/** Gives a unit diagonal, so that no entry of a positive definite matrix exceeds 1. */
export function scaleByDiagonal(matrix: SparseMatrix, scaling: Float64Array): void {
  const { blockSize: b, pattern, values } = matrix;
  for (let row = 0; row * b < matrix.size; row++) {
    let k = pattern.start[row];
    while (pattern.items[k] < row) k++;
    for (let i = 0; i < b; i++)
      scaling[row * b + i] = 1 / Math.sqrt(Math.abs(values[(k * b + i) * b + i]) || 1);
  }
}

/** Scales so that no entry exceeds 1 and every row has one near it (Ruiz's iteration). */
export function equilibrate(matrix: SparseMatrix, scaling: Float64Array, work: Float64Array): void {
  const { blockSize, size, pattern, values } = matrix;
  const addresses = [pattern.start, pattern.items, values, scaling, work].map((a) => a.byteOffset);
  scaling.fill(1);
  for (let sweep = 0; sweep < RUIZ_SWEEPS; sweep++) {
    scalingKernels(blockSize).measureRows(size / blockSize, ...addresses);
    for (let row = 0; row < size; row++) scaling[row] /= Math.sqrt(work[row] * scaling[row] || 1);
  }
}
