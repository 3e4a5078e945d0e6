/** A uniform lattice of matrices, and an energy's values on it. */
import { InputError } from '../../errors.ts';
import { range } from '../../linalg/vector.ts';
import { instantiate } from '../../linalg/wasm/builder.ts';
import { requireMemory, withArena } from '../../linalg/wasm/heap.ts';
import { defineTask, shareOf, threadsFor } from '../../linalg/wasm/team.ts';
import type { EnergyDensity } from './energy.ts';
import type { Kernel } from './kernels.ts';
import { LINE } from './line-kernel.ts';

/** Points are counted along the last axis first. A row is a line along that axis. */
export interface Lattice {
  /** Whether the axes are F's diagonal entries, and not all of them. */
  readonly isDiagonal: boolean;
  /** The middle point, with a number for each axis. */
  readonly centre: readonly number[];
  /** The steps from there to a face. */
  readonly half: number;
  readonly spacing: number;
}

export const widthOf = ({ half }: Lattice): number => 2 * half + 1;
export const pointCount = (lattice: Lattice): number => widthOf(lattice) ** lattice.centre.length;

/** For each axis, its place among F's entries. */
export function entriesOf({ rows, columns }: EnergyDensity, isDiagonal: boolean): number[] {
  return isDiagonal
    ? range(Math.min(rows, columns)).map((i) => i * columns + i)
    : range(rows * columns);
}

/** Fills `steps` with a point's steps from the centre. */
export function stepsTo(point: number, half: number, steps: Float64Array): Float64Array {
  for (let axis = steps.length - 1; axis >= 0; axis--) {
    const rest = Math.floor(point / (2 * half + 1));
    steps[axis] = point - rest * (2 * half + 1) - half;
    point = rest;
  }
  return steps;
}

export function coordinatesOf({ centre, half, spacing }: Lattice, point: number): number[] {
  const steps = stepsTo(point, half, new Float64Array(centre.length));
  return centre.map((middle, axis) => middle + spacing * steps[axis]);
}

interface RowJob {
  readonly kernel: Kernel;
  readonly memory: number;
  readonly lattice: Lattice;
}

type RowVisitor = (firstPoint: number, samples: Float64Array) => void;

function visitRows(job: RowJob, scratch: Float64Array, rows: number[], visit: RowVisitor): void {
  const { centre, half, spacing } = job.lattice;
  const [axes, width] = [centre.length, widthOf(job.lattice)];
  const samples = scratch.subarray(LINE.length, LINE.length + width);
  const [{ run }, steps] = [instantiate(job.kernel), new Float64Array(axes)];
  scratch[LINE.memory] = job.memory;
  scratch[LINE.first] = -half;
  scratch[LINE.matrix + 2 * axes - 1] = spacing;
  for (let row = rows[0]; row < rows[1]; row++) {
    stepsTo(row * width + half, half, steps);
    for (let k = 0; k < axes; k++) scratch[LINE.matrix + k] = centre[k] + spacing * steps[k];
    run(scratch.byteOffset, samples.byteOffset, width);
    visit(row * width, samples);
  }
}

const rowJob = (energy: EnergyDensity, lattice: Lattice): RowJob => ({
  kernel: energy.kernel('line', lattice.isDiagonal),
  memory: energy.definition.memory ?? 0,
  lattice,
});

/** Visits an energy's values row by row, without keeping them. */
export function forEachRow(energy: EnergyDensity, lattice: Lattice, visit: RowVisitor): void {
  const width = widthOf(lattice);
  withArena((arena) => {
    const scratch = arena.float64(LINE.length + width);
    visitRows(rowJob(energy, lattice), scratch, [0, pointCount(lattice) / width], visit);
  });
}

const fillRows = defineTask<RowJob & { values: Float64Array; scratch: Float64Array[] }>(
  'lattice values',
  (job, thread) => {
    const rows = shareOf(job.values.length / widthOf(job.lattice), thread);
    visitRows(job, job.scratch[thread.index], rows, (first, row) => job.values.set(row, first));
  },
  import.meta.url,
);

/** The values lie in shared memory. `copies` of them must fit into the machine. */
export function sampleLattice(energy: EnergyDensity, lattice: Lattice, copies = 1): Float64Array {
  const [count, width] = [pointCount(lattice), widthOf(lattice)];
  requireMemory(8 * count * copies, `a lattice of ${width}^${lattice.centre.length} matrices`);
  const values = new Float64Array(new SharedArrayBuffer(8 * count));
  withArena((arena) => {
    // Starting a thread costs as much as a million samples.
    const scratch = range(threadsFor(count / 4)).map(() => arena.float64(LINE.length + width));
    fillRows({ ...rowJob(energy, lattice), values, scratch }, scratch.length);
  });
  if (values.some(Number.isFinite)) return values;
  throw new InputError(
    'The energy is infinite or not a number at every point of the lattice. Check its formula and the radius.',
  );
}
