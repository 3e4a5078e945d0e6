/**
 * A copy of Cholesky's factors in single precision, which is enough for a preconditioner. It lies in
 * tiles of 4×4 in the order of a forward sweep, so a solve is two passes through half the memory.
 */
import { emitLargestProduct } from '../iterative/vector-kernels.ts';
import { range } from '../vector.ts';
import { type FunctionBuilder, lazyKernels, type Local } from '../wasm/builder.ts';
import { Arena } from '../wasm/heap.ts';
import { at, type Code, f32, f32x4, f64, f64x2, i32 } from '../wasm/instructions.ts';
import { type Analysis, borderSize, pivotCount } from './analysis.ts';
import type { Factors } from './factors.ts';

const [STRIP_BYTES, TILE_BYTES] = [16, 64];
/** Entries are at most 1. Smaller ones than this would lead to subnormal numbers, which are slow. */
const NEGLIGIBLE = 1e-12;

const stripsOf = (rows: number): number => (rows + 3) >> 2;

// prettier-ignore
const PARAMETERS = ['fronts', 'count', 'tiles', 'x', 'places', 'local', 'origin'] as const;
type Parameters = Record<(typeof PARAMETERS)[number], Local>;

/** `fronts` holds each front's strips of pivots and of its border. `local` takes its part of x. */
function frontAt(f: FunctionBuilder, p: Parameters, front: Local): { border: Local; end: Local } {
  const row = f.int(at(p.fronts, front, 8));
  const border = f.int(at(p.local, i32.load(row), STRIP_BYTES));
  return { border, end: f.int(at(border, i32.load(row, 4), STRIP_BYTES)) };
}

const columnOf = (p: Parameters, c: number): Code => f32x4.load(p.tiles, STRIP_BYTES * c);

