/** The Fourier transform of real values on a 3D grid, on several threads. */
import { range } from '../vector.ts';
import { type FunctionBuilder, lazyKernels, type Local } from '../wasm/builder.ts';
import type { Arena } from '../wasm/heap.ts';
import { at, type Code, f64, f64x2, i32 } from '../wasm/instructions.ts';
import { defineTask, shareOf, SOLO, type Thread, threadsFor } from '../wasm/team.ts';
import { type Complex, keep } from './butterfly.ts';
import {
  IMAGINARY,
  type LinePlan,
  linePlan,
  loadRow,
  ROW,
  storeRow,
  TILE_LINES,
  transformTile,
} from './tile.ts';

/** The modes with kx ≥ 0. Mode (kx, ky, kz) has the index kx + pitch · (ky + ny · kz). */
export interface Spectrum {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

const { add, sub, mul } = f64x2;

/**
 * Four real rows pass through one vector of the tile: two as real parts, and two as imaginary ones.
 * Gives each row's address; a row beyond the `count` that are left repeats the last.
 */
function fourRows(f: FunctionBuilder, first: Local, stride: Code, count: Local): Local[] {
  return range(4).map((row) => f.int(at(first, i32.min(row, i32.sub(count, 1)), stride)));
}

function loadPairs(f: FunctionBuilder, rows: Local[], offset: Code): Complex {
  const [a, b, c, d] = rows.map((row) => i32.add(row, offset));
  return keep(f, [f64x2.gather(a, b), f64x2.gather(c, d)]);
}

function storePairs(f: FunctionBuilder, rows: Local[], offset: Code, pairs: Complex): void {
  const kept = keep(f, pairs);
  rows.forEach((row, k) =>
    f.emit(f64.store(i32.add(row, offset), f64x2.lane(kept[k >> 1], k % 2))),
  );
}

const placed = (tile: Local, places: Local, k: Code): Code =>
  i32.add(tile, i32.load(at(places, k, 4)));

/** Moves values between the grid and a tile. An inverse transform swaps real and imaginary parts. */
const moves = lazyKernels(() => ({
  readRows(f) {
    const { tile, first, count, n } = f.parameters('tile', 'first', 'count', 'n');
    const rows = fourRows(f, first, i32.mul(n, 8), count);
    f.for(0, n, 1, (x) => storeRow(f, at(tile, x, ROW), loadPairs(f, rows, i32.mul(x, 8))));
  },
  writeRows(f) {
    const p = f.parameters('tile', 'first', 'count', 'n', 'places');
    const rows = fourRows(f, p.first, i32.mul(p.n, 8), p.count);
    f.for(0, p.n, 1, (x) => {
      const [im, re] = loadRow(f.int(placed(p.tile, p.places, x)));
      storePairs(f, rows, i32.mul(x, 8), [re, im]);
    });
  },
  /** From Z = A + iB: A_k = (Z_k + Z*_{n−k}) / 2 and B_k = (Z_k − Z*_{n−k}) / 2i. */
  separateModes(f) {
    const p = f.parameters('tile', 're', 'im', 'count', 'n', 'modes', 'stride', 'places');
    const [re, im] = [p.re, p.im].map((first) => fourRows(f, first, p.stride, p.count));
    const half = f.vector(f64x2.constant(0.5));
    f.for(0, p.modes, 1, (k) => {
      const [[a, b], [c, d]] = [k, i32.sub(p.n, k)].map((index) => {
        const [x, y] = loadRow(f.int(placed(p.tile, p.places, index)));
        return keep(f, [mul(half, x), mul(half, y)]);
      });
      storePairs(f, re, i32.mul(k, 8), [add(a, c), add(b, d)]);
      storePairs(f, im, i32.mul(k, 8), [sub(b, d), sub(c, a)]);
    });
  },
  joinModes(f) {
    const p = f.parameters('tile', 're', 'im', 'count', 'n', 'modes', 'stride');
    const parts = [p.re, p.im].map((first) => fourRows(f, first, p.stride, p.count));
    f.for(0, p.modes, 1, (k) => {
      const [[aRe, bRe], [aIm, bIm]] = parts.map((rows) => loadPairs(f, rows, i32.mul(k, 8)));
      storeRow(f, at(p.tile, i32.sub(p.n, k), ROW), [sub(bRe, aIm), add(aRe, bIm)]);
      storeRow(f, at(p.tile, k, ROW), [add(bRe, aIm), sub(aRe, bIm)]);
    });
  },
  /** Always reads whole rows. What lies beyond the last column is not used. */
  readColumns(f) {
    const p = f.parameters('tile', 're', 'im', 'n', 'stride');
    f.for(0, p.n, 1, (j) => {
      const row = f.int(at(p.tile, j, ROW));
      for (let offset = 0; offset < IMAGINARY; offset += 16)
        storeRow(f, row, [f64x2.load(p.re, offset), f64x2.load(p.im, offset)], offset);
      for (const part of [p.re, p.im]) f.advance(part, p.stride);
    });
  },
  writeColumns(f) {
    const p = f.parameters('tile', 're', 'im', 'n', 'stride', 'places', 'width');
    f.for(0, p.n, 1, (k) => {
      const row = f.int(placed(p.tile, p.places, k));
      for (let offset = 0; offset < IMAGINARY; offset += 16) {
        f.if(i32.lt(offset, p.width), () => {
          const [re, im] = loadRow(row, offset);
          f.emit([f64x2.store(p.re, re, offset), f64x2.store(p.im, im, offset)]);
        });
      }
      for (const part of [p.re, p.im]) f.advance(part, p.stride);
    });
  },
}));

interface Job {
  readonly plans: readonly LinePlan[];
  readonly pitch: number;
  /** For each thread. */
  readonly tiles: readonly number[];
  readonly isInverse: boolean;
  readonly values: number;
  readonly re: number;
  readonly im: number;
}

/** Along x, between the real values and the modes of one plane. */
function transformRows(job: Job, tile: number, plane: number, thread: Thread): void {
  const { readRows, writeRows, separateModes, joinModes } = moves();
  const [plan, { length: ny }] = job.plans;
  const [n, modes, stride] = [plan.length, (plan.length >> 1) + 1, 8 * job.pitch];
  const [start, end] = shareOf(Math.ceil(ny / (2 * TILE_LINES)), thread);
  for (let y = 2 * TILE_LINES * start; y < 2 * TILE_LINES * end; y += 2 * TILE_LINES) {
    const [row, count] = [y + ny * plane, Math.min(2 * TILE_LINES, ny - y)];
    const [values, re, im] = [
      job.values + 8 * n * row,
      job.re + stride * row,
      job.im + stride * row,
    ];
    for (let k = 0; k < count; k += 4) {
      if (job.isInverse)
        joinModes(tile + 4 * k, re + stride * k, im + stride * k, count - k, n, modes, stride);
      else readRows(tile + 4 * k, values + 8 * n * k, count - k, n);
    }
    transformTile(plan, tile, 2 * Math.ceil(count / 4));
    for (let k = 0; k < count; k += 4) {
      const [lane, shift] = [tile + 4 * k, stride * k];
      if (job.isInverse) writeRows(lane, values + 8 * n * k, count - k, n, plan.places);
      else separateModes(lane, re + shift, im + shift, count - k, n, modes, stride, plan.places);
    }
  }
}

/** Along y or z, in place: `columns` lines that lie side by side from the mode `first` on. */
function transformColumns(
  job: Job,
  tile: number,
  plan: LinePlan,
  [first, columns]: readonly number[],
  thread: Thread,
): void {
  if (plan.length === 1) return;
  const { readColumns, writeColumns } = moves();
  const [re, im] = job.isInverse ? [job.im, job.re] : [job.re, job.im];
  const [start, end] = shareOf(Math.ceil(columns / TILE_LINES), thread);
  for (let column = TILE_LINES * start; column < TILE_LINES * end; column += TILE_LINES) {
    const [shift, lines] = [8 * (first + column), Math.min(TILE_LINES, columns - column)];
    readColumns(tile, re + shift, im + shift, plan.length, 8 * columns);
    transformTile(plan, tile, lines);
    writeColumns(tile, re + shift, im + shift, plan.length, 8 * columns, plan.places, 8 * lines);
  }
}

const transformTask = defineTask<Job>('fourier', (job, thread) => {
  const [, alongY, alongZ] = job.plans;
  const [tile, planeModes] = [job.tiles[thread.index], job.pitch * alongY.length];
  // A thread takes whole planes, which stay in its cache from x to y; or all share each of a few.
  const [overPlanes, inPlane] = alongZ.length < 4 * thread.count ? [SOLO, thread] : [thread, SOLO];
  const inOrder = (first: () => void, second: () => void, team: Thread): void => {
    (job.isInverse ? second : first)();
    team.barrier();
    (job.isInverse ? first : second)();
  };
  const planes = (): void => {
    const [start, end] = shareOf(alongZ.length, overPlanes);
    for (let z = start; z < end; z++) {
      inOrder(
        () => transformRows(job, tile, z, inPlane),
        () => transformColumns(job, tile, alongY, [z * planeModes, job.pitch], inPlane),
        inPlane,
      );
    }
  };
  inOrder(planes, () => transformColumns(job, tile, alongZ, [0, planeModes], thread), thread);
});

/**
 * Transforms between values, counted along x first, and their modes. All arrays must lie on the
 * heap. Any size works; those with prime factors up to 13 are fastest.
 */
export class RealGridTransform {
  readonly cells: readonly number[];
  /** The modes along x, rounded up to whole vectors. */
  readonly pitch: number;
  readonly modeCount: number;
  private readonly arena: Arena;
  private readonly plans: readonly LinePlan[];
  private readonly tiles: readonly number[];

