/** The exact Riemann solver of the critical-stress model. */
import { SolveError } from '../../errors.ts';
import { bracketedRoot } from '../../linalg/roots.ts';
import {
  type Direction,
  type State,
  velocityGain,
  type Wave,
  waveBetween,
  waveCurve,
} from './wave-curve.ts';

export interface RiemannRules {
  readonly hasFans: boolean;
  /** The share of the LD critical pressure by which a phase may pass its limit before it nucleates. */
  readonly overshoot: number;
}

const ROUND_OFF = 1e-13;

/** Whether a pressure is no reason for a new phase to form. */
function tolerates({ phase }: State, p: number, overshoot: number): boolean {
  return (
    !phase.other || phase.excess(p) <= overshoot * Math.max(phase.critical, phase.other.critical)
  );
}

/** The middle pressure if nothing transforms, by secants from the acoustic one; NaN if they fail. */
function frozenPressure(left: State, right: State, hasFans: boolean): number {
  const [a, b] = [1 / left.phase.impedance(left.v), 1 / right.phase.impedance(right.v)];
  let p = (a * left.p + b * right.p + left.u - right.u) / (a + b);
  let [slope, step, before] = [a + b, 0, 0];
  for (let iteration = 0; iteration < 12; iteration++) {
    const gap =
      velocityGain(left, left.phase, p, hasFans) +
      velocityGain(right, right.phase, p, hasFans) +
      (right.u - left.u);
    if (Math.abs(gap) <= ROUND_OFF * left.phase.soundSpeed) return p;
    if (iteration > 0) slope = (gap - before) / step;
    step = -gap / slope;
    before = gap;
    p += step;
  }
  return NaN;
}

function middlePressure(left: State, right: State, hasFans: boolean): number {
  const velocity = (from: State, p: number, direction: Direction): number =>
    waveCurve(from, p, direction, hasFans).at(-1)?.u ?? NaN;
  const gap = (p: number): number => velocity(right, p, 1) - velocity(left, p, -1);
  const lightest = [left, right].map(({ phase }) => (phase.name === 'HD' && phase.other) || phase);
  let low = 0.999 * Math.max(...lightest.map((phase) => phase.leastPressure));
  let high = Infinity;
  // The gap rises with p, like a square root beside each critical pressure. Those are tried first.
  for (const p of [left.phase.critical, right.phase.critical, 0]) {
    if (!(p > low && p < high)) continue;
    const own = gap(p);
    if (Math.abs(own) <= ROUND_OFF * left.phase.soundSpeed) return p;
    if (own < 0) low = p;
    else high = p;
  }
  if (gap(low) > 0)
    throw new SolveError(
      'The tension is beyond the equation of state. Spall is outside the model.',
    );
  if (high === Infinity) {
    high = Math.max(low, 0) + left.phase.density * left.phase.soundSpeed ** 2;
    while (gap(high) < 0) high *= 4;
  }
  return bracketedRoot(gap, low, high);
}

function addLeftGoing(waves: Wave[], path: readonly State[], hasFans: boolean): Wave[] {
  for (let k = 1; k < path.length; k++) waves.push(waveBetween(path[k - 1], path[k], -1, hasFans));
  return waves;
}

/** The waves, from left to right, into which a jump between two states breaks up. */
export function solveRiemann(
  left: State,
  right: State,
  { hasFans, overshoot }: RiemannRules,
): Wave[] {
  let p = frozenPressure(left, right, hasFans);
  // A phase boundary that is there already moves at once; only nucleation has a threshold.
  const margin = left.phase.other === right.phase ? 0 : overshoot;
  const isFrozen = !Number.isNaN(p) && tolerates(left, p, margin) && tolerates(right, p, margin);
  if (!isFrozen) p = middlePressure(left, right, hasFans);
  const leftPath = waveCurve(left, p, -1, hasFans, isFrozen);
  const rightPath = waveCurve(right, p, 1, hasFans, isFrozen);
  const waves = addLeftGoing([], leftPath, hasFans);
  const [a, b] = [leftPath[leftPath.length - 1], rightPath[rightPath.length - 1]];
  if (a.phase !== b.phase) waves.push({ kind: 'contact', left: a, right: b, speed: 0 });
  for (let k = rightPath.length - 1; k > 0; k--)
    waves.push(waveBetween(rightPath[k - 1], rightPath[k], 1, hasFans));
  return waves;
}

/** The waves that a free surface sends back into the state on its left. */
export function reflect(left: State, { hasFans }: RiemannRules): Wave[] {
  return addLeftGoing([], waveCurve(left, 0, -1, hasFans), hasFans);
}
