/** Ductile phase-field fracture of crystals, after De Lorenzis, McBride and Reddy (2016). */
import {
  InputError,
  requireChoice,
  requireCount,
  requireKnownKeys,
  requirePositive,
} from '../../../errors.ts';
import type { Equations, Fault } from '../../../fem/equations.ts';
import { maximumNorm } from '../../../linalg/vector.ts';
import { diagonalOf } from '../../../mesh/mesh-data.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { outputs } from '../../../run/outputs.ts';
import { curve } from '../../../run/reporting.ts';
import { newton, type NewtonOptions, type NewtonResult } from '../../../stepping/newton.ts';
import { cutBacksOf } from '../../../stepping/options.ts';
import type { Solution, SolveOptions, Trial } from '../../../stepping/stage-model.ts';
import { endOfStage, SOLVE_OPTIONS } from '../../../stepping/staged-problem.ts';
import { LoadedBody } from '../../solid/loaded-body.ts';
import { type CrystalBody, crystalBody, writeStart } from './body.ts';
import type { CrystalFractureOptions } from './options.ts';
import { crystalFields, recordCharts, warnOfLimits } from './recording.ts';
import { StaggeredScheme } from './staggered.ts';
import { CrystalState } from './state.ts';

const SCHEMES = ['auto', 'monolithic', 'staggered'] as const;

export interface CrystalSolveOptions extends SolveOptions<CrystalState> {
  /**
   * `'monolithic'` is Newton's method on all fields, and `'staggered'` solves for the displacement
   * and for s in turn. The default, `'auto'`, is monolithic, and staggered where that still fails
   * in a step that has been halved three times.
   */
  scheme?: (typeof SCHEMES)[number];
  /** The largest change of s in a staggered pass that counts as none. The default is 1e-4. */
  passTolerance?: number;
  /**
   * Chooses the steps so that the degradation changes by about this much in each, at most. `steps`
   * then sets the longest step, and `cutBacks` the shortest.
   */
  largestChange?: number;
}

const HALVINGS_BEFORE_FALLBACK = 3;
/** A step after one with more Newton iterations than this does not grow. */
const EASY_ITERATIONS = 8;
/** A part that moves this many times the body's size and its supports' motion has come off. */
const RUNAWAY = 10;
/** Step lengths are differences of times, and so are compared with some slack. */
const SLACK = 1.001;

/** The plan of one stage, with its defaults. */
interface Plan {
  readonly scheme: (typeof SCHEMES)[number];
  readonly passTolerance: number;
  readonly largestChange?: number;
  readonly longestStep: number;
  readonly shortestStep: number;
}

/** A crystal with its supports and loads. Each call of `solve` is a stage, as for `solid`. */
export class CrystalFracture extends LoadedBody<CrystalBody> {
  /** What the driver saves beside the fields. */
  private readonly tally: Record<'peaks' | 'leastIntegrity' | 'healing' | 'effort', Float64Array>;
  private staggered?: StaggeredScheme;
  private hasFallenBack = false;

  /** @internal */
  constructor(mesh: Mesh, options: CrystalFractureOptions) {
    super(crystalBody(mesh, options));
    const { body, problem } = this;
    writeStart(body, options, problem.solution);
    for (const region of options.cracks ?? [])
      problem.conditions.support(region, body.integrity, 0, undefined);
    this.tally = {
      peaks: new Float64Array(3 * body.mesh.regionNames.length),
      leastIntegrity: body.space.valuesOf(body.integrity, problem.solution.values).slice(),
      healing: new Float64Array(1),
      effort: new Float64Array(2),
    };
  }

  /**
   * Solves one stage, and returns its last state. Slip is viscous, so the stage's length matters.
   * @example const state = await crystal.solve({ until: 1, steps: 50, largestChange: 0.1 });
   */
  async solve(options: CrystalSolveOptions = {}): Promise<CrystalState> {
    const { body, problem, tally } = this;
    const { space, crystal, cellSize } = body;
    const { plan, common } = this.planOf(options);
    this.requireSupported();
    outputs.usesMethod('crystal-fracture');
    outputs.view({ field: 'degradation' }, true);
    const firstStep = Math.max(plan.shortestStep, plan.longestStep / 4);
    try {
      const state = await problem.solve(
        {
          terms: body.parts,
          saddlePoint: body.isMixed,
          valueSize: 0,
          // A body that is unloaded, or has broken, is measured against a share of a cell's strength.
          leastForce: 1e-3 * Math.min(...crystal.yieldStresses) * cellSize ** (space.dimension - 1),
          advice:
            "A crack may be running under a load that the body cannot carry. Prescribe the motion, add some viscosity, or take the scheme 'auto'.",
          state: tally,
          adaptive: plan.largestChange ? { ...plan, firstStep } : undefined,
          prepare: ({ from, to }) => new Map([[body.duration, to - from]]),
          solveStep: (equations, gap, limits, { from, to }) =>
            this.solveStep(plan, to - from, equations, gap, limits),
          judge: (trial) => this.judge(plan, trial),
          toState: (solution) =>
            new CrystalState(body, solution, {
              peaks: tally.peaks.slice(),
              healing: tally.healing[0],
            }),
          frameFields: (own) => crystalFields(body, own),
          record(own) {
            if (!outputs.isRecording) return;
            recordCharts(own, problem.conditions.supports);
            const [iterations, length] = tally.effort;
            if (length === 0) return;
            curve('Iterations', { x: 't', y: 'Iterations or passes' }).add(own.time, iterations);
            curve('Steps', { x: 't', y: 'Step length', log: 'y' }).add(own.time, length);
          },
        },
        common,
      );
      warnOfLimits(body, state, problem.solution);
      return state;
    } finally {
      this.staggered?.dispose();
      this.staggered = undefined;
    }
  }

