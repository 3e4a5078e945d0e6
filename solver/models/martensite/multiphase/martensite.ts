import { brief, InputError, requireFinite, requireKnownKeys } from '../../../errors.ts';
import type { Value } from '../../../fem/place-formula.ts';
import { type Scalar, times } from '../../../formula/scalar.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { outputs } from '../../../run/outputs.ts';
import { Conditions } from '../../../stepping/conditions.ts';
import type { Step, Trial } from '../../../stepping/stage-model.ts';
import { GRAIN_OPTIONS } from '../../crystal/grains.ts';
import type { VectorValue } from '../../solid/loaded-body.ts';
import { Transforming } from '../transforming.ts';
import { type Body, BODY_OPTIONS, buildBody, type MultiphaseOptions } from './body.ts';
import { MATERIAL_OPTIONS, widthOf } from './material.ts';
import { orderNames, startValues } from './start.ts';
import { MultiphaseState } from './state.ts';
import { Stepper } from './stepper.ts';
import { type MultiphaseSolveOptions, type Plan, planSteps } from './time-steps.ts';

/** The paper asks for four nodes within an interface: three spaces between them. */
const SPACES_IN_INTERFACE = 3;

function warnOfCoarseMesh({ mesh, material, cellSize }: Body): void {
  const { topology } = mesh;
  const spacing = cellSize / topology.reference(topology.bodyCells[0]).order;
  const width = Math.min(...[material.interface, ...material.twinBoundaries].map(widthOf));
  if (SPACES_IN_INTERFACE * spacing <= 1.001 * width) return;
  outputs.warn(
    `The thinnest interface is ${brief(width)} wide, and nodes lie about ${brief(spacing)} apart. ` +
      'With fewer than four nodes across them, interfaces stick to the mesh. Refine it.',
  );
}

/**
 * A body of the multiphase phase-field model, with its supports and loads. Each call of `solve` is a
 * stage. Every value holds from the start of its stage; for one that grows, write a formula of `t`.
 */
export class MultiphaseMartensite extends Transforming<Body> {
  private readonly orderConditions = new Conditions(
    this.body.spaces.order,
    this.body.formulas,
    true,
  );
  /** The count of steps, the last one's length and its largest change. */
  private readonly steps = new Float64Array(3);

  /** @internal */
  constructor(mesh: Mesh, options: MultiphaseOptions) {
    const body = buildBody(mesh, options);
    const { space, material } = body;
    const temperature = options.initialTemperature ?? material.equilibriumTemperature;
    super(body, requireFinite('initialTemperature', temperature), { isSudden: true });
    const { solution } = this.problem;
    space.valuesOf(space.fields[1], solution.values).set(startValues(body, options));
    warnOfCoarseMesh(body);
  }

  /**
   * Prescribes order parameters on a region. Elsewhere on the boundary they have no flux.
   * @example body.prescribe('x0', { eta0: 0 })
   */
  prescribe(region: string, values: Readonly<Record<string, Value>>): this {
    const { spaces, formulas, cellSize } = this.body;
    const [, field] = spaces.order.fields;
    const names = orderNames(field.components).slice(0, -1);
    requireKnownKeys('prescribe', values, names);
    if (Object.keys(values).length === 0)
      throw new InputError('prescribe needs an order parameter, such as { eta0: 0 }.');
    for (const [name, value] of Object.entries(values)) {
      const target = times(cellSize, formulas.scalar(`${name} in prescribe`, value));
      this.orderConditions.support(region, field, names.indexOf(name), target);
    }
    return this;
  }

  /** Ties the order parameters of two regions as well as their displacements. */
  override periodic(source?: string, image?: string, jump?: VectorValue): this {
    super.periodic(source, image, jump);
    this.orderConditions.tie(source, image, new Map());
    return this;
  }

  /** Takes away a region's supports, loads and prescribed order parameters. */
  override release(region: string): this {
    const isOn = (own: { region: string }): boolean => own.region === region;
    if (!this.orderConditions.supports.some(isOn)) return super.release(region);
    this.orderConditions.release(region);
    const { supports, loadTerms } = this.problem.conditions;
    const isLoaded = loadTerms.some(({ label }) => label.endsWith(` on '${region}'`));
    return supports.some(isOn) || isLoaded ? super.release(region) : this;
  }

