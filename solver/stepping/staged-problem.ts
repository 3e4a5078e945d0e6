import {
  brief,
  InputError,
  requireChoice,
  requireCount,
  requireFinite,
  requireKnownKeys,
  requirePositive,
} from '../errors.ts';
import type { Term } from '../fem/assembler.ts';
import { Equations, type Fault } from '../fem/equations.ts';
import { type Numbering, numberUnknowns } from '../fem/numbering.ts';
import type { PlaceFormulas } from '../fem/place-formula.ts';
import type { Snapshot } from '../fem/sampler.ts';
import type { Space } from '../fem/space.ts';
import type { Scalar } from '../formula/scalar.ts';
import { SOLVER_CHOICES, type SolverChoice } from '../linalg/linear-solver.ts';
import { addScaled } from '../linalg/vector.ts';
import type { FrameField } from '../run/events.ts';
import { outputs } from '../run/outputs.ts';
import { Conditions, shareOfStage, type Stage, type Support } from './conditions.ts';
import { march } from './driver.ts';
import { newton, type NewtonResult } from './newton.ts';

export interface SolveOptions<State> {
  /** The number of equal steps. The default is 1. A step that fails is halved. */
  steps?: number;
  /** The time `t` at the end of this stage. By default a stage lasts 1, and the first starts at 0. */
  until?: number;
  /** On the residual, relative to loads and reactions. The default is 1e-8. */
  tolerance?: number;
  /** Newton iterations before a step is halved. The default is 25. */
  maxIterations?: number;
  /** How often a step may be halved. The default is 10. */
  cutBacks?: number;
  /** The linear solver. The default, `'auto'`, takes the one that should be faster. */
  solver?: SolverChoice;
  /** Keeps a frame only at every n-th step, and at the last. With 0 it keeps none. */
  saveEvery?: number;
  /** Is called after each converged step. */
  onStep?: (state: State) => unknown;
  /**
   * By default, a resumed run calls `onStep` for the earlier steps again, so that what it collects
   * is whole. That keeps each step's state until the run has finished.
   */
  replay?: boolean;
}

/** A converged state. */
export interface Solution extends Snapshot {
  readonly time: number;
  /** For each value, the force that its support or tie exerts. */
  readonly forces: Float64Array;
  readonly supports: readonly Support[];
}

/** What a model adds to a stage. */
export interface StageModel<State> {
  readonly terms: readonly Term[];
  readonly saddlePoint: boolean;
  /** Values are rounded as if they were at least this large. */
  readonly valueSize: number;
  /** What to tell the user when there is no solution. */
  readonly advice: string;
  toState(solution: Solution): State;
  frameFields(state: State): FrameField[];
  /** Is called for the start of the first stage too. */
  record?(state: State): void;
  /** Sets the values of given fields for a step. It may return more parameters. */
  prepare?(step: Step): ReadonlyMap<Scalar, number> | undefined;
}

export interface Step {
  readonly stage: Stage;
  readonly from: number;
  readonly to: number;
  readonly values: Float64Array;
  /** The length of the stage's last step, or 0; and the mean rate of the values in it. */
  readonly lastStep: number;
  readonly rate: Float64Array;
}

const OPTIONS = [
  'steps',
  'until',
  'tolerance',
  'maxIterations',
  'cutBacks',
  'solver',
  'saveEvery',
  'onStep',
  'replay',
];

const countOrZero = (name: string, value: number): number =>
  value === 0 ? 0 : requireCount(name, value);

/** Fields whose equations are solved step by step, over one stage for each call of `solve`. */
export class StagedProblem {
  readonly conditions: Conditions;
  solution: Solution;
  private readonly space: Space;
  private numbering?: Numbering;
  private peakForce = 0;
  private isSolving = false;

  constructor(space: Space, formulas: PlaceFormulas, options: { isSudden?: boolean } = {}) {
    this.space = space;
    this.conditions = new Conditions(space, formulas, options.isSudden);
    const zeros = (): Float64Array => new Float64Array(space.valueCount);
    this.solution = {
      time: 0,
      values: zeros(),
      forces: zeros(),
      supports: [],
      parameters: new Map([[formulas.time, 0]]),
    };
  }

