/** A plastic solid whose load steps are chosen by a bound on their error. */
import {
  brief,
  InputError,
  requireCount,
  requireKnownKeys,
  requirePositive,
  requireWithin,
} from '../../../errors.ts';
import type { Fault } from '../../../fem/equations.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import type { CurveEvent } from '../../../run/events.ts';
import { scalarField } from '../../../run/frame-fields.ts';
import { outputs } from '../../../run/outputs.ts';
import { table } from '../../../run/reporting.ts';
import { type ShownOptions, showsOf } from '../../../stepping/options.ts';
import type { Solution, SolveOptions, StageModel, Trial } from '../../../stepping/stage-model.ts';
import { endOfStage, SOLVE_OPTIONS } from '../../../stepping/staged-problem.ts';
import type { Body, SolidOptions } from '../../solid/body.ts';
import { Solid, SOLID_OPTIONS } from '../../solid/solid.ts';
import { SolidState } from '../../solid/state.ts';
import { lawOf } from '../von-mises.ts';
import { dataTerms, ErrorAccount, indicatorRate, type SteppingError } from './error-account.ts';
import { Hypotheses } from './hypotheses.ts';
import { Indicator } from './indicator.ts';
import { LoadNorm } from './load-norm.ts';

export interface AdaptiveSolveOptions
  extends Omit<SolveOptions<AdaptiveState>, 'cutBacks'>, Pick<ShownOptions, 'shows'> {
  /** ε_max: a step whose indicator is larger is halved. Its unit is energy over time. */
  indicatorLimit?: number;
  /** Or else, the relative bound to stay below. With no limit and no steps given, it is 0.01. */
  errorTolerance?: number;
  /** By default, a 16th of the stage. Without a limit or a tolerance, all steps have this length. */
  firstStep?: number;
  /** A step doubles after an indicator below this share of the limit. The default is 1. */
  theta?: number;
  /** The default is 10⁻¹² of the stage. */
  shortestStep?: number;
  longestStep?: number;
}

const OWN_OPTIONS = [
  'indicatorLimit',
  'errorTolerance',
  'firstStep',
  'theta',
  'shortestStep',
  'longestStep',
  'shows',
];

const TINY_STEP = 1e-4;

/** A solid's state, with the error of the steps that led to it. */
export class AdaptiveState extends SolidState {
  readonly error: SteppingError;

  /** @internal */
  constructor(body: Body, solution: Solution, error: SteppingError) {
    super(body, solution);
    this.error = error;
  }
}

interface Control {
  /** The limit on the indicator, given the largest squared norm so far. Undefined for equal steps. */
  readonly limitAt?: (squaredNorm: number) => number;
  readonly theta: number;
  readonly charts: boolean;
}

function chartPoint(chart: string, series: string, x: number, y: number): void {
  const styles: Record<string, CurveEvent['style']> = { rejected: 'dots', limit: 'dashed' };
  const labels = { chart, xLabel: 't', yLabel: chart, log: 'y' } as const;
  if (y > 0 && y < Infinity)
    outputs.emit({ type: 'curve', ...labels, series, style: styles[series], x: [x], y: [y] });
}

export class AdaptivePlasticity extends Solid {
  private readonly account = new ErrorAccount();
  private readonly indicator = new Indicator(this.body);
  private readonly hypotheses = new Hypotheses(this.body);
  private readonly densities = new Float64Array(this.body.mesh.topology.bodyCells.length);
  private readonly cautiousSteps = new Float64Array(1);

  /** @internal */
  constructor(mesh: Mesh, options: SolidOptions) {
    super(mesh, options);
    const materials = this.body.parts.map(({ material }) => material);
    const fits = materials.every(
      (material) => lawOf(material) || (material.strain === 'small' && !material.inelasticity),
    );
    if (!fits || !materials.some(lawOf))
      throw new InputError(
        'adaptivePlasticity needs a material from vonMises or primalPlasticity. Others must be elastic at small strain.',
      );
  }

  /**
   * Solves one stage. With `steps` or `firstStep` alone, steps are equal and their error is only measured.
   * @example const { error } = await body.solve({ until: 16, errorTolerance: 0.01 });
   */
  override async solve(options: AdaptiveSolveOptions = {}): Promise<AdaptiveState> {
    const common = SOLVE_OPTIONS.filter((key) => key !== 'cutBacks');
    requireKnownKeys('solve', options, [...common, ...OWN_OPTIONS]);
    const { body, problem, account, hypotheses } = this;
    const { time: start, values: startValues } = problem.solution;
    const end = endOfStage(start, options.until);
    const { steps = 16, shortestStep = 1e-12 * (end - start), longestStep } = options;
    const firstStep = options.firstStep ?? (end - start) / requireCount('steps', steps);
    outputs.usesMethod('plasticity-adaptive');
    outputs.view({ field: 'plastic strain' }, true);
    const plain = this.stageModel();
    const stage = { start, end, startValues };
    const loads = new LoadNorm(body, problem.conditions, stage);
    try {
      const wasProved = start === 0 || !hypotheses.broken;
      if (outputs.host.start) hypotheses.broken ??= 'the run starts from the state of another';
      const landings = hypotheses.admit(problem.conditions, stage, loads);
      const control = this.readControl(options, end, loads.isCurved);
      if (hypotheses.broken && wasProved)
        outputs.warn(`The indicator is measured, but gives no error bound: ${hypotheses.broken}.`);
      if (!hypotheses.broken) {
        const rate = indicatorRate(loads, [start, ...landings, end]);
        account.indicatorRate = Math.max(account.indicatorRate, rate);
      }
      const model: StageModel<AdaptiveState> = {
        ...plain,
        state: { errorSums: account.sums, densities: this.densities },
        lasting: { rejections: account.rejections, cautiousSteps: this.cautiousSteps },
        adaptive: {
          firstStep: requirePositive('firstStep', firstStep),
          shortestStep: requirePositive('shortestStep', shortestStep),
          longestStep: control.limitAt
            ? requirePositive('longestStep', longestStep ?? end - start)
            : firstStep,
          landings,
        },
        judge: (trial) => this.judge(trial, loads, control),
        onRejection(from, to) {
          account.rejections[0]++;
          if (control.charts) chartPoint('Step length', 'rejected', to, to - from);
        },
        toState: (solution) =>
          new AdaptiveState(body, solution, account.summary(solution.time, !hypotheses.broken)),
        frameFields: (state) => [
          ...plain.frameFields(state),
          scalarField('error indicator', this.densities.slice(), 'cell'),
        ],
        record: control.charts ? plain.record : undefined,
      };
      const rest = Object.entries(options).filter(([key]) => !OWN_OPTIONS.includes(key));
      const state = await this.solveStage(model, {
        ...Object.fromEntries(rest),
        ...(showsOf(options) !== 'all' && { saveEvery: 0 }),
      });
      hypotheses.leave(loads.at(state.time));
      reportError(state, control.charts);
      return state;
    } finally {
      loads.dispose();
    }
  }

