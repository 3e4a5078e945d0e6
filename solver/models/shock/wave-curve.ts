/** The waves that take a state to another pressure. Speeds are in the mass coordinate. */
import { bracketedRoot } from '../../linalg/roots.ts';
import type { Phase } from './material.ts';

export interface State {
  readonly phase: Phase;
  readonly p: number;
  readonly v: number;
  readonly u: number;
}

export const stateAt = (phase: Phase, p: number, u: number): State => ({
  phase,
  p,
  v: phase.volume(p),
  u,
});

/** A `release` is a rarefaction taken as a jump. */
export type WaveKind = 'shock' | 'release' | 'fan' | 'forward' | 'contact' | 'backward';

/** +1 for a wave that runs towards the free surface, −1 for one that runs into the flyer. */
export type Direction = 1 | -1;

export interface Wave {
  readonly kind: WaveKind;
  readonly left: State;
  readonly right: State;
  /** For a fan, that of the jump between its ends. */
  readonly speed: number;
}

/** The Rankine–Hugoniot speed √(−[p]/[v]). */
export function jumpSpeed(a: State, b: State): number {
  if (a.phase === b.phase && Math.abs(a.v - b.v) < 1e-6 * a.v)
    return a.phase.impedance((a.v + b.v) / 2);
  return Math.sqrt(Math.abs((a.p - b.p) / (a.v - b.v)));
}

/** The gain in velocity, along the wave's direction, from a state to the pressure p in a phase. */
export function velocityGain(from: State, phase: Phase, p: number, hasFans: boolean): number {
  const v = phase.volume(p);
  if (hasFans && p < from.p && phase === from.phase)
    return phase.fanIntegral(v) - phase.fanIntegral(from.v);
  return Math.sign(p - from.p) * Math.sqrt(Math.abs((p - from.p) * (from.v - v)));
}

/** The pressure ahead of a forward front: critical, unless the front would outrun its precursor. */
function forwardStart(from: State, hd: Phase, p: number): number {
  const critical = stateAt(from.phase, from.phase.critical, 0);
  return jumpSpeed(critical, stateAt(hd, p, 0)) > jumpSpeed(from, critical) ? from.p : critical.p;
}

/**
 * The pressures ahead of and behind a backward front. It starts at the critical state and ends at
 * p, unless its chord would leave the convex hull of the two branches: then it is tangent to them.
 */
function backwardEnds(from: State, ld: Phase, p: number, hasFans: boolean): [number, number] {
  const hd = from.phase;
  const speed = (a: number, b: number): number => jumpSpeed(stateAt(hd, a, 0), stateAt(ld, b, 0));
  const sound = (phase: Phase, at: number): number => phase.impedance(phase.volume(at));
  const endFor = (ahead: number): number => {
    const lead = (at: number): number => speed(ahead, at) - sound(ld, at);
    if (lead(p) <= 0) return p;
    return lead(hd.critical) < 0 ? bracketedRoot(lead, p, hd.critical) : hd.critical;
  };
  const startFor = (behind: number): number => {
    const lead = (at: number): number =>
      speed(at, behind) - (hasFans ? sound(hd, at) : jumpSpeed(from, stateAt(hd, at, 0)));
    if (lead(hd.critical) <= 0) return hd.critical;
    return hasFans && lead(from.p) < 0 ? bracketedRoot(lead, hd.critical, from.p) : from.p;
  };
  let [ahead, behind] = [hd.critical, endFor(hd.critical)];
  // Taking tangents in turn converges quadratically to the common one.
  for (let round = 0; round < 8; round++) {
    const next = startFor(behind);
    if (next === ahead) break;
    [ahead, behind] = [next, endFor(next)];
  }
  return [ahead, behind];
}

/** The states from the one ahead to the one at p. A frozen phase does not transform. */
export function waveCurve(
  from: State,
  p: number,
  direction: Direction,
  hasFans: boolean,
  isFrozen = false,
): State[] {
  const path = [from];
  const reach = (phase: Phase, to: number): void => {
    const last = path[path.length - 1];
    if (phase !== last.phase || to !== last.p)
      path.push(stateAt(phase, to, last.u + direction * velocityGain(last, phase, to, hasFans)));
  };
  const { other } = from.phase;
  if (isFrozen || !other || from.phase.excess(p) <= 0) reach(from.phase, p);
  else {
    const [ahead, behind] =
      other.name === 'HD'
        ? [forwardStart(from, other, p), p]
        : backwardEnds(from, other, p, hasFans);
    reach(from.phase, ahead);
    reach(other, behind);
    reach(other, p);
  }
  return path;
}

export function waveBetween(
  ahead: State,
  behind: State,
  direction: Direction,
  hasFans: boolean,
): Wave {
  const front = ahead.phase.name === 'LD' ? 'forward' : 'backward';
  const plain = behind.p > ahead.p ? 'shock' : hasFans ? 'fan' : 'release';
  return {
    kind: ahead.phase === behind.phase ? plain : front,
    left: direction > 0 ? behind : ahead,
    right: direction > 0 ? ahead : behind,
    speed: direction * jumpSpeed(ahead, behind),
  };
}