  /** Shows the conditions, and ends the script. */
  private async preview({ until = 1 }: { until?: number }): Promise<void> {
    outputs.frame(this.space.mesh, 0, () => []);
    outputs.emit({ type: 'conditions', conditions: this.conditions.glyphs(until) });
    await outputs.host.endPreview?.();
  }

  async solve<State>(model: StageModel<State>, options: SolveOptions<State>): Promise<State> {
    requireKnownKeys('solve', options, OPTIONS);
    if (outputs.host.endPreview) await this.preview(options);
    if (this.isSolving)
      throw new InputError('The last solve has not ended. Write await before it.');
    const isCarriedOver = this.takeOverStart();
    const { time: start, values: startValues } = this.solution;
    const end = requireFinite('until', options.until ?? start + 1);
    if (end <= start)
      throw new InputError(`until must lie after the present time, ${brief(start)}.`);
    const choice = requireChoice('solver', options.solver ?? 'auto', SOLVER_CHOICES);
    const numbering = (this.numbering ??= numberUnknowns(this.space, this.conditions.tiedNodes));
    const fixed = new Set(
      this.conditions.supports.flatMap(({ indices }) =>
        Array.from(indices, (k) => numbering.unknownOf[k]),
      ),
    );
    const terms = [...model.terms, ...this.conditions.loadTerms];
    const equations = new Equations(this.space, numbering, terms, Int32Array.from(fixed), {
      choice,
      saddlePoint: model.saddlePoint,
    });
    const stage = { start, end, startValues };
    const count = (value: number): string => value.toLocaleString('en');
    outputs.log(
      `Solving from t = ${brief(start)} to ${brief(end)}: ${count(this.space.mesh.topology.bodyCells.length)} ` +
        `cells, ${count(numbering.unknownCount - fixed.size)} unknowns.`,
    );
    this.isSolving = true;
    this.conditions.begin(stage);
    try {
      const fading = this.conditions.isSudden
        ? undefined
        : isCarriedOver
          ? this.imbalance(equations, stage, numbering, fixed)
          : this.releasedForces(numbering, fixed);
      return await this.runStage(model, options, equations, stage, fading);
    } finally {
      this.isSolving = false;
      this.conditions.finish(stage, this.solution.time);
      equations.dispose();
    }
  }

  /** Takes the values of the run that this one starts from, if there is one. */
  private takeOverStart(): boolean {
    const start = outputs.takeStart();
    if (!start) return false;
    const [given, needed] = [start.state.values?.length ?? 0, this.space.valueCount];
    if (given !== needed)
      throw new InputError(
        `The final state of ${start.source} has ${given} values, but this problem has ${needed}. It needs the same mesh and fields.`,
      );
    this.solution = { ...this.solution, values: start.state.values.slice() };
    outputs.log(`Starting from the final state of ${start.source}.`);
    return true;
  }

  /** The forces that held another run's state. Like released ones, they fall to zero over the stage. */
  private imbalance(
    equations: Equations,
    stage: Stage,
    { unknownOf }: Numbering,
    fixed: ReadonlySet<number>,
  ): Float64Array {
    equations.values.set(stage.startValues);
    equations.parameters = this.conditions.parametersAt(stage, stage.start);
    const fault = equations.evaluate();
    if (fault)
      throw new InputError(`The state to start from does not suit this problem: ${fault.text}.`);
    this.solution = {
      ...this.solution,
      forces: equations.forces.slice(),
      supports: [...this.conditions.supports],
    };
    return equations.forces.map((force, k) => (fixed.has(unknownOf[k]) ? 0 : force));
  }

  /** The reactions of supports that have just been taken away. */
  private releasedForces(
    { unknownOf }: Numbering,
    fixed: ReadonlySet<number>,
  ): Float64Array | undefined {
    const { supports, forces } = this.solution;
    const held = new Set(
      supports.flatMap(({ indices }) => Array.from(indices, (k) => unknownOf[k])),
    );
    if ([...held].every((unknown) => fixed.has(unknown))) return undefined;
    return forces.map((force, k) =>
      held.has(unknownOf[k]) && !fixed.has(unknownOf[k]) ? force : 0,
    );
  }

