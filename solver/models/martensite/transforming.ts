/** What the softening and the multiphase model share: a temperature. */
import type { FieldDefinition } from '../../fem/space.ts';
import { LoadedBody } from '../solid/loaded-body.ts';
import { type Temperature, Temperatures } from '../solid/temperature.ts';
import type { TransformingBody } from './state.ts';

/** It is the last field of a transforming body's space. */
export const TEMPERATURE: FieldDefinition = {
  name: 'temperature',
  components: 1,
  interpolation: 'mesh',
  isGiven: true,
};

export abstract class Transforming<Body extends TransformingBody> extends LoadedBody<Body> {
  protected readonly temperatures: Temperatures;

  protected constructor(body: Body, temperature: number, options: { isSudden?: boolean } = {}) {
    super(body, options);
    const { fields } = body.space;
    this.temperatures = new Temperatures(body, fields[fields.length - 1]);
    this.temperatures.valuesIn(this.problem.solution.values).fill(temperature);
  }

  /**
   * Sets the temperature. A number, a formula or one state of `conduction` is reached like a load.
   * A list of states is followed through their times.
   * @example body.temperature('300 - 2 * t')
   */
  temperature(given: Temperature): this {
    this.temperatures.follow(given, this.problem.conditions.isSudden);
    return this;
  }
}