const kernels = lazyKernels(() => ({
  /** x = vector·scaling/size. The size is about the largest such product, and keeps x in range in any units. */
  narrow(f) {
    const p = f.parameters('length', 'vector', 'indexOf', 'scaling', 'x', 'size');
    const size = f.double(f64x2.sum(emitLargestProduct(f, p.length, p.vector, p.scaling)));
    f.emit(f64.store(p.size, size));
    const share = f.double(f64.div(f64.constant(1), size));
    f.for(0, p.length, 1, (k) => {
      const scaled = f64.mul(f64.load(at(p.vector, k, 8)), f64.load(at(p.scaling, k, 8)));
      f.emit(f64.storeSingle(at(p.x, i32.load(at(p.indexOf, k, 4)), 4), f64.mul(scaled, share)));
    });
  },
  widen(f) {
    const p = f.parameters('length', 'vector', 'indexOf', 'scaling', 'x', 'size');
    const size = f.double(f64.load(p.size));
    f.for(0, p.length, 1, (k) => {
      const own = f64.loadSingle(at(p.x, i32.load(at(p.indexOf, k, 4)), 4));
      f.emit(
        f64.store(at(p.vector, k, 8), f64.mul(f64.mul(own, f64.load(at(p.scaling, k, 8))), size)),
      );
    });
  },
  /** `tiles`, `x` and `places` start at the beginning of their arrays, and run forward. */
  forward(f) {
    const p = f.parameters(...PARAMETERS);
    const product = (factors: Local[]): Code => {
      const [a, b, c, d] = factors.map((factor, k) => f32x4.mul(columnOf(p, k), factor));
      return f32x4.add(f32x4.add(a, b), f32x4.add(c, d));
    };
    const spread = (strip: Local): Local[] =>
      range(4).map((c) => f.vector(f32x4.loadSplat(strip, 4 * c)));
    f.for(0, p.count, 1, (front) => {
      const { border, end } = frontAt(f, p, front);
      const source = f.int(i32.sub(p.x, p.local));
      eachStrip(f, p.local, border, (strip) =>
        f.emit(f32x4.store(strip, f32x4.load(i32.add(strip, source)))),
      );
      eachStrip(f, border, end, (strip) => f.emit(f32x4.store(strip, f32x4.zero)));
      eachStrip(f, p.local, border, (own) => {
        f.emit(f32x4.store(p.x, product(spread(own))));
        const found = spread(p.x);
        f.advance(p.x, STRIP_BYTES);
        f.advance(p.tiles, TILE_BYTES);
        eachStrip(f, i32.add(own, STRIP_BYTES), end, (strip) => {
          f.emit(f32x4.store(strip, f32x4.sub(f32x4.load(strip), product(found))));
          f.advance(p.tiles, TILE_BYTES);
        });
      });
      eachStrip(f, border, end, (strip) => {
        for (const offset of [0, 4, 8, 12]) {
          const target = f.int(i32.add(p.origin, i32.load(p.places, offset)));
          f.emit(f32.store(target, f32.add(f32.load(target), f32.load(strip, offset))));
        }
        f.advance(p.places, STRIP_BYTES);
      });
    });
  },
  /** The same three start at the ends of their arrays. */
  backward(f) {
    const p = f.parameters(...PARAMETERS);
    f.forDown(0, p.count, (front) => {
      const { border, end } = frontAt(f, p, front);
      eachStripDown(f, border, end, (strip) => {
        f.advance(p.places, -STRIP_BYTES);
        for (const offset of [0, 4, 8, 12])
          f.emit(f32.store(strip, f32.load(i32.add(p.origin, i32.load(p.places, offset))), offset));
      });
      eachStripDown(f, p.local, border, (own) => {
        const sums = range(4).map(() => f.vector(f32x4.zero));
        eachStripDown(f, f.int(i32.add(own, STRIP_BYTES)), end, (strip) => {
          f.advance(p.tiles, -TILE_BYTES);
          const known = f.vector(f32x4.load(strip));
          sums.forEach((sum, c) => f.set(sum, f32x4.addProduct(sum, columnOf(p, c), known)));
        });
        f.advance(p.tiles, -TILE_BYTES);
        f.advance(p.x, -STRIP_BYTES);
        const rest = f.vector(f32x4.sub(f32x4.load(p.x), totals(f, sums)));
        const found = f.vector(
          totals(
            f,
            range(4).map((c) => f.vector(f32x4.mul(columnOf(p, c), rest))),
          ),
        );
        for (const target of [own, p.x]) f.emit(f32x4.store(target, found));
      });
    });
  },
}));

// Addresses may lie above 2³¹, so these loops compare without sign.
function eachStrip(
  f: FunctionBuilder,
  start: Code,
  end: Local,
  body: (strip: Local) => void,
): void {
  const strip = f.int(start);
  f.while(i32.ltUnsigned(strip, end), () => {
    body(strip);
    f.advance(strip, STRIP_BYTES);
  });
}

function eachStripDown(
  f: FunctionBuilder,
  start: Local,
  end: Local,
  body: (strip: Local) => void,
): void {
  const strip = f.int(end);
  f.while(i32.ltUnsigned(start, strip), () => {
    f.advance(strip, -STRIP_BYTES);
    body(strip);
  });
}

/** The sums of four vectors' lanes, as one vector. */
function totals(f: FunctionBuilder, [a, b, c, d]: Local[]): Code {
  const neighbours = (first: Local, second: Local): Code =>
    f32x4.add(
      f32x4.shuffle(first, second, [0, 2, 4, 6]),
      f32x4.shuffle(first, second, [1, 3, 5, 7]),
    );
  return neighbours(f.vector(neighbours(a, b)), f.vector(neighbours(c, d)));
}

/** Inverts a lower triangular tile in place. Its diagonal holds reciprocals already. */
function invertTile(tiles: Float32Array, start: number): void {
  for (let c = 0; c < 3; c++) {
    for (let row = c + 1; row < 4; row++) {
      let sum = 0;
      for (let k = c; k < row; k++) sum += tiles[start + 4 * k + row] * tiles[start + 4 * c + k];
      tiles[start + 4 * c + row] = -sum * tiles[start + 5 * row];
    }
  }
}

