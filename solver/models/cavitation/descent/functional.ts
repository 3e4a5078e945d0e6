/** A discrete energy as the iterations see it. */
import type { Fault } from '../../../fem/equations.ts';
import { addScaled, dot } from '../../../linalg/vector.ts';
import type { ModelState } from '../../../run/events.ts';

export interface Functional {
  readonly values: Float64Array;
  /** Of the last evaluation. It is zero for values that are fixed, or pressed against a bound. */
  readonly gradient: Float64Array;
  /** The size of the values, which tolerances are relative to. */
  readonly size: number;
  /** Moves the values within their bounds, and gives the energy; infinity if they are inadmissible. */
  evaluate(): number;
}

export interface InertialFunctional extends Functional {
  /** Of each value in the artificial dynamics, at the last evaluation. */
  readonly mass: Float64Array;
}

export interface CurvedFunctional extends Functional {
  /**
   * Solves (Hessian + shift · metric) · change = gradient at the last evaluation. It is
   * false if that matrix is not positive definite.
   */
  solve(shift: number, change: Float64Array): boolean;
}

export interface MetricFunctional extends Functional {
  /** Solves metric · change = gradient. */
  solveMetric(change: Float64Array): boolean;
  norm(change: Float64Array): number;
}

/** The numbers that describe an iteration's progress. `step` is the last length, or time step. */
export interface Numbers {
  energy: number;
  residual: number;
  step: number;
  meanResidual?: number;
  damping?: number;
  frequency?: number;
  shift?: number;
}

/** A way down. Its next step depends on nothing but `arrays` and `numbers`. */
export interface Iteration {
  readonly name: string;
  readonly arrays: ModelState;
  readonly numbers: Numbers;
  /** The fewest steps between two frames. */
  readonly stride: number;
  advance(): Fault | undefined;
}

export const STUCK: Fault = { text: 'no step lowers the energy and keeps det F positive' };
const MOST_HALVINGS = 50;

/** Near a minimum, rounding hides the change of the energy. The slopes still show it. */
export const riseOf = (before: number, after: number, fromSlopes: number): number =>
  Math.abs(after - before) < 1e-12 * Math.abs(before) ? fromSlopes : after - before;

/** Halves a step against `change` until the energy falls, and notes both. Or else stays, and is false. */
export function descend(
  functional: Functional,
  change: Float64Array,
  firstStep: number,
  numbers: Numbers,
): boolean {
  const { values, gradient } = functional;
  const [start, slope] = [values.slice(), dot(gradient, change)];
  for (let k = 0, step = firstStep; k <= MOST_HALVINGS; k++, step /= 2) {
    addScaled(values, start, -step, change);
    const energy = functional.evaluate();
    if (riseOf(numbers.energy, energy, (-step * (slope + dot(gradient, change))) / 2) > 0) continue;
    [numbers.energy, numbers.step] = [energy, step];
    return true;
  }
  values.set(start);
  functional.evaluate();
  return false;
}
