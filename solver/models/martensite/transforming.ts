/** What the softening and the multiphase model share: analyses, temperature and the start of a stage. */
import { InputError, requireChoice } from '../../errors.ts';
import type { Field, FieldDefinition } from '../../fem/space.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import { outputs } from '../../run/outputs.ts';
import type { Stage } from '../../stepping/conditions.ts';
import type { Step } from '../../stepping/stage-model.ts';
import { LoadedBody } from '../solid/loaded-body.ts';
import { requireSupported } from '../solid/rigid-motion.ts';
import { type Heating, heatingOf, type Temperature } from '../solid/temperature.ts';
import type { TransformingBody } from './state.ts';

/** It is the last field of a transforming body's space. */
export const TEMPERATURE: FieldDefinition = {
  name: 'temperature',
  components: 1,
  interpolation: 'mesh',
  isGiven: true,
};

/** The choices are `'3d'` and those for a 2D mesh, of which plane strain is the default. */
export function chooseAnalysis<Analysis extends string>(
  { dimension }: Mesh,
  given: { analysis?: Analysis; thickness?: number },
  choices: readonly Analysis[],
): Analysis {
  const usual = (dimension === 3 ? '3d' : 'planeStrain') as Analysis;
  const analysis = requireChoice('analysis', given.analysis ?? usual, choices);
  if ((dimension === 3) !== (analysis === '3d'))
    throw new InputError(
      `The analysis '${analysis}' does not fit this mesh, which is ${dimension}D.`,
    );
  if (dimension === 3 && given.thickness !== undefined)
    throw new InputError('thickness belongs to a 2D mesh.');
  return analysis;
}

export abstract class Transforming<Body extends TransformingBody> extends LoadedBody<Body> {
  private readonly temperatureField: Field;
  private heating?: Heating;
  /** The stage in which the present temperature was given. */
  private heated?: Stage;

  protected constructor(body: Body, temperature: number, options: { isSudden?: boolean } = {}) {
    super(body, options);
    const { space } = body;
    this.temperatureField = space.fields[space.fields.length - 1];
    space.valuesOf(this.temperatureField, this.problem.solution.values).fill(temperature);
  }

  /**
   * Sets the temperature. A number, a formula or one state of `conduction` is reached like a load.
   * A list of states is followed through their times.
   * @example body.temperature('300 - 2 * t')
   */
  temperature(given: Temperature): this {
    const heating = heatingOf(given, this.body.mesh, this.body.formulas);
    const isAtOnce = this.problem.conditions.isSudden && !Array.isArray(given);
    this.heating = isAtOnce
      ? (time, _, before) => heating(time, { start: -1, end: 0 }, before)
      : heating;
    this.heated = undefined;
    return this;
  }

  protected get isHeated(): boolean {
    return this.heating !== undefined;
  }

  protected setTemperatures({ stage, to, values }: Step): void {
    const own = (all: Float64Array): Float64Array =>
      this.body.space.valuesOf(this.temperatureField, all);
    const first = (this.heated ??= stage);
    const before = own(first.startValues);
    own(values).set(this.heating?.(to, first, before) ?? before);
  }

  protected requireSupports(): void {
    // A preview is how one finds the support that is missing.
    if (outputs.host.endPreview) return;
    const { mesh, space, kinematics } = this.body;
    const { conditions } = this.problem;
    requireSupported(mesh, kinematics.analysis, conditions);
    const slidesOutOfPlane =
      space.fields[0].components > mesh.dimension &&
      !conditions.supports.some(({ component }) => component === 2);
    if (slidesOutOfPlane)
      throw new InputError(
        'The body is not supported: it is free to move along z as a rigid body. Hold it with fix or move.',
      );
  }
}
