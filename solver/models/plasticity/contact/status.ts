/** Whether each pair is open, slips or sticks, and how a trial solution changes that. */
import { crossProduct, dotProduct, unit } from '../../../linalg/small-matrix.ts';
import { type Pair, tangential } from './pairs.ts';

/** In this order, so that a status between two nodes can be interpolated. */
export const STATUSES = ['open', 'slip', 'stick'] as const;
export type Status = (typeof STATUSES)[number];

/** A pair during one step. */
export interface Touch extends Pair {
  readonly hasFriction: boolean;
  status: Status;
  /** In which the slave slips over the master. */
  direction: readonly number[];
  /** The length of that slip. In 3D, it says how easily the direction turns. */
  slipLength: number;
  /** The forces on the slave in the last evaluation. */
  normalForce: number;
  shearForce: readonly number[];
  /** The size of the friction force if it slips, and its slope by the normal force. */
  limit: number;
  slope: number;
  /** In 3D, how stiffly friction resists a turn of the slip: the limit over `slipLength`. */
  turning: number;
}

/** Shares of an edge that count as no motion, and as the shortest slip. */
const NO_MOTION = 1e-10;
const SHORTEST_SLIP = 1e-6;

/** How the slave has moved against the master since the step's start. */
export function motionOf(
  { master, slave, normal }: Pair,
  values: Float64Array,
  start: Float64Array,
): number[] {
  const moved = (index: number): number => values[index] - start[index];
  return normal.map((_, c) => moved(slave * normal.length + c) - moved(master * normal.length + c));
}

/** Unit vectors along the surface. The last is as near to the given axis as can be. */
export function tangentsOf(normal: readonly number[], axis?: number): number[][] {
  if (normal.length === 2) return [[-normal[1], normal[0]]];
  const sizes = normal.map(Math.abs);
  const chosen = axis !== undefined && sizes[axis] < 0.9 ? axis : sizes.indexOf(Math.min(...sizes));
  const last = unit(
    tangential(
      normal.map((_, c) => Number(c === chosen)),
      normal,
    ),
  );
  return [crossProduct(normal, last), last];
}

function letSlip(touch: Touch, along: readonly number[], length = Math.hypot(...along)): void {
  touch.status = 'slip';
  if (Math.hypot(...along) > 0) touch.direction = unit(along);
  touch.slipLength = Math.max(length, SHORTEST_SLIP * touch.edge);
}

/** A pair's first status in a step, from a guess and the motion that is expected. */
export function startTouch(
  pair: Pair,
  hasFriction: boolean,
  guess: Status,
  motion: readonly number[],
): Touch {
  const touch: Touch = {
    ...pair,
    hasFriction,
    status: guess,
    direction: tangentsOf(pair.normal)[0],
    slipLength: pair.edge,
    normalForce: 0,
    shearForce: pair.normal.map(() => 0),
    limit: 0,
    slope: 0,
    turning: 0,
  };
  const slip = tangential(motion, pair.normal);
  if (guess === 'open') return touch;
  const isSliding = guess === 'slip' && Math.hypot(...slip) > NO_MOTION * pair.edge;
  if (isSliding || !hasFriction) letSlip(touch, slip);
  else touch.status = 'stick';
  return touch;
}

export interface Correction {
  /** How badly the trial breaks a condition, as a force. */
  readonly size: number;
  /** Says that only the direction of slip changes. */
  readonly isTurn?: boolean;
  apply(): void;
}

/** What a trial solution demands of a pair: (37) to (42). `modulus` turns motions into forces. */
export function review(
  touch: Touch,
  motion: readonly number[],
  least: { force: number; modulus: number },
): Correction | undefined {
  const { status, normal, edge, normalForce, shearForce, limit, direction } = touch;
  const stiffness = (least.modulus * touch.area) / edge;
  const slip = tangential(motion, normal);
  const length = Math.hypot(...slip);
  if (status === 'open') {
    const depth = -touch.gap - dotProduct(motion, normal);
    if (depth <= NO_MOTION * edge) return undefined;
    const slides = !touch.hasFriction || length > depth;
    return {
      size: stiffness * depth,
      apply: () => (slides ? letSlip(touch, slip) : (touch.status = 'stick')),
    };
  }
  if (normalForce < -least.force)
    return { size: -normalForce, apply: () => (touch.status = 'open') };
  if (!touch.hasFriction) return undefined;
  const against = shearForce.map((entry) => -entry);
  if (status === 'stick') {
    // Supports on both sides may force a slip.
    if (length > SHORTEST_SLIP * edge)
      return { size: stiffness * length, apply: () => letSlip(touch, slip) };
    const excess = Math.hypot(...shearForce) - limit;
    if (excess <= least.force) return undefined;
    return { size: excess, apply: () => letSlip(touch, against, excess / stiffness) };
  }
  const advance = dotProduct(slip, direction);
  if (advance < -NO_MOTION * edge)
    return { size: -stiffness * advance, apply: () => (touch.status = 'stick') };
  if (normal.length === 2) return undefined;
  const sideways = tangential(slip, direction).map((entry) => entry / touch.slipLength);
  const size = limit * Math.hypot(...sideways);
  if (size <= least.force) return undefined;
  const turned = direction.map((entry, c) => entry + sideways[c]);
  return { size, isTurn: true, apply: () => letSlip(touch, turned, length) };
}
