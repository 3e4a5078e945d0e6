import {
  brief,
  InputError,
  requireChoice,
  requireCount,
  requireKnownKeys,
  requirePositive,
  SolveError,
} from '../../../errors.ts';
import { addScaled, maximumNorm } from '../../../linalg/vector.ts';
import type { FrameField } from '../../../run/events.ts';
import { scalarField, vectorField } from '../../../run/frame-fields.ts';
import { outputs } from '../../../run/outputs.ts';
import { march } from '../../../stepping/driver.ts';
import { radauMethod, radauStep } from '../../../stepping/radau.ts';
import type { Timed } from './data.ts';
import { type Setup, setUp, type StencilHeatOptions } from './setup.ts';

const STAGES = { radau5: 3, radau9: 5, euler: 1 };

export interface StencilSolveOptions {
  /** For a transient problem: the end time, and the number of equal steps, 50 by default. */
  until?: number;
  steps?: number;
  /** Radau IIA of order 5, the default, or 9; or backward Euler. */
  integrator?: keyof typeof STAGES;
  /** Keeps a frame only at every n-th step, and at the last. With 0 it keeps none. */
  saveEvery?: number;
  /** Is called after each step. */
  onStep?: (state: StencilState) => unknown;
  /** Whether a resumed run calls `onStep` for the earlier steps again. By default it does. */
  replay?: boolean;
}

/** The temperatures at one time. */
export class StencilState {
  readonly time: number;
  private readonly setup: Setup;
  private readonly sites: Float64Array;
  private readonly exact?: Timed;

  /** @internal */
  constructor(setup: Setup, unknowns: Float64Array, time: number, exact?: Timed) {
    [this.setup, this.time, this.exact] = [setup, time, exact];
    this.sites = setup.system.expand(unknowns, time);
  }

  /** How many values were solved for. */
  get unknowns(): number {
    return this.setup.system.unknownNodes.length;
  }

  /** The largest error at any node. It needs the exact solution. */
  get maxError(): number {
    return maximumNorm(this.errors());
  }

  /** On a rectangle, a polynomial through the 12 × 12 nearest nodes gives the value between them. */
  temperature(place: readonly number[]): number {
    if (place?.length !== 2) throw new InputError('A place needs a list of 2 coordinates.');
    return this.setup.system.valueAt(this.sites, place);
  }

  /** For each node; on a rectangle, along x first. */
  nodalTemperatures(): Float64Array {
    return this.setup.system.temperatures(this.sites);
  }

  /** @internal */
  frameFields(): FrameField[] {
    const { system, diffusivity } = this.setup;

    const flux = system.gradients(this.sites);
    for (let k = 0; k < flux.length; k++) flux[k] *= -diffusivity;
    return [
      scalarField('temperature', this.nodalTemperatures()),
      vectorField('flux', flux, 2),
      ...(this.exact ? [scalarField('error', this.errors())] : []),
    ];
  }

  private errors(): Float64Array {
    const exact = this.exact?.(this.time);
    if (!exact) throw new InputError('The error needs the option exact.');
    const errors = this.nodalTemperatures();
    addScaled(errors, errors, -1, exact);
    return errors;
  }
}

/** A heat problem for the 25-point stencils. A transient one goes on with each call of `solve`. */
export class StencilHeat {
  private readonly options: StencilHeatOptions;
  private reached?: { time: number; unknowns: Float64Array };

  /** @internal */
  constructor(options: StencilHeatOptions) {
    this.options = options;
  }

  async solve(options: StencilSolveOptions = {}): Promise<StencilState> {
    const isSteady = this.options?.initial === undefined;
    requireKnownKeys(
      isSteady ? 'A steady solve' : 'solve',
      options,
      isSteady ? ['saveEvery'] : ['until', 'steps', 'integrator', 'saveEvery', 'onStep', 'replay'],
    );
    outputs.usesMethod('heat-optimal-stencils');
    outputs.view({ field: 'temperature' }, true);
    const setup = setUp(this.options);
    try {
      return await this.run(setup, options);
    } finally {
      setup.system.dispose();
    }
  }