  constructor(arena: Arena, cells: readonly number[]) {
    const [nx, ny, nz] = cells;
    this.arena = arena;
    this.cells = cells;
    this.pitch = 2 * Math.ceil(((nx >> 1) + 1) / 2);
    this.modeCount = this.pitch * ny * nz;
    this.plans = cells.map(linePlan);
    const rows = Math.max(...this.plans.map((plan) => plan.rows));
    this.tiles = range(threadsFor(16 * nx * ny * nz)).map(
      () => arena.float64((rows * ROW) / 8).byteOffset,
    );
  }

  newSpectrum(): Spectrum {
    return { re: this.arena.float64(this.modeCount), im: this.arena.float64(this.modeCount) };
  }

  /** X_k = Σ x_j exp(−2πi j·k/n) */
  forward(values: Float64Array, spectrum: Spectrum): void {
    this.run(values, spectrum, false);
  }

  /** x_j = Σ X_k exp(2πi j·k/n), not divided by the count of values. It overwrites the spectrum. */
  inverse(spectrum: Spectrum, values: Float64Array): void {
    this.run(values, spectrum, true);
  }

  private run(grid: Float64Array, spectrum: Spectrum, isInverse: boolean): void {
    const { plans, pitch, tiles } = this;
    const [values, re, im] = [grid, spectrum.re, spectrum.im].map((array) => array.byteOffset);
    transformTask({ plans, pitch, tiles, isInverse, values, re, im }, tiles.length);
  }
}