  private readControl(options: AdaptiveSolveOptions, end: number, isCurved: boolean): Control {
    const { indicatorLimit, errorTolerance, steps, firstStep } = options;
    const charts = showsOf(options) !== 'nothing';
    const theta = requireWithin('theta', options.theta ?? 1, 0, 1);
    if (indicatorLimit !== undefined && errorTolerance !== undefined)
      throw new InputError('Give either indicatorLimit or errorTolerance.');
    if (indicatorLimit !== undefined) {
      requirePositive('indicatorLimit', indicatorLimit);
      return { theta, charts, limitAt: () => indicatorLimit };
    }
    if (errorTolerance === undefined && (steps ?? firstStep) !== undefined)
      return { theta, charts };
    // The bound is 2 Σ τ·ε, or for curved loads a little more than 8 Σ τ·ε′.
    const share = requirePositive('errorTolerance', errorTolerance ?? 0.01) ** 2;
    return { theta, charts, limitAt: (norm) => (share * norm) / ((isCurved ? 9 : 2) * end) };
  }

  /** Algorithm 1, with the indicator ε′ of Remark 1 where the load is curved. */
  private judge({ before, after }: Trial, loads: LoadNorm, control: Control): Fault | number {
    const { account, densities, hypotheses } = this;
    const length = after.time - before.time;
    const indicator = this.indicator.measure(before, after, densities) / length;
    densities.forEach((density, k) => (densities[k] = density / length));
    const data = hypotheses.broken
      ? { curvature: 0, interpolation: 0 }
      : dataTerms(loads, before.time, after.time);
    const squaredNorm = 2 * new SolidState(this.body, after).energy;
    const total = indicator + loads.stage.end * length ** 2 * data.curvature;
    const limit = control.limitAt?.(Math.max(squaredNorm, account.peak)) ?? Infinity;
    const isAccepted = total <= limit;
    if (control.charts) {
      chartPoint('Error indicator', isAccepted ? 'accepted' : 'rejected', after.time, total);
      if (isAccepted) chartPoint('Error indicator', 'limit', after.time, limit);
      if (isAccepted) chartPoint('Step length', 'accepted', after.time, length);
    }
    const isCautious = !isAccepted && indicator <= limit && length < TINY_STEP * loads.stage.end;
    if (isCautious && this.cautiousSteps[0]++ === 0)
      outputs.warn(
        "The load's curvature in time forces tiny steps, since its share of the bound is very cautious. " +
          'Give the load as a table, with interpolate(t, rows): loads that are straight in each step have no such share.',
      );
    if (!isAccepted)
      return { text: `the error indicator, ${brief(total)}, is above ${brief(limit)}` };
    account.add({ length, indicator, squaredNorm, ...data });
    return !control.limitAt || total <= control.theta * limit ? 2 : 1;
  }
}

function reportError({ time, error }: AdaptiveState, asTable: boolean): void {
  const { steps, solves, etaSquared, bound, relativeBound } = error;
  const verdict = Number.isFinite(bound)
    ? `The squared error is at most ${brief(bound)}: in the energy norm, ${brief(100 * relativeBound)} % of the solution.`
    : 'No error bound is proved.';
  outputs.log(`${steps} steps in ${solves} solves, η² = ${brief(etaSquared)}. ${verdict}`);
  if (!asTable) return;
  const proved = (value: number): number | string => (Number.isFinite(value) ? value : 'none');
  table('Error of the time steps', [
    {
      t: time,
      steps,
      solves,
      'η²': etaSquared,
      'bound on the squared error': proved(bound),
      'relative bound': proved(relativeBound),
    },
  ]);
}

/**
 * A solid of von Mises materials that chooses its own load steps, and bounds their error.
 * @example
 * const plate = adaptivePlasticity(mesh, { material: steel }).fix('x0').traction('x1', { x: 200 });
 * const { error } = await plate.solve({ errorTolerance: 0.01 });
 */
export function adaptivePlasticity(
  mesh: Mesh,
  options: Omit<SolidOptions, 'lockingFree'>,
): AdaptivePlasticity {
  const keys = SOLID_OPTIONS.filter((key) => key !== 'lockingFree');
  requireKnownKeys('adaptivePlasticity', options, keys);
  return new AdaptivePlasticity(mesh, options);
}
