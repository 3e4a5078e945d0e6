import { meanOf } from '../../linalg/lists.ts';
import { AXES } from '../../run/frame-fields.ts';
import { curve } from '../../run/reporting.ts';
import type { Support } from '../../stepping/conditions.ts';
import type { DeformedState } from './deformed-state.ts';
import type { DeformableBody } from './loaded-body.ts';

/** The name of a series, where one run may solve several bodies. */
export const seriesOf = (name: string, label?: string): string =>
  label === undefined ? name : `${label}, ${name}`;

/** Charts the force on each region that is moved, against its mean displacement or against time. */
export function chartForces(
  state: DeformedState<DeformableBody>,
  supports: readonly Support[],
  against: 'Displacement' | 't',
  label?: string,
): void {
  const { time, solution } = state;
  for (const { region, component, indices, target } of supports) {
    // A motion may pass through zero just now, but hardly an irrational time later as well.
    if (![time, time + Math.SQRT2].some((at) => target?.at(at).some(Boolean))) continue;
    const axis = AXES[component];
    const at =
      against === 't' ? time : meanOf(Float64Array.from(indices, (k) => solution.values[k]));
    curve(`Force on ${region}`, { x: against, y: 'Force' }).add(at, {
      [seriesOf(axis, label)]: state.reaction(region)[axis],
    });
  }
}