  private async runStage<State>(
    model: StageModel<State>,
    options: SolveOptions<State>,
    equations: Equations,
    stage: Stage,
    released?: Float64Array,
  ): Promise<State> {
    const { conditions, space } = this;
    const { values, forces } = equations;
    const steps = requireCount('steps', options.steps ?? 1);
    const cutBacks = Math.min(
      countOrZero('cutBacks', options.cutBacks ?? (equations.isLinear ? 0 : 10)),
      40,
    );
    const saveEvery = countOrZero('saveEvery', options.saveEvery ?? 1);
    const tolerance = requirePositive('tolerance', options.tolerance ?? 1e-8);
    const maxIterations = requireCount('maxIterations', options.maxIterations ?? 25);
    values.set(stage.startValues);
    const [rate, peakForce] = [new Float64Array(values.length), Float64Array.of(this.peakForce)];
    let state = model.toState(this.solution);
    let last: NewtonResult | undefined;
    const [isUnstable, lastStep] = [new Float64Array(1), new Float64Array(1)];

    const emitFrame = (): void => {
      if (saveEvery > 0)
        outputs.frame(space.mesh, this.solution.time, () => model.frameFields(state));
    };
    if (stage.start === 0) {
      model.record?.(state);
      emitFrame();
    }

    const attempt = (from: number, to: number): Fault | undefined => {
      equations.nodalForces = released?.map((force) => force * (shareOfStage(stage, to) - 1));
      // Extrapolate the last step, unless that has just failed.
      if (!last?.fault) addScaled(values, values, to - from, rate);
      const own = model.prepare?.({ stage, from, to, values, rate, lastStep: lastStep[0] }) ?? [];
      equations.parameters = new Map([...conditions.parametersAt(stage, to), ...own]);
      const gap = conditions.gap(stage, to, values);
      if (!(gap instanceof Float64Array)) return gap;
      last = newton(equations, gap, {
        tolerance,
        maxIterations,
        leastScale: peakForce[0],
        valueSize: model.valueSize,
      });
      if (last.fault) return last.fault;
      for (let k = 0; k < rate.length; k++)
        rate[k] = (values[k] - this.solution.values[k]) / (to - from);
      [peakForce[0], lastStep[0]] = [last.scale, to - from];
      return undefined;
    };

    const commit = async (time: number): Promise<string> => {
      const parameters = conditions.parametersAt(stage, time);
      this.solution = {
        time,
        parameters,
        values: values.slice(),
        forces: forces.slice(),
        supports: [...conditions.supports],
      };
      this.peakForce = peakForce[0];
      state = model.toState(this.solution);
      if (
        last &&
        !isUnstable[0] &&
        !model.saddlePoint &&
        equations.solver.countNegativeEigenvalues() > 0
      ) {
        isUnstable[0] = 1;
        outputs.warn(
          `At t = ${brief(time)} the equilibrium is unstable: the stiffness has negative eigenvalues. ` +
            'A real body would buckle or snap; a small imperfection lets the solve follow that.',
        );
      }
      model.record?.(state);
      await options.onStep?.(state);
      const { iterations = 0, residual = 0, method } = last ?? {};
      const count = iterations === 1 ? '1 iteration' : `${iterations} iterations`;
      return `${count}${method ? ` (${method})` : ''}, residual ${residual.toExponential(1)}`;
    };

    const advise = (fault: Fault): string =>
      fault.isBadNumber
        ? 'Look in its formula for a root, logarithm or division that leaves its range.'
        : model.advice;
    await march(
      {
        state: { values, forces, rate, peakForce, isUnstable, lastStep },
        attempt,
        commit,
        emitFrame,
        advise,
      },
      {
        ...stage,
        steps,
        cutBacks,
        saveEvery: saveEvery || steps,
        replays: options.replay ?? options.onStep !== undefined,
      },
    );
    return state;
  }
}
