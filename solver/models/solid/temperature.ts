/** The temperature that a solid is given, as time goes on. */
import { InputError } from '../../errors.ts';
import type { PlaceFormulas, Value } from '../../fem/place-formula.ts';
import type { Field, Space } from '../../fem/space.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import type { Stage } from '../../stepping/conditions.ts';
import type { Step } from '../../stepping/staged-problem.ts';

/** What `conduction` gives. */
export interface TemperatureState {
  readonly time: number;
  readonly mesh: Mesh;
  nodalTemperatures(): Float64Array;
}

export type Temperature = Value | TemperatureState | readonly TemperatureState[];

/** Gives the nodes' temperatures at a time, from those at the start of the stage. */
export type Heating = (
  time: number,
  stage: { start: number; end: number },
  before: Float64Array,
) => Float64Array;

const between = (a: Float64Array, b: Float64Array, share: number): Float64Array =>
  a.map((value, node) => value + share * (b[node] - value));

export function heatingOf(given: Temperature, mesh: Mesh, formulas: PlaceFormulas): Heating {
  const towards =
    (goal: Float64Array): Heating =>
    (time, { start, end }, before) =>
      between(before, goal, Math.min(1, (time - start) / (end - start)));
  if (typeof given !== 'object') {
    const values = formulas.atNodes(
      formulas.scalar('The temperature', given),
      new Int32Array(mesh.nodeCount).map((_, node) => node),
    );
    return values.dependsOnTime ? (time) => values.at(time) : towards(values.at(0));
  }
  const states = [given].flat();
  const fits = (state?: TemperatureState): boolean =>
    state?.mesh?.points.length === mesh.points.length &&
    state.mesh.points.every((value, k) => value === mesh.points[k]);
  if (states.length === 0 || !states.every(fits))
    throw new InputError(
      'The temperature must be a number, a formula, or states of conduction on the same mesh.',
    );
  if (!Array.isArray(given)) return towards(states[0].nodalTemperatures());
  if (states.some(({ time }, k) => k > 0 && time <= states[k - 1].time))
    throw new InputError('The states of the temperature must be in the order of their times.');
  return (time, { start }, before) => {
    const next = states.findIndex((state) => state.time >= time);
    if (next < 0) return states[states.length - 1].nodalTemperatures();
    const last = states[next - 1] ?? { time: start, nodalTemperatures: () => before };
    return between(
      last.nodalTemperatures(),
      states[next].nodalTemperatures(),
      (time - last.time) / (states[next].time - last.time),
    );
  };
}

/** Keeps a space's temperature field at what the script has last given. */
export class Temperatures {
  private readonly body: { readonly space: Space; readonly formulas: PlaceFormulas };
  private readonly field: Field;
  private heating?: Heating;
  /** The stage in which the present temperature was given. */
  private stage?: Stage;

  constructor(body: Temperatures['body'], field: Field) {
    this.body = body;
    this.field = field;
  }

  get isGiven(): boolean {
    return this.heating !== undefined;
  }

  valuesIn(values: Float64Array): Float64Array {
    return this.body.space.valuesOf(this.field, values);
  }

  /** With `isSudden`, a number or one state holds at once, and is not reached over the stage. */
  follow(given: Temperature, isSudden: boolean): void {
    const heating = heatingOf(given, this.body.space.mesh, this.body.formulas);
    const passed = { start: -1, end: 0 };
    this.heating =
      isSudden && !Array.isArray(given)
        ? (time, _, before) => heating(time, passed, before)
        : heating;
    this.stage = undefined;
  }

  prepare({ stage, to, values }: Step): void {
    const first = (this.stage ??= stage);
    const before = this.valuesIn(first.startValues);
    this.valuesIn(values).set(this.heating?.(to, first, before) ?? before);
  }
}
