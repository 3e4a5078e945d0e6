/** What the four solvers of a plate impact share. Places are masses per area, from the impact face. */
import type { Fault } from '../../fem/equations.ts';
import type { Phase } from './material.ts';
import type { State, Wave } from './wave-curve.ts';

export interface Setup {
  /** The flyer and the target before they meet. */
  readonly flyer: State;
  readonly target: State;
  /** The place of the free surface. */
  readonly mass: number;
  /** The waves of the impact, and the target's state at the impact face. */
  readonly waves: readonly Wave[];
  readonly shocked: State;
  /** Checkpoints name a phase by its place in this list. */
  readonly phases: readonly Phase[];
}

export const BOUNDARY_KINDS = ['backward', 'contact', 'forward'] as const;
export type BoundaryKind = (typeof BOUNDARY_KINDS)[number];

export interface Boundary {
  readonly place: number;
  readonly kind: BoundaryKind;
  /** Behind a front, or on the right of a contact. */
  readonly pressure: number;
  /** The larger error of its two jump conditions, as a share of the LD critical pressure. */
  readonly residual: number;
  /** The pressure ahead of a front, or on the left of a contact. */
  readonly pressureAhead: number;
}

/** A solution is a list of these, from left to right, and linear between them. Jumps take two. */
export interface ProfilePoint extends State {
  readonly place: number;
}

/** Is told the free surface's velocity and the phase boundary nearest to it, as they change. */
export type Observer = (time: number, velocity: number, leading?: Boundary) => void;

export interface Scheme {
  /** Its whole state as numbers, and the way back. */
  pack(): Float64Array;
  unpack(packed: Float64Array, time: number): void;
  /** `caution` is 1, or the factor by which the driver has cut the step. */
  advance(from: number, to: number, observe: Observer, caution: number): Fault | undefined;
  profile(): ProfilePoint[];
  boundaries(): Boundary[];
  /** How often the driver may halve its steps. */
  readonly cutBacks: number;
  /** What to try when it fails. */
  readonly advice: string;
}

export const pointAt = (place: number, { phase, p, v, u }: State): ProfilePoint => ({
  place,
  phase,
  p,
  v,
  u,
});

/** The boundary that a wave is, if it joins the two phases of one material. `drag` is the jump in viscous stress. */
export function boundaryOf(
  left: State,
  right: State,
  speed: number,
  place: number,
  drag = 0,
): Boundary | undefined {
  if (left.phase.other !== right.phase) return undefined;
  const [behind, ahead] = speed > 0 ? [left, right] : [right, left];
  const front = behind.phase.name === 'HD' ? 'forward' : 'backward';
  const mass = (speed * (left.v - right.v) + left.u - right.u) * left.phase.impedance(left.v);
  const momentum = speed * (left.u - right.u) - (left.p - right.p) + drag;
  const residual =
    Math.max(Math.abs(mass), Math.abs(momentum)) /
    Math.max(left.phase.critical, right.phase.critical);
  return {
    place,
    kind: speed === 0 ? 'contact' : front,
    pressure: behind.p,
    pressureAhead: ahead.p,
    residual,
  };
}
