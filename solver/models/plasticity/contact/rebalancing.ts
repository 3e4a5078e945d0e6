/** Brings a transferred state back to equilibrium, where a step cannot do that along the way. */
import type { Moment } from './moment.ts';
import type { Step, Stepper } from './stepper.ts';

const [FIRST_STRIDE, LEAST_STRIDE] = [1 / 4, 1 / 256];

/**
 * A transfer's imbalance does not shrink with the step. So time stands still at the step's start,
 * and the forces that would hold the state are taken away bit by bit.
 */
export function rebalance(
  stepper: Stepper,
  step: Omit<Step, 'to' | 'extrapolates'>,
): Moment | undefined {
  const still = { ...step, to: step.from, extrapolates: false };
  const imbalance = stepper.imbalance(still);
  if ('text' in imbalance) return undefined;
  let { moment } = step;
  for (let left = 1, stride = FIRST_STRIDE; left > 0;) {
    const next = Math.max(0, left - stride);
    const props = imbalance.map((force) => next * force);
    const outcome = stepper.take({ ...still, moment, props });
    if (!('text' in outcome)) [moment, left, stride] = [outcome.moment, next, 2 * stride];
    else if ((stride = (left - next) / 2) < LEAST_STRIDE) return undefined;
  }
  return moment;
}
