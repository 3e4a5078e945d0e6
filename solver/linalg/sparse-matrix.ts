import { emitBlockRowProduct } from './block-product.ts';
import { findInList, type Lists } from './graph.ts';
import { lazyKernels } from './wasm/builder.ts';
import type { Arena } from './wasm/heap.ts';
import { at, f64, i32 } from './wasm/instructions.ts';
import { defineTask, shareOf, threadsFor } from './wasm/team.ts';

/**
 * Rows of square blocks, each stored row by row, on the shared heap. The pattern is symmetric,
 * sorted and holds the diagonal. Both triangles are stored, even where the values are symmetric.
 */
export interface SparseMatrix {
  readonly size: number;
  readonly blockSize: number;
  readonly pattern: Lists;
  readonly values: Float64Array;
  readonly symmetric: boolean;
}

export function createMatrix(
  arena: Arena,
  pattern: Lists,
  blockSize: number,
  symmetric: boolean,
): SparseMatrix {
  return {
    size: (pattern.start.length - 1) * blockSize,
    blockSize,
    pattern: { start: arena.copyInt32(pattern.start), items: arena.copyInt32(pattern.items) },
    values: arena.float64(pattern.items.length * blockSize ** 2),
    symmetric,
  };
}

/** The index in `values` of an entry that the pattern holds. */
export function entryIndex(matrix: SparseMatrix, row: number, column: number): number {
  const b = matrix.blockSize;
  const block = findInList(matrix.pattern, (row / b) | 0, (column / b) | 0);
  return (block * b + (row % b)) * b + (column % b);
}

/** Cuts unknowns off from all others, so that a zero right side keeps them still. */
export function decouple(matrix: SparseMatrix, unknowns: Int32Array): void {
  const { blockSize: b, pattern, values } = matrix;
  for (const row of unknowns) {
    const diagonal = entryIndex(matrix, row, row);
    const kept = Math.abs(values[diagonal]) || 1;
    const [blockRow, i] = [(row / b) | 0, row % b];
    for (let k = pattern.start[blockRow]; k < pattern.start[blockRow + 1]; k++) {
      const mirror = findInList(pattern, pattern.items[k], blockRow);
      for (let j = 0; j < b; j++)
        values[(k * b + i) * b + j] = values[(mirror * b + j) * b + i] = 0;
    }
    values[diagonal] = kept;
  }
}

export function transposeValues(matrix: SparseMatrix, target: Float64Array): void {
  const { blockSize: b, pattern, values } = matrix;
  const next = pattern.start.slice();
  for (let k = 0; k < pattern.items.length; k++) {
    const mirror = next[pattern.items[k]]++;
    for (let i = 0; i < b; i++) {
      for (let j = 0; j < b; j++) target[(mirror * b + j) * b + i] = values[(k * b + i) * b + j];
    }
  }
}

const kernels = lazyKernels((blockSize) => ({
  multiply(f) {
    const p = f.parameters('first', 'last', 'rowStart', 'columns', 'blocks', 'vector', 'target');
    f.for(p.first, p.last, 1, (row) => {
      const bounds = f.int(at(p.rowStart, row, 4));
      const [start, end] = [i32.load(bounds), i32.load(bounds, 4)];
      const sums = emitBlockRowProduct(f, { ...p, blockSize, width: 8, start, end });
      sums.forEach((sum, i) => f.emit(f64.store(at(p.target, row, 8 * blockSize), sum, 8 * i)));
    });
  },
}));

const multiplyTask = defineTask<{ blockSize: number; rows: number; addresses: number[] }>(
  'multiply',
  ({ blockSize, rows, addresses }, thread) =>
    kernels(blockSize).multiply(...shareOf(rows, thread), ...addresses),
);

/** target = matrix·x, with both vectors on the shared heap. */
export function multiply(matrix: SparseMatrix, x: Float64Array, target: Float64Array): void {
  const { blockSize, pattern, values } = matrix;
  const addresses = [pattern.start, pattern.items, values, x, target].map((a) => a.byteOffset);
  multiplyTask({ blockSize, rows: matrix.size / blockSize, addresses }, threadsFor(values.length));
}