export class SingleFactors {
  private readonly arena = new Arena();
  private readonly factors: Factors;
  private readonly fronts: Int32Array;
  private readonly tiles: Float32Array;
  /** Each front's pivots start a strip. A last strip takes what the padding of borders writes. */
  private readonly x: Float32Array;
  /** For each unknown its index in `x`, and for each row of each border its offset in bytes. */
  private readonly indexOf: Int32Array;
  private readonly places: Int32Array;
  private readonly local: Float32Array;
  private readonly size = this.arena.float64(1);

  constructor(factors: Factors) {
    const { arena } = this;
    const { analysis } = factors;
    const { order, firstPivot, border } = analysis;
    const count = firstPivot.length - 1;
    this.factors = factors;
    this.fronts = arena.int32(2 * count);
    this.indexOf = arena.int32(order.length);
    let [length, placeCount, tileCount] = [0, 0, 0];
    for (let front = 0; front < count; front++) {
      const [own, others] = [pivotCount, borderSize].map((rows) => stripsOf(rows(analysis, front)));
      this.fronts.set([own, others], 2 * front);
      for (let k = firstPivot[front]; k < firstPivot[front + 1]; k++)
        this.indexOf[order[k]] = length + k - firstPivot[front];
      length += 4 * own;
      placeCount += 4 * others;
      tileCount += (own * (own + 1)) / 2 + own * others;
    }
    this.x = arena.float32(length + 4);
    this.tiles = arena.float32(16 * tileCount);
    this.local = arena.float32(analysis.largestFront + 8);
    this.places = arena.int32(placeCount).fill(4 * length);
    for (let front = 0, filled = 0; front < count; filled += 4 * this.fronts[2 * front++ + 1]) {
      for (let k = border.start[front]; k < border.start[front + 1]; k++)
        this.places[filled + k - border.start[front]] = 4 * this.indexOf[order[border.items[k]]];
    }
  }

  /** Copies the present factors. */
  update(): void {
    const { analysis, entries } = this.factors;
    for (let front = 0, start = 0; 2 * front < this.fronts.length; front++)
      start = copyFront(analysis, front, entries, this.tiles, start);
  }

  /** Both vectors belong to an arena. */
  solve(rightSide: Float64Array, solution: Float64Array): void {
    const { x, indexOf, tiles, places, fronts, local } = this;
    const { forward, backward, narrow, widen } = kernels();
    const common = [indexOf, this.factors.scaling, x, this.size].map((own) => own.byteOffset);
    x.fill(0);
    narrow(indexOf.length, rightSide.byteOffset, ...common);
    const streams = [tiles, x.subarray(0, -4), places];
    const sweep = (kernel: (...parameters: number[]) => void, isReversed: boolean): void => {
      const starts = streams.map((own) => own.byteOffset + (isReversed ? own.byteLength : 0));
      kernel(fronts.byteOffset, fronts.length / 2, ...starts, local.byteOffset, x.byteOffset);
    };
    sweep(forward, false);
    sweep(backward, true);
    widen(indexOf.length, solution.byteOffset, ...common);
  }

  dispose(): void {
    this.arena.dispose();
  }
}

/** Writes a front's tiles from `start` on, and returns where they end. Their padding stays zero. */
function copyFront(
  analysis: Analysis,
  front: number,
  entries: Float64Array,
  tiles: Float32Array,
  start: number,
): number {
  const pivots = pivotCount(analysis, front);
  const size = pivots + borderSize(analysis, front);
  const padding = -pivots & 3;
  for (let first = 0; first < pivots; first += 4) {
    for (let column = first; column < Math.min(first + 4, pivots); column++) {
      const source = analysis.panelStart[front] + column * size;
      const target = start + 4 * (column - first);
      for (let row = column; row < size; row++) {
        const place = row - first + (row < pivots ? 0 : padding);
        const entry = entries[source + row];
        tiles[target + 4 * place - 3 * (place & 3)] = Math.abs(entry) > NEGLIGIBLE ? entry : 0;
      }
    }
    invertTile(tiles, start);
    start += 16 * stripsOf(size + padding - first);
  }
  return start;
}
