/** The passes after a step's first: alternate minimisation, with momentum. */
import type { Fault } from '../../../fem/equations.ts';
import { outputs } from '../../../run/outputs.ts';
import type { Passes } from '../degrading-body.ts';

export interface Halves {
  readonly z: Float64Array;
  /** A rough solve need only come nearer to the minimum. */
  solveCrack(isRough: boolean): Fault | undefined;
  solveDisplacement(isRough: boolean): Fault | undefined;
  clip(z: Float64Array): void;
}

export interface PassResult {
  readonly fault?: Fault;
  readonly count: number;
  /** The largest change of z in the last pass. */
  readonly change: number;
}

/**
 * A pass is a step of preconditioned gradient descent for z, and a running crack needs thousands.
 * Nesterov's momentum saves most of them. It is dropped whenever the pass turns against it
 * (O'Donoghue and Candès 2015), so it does not lead uphill to an unstable state, as Newton's or
 * Anderson's method may. Only passes with exact solves can end the step.
 */
export function repeatPasses(halves: Halves, { most, tolerance }: Passes): PassResult {
  const { z } = halves;
  const [start, previous] = [z.slice(), z.slice()];
  let [count, change, run] = [1, Infinity, 0];
  for (let isDone = most === 1; !isDone;) {
    const isRough = ++count < most && count > 2 && change > tolerance;
    start.set(z);
    const fault = halves.solveCrack(isRough);
    if (fault) return { fault, count, change };
    let alignment = (change = 0);
    for (let node = 0; node < z.length; node++) {
      change = Math.max(change, Math.abs(z[node] - start[node]));
      alignment += (z[node] - start[node]) * (z[node] - previous[node]);
    }
    outputs.emit({ type: 'iteration', iteration: count - 2, residual: change });
    const isSettling = change <= tolerance || count === most;
    isDone = isSettling && !isRough;
    run = isSettling || alignment <= 0 ? 0 : run + 1;
    const momentum = Math.max(0, (run - 1) / (run + 2));
    for (let node = 0; node < z.length; node++) {
      const found = z[node];
      z[node] += momentum * (found - previous[node]);
      previous[node] = found;
    }
    halves.clip(z);
    const imbalance = halves.solveDisplacement(!isSettling);
    if (imbalance) return { fault: imbalance, count, change };
  }
  return { count, change };
}