  private startValues({ system, data }: Setup): Float64Array {
    const [given, count] = [outputs.takeStart(), system.unknownNodes.length];
    if (given && given.state.unknowns?.length !== count)
      throw new InputError(
        `The final state of ${given.source} does not fit this grid and its edges.`,
      );
    if (given) return given.state.unknowns.slice();
    if (this.options.initial === undefined) return new Float64Array(count);
    const initial = data.at(
      'The initial temperature',
      data.read('The initial temperature', this.options.initial, false),
      system.places,
    )(0);
    const unknowns = Float64Array.from(system.unknownNodes, (node) => initial[node]);
    const jump = maximumNorm(
      system.temperatures(system.expand(unknowns, 0)).map((value, node) => value - initial[node]),
    );
    if (jump > 1e-9 * maximumNorm(initial))
      outputs.warn(
        `The initial temperature differs from that on the edges by up to ${brief(jump)}. The stencils lose their order after such a jump.`,
      );
    return unknowns;
  }

  private async run(setup: Setup, options: StencilSolveOptions): Promise<StencilState> {
    const { system, data } = setup;
    const isSteady = this.options.initial === undefined;
    const { time: start, unknowns: before } = (!isSteady && this.reached) || {
      time: 0,
      unknowns: this.startValues(setup),
    };
    const end = isSteady ? 1 : requirePositive('until', options.until);
    if (end <= start)
      throw new InputError(`until must lie after the present time, ${brief(start)}.`);
    const steps = isSteady ? 1 : requireCount('steps', options.steps ?? 50);
    const saveEvery =
      options.saveEvery === 0 ? 0 : requireCount('saveEvery', options.saveEvery ?? 1);
    const exact = setup.exact && data.at('The exact solution', setup.exact, system.places);
    const unknowns = before.slice();
    const stateAt = (time: number): StencilState =>
      new StencilState(setup, unknowns, isSteady ? 0 : time, exact);
    let state = isSteady ? undefined : stateAt(start);
    const emitFrame = (): void =>
      void (
        saveEvery > 0 &&
        outputs.frame(system.body, state?.time ?? 0, () => state?.frameFields() ?? [])
      );
    if (outputs.host.endPreview) {
      outputs.frame(system.body, 0, () => []);
      await outputs.host.endPreview();
    }
    outputs.log(`Solving for ${unknowns.length.toLocaleString('en')} unknowns: ${system.summary}.`);
    setup.checkCorners?.(isSteady ? 0 : end);
    if (!isSteady && start === 0) emitFrame();

    const advance = isSteady
      ? () => steadyValues(setup)
      : stepper(setup, options, (end - start) / steps);
    await march(
      {
        state: { unknowns },
        attempt(from, to) {
          unknowns.set(advance(unknowns, from, to));
          return Number.isFinite(maximumNorm(unknowns))
            ? undefined
            : { text: 'the temperatures are not finite' };
        },
        commit: async (time) => {
          this.reached = { time, unknowns };
          state = stateAt(time);
          await options.onStep?.(state);
          return 'done';
        },
        emitFrame,
        advise: () => 'The data may be too large, or the scheme singular on this grid.',
      },
      {
        start,
        end,
        steps,
        cutBacks: 0,
        saveEvery: saveEvery || steps,
        replays: options.replay ?? options.onStep !== undefined,
      },
    );
    if (state) return state;
    throw new SolveError('The solve has no result.');
  }
}

function steadyValues({ system }: Setup): Float64Array {
  const side = system.stiffness(system.expand(undefined, 0));
  addScaled(side, system.load(0), -1, side);
  return system.solver(0, [1, 0])(side, side);
}

function stepper(
  { system }: Setup,
  { integrator = 'radau5' }: StencilSolveOptions,
  step: number,
): (values: Float64Array, from: number, to: number) => Float64Array {
  const method = radauMethod(
    STAGES[requireChoice('integrator', integrator, Object.keys(STAGES) as (keyof typeof STAGES)[])],
  );
  const solvers = method.poles.map(({ shift }) =>
    system.solver(1, [step * shift[0], step * shift[1]]),
  );
  const known = (time: number): { mass: Float64Array; load: Float64Array } => {
    const held = system.expand(undefined, time);
    const pull = system.stiffness(held);
    return {
      mass: system.mass(held),
      load: system.load(time).map((value, row) => value - pull[row]),
    };
  };
  return (values, from, to) =>
    radauStep(method, solvers, system.mass(system.expand(values, from)), known, from, to);
}

/**
 * Plane heat conduction, u̇ − a ∇²u = f, by the optimal 25-point stencils of Idesman and Dey. For
 * smooth data they are of order 8 in time-dependent problems, and of order 14 or 18 in steady ones.
 * @example
 * const plate = stencilHeat({ cells: 16, edges: { temperature: 'exp(x) * sin(y)' } });
 * const state = await plate.solve();
 */
export const stencilHeat = (options: StencilHeatOptions): StencilHeat => new StencilHeat(options);
