import { range } from './vector.ts';
import type { FunctionBuilder, Local } from './wasm/builder.ts';
import { at, type Code, f64, f64x2, i32, type Int } from './wasm/instructions.ts';

export interface BlockRow {
  blockSize: number;
  /** Bytes for each stored number: 8, or 4 for single precision. */
  width: 4 | 8;
  /** Addresses of the blocks, of their column indices and of the vector. */
  blocks: Local;
  columns: Local;
  vector: Local;
  start: Int;
  end: Int;
}

/** Emits Σₖ blocks[k]·vector[columns[k]] for a run of blocks, and returns the sum's entries. */
export function emitBlockRowProduct(f: FunctionBuilder, row: BlockRow): Code[] {
  const { blockSize: b, width } = row;
  const [loadPair, loadOne] =
    width === 8 ? [f64x2.load, f64.load] : [f64x2.loadSingles, f64.loadSingle];
  const pairSums = range(b).map(() => f.vector(f64x2.constant(0)));
  const lastSums = range(b).map(() => f.double(f64.constant(0)));
  const block = f.int(at(row.blocks, row.start, b * b * width));
  f.for(row.start, row.end, 1, (k) => {
    const x = f.int(at(row.vector, i32.load(at(row.columns, k, 4)), 8 * b));
    for (let j = 0; j < b; j += 2) {
      const isPair = j + 1 < b;
      const xj = isPair ? f.vector(f64x2.load(x, 8 * j)) : f.double(f64.load(x, 8 * j));
      for (const i of range(b)) {
        const offset = (i * b + j) * width;
        if (isPair) f.set(pairSums[i], f64x2.addProduct(pairSums[i], loadPair(block, offset), xj));
        else f.set(lastSums[i], f64.add(lastSums[i], f64.mul(loadOne(block, offset), xj)));
      }
    }
    f.advance(block, b * b * width);
  });
  return range(b).map((i) => f64.add(f64x2.sum(pairSums[i]), lastSums[i]));
}
