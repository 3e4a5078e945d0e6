import { brief, InputError, listNames, requireChoice, requireFinite } from '../../errors.ts';
import { range } from '../../linalg/vector.ts';
import { type Diagram, intervalOf, type Profile, QUANTITIES, type ShockSample } from './diagram.ts';
import { type Display, PROFILE_QUANTITIES, type ProfileQuantity } from './display.ts';
import { column, type History, WIDTHS } from './history.ts';
import { BOUNDARY_KINDS, type BoundaryKind } from './scheme.ts';

/** The phase boundary that is nearest to the free surface, at one time. */
export interface PhaseBoundarySample {
  time: number;
  depth: number;
  kind: BoundaryKind;
  /** Behind a front, or on the right of a contact; and on the other side. */
  pressure: number;
  pressureAhead: number;
  /** The larger error of its two jump conditions, as a share of the LD critical pressure. */
  residual: number;
}

interface Sources {
  readonly history: History;
  readonly diagram: Diagram;
  readonly profile: Profile;
  readonly gauges: readonly number[];
  readonly display: Display;
}

/** What one solver found for a plate impact. */
export class ShockRecord {
  /** The free surface's record. A jump has two entries at one time. */
  readonly times: readonly number[];
  readonly velocities: readonly number[];
  /** The phase boundary nearest to the free surface, for as long as there is one. */
  readonly boundary: readonly PhaseBoundarySample[];
  /** The solution at the end time, from the flyer to the free surface. */
  readonly profile: readonly ShockSample[];
  private readonly sources: Sources;

  constructor(sources: Sources) {
    const { history } = (this.sources = sources);
    [this.times, this.velocities] = range(2).map((k) => column(history, 'surface', k));
    const [times, depths, kinds, pressures, aheads, residuals] = range(WIDTHS.boundary).map((k) =>
      column(history, 'boundary', k),
    );
    this.boundary = times.map((time, k) => ({
      time,
      depth: depths[k],
      kind: BOUNDARY_KINDS[kinds[k]],
      pressure: pressures[k],
      pressureAhead: aheads[k],
      residual: residuals[k],
    }));
    this.profile = sources.profile.samples;
  }

  /** The entries of `boundary` at which it has a new type. */
  get switches(): PhaseBoundarySample[] {
    return this.boundary.filter(({ kind }, k) => k > 0 && kind !== this.boundary[k - 1].kind);
  }

  /** The free surface's velocity at a time. */
  velocityAt(time: number): number {
    const { times, velocities } = this;
    const { endTime } = this.sources.diagram;
    if (requireFinite('The time', time) > endTime * (1 + 1e-12))
      throw new InputError(`The record ends at ${brief(endTime)}, before ${brief(time)}.`);
    if (time <= 0) return 0;
    const k = intervalOf(times.length, (i) => times[i], time);
    const share = times[k + 1] > times[k] ? (time - times[k]) / (times[k + 1] - times[k]) : 1;
    return velocities[k] + share * (velocities[k + 1] - velocities[k]);
  }

  /** When the free surface first reaches a positive velocity; NaN if it never does. */
  arrival(velocity: number): number {
    const { times, velocities } = this;
    const k = velocities.findIndex((own) => own >= velocity);
    if (k < 1) return NaN;
    const share = (velocity - velocities[k - 1]) / (velocities[k] - velocities[k - 1]);
    return times[k - 1] + share * (times[k] - times[k - 1]);
  }

  /** The history at one of the depths that were given as `gauges`. */
  gauge(depth: number): (ShockSample & { time: number })[] {
    const { gauges, history } = this.sources;
    const index = gauges.indexOf(depth);
    if (index < 0)
      throw new InputError(
        `There is no gauge at ${depth}. The gauges: ${listNames(gauges.map(String))}.`,
      );
    return range(history.gauges.length / WIDTHS.gauges / gauges.length).map((row) => {
      const [time, ...values] = history.gauges.subarray(
        WIDTHS.gauges * (row * gauges.length + index),
        WIDTHS.gauges * (row * gauges.length + index + 1),
      );
      const named = Object.fromEntries(QUANTITIES.map((name, k) => [name, values[k]]));
      return { ...(named as Omit<ShockSample, 'depth'>), depth, time };
    });
  }

  /** The state at a depth, at the end time. */
  stateAt(depth: number): ShockSample {
    const { profile, diagram } = this.sources;
    if (requireFinite('The depth', depth) > diagram.depths[1])
      throw new InputError(`The depth ${brief(depth)} is beyond the free surface.`);
    return profile.at(depth);
  }

  /** Adds frames that show a quantity against depth as time goes on, coloured by phase. */
  async showProfiles(quantity: ProfileQuantity): Promise<void> {
    const { display, diagram } = this.sources;
    await display.animate(diagram, requireChoice('The quantity', quantity, PROFILE_QUANTITIES));
  }
}
