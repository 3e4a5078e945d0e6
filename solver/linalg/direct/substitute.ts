/** Forward and backward substitution: each thread takes its subtrees, and one takes the top. */
import { defineTask } from '../wasm/team.ts';
import { FACTOR_KINDS, type Factors, sideCount, sideLength } from './factors.ts';
import { sweepKernels } from './sweep-kernels.ts';

/** It is copied to the other threads for each solve, so it holds addresses where those will do. */
export interface SubstitutionJob {
  variant: number;
  addresses: number[];
  own: Int32Array[];
  shared: Int32Array;
  firstPivot: Int32Array;
  /** The right side in elimination order, replaced by the solution. */
  x: Float64Array;
  /** For each thread, what its subtrees subtract from later places; all zero between solves. */
  pending: Float64Array[];
  /** For each thread, the address of room for one front's part of x, twice over. */
  locals: number[];
}

export type SubstitutionRoom = Pick<SubstitutionJob, 'x' | 'pending' | 'locals'>;

export function substitutionJob(factors: Factors, room: SubstitutionRoom): SubstitutionJob {
  const { kind, analysis, schedule, entries, pivotOrder, bands } = factors;
  const { firstPivot, border, panelStart, panelFirst } = analysis;
  const upper = entries.subarray((sideCount(kind) - 1) * sideLength(analysis));
  // prettier-ignore
  const arrays = [firstPivot, border.start, border.items, panelStart, panelFirst, entries, upper, pivotOrder, bands, room.x];
  return {
    ...room,
    variant: FACTOR_KINDS.indexOf(kind),
    addresses: arrays.map((array) => array.byteOffset),
    own: schedule.own,
    shared: schedule.shared,
    firstPivot,
  };
}

export const substituteTask = defineTask<SubstitutionJob>('substitute', (job, thread) => {
  const { firstPivot, shared, x } = job;
  const { forward, backward } = sweepKernels(job.variant);
  const room = [job.pending[thread.index].byteOffset, job.locals[thread.index]];
  const sweep = (kernel: typeof forward, fronts: Int32Array): void =>
    kernel(fronts.byteOffset, fronts.length, ...room, ...job.addresses);
  sweep(forward, job.own[thread.index]);
  thread.barrier();
  if (thread.index === 0) {
    for (const pending of job.pending.slice(1)) {
      for (const front of shared) {
        for (let k = firstPivot[front]; k < firstPivot[front + 1]; k++) {
          x[k] += pending[k];
          pending[k] = 0;
        }
      }
    }
    sweep(forward, shared);
    sweep(backward, shared);
  }
  thread.barrier();
  sweep(backward, job.own[thread.index]);
});
