/** Sparse matrices of rectangular blocks in single precision, which is enough for a preconditioner. */
import type { Lists } from '../graph.ts';
import type { SparseMatrix } from '../sparse-matrix.ts';
import { range } from '../vector.ts';
import { type FunctionBuilder, lazyKernels } from '../wasm/builder.ts';
import { type Arena, withArena } from '../wasm/heap.ts';
import { at, type Code, f32x4, f64, i32 } from '../wasm/instructions.ts';
import { defineTask, shareOf, threadsFor } from '../wasm/team.ts';

/** Each block is stored column by column. Rows of the pattern need not be sorted. */
export interface SingleMatrix {
  readonly height: number;
  readonly width: number;
  readonly columnCount: number;
  readonly pattern: Lists;
  readonly values: Float32Array;
}

export const rowCountOf = ({ pattern }: SingleMatrix): number => pattern.start.length - 1;

export const addressesOf = ({ pattern, values }: SingleMatrix): number[] =>
  [pattern.start, pattern.items, values].map((array) => array.byteOffset);

export function singleMatrix(
  arena: Arena,
  pattern: Lists,
  shape: Pick<SingleMatrix, 'height' | 'width' | 'columnCount'>,
): SingleMatrix {
  const { height, width, columnCount } = shape;
  return {
    height,
    width,
    columnCount,
    pattern: { start: arena.copyInt32(pattern.start), items: arena.copyInt32(pattern.items) },
    values: arena.float32(pattern.items.length * height * width),
  };
}

/** Blocks have at most seven rows and columns, so a digit of base 8 holds each extent. */
export const shapeCode = (...extents: number[]): number => extents.reduce((a, b) => 8 * a + b);

/** A column of a block takes one or two vectors. Lanes beyond its end hold whatever follows it. */
const vectorsIn = (height: number): number[] => range(Math.ceil(height / 4));

export const applyKernels = lazyKernels((code) => ({
  /** target = α·u + β·v + γ·M·x, with α, β and γ at `factors`. */
  apply(f) {
    const [height, width] = [code >> 3, code & 7];
    // prettier-ignore
    const p = f.parameters('first', 'last', 'start', 'items', 'values', 'x', 'target', 'u', 'v', 'factors');
    const [alpha, beta, gamma] = range(3).map((k) => f.vector(f32x4.loadSplat(p.factors, 4 * k)));
    f.for(p.first, p.last, 1, (row) => {
      const bounds = f.int(at(p.start, row, 4));
      const block = f.int(at(p.values, i32.load(bounds), 4 * height * width));
      // Separate sums keep the additions from waiting for each other.
      const sums = vectorsIn(height).map(() =>
        range(Math.min(3, width)).map(() => f.vector(f32x4.zero)),
      );
      f.for(i32.load(bounds), i32.load(bounds, 4), 1, (k) => {
        const x = f.int(at(p.x, i32.load(at(p.items, k, 4)), 4 * width));
        for (const j of range(width)) {
          const entry = f.vector(f32x4.loadSplat(x, 4 * j));
          sums.forEach((own, w) => {
            const column = f32x4.load(block, 4 * j * height + 16 * w);
            f.set(own[j % 3], f32x4.addProduct(own[j % 3], column, entry));
          });
        }
        f.advance(block, 4 * height * width);
      });
      const [target, u, v] = [p.target, p.u, p.v].map((base) => f.int(at(base, row, 4 * height)));
      sums.forEach((own, w) => {
        const product = f32x4.mul(
          gamma,
          own.slice(1).reduce<Code>((a, b) => f32x4.add(a, b), own[0]),
        );
        const withU = f32x4.addProduct(product, alpha, f32x4.load(u, 16 * w));
        const value = f.vector(f32x4.addProduct(withU, beta, f32x4.load(v, 16 * w)));
        f.emit(f32x4.storeFirst(target, value, height - 4 * w, 16 * w));
      });
    });
  },
}));

const productKernels = lazyKernels((code) => ({
  /** C = A·B. A row of C is summed in `scratch`, at the addresses that `slots` hold by column. */
  product(f) {
    const [height, inner, width] = [code >> 6, (code >> 3) & 7, code & 7];
    // prettier-ignore
    const p = f.parameters('first', 'last', 'aStart', 'aItems', 'a', 'bStart', 'bItems', 'b', 'cStart', 'cItems', 'c', 'slots', 'scratch');
    const vectors = vectorsIn(height);
    const pieces = range(width).flatMap((j) =>
      vectors.map((w) => ({ j, w, offset: 16 * (j * vectors.length + w) })),
    );
    const slotBytes = 16 * pieces.length;
    f.for(p.first, p.last, 1, (row) => {
      const [first, last] = [0, 4].map((offset) => f.int(i32.load(at(p.cStart, row, 4), offset)));
      const slot = f.int(p.scratch);
      f.for(first, last, 1, (k) => {
        f.emit(i32.store(at(p.slots, i32.load(at(p.cItems, k, 4)), 4), slot));
        for (const { offset } of pieces) f.emit(f32x4.store(slot, f32x4.zero, offset));
        f.advance(slot, slotBytes);
      });
      f.for(i32.load(at(p.aStart, row, 4)), i32.load(at(p.aStart, row, 4), 4), 1, (k) => {
        const a = f.int(at(p.a, k, 4 * height * inner));
        const columns = range(inner).map((l) =>
          vectors.map((w) => f.vector(f32x4.load(a, 4 * l * height + 16 * w))),
        );
        const bounds = f.int(at(p.bStart, i32.load(at(p.aItems, k, 4)), 4));
        f.for(i32.load(bounds), i32.load(bounds, 4), 1, (m) => {
          const b = f.int(at(p.b, m, 4 * inner * width));
          f.set(slot, i32.load(at(p.slots, i32.load(at(p.bItems, m, 4)), 4)));
          for (const { j, w, offset } of pieces) {
            const sum = columns.reduce(
              (total, column, l) =>
                f32x4.addProduct(total, column[w], f32x4.loadSplat(b, 4 * (j * inner + l))),
              f32x4.load(slot, offset),
            );
            f.emit(f32x4.store(slot, sum, offset));
          }
        });
      });
      f.set(slot, p.scratch);
      f.for(first, last, 1, (k) => {
        const c = f.int(at(p.c, k, 4 * height * width));
        for (const { j, w, offset } of pieces)
          f.emit(
            f32x4.storeFirst(c, f32x4.load(slot, offset), height - 4 * w, 4 * j * height + 16 * w),
          );
        f.advance(slot, slotBytes);
      });
    });
  },
}));

