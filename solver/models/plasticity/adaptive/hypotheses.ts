/** What the error bound assumes of a problem. */
import { brief } from '../../../errors.ts';
import { dependsOn, type Scalar } from '../../../formula/scalar.ts';
import { addScaled, norm } from '../../../linalg/vector.ts';
import type { Conditions, Stage } from '../../../stepping/conditions.ts';
import type { Body } from '../../solid/body.ts';
import { lawOf } from '../von-mises.ts';
import { kinkTimes, switchesOf } from './kinks.ts';
import type { LoadNorm } from './load-norm.ts';

/** Follows a problem through its stages, and notes the first assumption that it breaks. */
export class Hypotheses {
  /** Why there is no bound. */
  broken?: string;
  private held?: string;
  private lastLoad?: Float64Array;
  private readonly body: Body;

  constructor(body: Body) {
    this.body = body;
    const isLinear = body.parts.every(
      ({ material, form }) => lawOf(material)?.isLinear ?? form.linear,
    );
    if (!isLinear) this.broken = 'the elasticity or the hardening is not linear';
    if (body.temperature) this.broken = 'a material depends on the temperature';
  }

  /** Checks a stage, and returns the kinks of its loads and supports. */
  admit(conditions: Conditions, stage: Stage, loads: LoadNorm): number[] {
    const { space, formulas } = this.body;
    const held = [...new Set(conditions.supports.flatMap(({ indices }) => [...indices]))].sort();
    if ((this.held ??= held.join()) !== held.join())
      this.broken ??= 'the supports change between stages';
    const targets = conditions.supports.flatMap(({ target }) => target ?? []);
    const isMoved = targets.some(
      (target) => target.dependsOnTime || target.at(0).some((value) => value !== 0),
    );
    if (isMoved || conditions.tiedNodes.length > 0 || conditions.indenters.length > 0)
      this.broken ??= 'it is proved for forces only, not for moved supports, ties or indenters';
    if (loads.isCurved && !loads.isFinite)
      this.broken ??= 'a load that is curved in time needs kinematic hardening';

    const timed = [
      ...conditions.timedLoads.flatMap(({ fluxes }) => [...fluxes.values()]),
      ...targets.map(({ expression }) => expression),
    ];
    const switches = switchesOf(timed, formulas.time);
    const isTravelling = (node: Scalar): boolean =>
      dependsOn([node], [...space.position, ...space.normal]);
    if (switches.some(isTravelling)) this.broken ??= 'the kinks of a load move with the place';
    const fixed = switches.filter((node) => !isTravelling(node));
    const kinks = kinkTimes(fixed, formulas.time, stage.start, stage.end);
    if (!this.broken) this.requireContinuous(loads, stage, kinks);
    return kinks;
  }

  private requireContinuous(loads: LoadNorm, { start, end }: Stage, kinks: number[]): void {
    const instant = 1e-12 * (end - start);
    const sides = [start, ...kinks, end].map((time) => {
      const before = time > start ? loads.at(time - instant) : this.lastLoad;
      const after = loads.at(Math.min(end, time + instant));
      const jump = after.slice();
      if (before) addScaled(jump, after, -1, before);
      return { time, size: norm(after), jump: norm(jump) };
    });
    // A load may be zero at all these times, so one more stands for its size.
    const size = sides.reduce(
      (most, side) => Math.max(most, side.size),
      norm(loads.at(start + (end - start) / Math.PI)),
    );
    const jump = sides.find((side) => side.jump > 1e-7 * size);
    if (jump) this.broken = `the load jumps at t = ${brief(jump.time)}`;
  }

  /** The next stage must start from the load that this one reached. */
  leave(load: Float64Array): void {
    this.lastLoad = load;
  }
}
