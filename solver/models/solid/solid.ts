import { InputError, requireKnownKeys } from '../../errors.ts';
import { historyWriter } from '../../fem/point-values.ts';
import { constant } from '../../formula/scalar.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import { outputs } from '../../run/outputs.ts';
import {
  SOLVE_OPTIONS,
  type SolveOptions,
  type StageModel,
} from '../../stepping/staged-problem.ts';
import { type Body, buildBody, type SolidOptions } from './body.ts';
import { initialNumbers } from './inelasticity.ts';
import { LoadedBody } from './loaded-body.ts';
import { frameFields, recordCurves, warnOfLargeStrain } from './recording.ts';
import { SolidState } from './state.ts';
import { type Temperature, Temperatures } from './temperature.ts';

/**
 * A body with its supports and loads. Each call of `solve` is a stage, and conditions can change
 * between stages. A value that does not mention `t` grows linearly over its stage and then stays.
 */
export class Solid extends LoadedBody<Body> {
  private readonly temperatures?: Temperatures;

  /** @internal */
  constructor(mesh: Mesh, options: SolidOptions) {
    super(buildBody(mesh, options));
    const { temperature, space, parts } = this.body;
    const { solution } = this.problem;
    if (temperature) {
      this.temperatures = new Temperatures(this.body, temperature.field);
      this.temperatures.valuesIn(solution.values).fill(temperature.initial);
    }
    for (const { material, domain } of parts) {
      const start = initialNumbers(material.inelasticity?.variables ?? []);
      const assignments = new Map(start.map((value, k) => [space.history.old[k], constant(value)]));
      if (start.some(Boolean))
        historyWriter(space, domain, assignments)(solution, solution.history);
    }
  }

  /**
   * Sets the temperature, for materials that expand or use `T`. A number, a formula or one state of
   * `conduction` is reached like a load. A list of states is followed through their times.
   * @example body.temperature(await heat.solve())
   */
  temperature(given: Temperature): this {
    if (!this.temperatures)
      throw new InputError(
        'No material depends on the temperature. Wrap one in expanding, or use T in its energy.',
      );
    this.temperatures.follow(given, false);
    return this;
  }

  /**
   * Solves one stage, and returns its last state. If a step finds no equilibrium, it throws.
   * @example const state = await body.solve({ steps: 10 });
   */
  async solve(options: SolveOptions<SolidState> = {}): Promise<SolidState> {
    outputs.usesMethod('solid');
    const laws = this.body.parts.map(({ material }) => material.inelasticity);
    const stepper = laws.find((law) => law?.stepper)?.stepper;
    if (!stepper) return this.solveStage(this.stageModel(), options);
    requireKnownKeys('solve', options, SOLVE_OPTIONS);
    const model = { ...this.stageModel(), ...stepper.modelFor(this.body) };
    return this.solveStage(model, { ...stepper.defaults, ...options });
  }

  /** Completes and checks the supports, and describes the coming stage. */
  protected stageModel(): StageModel<SolidState> {
    const { body, problem } = this;
    const { parts } = body;
    this.requireSupported();
    outputs.view({ field: 'stress', ...(body.isFinite && { warp: 1 }) }, true);
    const laws = parts.flatMap(({ material }) => material.inelasticity ?? []);
    const isPlastic = laws.length > 0 && laws.every(({ isVariational }) => isVariational);
    return {
      terms: parts,
      saddlePoint: body.isMixed,
      isConvex: isPlastic && !body.isFinite && !body.isMixed,
      valueSize: body.isFinite ? body.cellSize : 0,
      advice:
        'The load may be more than the body can carry, or a part may be free to swing on a hinge.',
      toState: (solution) => new SolidState(body, solution),
      frameFields: (current) => frameFields(body, current),
      prepare: (step) => {
        this.temperatures?.prepare(step);
        return new Map([[body.duration, step.to - step.from]]);
      },
      record: (current) => recordCurves(current, problem.conditions.supports),
    };
  }

  protected async solveStage<State>(
    model: StageModel<State>,
    options: SolveOptions<State>,
  ): Promise<State> {
    const state = await this.problem.solve(model, options);
    warnOfLargeStrain(this.body, this.problem.solution);
    return state;
  }
}

export const SOLID_OPTIONS = [
  'material',
  'materials',
  'analysis',
  'thickness',
  'lockingFree',
  'initialTemperature',
  'constants',
];

/**
 * An elastic or inelastic body, at small or finite strain as its material is.
 * @example
 * const body = solid(mesh, { material: neoHookean({ young: 10, poisson: 0.3 }) })
 *   .fix('x0')
 *   .move('x1', { x: 0.5 });
 * const state = await body.solve({ steps: 5 });
 */
export function solid(mesh: Mesh, options: SolidOptions): Solid {
  requireKnownKeys('solid', options, SOLID_OPTIONS);
  return new Solid(mesh, options);
}
