import {
  brief,
  InputError,
  requireChoice,
  requireCount,
  requireFinite,
  requireKnownKeys,
  requirePositive,
  SolveError,
} from '../errors.ts';
import { Equations, type Fault } from '../fem/equations.ts';
import { type Numbering, numberUnknowns } from '../fem/numbering.ts';
import type { PlaceFormulas } from '../fem/place-formula.ts';
import type { Space } from '../fem/space.ts';
import { SOLVER_CHOICES } from '../linalg/linear-solver.ts';
import { addScaled } from '../linalg/vector.ts';
import type { ModelState, Overlay } from '../run/events.ts';
import { outputs } from '../run/outputs.ts';
import { Conditions, shareOfStage, type Stage } from './conditions.ts';
import { march, type Schedule } from './driver.ts';
import { heldUnknowns } from './held-unknowns.ts';
import { newton, type NewtonResult } from './newton.ts';
import { cutBacksOf, requireAtRest, requireCountOrZero } from './options.ts';
import type { Solution, SolveOptions, StageModel, Step } from './stage-model.ts';

export type { Solution, SolveOptions, StageModel, Step };

export const SOLVE_OPTIONS = [
  'steps',
  'until',
  'tolerance',
  'maxIterations',
  'cutBacks',
  'solver',
  'saveEvery',
  'onStep',
  'stopWhen',
  'replay',
];

/** The time at which a stage ends. */
export function endOfStage(start: number, until = start + 1): number {
  if (requireFinite('until', until) > start) return until;
  throw new InputError(`until must lie after the present time, ${brief(start)}.`);
}

