/** Where the driver's steps end: on a plan of equal steps, or wherever the model's judgement leads. */
import { brief } from '../errors.ts';
import type { Progress } from './checkpoints.ts';

/** Steps that start at `firstStep`, are halved when they fail, and grow as the model says. */
export interface AdaptiveSteps {
  readonly firstStep: number;
  /** A failed step that cannot be halved without going below this ends the solve. */
  readonly shortestStep: number;
  readonly longestStep?: number;
  /** Times that no step may jump over, such as the kinks of a load. */
  readonly landings?: readonly number[];
}

export interface Pace {
  readonly first: Progress;
  readonly lastPosition: number;
  /** Whether a step may be halved at all. */
  readonly canCut: boolean;
  timeAt(position: number): number;
  next(progress: Progress): number;
  fraction(position: number): number;
  /** Names the step from `progress` to `next`. */
  label(progress: Progress, next: number): string;
  /** How many steps count as done, for keeping every n-th frame. */
  count(progress: Progress): number;
  /** Is undefined when the step may not be cut further. */
  afterFailure(progress: Progress, next: number): Progress | undefined;
  afterSuccess(progress: Progress, next: number, growth: number): Progress;
}

/** Positions count steps. Halving them is exact, so that every planned time is met exactly. */
export function plannedPace(start: number, end: number, steps: number, cutBacks: number): Pace {
  return {
    first: { position: 0, stride: 1, successes: 0 },
    lastPosition: steps,
    canCut: cutBacks > 0,
    timeAt: (position) => (position === steps ? end : start + ((end - start) * position) / steps),
    next: ({ position, stride }) => Math.min(position + stride, Math.floor(position) + 1),
    fraction: (position) => position / steps,
    label: (_, next) => `Step ${Math.ceil(next)} of ${steps}`,
    count: ({ position }) => position,
    afterFailure({ position }, next) {
      const stride = (next - position) / 2;
      return stride < 2 ** -cutBacks ? undefined : { position, stride, successes: 0 };
    },
    afterSuccess: ({ stride, successes }, position) => ({
      position,
      stride: successes >= 1 ? Math.min(1, 2 * stride) : stride,
      successes: successes + 1,
    }),
  };
}

/** A step that would leave less than this share of itself before a landing takes that along. */
const SLIVER = 1e-9;

/** Positions are the time since the start, and successes are all accepted steps. */
export function adaptivePace(start: number, end: number, steps: AdaptiveSteps): Pace {
  const { firstStep, shortestStep, longestStep = Infinity, landings = [] } = steps;
  const stops = [...landings.filter((time) => time > start && time < end), end].sort(
    (a, b) => a - b,
  );
  const timeOfStop = new Map(stops.map((time) => [time - start, time]));
  return {
    first: { position: 0, stride: Math.min(firstStep, longestStep), successes: 0 },
    lastPosition: end - start,
    canCut: true,
    timeAt: (position) => timeOfStop.get(position) ?? start + position,
    next({ position, stride }) {
      const stop = (stops.find((time) => time - start > position) ?? end) - start;
      return position + stride * (1 + SLIVER) >= stop ? stop : position + stride;
    },
    fraction: (position) => position / (end - start),
    label: ({ position, successes }, next) =>
      `Step ${successes + 1} of length ${brief(next - position)}`,
    count: ({ successes }) => successes,
    afterFailure(progress, next) {
      const stride = (next - progress.position) / 2;
      return stride < shortestStep ? undefined : { ...progress, stride };
    },
    afterSuccess({ position, stride, successes }, next, growth) {
      // A step that a landing cut short is no reason to take shorter ones after it.
      const grown = growth * (next - position);
      const wanted = growth < 1 ? grown : Math.max(stride, grown);
      return {
        position: next,
        stride: Math.max(shortestStep, Math.min(wanted, longestStep)),
        successes: successes + 1,
      };
    },
  };
}
