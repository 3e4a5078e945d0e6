/**
 * Newton's method for the two halves of a staggered scheme. Each has an energy with kinks in its
 * second derivative, so the line search follows the energy's slope, not the residual's norm.
 */
import type { Equations, Fault } from '../../fem/equations.ts';
import { addScaled, dot, norm } from '../../linalg/vector.ts';
import type { NewtonOptions, NewtonResult } from '../../stepping/newton.ts';

/** A step is taken once the slope has shrunk to this share of its start. */
const FLAT_ENOUGH = 0.3;
const MOST_TRIALS = 20;
/** On the linear solve, where one step towards the minimum is all that is asked. */
export const ROUGH = 1e-2;

const rooms = new WeakMap<Equations, Record<'start' | 'change', Float64Array>>();

/** New arrays in each of a thousand passes would cost as much as assembly. */
function roomOf(equations: Equations): Record<'start' | 'change', Float64Array> {
  const { values } = equations;
  const room = rooms.get(equations) ?? {
    start: equations.soughtPart(values).slice(),
    change: values.slice(),
  };
  rooms.set(equations, room);
  return room;
}

/** Moves the values by −direction, or less if the energy would rise again. Leaves the residual there. */
export function searchLine(equations: Equations, direction: Float64Array): Fault | undefined {
  const [values, forces, change] = [equations.values, equations.forces, direction].map((array) =>
    equations.soughtPart(array),
  );
  const { start } = roomOf(equations);
  start.set(values);
  const startSlope = -dot(forces, change);
  let [low, high] = [
    { share: 0, slope: startSlope },
    { share: 1, slope: NaN },
  ];
  for (let trial = 0, share = 1; ; trial++) {
    addScaled(values, start, -share, change);
    const fault = equations.evaluate();
    const slope = -dot(forces, change);
    const limit = -FLAT_ENOUGH * startSlope;
    const isTaken = slope <= limit && (trial === 0 || slope >= -limit);
    if (fault || isTaken || startSlope >= 0 || trial === MOST_TRIALS) return fault;
    if (slope < 0) low = { share, slope };
    else high = { share, slope };
    const secant = low.slope / (low.slope - high.slope);
    share = low.share + (high.share - low.share) * Math.min(0.8, Math.max(0.2, secant));
  }
}

function newtonStep(
  equations: Equations,
  change: Float64Array,
  forcing: number,
): Fault | undefined {
  const { converged, method } = equations.solve(equations.residual, change, forcing);
  if (converged) return undefined;
  return { text: `the linear solver (${method}) did not converge; the stiffness may be singular` };
}

/** One rough Newton step towards equilibrium. On a quadratic energy it cannot overshoot. */
export function approach(equations: Equations): Fault | undefined {
  const { change } = roomOf(equations);
  const fault = equations.linearize() ?? newtonStep(equations, change, ROUGH);
  if (fault || !equations.isLinearInSought) return fault ?? searchLine(equations, change);
  const values = equations.soughtPart(equations.values);
  addScaled(values, values, -1, equations.soughtPart(change));
  return undefined;
}

/** Brings the displacement to equilibrium. */
export function equilibrate(
  equations: Equations,
  { tolerance, maxIterations, leastScale, valueSize }: NewtonOptions,
): NewtonResult {
  const result: NewtonResult = { iterations: 0, residual: NaN, scale: leastScale };
  const { change } = roomOf(equations);
  result.fault = equations.linearize();
  for (; !result.fault; result.iterations++) {
    const size = norm(equations.residual);
    result.scale = Math.max(
      leastScale,
      Math.hypot(equations.loadNorm, norm(equations.soughtPart(equations.forces))),
    );
    const relative = (result.residual = size && size / result.scale);
    if (relative <= tolerance) break;
    if (result.iterations > 0 && size <= 10 * equations.roundOff(valueSize)) break;
    if (result.iterations >= maxIterations) {
      const text = `the residual of the forces is still ${relative.toExponential(1)} after ${maxIterations} iterations`;
      return { ...result, fault: { text } };
    }
    if (result.iterations > 0 && (result.fault = equations.linearize())) break;
    const forcing = Math.min(ROUGH, (0.3 * tolerance) / relative);
    result.fault = newtonStep(equations, change, forcing) ?? searchLine(equations, change);
  }
  return result;
}