/** The options of a stage that the driver needs, with their defaults. */
export function scheduleOf<State>(
  { start, end }: Pick<Stage, 'start' | 'end'>,
  options: SolveOptions<State>,
  defaultCutBacks = 10,
): Schedule {
  return {
    start,
    end,
    steps: requireCount('steps', options.steps ?? 1),
    cutBacks: cutBacksOf(options, defaultCutBacks),
    saveEvery: requireCountOrZero('saveEvery', options.saveEvery ?? 1) || Infinity,
    replays: options.replay ?? options.onStep !== undefined,
  };
}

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
      history: new Float64Array(space.history.length),
      forces: zeros(),
      supports: [],
      indenters: this.conditions.indenters,
      parameters: new Map([[formulas.time, 0]]),
    };
  }

  private overlays(): Overlay[] | undefined {
    const { indenters } = this.conditions;
    return indenters.length > 0 ? indenters.map((own) => own.overlay(this.solution)) : undefined;
  }

  /** Shows the conditions, and ends the script. */
  async preview({ until = 1 }: { until?: number }): Promise<void> {
    outputs.frame(this.space.mesh, 0, () => [], this.overlays());
    outputs.emit({ type: 'conditions', conditions: this.conditions.glyphs(until) });
    await outputs.host.endPreview?.();
  }

  async solve<State>(model: StageModel<State>, options: SolveOptions<State>): Promise<State> {
    requireKnownKeys('solve', options, SOLVE_OPTIONS);
    if (outputs.host.endPreview) await this.preview(options);
    requireAtRest(this.isSolving);
    const isCarriedOver = this.takeOverStart();
    const { time: start, values: startValues } = this.solution;
    const end = endOfStage(start, options.until ?? undefined);
    const choice = requireChoice('solver', options.solver ?? 'auto', SOLVER_CHOICES);
    const numbering = (this.numbering ??= numberUnknowns(this.space, this.conditions.tiedNodes));
    const fixed = new Set(heldUnknowns(this.conditions.supports, numbering));
    const terms = [...model.terms, ...this.conditions.loadTerms];
    const equations = new Equations(this.space, numbering, terms, Int32Array.from(fixed), {
      choice,
      saddlePoint: model.saddlePoint,
      leastSolves: options.steps,
    });
    const stage = { start, end, startValues };
    equations.history.set(this.solution.history);
    equations.latest.set(this.solution.history);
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
        : isCarriedOver && !model.settlesFirst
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
    const { values, history = new Float64Array() } = start.state;
    if (history.length !== this.space.history.length)
      throw new InputError(
        `The points of ${start.source} remember other things than those of this problem. It needs materials of the same kind.`,
      );
    this.solution = { ...this.solution, values: values.slice(), history: history.slice() };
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
    numbering: Numbering,
    fixed: ReadonlySet<number>,
  ): Float64Array | undefined {
    const { supports, forces } = this.solution;
    const { unknownOf } = numbering;
    const held = new Set(heldUnknowns(supports, numbering));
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
    const { values, forces, history, latest } = equations;
    const schedule = scheduleOf(stage, options, equations.isLinear ? 0 : 10);
    const tolerance = requirePositive('tolerance', options.tolerance ?? 1e-8);
    const maxIterations = requireCount('maxIterations', options.maxIterations ?? 25);
    values.set(stage.startValues);
    const [rate, peakForce] = [new Float64Array(values.length), Float64Array.of(this.peakForce)];
    let state = model.toState(this.solution);
    let last: NewtonResult | undefined;
    let growth = 1;
    const [isUnstable, lastStep] = [new Float64Array(1), new Float64Array(1)];

    const record = (): void => {
      model.record?.(state);
      if (outputs.isRecording) for (const own of conditions.indenters) own.record(this.solution);
    };
    const emitFrame = (): void => {
      if (schedule.saveEvery < Infinity)
        outputs.frame(
          space.mesh,
          this.solution.time,
          () => model.frameFields(state),
          this.overlays(),
        );
    };

    const equilibrate = (from: number, to: number): NewtonResult | Fault => {
      equations.nodalForces = released?.map((force) => force * (shareOfStage(stage, to) - 1));
      latest.set(history);
      // Extrapolate the last step, unless that has just failed.
      if (!last?.fault) addScaled(values, values, to - from, rate);
      const step = { stage, from, to, values, rate, lastStep: lastStep[0] };
      const own = model.prepare?.(step) ?? [];
      equations.parameters = new Map([...conditions.parametersAt(stage, to), ...own]);
      for (const indenter of conditions.indenters) {
        const leap = indenter.checkMove(this.solution.parameters, equations.parameters);
        if (leap) return leap;
      }
      const gap = conditions.gap(stage, to, values);
      if (!(gap instanceof Float64Array)) return gap;
      const limits = {
        tolerance,
        maxIterations,
        leastScale: Math.max(peakForce[0], model.leastForce ?? 0),
        valueSize: model.valueSize,
        isConvex: model.isConvex,
      };
      return model.solveStep?.(equations, gap, limits, step) ?? newton(equations, gap, limits);
    };

    if (stage.start === 0) {
      if (model.settlesFirst) {
        const result = equilibrate(0, 0);
        const fault = 'text' in result ? result : result.fault;
        if (fault) throw new SolveError(`The state at t = 0 has no equilibrium: ${fault.text}.`);
        outputs.emit({ type: 'step', time: 0, accepted: true });
        history.set(latest);
        this.solution = { ...this.solution, values: values.slice(), history: history.slice() };
        state = model.toState(this.solution);
      }
      record();
      emitFrame();
    }

    const measureRate = (length: number): void => {
      const before = this.solution.values;
      for (let k = 0; k < rate.length; k++) rate[k] = (values[k] - before[k]) / length;
    };

    const attempt = (from: number, to: number): Fault | undefined => {
      const result = equilibrate(from, to);
      if ('text' in result) return result;
      last = result;
      if (last.fault) return last.fault;
      const { parameters } = equations;
      const after = { ...this.solution, time: to, parameters, values, forces, history: latest };
      const verdict = model.judge?.({ before: this.solution, after, iterations: last.iterations });
      if (typeof verdict === 'object') return verdict;
      growth = verdict ?? 1;
      history.set(latest);
      if (!schedule.replays) measureRate(to - from);
      [peakForce[0], lastStep[0]] = [last.scale, to - from];
      return undefined;
    };

    const commit = async (time: number): Promise<string> => {
      // A replay meets every step, so its checkpoints can do without the rate.
      if (schedule.replays) measureRate(lastStep[0]);
      const parameters = conditions.parametersAt(stage, time);
      this.solution = {
        time,
        parameters,
        values: values.slice(),
        history: history.slice(),
        forces: forces.slice(),
        supports: [...conditions.supports],
        indenters: conditions.indenters,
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
      record();
      await options.onStep?.(state);
      const { iterations = 0, residual = 0, method } = last ?? {};
      const count = iterations === 1 ? '1 iteration' : `${iterations} iterations`;
      return `${count}${method ? ` (${method})` : ''}, residual ${residual.toExponential(1)}`;
    };

    const advise = (fault: Fault): string =>
      fault.isBadNumber
        ? 'Look in its formula for a root, logarithm or division that leaves its range.'
        : model.advice;
    const remembered: ModelState = history.length > 0 ? { history } : {};
    await march(
      {
        state: {
          ...model.state,
          ...model.lasting,
          ...remembered,
          values,
          forces,
          ...(!schedule.replays && { rate }),
          peakForce,
          isUnstable,
          lastStep,
        },
        lasting: Object.keys(model.lasting ?? {}),
        attempt(from, to) {
          const fault = attempt(from, to);
          if (fault) model.onRejection?.(from, to);
          return fault;
        },
        growth: () => growth,
        isOver: () => options.stopWhen?.(state) ?? false,
        commit,
        emitFrame,
        advise,
      },
      { ...schedule, adaptive: model.adaptive },
    );
    return state;
  }
}