  private planOf(options: CrystalSolveOptions): { plan: Plan; common: SolveOptions<CrystalState> } {
    const own = ['scheme', 'passTolerance', 'largestChange'];
    requireKnownKeys('solve', options, [...SOLVE_OPTIONS, ...own]);
    const { scheme = 'auto', passTolerance = 1e-4, largestChange, ...common } = options;
    const { time } = this.problem.solution;
    const span = endOfStage(time, common.until) - time;
    const longestStep = span / requireCount('steps', common.steps ?? 1);
    if (largestChange !== undefined && requirePositive('largestChange', largestChange) > 1)
      throw new InputError('largestChange is a change of the degradation, and so at most 1.');
    const plan = {
      scheme: requireChoice('scheme', scheme, SCHEMES),
      passTolerance: requirePositive('passTolerance', passTolerance),
      largestChange,
      longestStep,
      shortestStep: longestStep / 2 ** cutBacksOf(common, 10),
    };
    return { plan, common };
  }

  private solveStep(
    { scheme, passTolerance, longestStep, shortestStep }: Plan,
    duration: number,
    equations: Equations,
    gap: Float64Array,
    limits: NewtonOptions,
  ): NewtonResult {
    this.hasFallenBack = false;
    if (scheme !== 'staggered') {
      const start = equations.values.slice();
      const result = newton(equations, gap.slice(), limits);
      const short = Math.max(shortestStep, longestStep / 2 ** HALVINGS_BEFORE_FALLBACK);
      if (!result.fault || scheme === 'monolithic' || duration > SLACK * short) return result;
      equations.values.set(start);
      equations.latest.set(equations.history);
      this.hasFallenBack = true;
    }
    this.staggered ??= new StaggeredScheme(this.body, this.problem.conditions, passTolerance);
    return this.staggered.solve(equations, gap, limits);
  }

  private judge({ largestChange, shortestStep }: Plan, trial: Trial): Fault | number {
    const { before, after, iterations } = trial;
    if (this.hasComeApart(after)) return { text: 'the load tears a part of the crystal off' };
    const duration = after.time - before.time;
    this.tally.effort.set([iterations, duration]);
    this.updateTally(after);
    if (!largestChange) return 1;
    const { old, width } = this.body.space.history;
    let change = 0;
    for (let k = old.indexOf(this.body.remembered('g')); k < after.history.length; k += width)
      change = Math.max(change, Math.abs(after.history[k] - before.history[k]));
    // A crack that jumps does so in a step of any length.
    const mayJump = this.hasFallenBack || duration < 2 * SLACK * shortestStep;
    if (change > 2 * largestChange && !mayJump)
      return { text: `the degradation changes by ${change.toPrecision(2)}` };
    const most = iterations > EASY_ITERATIONS && !this.hasFallenBack ? 1 : 2;
    return Math.max(0.5, Math.min(most, largestChange / change));
  }

  /** The residual stiffness of a crack balances any load, at an absurd opening. */
  private hasComeApart({ values }: Solution): boolean {
    const { mesh, space } = this.body;
    let prescribed = 0;
    for (const { indices } of this.problem.conditions.supports)
      for (const index of indices) prescribed = Math.max(prescribed, Math.abs(values[index]));
    const largest = maximumNorm(space.valuesOf(space.fields[0], values));
    return largest > RUNAWAY * (diagonalOf(mesh.boundingBox) + prescribed);
  }

  private updateTally({ values, forces }: Solution): void {
    const { mesh, space, integrity } = this.body;
    const { peaks, leastIntegrity, healing } = this.tally;
    for (const { region, field, component, indices } of this.problem.conditions.supports) {
      const place = 3 * mesh.regionNames.indexOf(region) + component;
      const force = indices.reduce((sum, index) => sum + forces[index], 0);
      if (field !== integrity && Math.abs(force) > Math.abs(peaks[place])) peaks[place] = force;
    }
    space.valuesOf(integrity, values).forEach((s, node) => {
      healing[0] = Math.max(healing[0], s - leastIntegrity[node]);
      leastIntegrity[node] = Math.min(leastIntegrity[node], s);
    });
  }
}

/**
 * A crystal or polycrystal that slips, and tears where it has slipped.
 * @example
 * const crystal = crystalFracture(mesh, {
 *   elasticity: { c11: 168.4e3, c12: 121.4e3, c44: 75.4e3 }, orientation: 10,
 *   yieldStress: 345, exponent: 10, flowRate: 250,
 *   toughness: 9.31, length: 0.2, criticalSlip: 0.1, viscosity: 50,
 * });
 * await crystal.fix('y0').move('y1', { y: '1.2 * t' }).solve({ steps: 50, largestChange: 0.1 });
 */
export function crystalFracture(mesh: Mesh, options: CrystalFractureOptions): CrystalFracture {
  return new CrystalFracture(mesh, options);
}
