/** One V-cycle, as a list of products that all threads work through together. */
import { defineTask, shareOf } from '../wasm/team.ts';
import {
  addressesOf,
  applyKernels,
  rowCountOf,
  shapeCode,
  type SingleMatrix,
} from './single-matrix.ts';

/** A product, as the shape of its blocks, its count of rows, and the addresses that its kernel takes. */
const PRODUCT_LENGTH = 10;

/** target = α·u + β·v + γ·matrix·x, with α, β and γ in `factors`. */
export function product(
  target: Float32Array,
  factors: Float32Array,
  [u, v]: readonly Float32Array[],
  matrix: SingleMatrix,
  x: Float32Array,
): number[] {
  const vectors = [x, target, u, v, factors].map((array) => array.byteOffset);
  return [
    shapeCode(matrix.height, matrix.width),
    rowCountOf(matrix),
    ...addressesOf(matrix),
    ...vectors,
  ];
}

/** Runs products in turn. The list lies on the shared heap, so that posting the task costs nothing. */
export const runProducts = defineTask<Int32Array>('products', (list, thread) => {
  for (let k = 0; k < list.length; k += PRODUCT_LENGTH) {
    if (k > 0) thread.barrier();
    const [first, last] = shareOf(list[k + 1], thread);
    // prettier-ignore
    applyKernels(list[k]).apply(first, last, list[k + 2], list[k + 3], list[k + 4], list[k + 5], list[k + 6], list[k + 7], list[k + 8], list[k + 9]);
  }
});
