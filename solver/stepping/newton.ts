import type { Fault } from '../fem/equations.ts';
import type { LinearResult } from '../linalg/linear-solver.ts';
import { addScaled, dot, maximumNorm, norm } from '../linalg/vector.ts';
import { outputs } from '../run/outputs.ts';

/** Equations as Newton's method sees them. */
export interface NonlinearSystem {
  readonly values: Float64Array;
  readonly residual: Float64Array;
  /** The residual before constraints are taken out; at the solution, the reactions. */
  readonly forces: Float64Array;
  readonly loadNorm: number;
  readonly isLinear: boolean;
  evaluate(): Fault | undefined;
  linearize(): Fault | undefined;
  solve(rightSide: Float64Array, change: Float64Array, tolerance: number): LinearResult;
  roundOff(size: number): number;
}

export interface NewtonOptions {
  /** On the residual, relative to loads and reactions. */
  readonly tolerance: number;
  readonly maxIterations: number;
  /** The largest forces met before, so that unloading to zero has a measure too. */
  readonly leastScale: number;
  /** Values are rounded as if they were at least this large. */
  readonly valueSize: number;
  /** Says that the residual is the gradient of a convex energy. */
  readonly isConvex?: boolean;
  /** Is called after each linear solve, and may end the iteration with a fault. */
  readonly inspectTangent?: () => Fault | undefined;
}

export interface NewtonResult {
  fault?: Fault;
  iterations: number;
  /** Relative to `scale`. */
  residual: number;
  scale: number;
  method?: string;
}

const MOST_HALVINGS = 6;
/** Slender bodies converge fastest through a few full steps that raise the residual. */
const FREE_INCREASES = 3;
const LOOSEST_LINEAR_TOLERANCE = 1e-2;
/** A line search on a convex energy ends once its slope has fallen to this share. */
const SLOPE_SHARE = 0.5;
const MOST_SLOPE_TRIALS = 40;
const DIFFERENCE_STEP = 1e-6;

/**
 * Closes the gap to the constraints. Applied alone it would distort the cells next to them, so
 * the first iteration takes the residual linearised along the gap, r + K·gap.
 */
function linearizeAcrossGap(
  system: NonlinearSystem,
  gap: Float64Array,
  valueSize: number,
): Fault | undefined {
  const { values, residual } = system;
  if (system.isLinear || maximumNorm(gap) <= DIFFERENCE_STEP * (valueSize + maximumNorm(values))) {
    addScaled(values, values, 1, gap);
    gap.fill(0);
    return system.linearize();
  }
  const start = values.slice();
  addScaled(values, start, DIFFERENCE_STEP, gap);
  const shiftFault = system.evaluate();
  const shifted = residual.slice();
  values.set(start);
  const fault = system.linearize() ?? shiftFault;
  addScaled(shifted, shifted, -1, residual);
  addScaled(residual, residual, 1 / DIFFERENCE_STEP, shifted);
  addScaled(values, values, 1, gap);
  return fault;
}

/** Halves the change until the state is admissible and its residual below the limit. */
function searchLine(
  system: NonlinearSystem,
  change: Float64Array,
  limit: number,
  halvings: number,
): Fault | undefined {
  const start = system.values.slice();
  let fault: Fault | undefined;
  for (let k = 0; k <= halvings; k++) {
    addScaled(system.values, start, -(2 ** -k), change);
    fault = system.evaluate();
    if (!fault && norm(system.residual) < limit) return undefined;
  }
  return fault ?? { text: 'the residual no longer falls' };
}

/**
 * Seeks the least energy along the change, from its slope alone. Unlike the residual's norm, that
 * does not stall at the kinks of plasticity, where a soft tangent makes a step far too long.
 */
function searchMinimum(system: NonlinearSystem, change: Float64Array): Fault | undefined {
  const start = system.values.slice();
  const descent = dot(system.forces, change);
  let [low, high, share] = [0, 1, 1];
  for (let trial = 0; trial < MOST_SLOPE_TRIALS; trial++) {
    addScaled(system.values, start, -share, change);
    const fault = system.evaluate();
    if (!(descent > 0)) return fault;
    const slope = fault ? -descent : dot(system.forces, change);
    const isShortEnough = slope >= -SLOPE_SHARE * descent;
    if (isShortEnough && (trial === 0 || slope <= SLOPE_SHARE * descent)) return undefined;
    if (isShortEnough) low = share;
    else high = share;
    const secant = (high * descent) / (descent - slope);
    share = low > 0 ? (low + high) / 2 : Math.max(secant, high / 16);
  }
  return { text: 'the energy no longer falls' };
}

/** Inexact Newton with a line search. `gap` is the change that satisfies the constraints. */
export function newton(
  system: NonlinearSystem,
  gap: Float64Array,
  options: NewtonOptions,
): NewtonResult {
  const { tolerance, maxIterations, leastScale, valueSize } = options;
  const result: NewtonResult = { iterations: 0, residual: NaN, scale: 0 };
  const change = new Float64Array(gap.length);
  result.fault = linearizeAcrossGap(system, gap, valueSize);
  const isPredicting = maximumNorm(gap) > 0;
  let [increases, previous] = [0, Infinity];
  for (; !result.fault; result.iterations++) {
    const { iterations } = result;
    const size = norm(system.residual);
    const isPrediction = isPredicting && iterations === 0;
    const forces = Math.hypot(system.loadNorm, norm(system.forces));
    result.scale = Math.max(leastScale, forces, isPrediction ? size : 0);
    const relative = (result.residual = size && size / result.scale);
    outputs.emit({ type: 'iteration', iteration: iterations, residual: relative });
    if (relative <= tolerance && !isPrediction) break;
    // A mechanism has huge values and so a huge round-off, but leaves its loads unbalanced.
    const isStalled =
      size > 0.1 * previous && (system.loadNorm === 0 || size < 1e-3 * system.loadNorm);
    if (isStalled && size <= 10 * system.roundOff(valueSize)) break;
    if (iterations >= maxIterations) {
      result.fault = {
        text: `the residual is still ${relative.toExponential(1)} after ${iterations} iterations`,
      };
      break;
    }
    if (iterations > 0) {
      if (size > previous && !(isPredicting && iterations === 1)) increases++;
      if (!system.isLinear && (result.fault = system.linearize())) break;
    }
    const enough = Math.min(LOOSEST_LINEAR_TOLERANCE, (0.3 * tolerance) / relative);
    const forcing = system.isLinear
      ? enough
      : Math.max(enough, Math.min(LOOSEST_LINEAR_TOLERANCE, relative));
    if (size > 0) {
      const { converged, method } = system.solve(system.residual, change, forcing);
      result.method = method;
      if (!converged) {
        result.fault = {
          text: `the linear solver (${method}) did not converge; the stiffness may be singular`,
        };
        break;
      }
      if ((result.fault = options.inspectTangent?.())) break;
    }
    const isFree = increases < FREE_INCREASES || system.isLinear;
    result.fault =
      options.isConvex && !isPrediction
        ? searchMinimum(system, change)
        : searchLine(system, change, isFree ? Infinity : size, isPrediction ? 0 : MOST_HALVINGS);
    previous = size;
  }
  return result;
}
