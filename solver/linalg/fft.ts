import { linePlan, ROW, transformLine } from './fourier/tile.ts';
import { Arena } from './wasm/heap.ts';

/** The discrete Fourier transform X_k = Σ x_j exp(−2πi jk/n), in place, for one length. */
export type Transform = (re: Float64Array, im: Float64Array) => void;

/** All single lines pass through one tile, which grows to fit the longest. */
const arena = new Arena();
let tile: Float64Array = new Float64Array();

/** With `re` and `im` swapped, it is n times the inverse. */
export function fourierTransform(n: number): Transform {
  const plan = linePlan(n);
  if (tile.byteLength < plan.rows * ROW) {
    arena.dispose();
    tile = arena.float64((plan.rows * ROW) / 8);
  }
  return (re, im) => transformLine(plan, tile, re, im);
}
