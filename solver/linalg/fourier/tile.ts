/**
 * Complex transforms of several lines side by side, in a tile that fits the first cache. Row j of
 * a tile holds value j of every line: the real parts, then the imaginary ones. A vector so spans
 * two lines, and no butterfly needs a shuffle.
 */
import { range } from '../vector.ts';
import { type FunctionBuilder, lazyKernels, type Local } from '../wasm/builder.ts';
import { Arena, memory, withArena } from '../wasm/heap.ts';
import { at, type Code, f64x2, i32 } from '../wasm/instructions.ts';
import { butterfly, type Complex, keep, multiply } from './butterfly.ts';

export const TILE_LINES = 8;
/** The bytes from a real part to its imaginary part, and from one row to the next. */
export const IMAGINARY = 8 * TILE_LINES;
export const ROW = 2 * IMAGINARY;

const ODD_RADICES = [3, 5, 7, 11, 13];

/** Addresses and sizes only, so that any thread can use it. */
export interface LinePlan {
  readonly length: number;
  /** The rows that its tile needs. */
  readonly rows: number;
  /** Where in the tile each result lies, in bytes; once more for k = length, which is k = 0. */
  readonly places: number;
  readonly twiddles: number;
  /** Bluestein's method, for a length with a large prime factor. */
  readonly chirp?: { inner: LinePlan; values: number; spectrum: number };
}

/** The radices of the passes, or nothing if the length has a large prime factor. */
function radicesOf(length: number): number[] | undefined {
  const radices: number[] = [];
  let rest = length;
  for (const radix of ODD_RADICES) for (; rest % radix === 0; rest /= radix) radices.push(radix);
  const twos = Math.log2(rest);
  if (!Number.isInteger(twos)) return undefined;
  const passes = Math.ceil(twos / 3);
  return [...radices, ...range(passes).map((pass) => 2 ** Math.floor((twos + pass) / passes))];
}

export const hasSmallFactors = (length: number): boolean => radicesOf(length) !== undefined;

export const loadRow = (address: Code, offset = 0): Complex => [
  f64x2.load(address, offset),
  f64x2.load(address, offset + IMAGINARY),
];

export function storeRow(f: FunctionBuilder, address: Code, [re, im]: Complex, offset = 0): void {
  f.emit(f64x2.store(address, re, offset));
  f.emit(f64x2.store(address, im, offset + IMAGINARY));
}

const loadFactor = (address: Code): Complex => [
  f64x2.loadSplat(address),
  f64x2.loadSplat(address, 8),
];

/** Decimation in frequency, in place. `width` is the bytes of a row's real parts that are in use. */
const passKernels = lazyKernels((length) => ({
  run(f) {
    const { tile, width, twiddles } = f.parameters('tile', 'width', 'twiddles');
    let block = length;
    for (const radix of radicesOf(length) ?? []) {
      const [span, repeats] = [block / radix, length / block];
      const butterflies = (row: Code, factors?: Local[]): void => {
        const first = f.int(i32.add(tile, row));
        f.for(0, width, 16, (lane) => {
          const address = f.int(i32.add(first, lane));
          const values = range(radix).map((j) => keep(f, loadRow(address, j * span * ROW)));
          butterfly(f, values).forEach((value, k) => {
            const turned = factors && k ? multiply(value, keep(f, loadFactor(factors[k]))) : value;
            storeRow(f, address, turned, k * span * ROW);
          });
        });
      };
      f.for(0, length * ROW, block * ROW, (start) => {
        butterflies(start);
        if (span === 1) return;
        f.for(1, span, 1, (j) => {
          const factors = range(radix).map((k) => f.int(at(twiddles, j, 16 * k * repeats)));
          butterflies(at(start, j, ROW), factors);
        });
      });
      block = span;
    }
  },
}));

