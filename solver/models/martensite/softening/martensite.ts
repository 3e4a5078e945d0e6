import { brief, InputError, requireFinite, requireKnownKeys } from '../../../errors.ts';
import { ruleFor } from '../../../fem/quadrature.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { outputs } from '../../../run/outputs.ts';
import { newton } from '../../../stepping/newton.ts';
import { endOfStage, SOLVE_OPTIONS, type SolveOptions } from '../../../stepping/staged-problem.ts';
import { GRAIN_OPTIONS } from '../../crystal/grains.ts';
import { Transforming } from '../transforming.ts';
import { type Body, BODY_OPTIONS, buildBody, type SofteningOptions } from './body.ts';
import { descending } from './descent.ts';
import { gibbsEnergy, type GibbsOptions } from './gibbs.ts';
import { coefficientSurvey, stepLimits, type StepLimits, warnOfMaterial } from './limits.ts';
import { MATERIAL_OPTIONS } from './material.ts';
import { SofteningState } from './state.ts';

/** The default step, as a share of the longest that is convex and stable. */
const SAFE_SHARE = 0.8;
const [FEWEST_STEPS, MOST_STEPS] = [20, 20_000];

function chooseSteps(duration: number, { convex, stable }: StepLimits, given?: number): number {
  const safe = SAFE_SHARE * Math.min(convex, stable);
  const steps = given ?? Math.max(FEWEST_STEPS, Math.ceil(duration / safe));
  if (given === undefined && steps > MOST_STEPS)
    throw new InputError(
      `This stage needs ${steps} steps of the safe length ${brief(safe)}. Load faster, or give steps.`,
    );
  if (duration / steps > stable)
    outputs.warn(
      `With alpha below 0.5, steps longer than ${brief(stable)} may be unstable, and these take ${brief(duration / steps)}.`,
    );
  else if (duration / steps > convex)
    outputs.warn(
      `Steps longer than ${brief(convex)} may have several solutions, and these take ${brief(duration / steps)}. ` +
        'Each ends in a minimum of the energy, but the pattern depends on the mesh and the steps.',
    );
  return steps;
}

/**
 * A body that transforms by the softening law, with its supports and loads. Each call of `solve` is
 * a stage. A value that does not mention `t` grows linearly over its stage and then stays.
 */
export class SofteningMartensite extends Transforming<Body> {
  private readonly survey = coefficientSurvey(this.body);

  /** @internal */
  constructor(mesh: Mesh, options: SofteningOptions) {
    const temperature = requireFinite('initialTemperature', options.initialTemperature ?? 0);
    super(buildBody(mesh, options), temperature);
    const { space, start, material, term } = this.body;
    const { firstPoint, width, accuracy } = space.history;
    const phaseCount = material.variants.length + 1;
    for (const { type, cells } of term.domain) {
      const pointCount = ruleFor(type, accuracy).length;
      for (const cell of cells) {
        const fractions = start.subarray(cell * phaseCount, (cell + 1) * phaseCount);
        for (let point = firstPoint[cell]; point < firstPoint[cell] + pointCount; point++)
          this.problem.solution.history.set(fractions, point * width);
      }
    }
    warnOfMaterial(this.body, this.survey(this.problem.solution));
  }

  /**
   * The Gibbs energy (15) of a unit of volume that is a mixture of austenite and one variant, against
   * that of austenite under the same stress. The stress is in the lattice's axes.
   * @example const gibbs = plate.gibbsEnergy({ stress: [2, 0] }); chart.add(c, gibbs(c));
   */
  gibbsEnergy(options: GibbsOptions): (fraction: number) => number {
    return gibbsEnergy(this.body, this.survey(this.problem.solution), options);
  }

  /**
   * Solves one stage, and returns its last state. The law depends on rates, so `until` matters.
   * By default the steps are so short that each has one solution.
   * @example const state = await plate.solve({ until: 40 });
   */
  async solve(options: SolveOptions<SofteningState> = {}): Promise<SofteningState> {
    requireKnownKeys('solve', options, SOLVE_OPTIONS);
    const { body, problem } = this;
    const { law, term, formulas } = body;
    this.requireSupported();
    const { time } = problem.solution;
    const duration = endOfStage(time, options.until) - time;
    const limits = stepLimits(body, this.survey(problem.solution));
    // One cell under a given strain is a material point, which cannot form a pattern.
    const isPoint =
      body.mesh.topology.bodyCells.length === 1 && problem.conditions.loadTerms.length === 0;
    const steps = chooseSteps(
      duration,
      isPoint ? { ...limits, convex: Infinity } : limits,
      options.steps,
    );
    outputs.usesMethod('martensite-softening');
    outputs.view({ field: 'martensite', warp: 1 }, true);
    return problem.solve(
      {
        terms: [term],
        saddlePoint: false,
        valueSize: 0,
        settlesFirst: true,
        isConvex: true,
        advice: 'Try more steps, or more iterations with maxIterations.',
        toState: (solution) => new SofteningState(body, solution),
        frameFields: (state) => state.frameFields(this.temperatures.isGiven),
        record: (state) => outputs.isRecording && state.record(),
        prepare: (step) => {
          this.temperatures.prepare(step);
          this.survey({ values: step.values, parameters: new Map([[formulas.time, step.to]]) });
          law.step = step.to - step.from;
          return undefined;
        },
        solveStep: (equations, gap, own) => newton(descending(equations, law), gap, own),
      },
      // The tangent's soft modes are 1e-5 of the elastic ones, too much for an iterative solver.
      { solver: 'direct', maxIterations: 200, cutBacks: 16, ...options, steps },
    );
  }
}

/**
 * Austenite and any number of martensite variants at small strain, which separate into plates
 * because the law softens (Idesman, Levitas, Preston and Cho, 2005).
 * @example
 * const plate = softeningMartensite(mesh, {
 *   elasticity: { young: 2e5, poisson: 0.3 },
 *   variants: [[0.1, -0.1], [-0.1, 0.1]],
 *   interaction: 0.1,
 *   threshold: 0.2,
 *   mobility: 10,
 * });
 * await plate.fix('x0').move('x1', { x: 0.06, y: 0 }).solve({ until: 40 });
 */
export function softeningMartensite(mesh: Mesh, options: SofteningOptions): SofteningMartensite {
  requireKnownKeys('softeningMartensite', options, [
    ...MATERIAL_OPTIONS,
    ...GRAIN_OPTIONS,
    ...BODY_OPTIONS,
  ]);
  return new SofteningMartensite(mesh, options);
}
