/** Replaces a table's values on lines of its lattice by their lower convex hulls. */
import { range } from '../../../linalg/vector.ts';
import { defineTask, threadsFor } from '../../../linalg/wasm/team.ts';
import { type Lattice, stepsTo, widthOf } from '../lattice.ts';
import { lowerHull } from '../line-hull.ts';

/** A value stays unless it falls by this share, so that rounding alone changes nothing. */
const ROUNDING = 2e-15;
const ROWS_IN_A_CHUNK = 64;

/** What threads share. The arrays lie in shared memory. */
export interface Lines {
  readonly lattice: Lattice;
  readonly values: Float64Array;
  /** For each direction, its steps along the axes. The last is not negative. */
  readonly directions: readonly (readonly number[])[];
  /** For each row, the pass in which it last changed. A pass is one direction of one sweep. */
  readonly changedIn: Int32Array;
}

/** How many steps fit between a place and the face ahead. */
const room = (place: number, step: number, half: number): number =>
  step === 0 ? Infinity : Math.floor((half - Math.sign(step) * place) / Math.abs(step));

export class LineRelaxer {
  largestChange = 0;
  pass = 0;
  private readonly lines: Lines;
  private readonly width: number;
  private readonly strides: number[];
  private readonly places: Float64Array;
  private readonly samples: Float64Array;
  private readonly corners: Int32Array;
  private readonly steps: Float64Array;

  constructor(lines: Lines) {
    const width = (this.width = widthOf(lines.lattice));
    this.lines = lines;
    this.strides = lines.directions.map((own) => own.reduce((sum, step) => sum * width + step, 0));
    this.places = Float64Array.from(range(width));
    this.samples = new Float64Array(width);
    this.corners = new Int32Array(width);
    this.steps = new Float64Array(lines.lattice.centre.length);
  }

  /** The steps from a point to the end of its line: ahead with sign 1, and back with −1. */
  reach(point: number, direction: number, sign: number): number {
    const { lattice, directions } = this.lines;
    const steps = stepsTo(point, lattice.half, this.steps);
    let least = Infinity;
    for (let axis = 0; axis < steps.length; axis++)
      least = Math.min(least, room(steps[axis], sign * directions[direction][axis], lattice.half));
    return least;
  }

  strideOf(direction: number): number {
    return this.strides[direction];
  }

  relaxThrough(point: number, direction: number): void {
    const [back, stride] = [this.reach(point, direction, -1), this.strides[direction]];
    this.relax(point - back * stride, stride, back + 1 + this.reach(point, direction, 1));
  }

  /**
   * The lines of a direction that start in a row run through one chain of rows, which no other
   * lines of it meet. If the row is the first of its chain, and that has changed, relaxes them all.
   */
  relaxChain(row: number, direction: number, unchangedSince: number): void {
    const { width } = this;
    const { lattice, directions, changedIn } = this.lines;
    const own = directions[direction];
    const steps = stepsTo(row * width, lattice.half, this.steps);
    const along = own[own.length - 1];
    let ahead = Infinity;
    let behind = Infinity;
    for (let axis = 0; axis < own.length - 1; axis++) {
      ahead = Math.min(ahead, room(steps[axis], own[axis], lattice.half));
      behind = Math.min(behind, room(steps[axis], -own[axis], lattice.half));
    }
    const staysInRow = ahead === Infinity;
    if (!staysInRow && (behind > 0 || ahead < 2)) return;
    const stride = this.strides[direction];
    const rowStride = (stride - along) / width;
    const rows = staysInRow ? 1 : ahead + 1;
    let hasChanged = false;
    for (let k = 0; k < rows && !hasChanged; k++)
      hasChanged = changedIn[row + k * rowStride] > unchangedSince;
    for (let k = 0; k < rows && hasChanged; k++) {
      const starts = k === 0 && !staysInRow ? width : Math.min(along, width);
      for (let x = 0; x < starts; x++) {
        const count = 1 + Math.min(ahead - k, along ? Math.floor((width - 1 - x) / along) : width);
        if (count > 2) this.relax((row + k * rowStride) * width + x, stride | 0, count | 0);
      }
    }
  }

  private relax(start: number, stride: number, count: number): void {
    const { samples, corners, width } = this;
    const { values, changedIn } = this.lines;
    if (count < 3 || isConvex(values, start | 0, stride, count)) return;
    for (let k = 0; k < count; k++) samples[k] = values[start + k * stride];
    const cornerCount = lowerHull(this.places, samples, count, corners);
    for (let corner = 1; corner < cornerCount; corner++) {
      const from = corners[corner - 1];
      const to = corners[corner];
      if (to === from + 1) continue;
      const slope = (samples[to] - samples[from]) / (to - from);
      for (let k = from + 1; k < to; k++) {
        const value = samples[from] + slope * (k - from);
        const change = samples[k] - value;
        if (!(change > ROUNDING * Math.abs(value))) continue;
        values[start + k * stride] = value;
        changedIn[((start + k * stride) / width) | 0] = this.pass;
        if (change > this.largestChange) this.largestChange = change;
      }
    }
  }
}

function isConvex(values: Float64Array, start: number, stride: number, count: number): boolean {
  let before = values[start];
  let own = values[start + stride];
  for (let k = 2, point = start + 2 * stride; k < count; k++, point += stride) {
    const after = values[point];
    if (!(own - 0.5 * (before + after) <= ROUNDING * Math.abs(own)) || own === Infinity)
      return false;
    before = own;
    own = after;
  }
  return true;
}

interface SweepJob {
  readonly lines: Lines;
  readonly sweep: number;
  /** For each direction, the next chunk of rows. */
  readonly next: Int32Array;
  readonly changes: Float64Array;
}

const sweepTask = defineTask<SweepJob>(
  'rank-one sweep',
  ({ lines, sweep, next, changes }, thread) => {
    const relaxer = new LineRelaxer(lines);
    const [count, rows] = [lines.directions.length, lines.changedIn.length];
    for (let direction = 0; direction < count; direction++) {
      const pass = (relaxer.pass = sweep * count + direction + 1);
      for (let first; (first = Atomics.add(next, direction, ROWS_IN_A_CHUNK)) < rows;)
        for (let row = first; row < Math.min(rows, first + ROWS_IN_A_CHUNK); row++)
          relaxer.relaxChain(row, direction, pass - count);
      thread.barrier();
    }
    changes[thread.index] = relaxer.largestChange;
  },
  import.meta.url,
);

/** Marks every row as changed just before a sweep. */
export function markChanged({ changedIn, directions }: Lines, sweep: number): void {
  changedIn.fill(sweep * directions.length + 1);
}

/** Relaxes every line once, one direction after the other. Returns the largest change. */
export function sweepLines(lines: Lines, sweep: number): number {
  const threads = threadsFor(lines.values.length);
  const next = new Int32Array(new SharedArrayBuffer(4 * lines.directions.length));
  const changes = new Float64Array(new SharedArrayBuffer(8 * threads));
  sweepTask({ lines, sweep, next, changes }, threads);
  return Math.max(...changes);
}