const chirpKernels = lazyKernels(() => ({
  /** Row k of `to` becomes the conjugate of factor k times the row of `from` at place k. */
  scale(f) {
    const p = f.parameters('from', 'places', 'factors', 'to', 'count', 'width');
    f.for(0, p.count, 1, (k) => {
      const factor = keep(f, loadFactor(at(p.factors, k, 16)));
      const source = f.int(i32.add(p.from, i32.load(at(p.places, k, 4))));
      f.for(0, p.width, 16, (lane) => {
        const [re, im] = multiply(keep(f, loadRow(i32.add(source, lane))), factor);
        storeRow(f, i32.add(at(p.to, k, ROW), lane), keep(f, [re, f64x2.neg(im)]));
      });
    });
  },
  clear(f) {
    const { start, bytes } = f.parameters('start', 'bytes');
    f.for(0, bytes, 16, (k) => f.emit(f64x2.store(i32.add(start, k), f64x2.constant(0))));
  },
  conjugate(f) {
    const { tile, count } = f.parameters('tile', 'count');
    f.for(0, count, 1, (k) => {
      const row = f.int(at(tile, k, ROW));
      for (let offset = IMAGINARY; offset < ROW; offset += 16)
        f.emit(f64x2.store(row, f64x2.neg(f64x2.load(row, offset)), offset));
    });
  },
}));

/** Transforms the first `lines` lines of a tile. The plan's `places` say where the results are. */
export function transformTile(plan: LinePlan, tile: number, lines: number): void {
  const { length, chirp } = plan;
  const width = 8 * lines;
  if (!chirp) return passKernels(length).run(tile, width, plan.twiddles);
  // A convolution with the chirp. The conjugations turn its forward transforms into what is needed.
  const { scale, clear, conjugate } = chirpKernels();
  const { inner } = chirp;
  const other = tile + inner.length * ROW;
  scale(tile, plan.places, chirp.values, tile, length, width);
  clear(tile + length * ROW, (inner.length - length) * ROW);
  transformTile(inner, tile, lines);
  scale(tile, inner.places, chirp.spectrum, other, inner.length, width);
  transformTile(inner, other, lines);
  scale(other, inner.places, chirp.values, tile, length, width);
  conjugate(tile, length);
}

/** The tables are small, and stay for as long as the program runs. */
const tables = new Arena();
const plans = new Map<number, LinePlan>();

const keepRoots = (angles: number[]): Float64Array =>
  tables.copyFloat64(angles.flatMap((angle) => [Math.cos(angle), Math.sin(angle)]));

const keepPlaces = (rows: number[]): number =>
  tables.copyInt32([...rows, rows[0]].map((row) => row * ROW)).byteOffset;

/** Result k ends in the row that has its digits in reverse. */
function reversed(k: number, radices: readonly number[]): number {
  let [row, rest] = [0, k];
  for (const radix of radices) {
    row = row * radix + (rest % radix);
    rest = Math.floor(rest / radix);
  }
  return row;
}

function chirpPlan(length: number): LinePlan {
  let size = 2 * length - 1;
  while (!hasSmallFactors(size) || size % 8 > 0) size++;
  const inner = linePlan(size);
  const values = keepRoots(
    range(length).map((k) => (-Math.PI * ((k * k) % (2 * length))) / length),
  );
  const [re, im] = [0, 1].map((part) =>
    Float64Array.from(range(size), (k) => {
      const distance = Math.min(k, size - k);
      return distance < length ? values[2 * distance + part] / size : 0;
    }),
  );
  withArena((arena) => transformLine(inner, arena.float64((inner.rows * ROW) / 8), re, im));
  const spectrum = tables.copyFloat64(range(size).flatMap((k) => [re[k], im[k]])).byteOffset;
  const chirp = { inner, values: values.byteOffset, spectrum };
  return { length, rows: 2 * size, places: keepPlaces(range(length)), twiddles: 0, chirp };
}

export function linePlan(length: number): LinePlan {
  const known = plans.get(length);
  if (known) return known;
  const radices = radicesOf(length);
  const plan = radices
    ? {
        length,
        rows: length + 1,
        places: keepPlaces(range(length).map((k) => reversed(k, radices))),
        twiddles: keepRoots(range(length).map((k) => (-2 * Math.PI * k) / length)).byteOffset,
      }
    : chirpPlan(length);
  plans.set(length, plan);
  return plan;
}

/** Transforms one line that need not lie on the heap, by way of a tile that does. */
export function transformLine(
  plan: LinePlan,
  tile: Float64Array,
  re: Float64Array,
  im: Float64Array,
): void {
  const places = new Int32Array(memory.buffer, plan.places, plan.length);
  for (let k = 0; k < plan.length; k++) {
    tile[2 * TILE_LINES * k] = re[k];
    tile[2 * TILE_LINES * k + TILE_LINES] = im[k];
  }
  transformTile(plan, tile.byteOffset, 1);
  for (let k = 0; k < plan.length; k++) {
    re[k] = tile[places[k] >> 3];
    im[k] = tile[(places[k] >> 3) + TILE_LINES];
  }
}
