import { type FunctionBuilder, lazyKernels, type Local } from '../wasm/builder.ts';
import { at, type Code, f64, f64x2, i32 } from '../wasm/instructions.ts';
import { defineTask } from '../wasm/team.ts';
import { borderSize, pivotCount } from './analysis.ts';
import { type Factors, panelEnd, sideCount, sideLength } from './factors.ts';

/** Visits the rows below a diagonal: one alone if their count is odd, then pairs. */
function belowDiagonal(
  f: FunctionBuilder,
  column: Local,
  size: Local,
  visit: { one: (row: Code) => void; pair: (row: Code) => void },
): void {
  const row = f.int(i32.add(column, 1));
  f.if(i32.and(i32.sub(size, row), 1), () => {
    visit.one(row);
    f.advance(row, 1);
  });
  f.for(row, size, 2, visit.pair);
}

const kernels = lazyKernels(() => ({
  forward(f) {
    const { panel, size, start, end, x } = f.parameters('panel', 'size', 'start', 'end', 'x');
    f.for(start, end, 1, (column) => {
      const l = f.int(at(panel, i32.mul(column, size), 8));
      const value = f.double(f64.mul(f64.load(at(x, column, 8)), f64.load(at(l, column, 8))));
      const both = f.vector(f64x2.splat(value));
      f.emit(f64.store(at(x, column, 8), value));
      belowDiagonal(f, column, size, {
        one(row) {
          const product = f64.mul(f64.load(at(l, row, 8)), value);
          f.emit(f64.store(at(x, row, 8), f64.sub(f64.load(at(x, row, 8)), product)));
        },
        pair(row) {
          const [old, entries] = [x, l].map((base) => f64x2.load(at(base, row, 8)));
          f.emit(f64x2.store(at(x, row, 8), f64x2.subtractProduct(old, entries, both)));
        },
      });
    });
  },
  backward(f) {
    const { panel, size, start, end, x } = f.parameters('panel', 'size', 'start', 'end', 'x');
    f.forDown(start, end, (column) => {
      const u = f.int(at(panel, i32.mul(column, size), 8));
      const value = f.double(f64.load(at(x, column, 8)));
      const sums = f.vector(f64x2.constant(0));
      belowDiagonal(f, column, size, {
        one(row) {
          f.set(value, f64.sub(value, f64.mul(f64.load(at(u, row, 8)), f64.load(at(x, row, 8)))));
        },
        pair(row) {
          // A separate add has half the latency of a fused one, and this chain is the bottleneck.
          const product = f64x2.mul(f64x2.load(at(u, row, 8)), f64x2.load(at(x, row, 8)));
          f.set(sums, f64x2.add(sums, product));
        },
      });
      const solved = f64.mul(f64.sub(value, f64x2.sum(sums)), f64.load(at(u, column, 8)));
      f.emit(f64.store(at(x, column, 8), solved));
    });
  },
}));

export interface SubstitutionJob {
  factors: Factors;
  /** The right side in elimination order, replaced by the solution. */
  x: Float64Array;
  /** For each thread, what its subtrees subtract from later places; all zero between solves. */
  pending: Float64Array[];
  /** For each thread, room for one front's part of x, twice over. */
  locals: Float64Array[];
}

function forwardFront(job: SubstitutionJob, front: number, thread: number): void {
  const { kind, analysis, entries, pivotOrder, bands } = job.factors;
  const { x } = job;
  const [pending, local] = [job.pending[thread], job.locals[thread]];
  const [first, pivots] = [analysis.firstPivot[front], pivotCount(analysis, front)];
  const size = pivots + borderSize(analysis, front);
  const panel = entries.byteOffset + 8 * analysis.panelStart[front];
  for (let k = 0; k < pivots; k++) {
    local[k] = x[first + k] + pending[first + k];
    pending[first + k] = 0;
  }
  for (let k = pivots; k < size; k++) local[k] = 0;
  for (let start = 0, end; start < pivots; start = end) {
    end = panelEnd(analysis, first + start, first + pivots) - first;
    if (kind !== 'cholesky') {
      for (let k = start; k < end; k++) local[size + k] = local[start + pivotOrder[first + k]];
      for (let k = start; k < end; k++) local[k] = local[size + k];
    }
    kernels().forward(panel, size, start, end, local.byteOffset);
  }
  for (let k = 0; k < pivots; k++) {
    const band = 3 * (first + k);
    x[first + k] =
      kind === 'ldlt'
        ? bands[band] * local[Math.max(k - 1, 0)] +
          bands[band + 1] * local[k] +
          bands[band + 2] * local[Math.min(k + 1, pivots - 1)]
        : local[k];
  }
  const { start, items } = analysis.border;
  for (let k = pivots; k < size; k++) pending[items[start[front] + k - pivots]] += local[k];
}

function backwardFront(job: SubstitutionJob, front: number, thread: number): void {
  const { kind, analysis, entries, pivotOrder } = job.factors;
  const { x } = job;
  const local = job.locals[thread];
  const [first, pivots] = [analysis.firstPivot[front], pivotCount(analysis, front)];
  const size = pivots + borderSize(analysis, front);
  const side = (sideCount(kind) - 1) * sideLength(analysis);
  const panel = entries.byteOffset + 8 * (side + analysis.panelStart[front]);
  const { border } = analysis;
  for (let k = 0; k < pivots; k++) local[k] = x[first + k];
  for (let k = pivots; k < size; k++) local[k] = x[border.items[border.start[front] + k - pivots]];
  const solveFrom = (start: number): void => {
    const end = panelEnd(analysis, first + start, first + pivots) - first;
    if (end < pivots) solveFrom(end);
    kernels().backward(panel, size, start, end, local.byteOffset);
    for (let k = start; k < end; k++) local[size + k] = local[k];
    for (let k = start; k < end; k++) local[start + pivotOrder[first + k]] = local[size + k];
  };
  if (kind === 'ldlt') solveFrom(0);
  else kernels().backward(panel, size, 0, pivots, local.byteOffset);
  for (let k = 0; k < pivots; k++) x[first + k] = local[k];
}

export const substituteTask = defineTask<SubstitutionJob>('substitute', (job, thread) => {
  const { schedule, analysis } = job.factors;
  const own = schedule.own[thread.index];
  for (let k = 0; k < own.length; k++) forwardFront(job, own[k], thread.index);
  thread.barrier();
  if (thread.index === 0) {
    for (const front of schedule.shared) {
      for (const pending of job.pending) {
        for (let k = analysis.firstPivot[front]; k < analysis.firstPivot[front + 1]; k++) {
          job.x[k] += pending[k];
          pending[k] = 0;
        }
      }
      forwardFront(job, front, 0);
    }
    for (const front of schedule.shared.toReversed()) backwardFront(job, front, 0);
  }
  thread.barrier();
  for (let k = own.length - 1; k >= 0; k--) backwardFront(job, own[k], thread.index);
});