  /**
   * Evolves the body until a time, and returns its last state.
   * @example const state = await body.solve({ until: 100, largestChange: 0.07 });
   */
  async solve(given: MultiphaseSolveOptions = {}): Promise<MultiphaseState> {
    const { body, problem, steps } = this;
    const { material, cellSize, mesh, kinematics } = body;
    const plan = planSteps(given, material, problem.solution.time);
    const { conditions } = problem;
    if (material.stiffnesses) this.requireSupported();
    else if (conditions.supports.length + conditions.loadTerms.length > 0)
      throw new InputError(
        'With mechanics: false the body does not deform, and takes no supports or loads.',
      );
    outputs.usesMethod('martensite-multiphase');
    const field = ['eta0', 'twins'][material.variants.length - 1] ?? 'variant';
    outputs.view({ field, warp: 1 }, true);
    const stepper = new Stepper(body, plan, { mechanics: conditions, order: this.orderConditions });
    // The norm of the nodal forces of a stress as large as the barrier.
    const area = kinematics.weight.value * cellSize ** (mesh.dimension - 1);
    const leastForce =
      (material.interface.barrier * area * mesh.topology.bodyCells.length) /
      Math.sqrt(mesh.nodeCount);
    try {
      return await problem.solve(
        {
          terms: material.stiffnesses ? body.terms('mechanics') : [],
          saddlePoint: false,
          valueSize: cellSize,
          leastForce,
          settlesFirst: true,
          adaptive: plan.adaptive,
          state: { steps },
          advice:
            'The elastic strain may be too large: the St Venant–Kirchhoff energy collapses under strong compression.',
          toState: (solution) =>
            new MultiphaseState(
              body,
              {
                ...solution,
                parameters: new Map([...solution.parameters, [body.ramp, 1], [body.rateFactor, 0]]),
              },
              steps,
            ),
          frameFields: (state) => state.frameFields(this.temperatures.isGiven),
          record: (state) => outputs.isRecording && state.record(),
          prepare: (step) => this.prepare(step, plan),
          solveStep: (equations, gap, limits, step) =>
            stepper.solve(equations, gap, limits, step, problem.solution.values),
          judge: (trial) => this.judge(trial, plan),
        },
        plan.options,
      );
    } finally {
      stepper.dispose();
    }
  }

  /** Sets the temperature, and the values and the factor of the backward difference. */
  private prepare(step: Step, plan: Plan): Map<Scalar, number> {
    const { space, ramp, rateFactor } = this.body;
    const { from, to, lastStep, rate, values } = step;
    this.temperatures.prepare(step);
    const [, order, resting] = space.fields;
    const { factor, lead } =
      to > from ? plan.difference(to - from, lastStep) : { factor: 0, lead: 0 };
    const rates = space.valuesOf(order, rate);
    const before = space.valuesOf(order, this.problem.solution.values);
    space
      .valuesOf(resting, values)
      .set(before.map((value, k) => value + lead * lastStep * rates[k]));
    return new Map([
      [ramp, 1],
      [rateFactor, factor],
    ]);
  }

  private judge({ before, after }: Trial, plan: Plan): number | { text: string } {
    const { space, cellSize } = this.body;
    const [, order] = space.fields;
    const [old, next] = [before, after].map(({ values }) => space.valuesOf(order, values));
    let largest = 0;
    for (let first = 0; first < old.length; first += order.components) {
      let ofLast = 0;
      for (let k = first; k < first + order.components; k++) {
        largest = Math.max(largest, Math.abs(next[k] - old[k]));
        if (k > first) ofLast += next[k] - old[k];
      }
      largest = Math.max(largest, Math.abs(ofLast));
    }
    const [length, change] = [after.time - before.time, largest / cellSize];
    const growth = plan.growth(length, change);
    if (growth === undefined)
      return { text: `an order parameter changes by ${brief(change)} in one step` };
    this.steps.set([this.steps[0] + 1, length, change]);
    return growth;
  }
}

/**
 * A nanoscale phase field of austenite and any number of martensite variants at finite strain, with
 * interface tension (Basak and Levitas, 2019).
 * @example
 * const body = multiphaseMartensite(mesh, {
 *   variants: [[1.215, 0.922, 0.922], [0.922, 1.215, 0.922]],
 *   elasticity: { lambda: 74.62, mu: 72 },
 *   interface: { width: 1, energy: 0.2, mobility: 2.6 },
 *   twinBoundary: { width: 0.75, energy: 0.1, mobility: 2.6 },
 *   initial: { eta0: 'random', eta1: 'random' },
 * });
 * await body.fix('y0').solve({ until: 10 });
 */
export function multiphaseMartensite(mesh: Mesh, options: MultiphaseOptions): MultiphaseMartensite {
  requireKnownKeys('multiphaseMartensite', options, [
    ...MATERIAL_OPTIONS,
    ...GRAIN_OPTIONS,
    ...BODY_OPTIONS,
  ]);
  return new MultiphaseMartensite(mesh, options);
}