/** Each kernel multiplies entry (i, j) by `left[i] · right[j]`, on its way from `source` to `values`. */
const copyKernels = lazyKernels((code) => {
  const [height, width] = [code >> 3, code & 7];
  const entries = range(height).flatMap((i) => range(width).map((j) => [i, j]));
  const define =
    (bytes: number, isFlipped: boolean, isGathered: boolean): ((f: FunctionBuilder) => void) =>
    (f) => {
      // prettier-ignore
      const p = f.parameters('first', 'last', 'start', 'items', 'values', 'source', 'left', 'right', 'places');
      f.for(p.first, p.last, 1, (row) => {
        const left = range(height).map((i) =>
          f.double(f64.load(at(p.left, row, 8 * height), 8 * i)),
        );
        f.for(i32.load(at(p.start, row, 4)), i32.load(at(p.start, row, 4), 4), 1, (k) => {
          const right = f.int(at(p.right, i32.load(at(p.items, k, 4)), 8 * width));
          const source = f.int(
            at(p.source, isGathered ? i32.load(at(p.places, k, 4)) : k, bytes * height * width),
          );
          const target = f.int(at(p.values, k, 4 * height * width));
          for (const [i, j] of entries) {
            const value = (bytes === 8 ? f64.load : f64.loadSingle)(
              source,
              bytes * (isFlipped ? i * width + j : j * height + i),
            );
            const scaled = f64.mul(f64.mul(value, left[i]), f64.load(right, 8 * j));
            f.emit(f64.storeSingle(target, scaled, 4 * (j * height + i)));
          }
        });
      });
    };
  return {
    narrow: define(8, true, false),
    scale: define(4, false, false),
    transpose: define(4, true, true),
  };
});

type CopyKind = 'narrow' | 'scale' | 'transpose';

const copyTask = defineTask<{ kind: CopyKind; code: number; rows: number; addresses: number[] }>(
  'copy blocks',
  ({ kind, code, rows, addresses }, thread) =>
    copyKernels(code)[kind](...shareOf(rows, thread), ...addresses),
);

function copy(kind: CopyKind, target: SingleMatrix, ...arrays: ArrayBufferView[]): void {
  const addresses = [...addressesOf(target), ...arrays.map((array) => array.byteOffset)];
  const code = shapeCode(target.height, target.width);
  copyTask({ kind, code, rows: rowCountOf(target), addresses }, threadsFor(target.values.length));
}

/** target = S·matrix·S, for a target of the same pattern. */
export const narrow = (target: SingleMatrix, matrix: SparseMatrix, scaling: Float64Array): void =>
  copy('narrow', target, matrix.values, scaling, scaling);

/** Multiplies rows and columns by factors. */
export const scale = (matrix: SingleMatrix, left: Float64Array, right: Float64Array): void =>
  copy('scale', matrix, matrix.values, left, right);

/** `places` says where each block of the target lies in the source, and `ones` is long enough for both. */
export const transposeInto = (
  target: SingleMatrix,
  source: SingleMatrix,
  places: Int32Array,
  ones: Float64Array,
): void => copy('transpose', target, source.values, ones, ones, places);

const productTask = defineTask<{
  code: number;
  rows: number;
  addresses: number[];
  own: number[][];
}>('block product', ({ code, rows, addresses, own }, thread) =>
  productKernels(code).product(...shareOf(rows, thread), ...addresses, ...own[thread.index]),
);

/** target = a·b, for a target whose pattern holds the product. */
export function multiplyInto(target: SingleMatrix, a: SingleMatrix, b: SingleMatrix): void {
  const { start } = target.pattern;
  const longest = start.reduce((most, end, row) => Math.max(most, end - start[row && row - 1]), 0);
  withArena((arena) => {
    const own = range(threadsFor(10 * a.values.length)).map(() => [
      arena.int32(target.columnCount).byteOffset,
      arena.float32(8 * longest * target.width).byteOffset,
    ]);
    const [code, addresses] = [
      shapeCode(a.height, a.width, b.width),
      [a, b, target].flatMap(addressesOf),
    ];
    productTask({ code, rows: rowCountOf(a), addresses, own }, own.length);
  });
}
