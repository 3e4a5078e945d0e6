/** Stages of a body whose order parameters are kept at the quadrature points. */
import {
  brief,
  InputError,
  requireCount,
  requireKnownKeys,
  requirePositive,
} from '../../errors.ts';
import type { Equations, Fault } from '../../fem/equations.ts';
import type { Space } from '../../fem/space.ts';
import { outputs } from '../../run/outputs.ts';
import { newton, type NewtonOptions, type NewtonResult } from '../../stepping/newton.ts';
import { cutBacksOf, requireBoolean } from '../../stepping/options.ts';
import type { Solution, SolveOptions, StageModel, Trial } from '../../stepping/stage-model.ts';
import { endOfStage, SOLVE_OPTIONS } from '../../stepping/staged-problem.ts';
import { type DeformableBody, LoadedBody } from '../solid/loaded-body.ts';

export interface EvolutionOptions<State> extends SolveOptions<State> {
  /** The least number of steps, by default 20. They shorten by themselves where they must. */
  steps?: number;
  /** The length of the first step. By default it is the longest, unless there are nuclei. */
  firstStep?: number;
  /** The most that an order parameter may change in one step. The default is 0.5. */
  largestChange?: number;
  /**
   * Shortens each step until its potential is convex along the way. Long steps can otherwise keep an
   * unstable pattern, or leave it to the wrong side. It costs a factorisation in every iteration.
   */
  stable?: boolean;
  /** On the residual, relative to the largest forces so far. The default is 1e-6. */
  tolerance?: number;
  /** How often the longest step may be halved. The default is 24. */
  cutBacks?: number;
  /** Keeps a frame only at every n-th step. With 0 it keeps none, nor the model's charts. */
  saveEvery?: number;
}

/**
 * The space's second field is the nodal order field, χ or η. It holds fractions times `cellSize`,
 * so that all residuals are forces. The history of each point begins with η.
 */
export interface OrderedBody extends DeformableBody {
  readonly cellSize: number;
  /** The height of the energy barrier, 4γ/(πℓ). */
  readonly barrier: number;
  /** Whether the nodal values of a step minimise a potential. */
  readonly isMinimum: boolean;
}

/** How the evolution has gone up to a state. */
export interface Course {
  /** The largest |dη/dt| in the last step. */
  readonly rate: number;
  /** The accepted steps of all stages, and their Newton iterations. */
  readonly steps: number;
  readonly iterations: number;
}

/** What a model says about a stage. */
export interface Evolution<State> extends Pick<
  StageModel<State>,
  'terms' | 'advice' | 'frameFields' | 'state'
> {
  /** How long a start that is far from equilibrium takes to move. It bounds the very first step. */
  readonly startTime?: number;
  toState(solution: Solution, course: Course): State;
  record(state: State): void;
  parametersOf(from: number, to: number): Solution['parameters'];
}

/** Steps that take more Newton iterations than this shrink, and others grow. */
const WANTED_ITERATIONS = 9;

function largestChangeOf({ history, fields }: Space, { before, after }: Trial): number {
  let largest = 0;
  for (let first = 0; first < history.length; first += history.width) {
    for (let k = first; k < first + fields[1].components; k++)
      largest = Math.max(largest, Math.abs(after.history[k] - before.history[k]));
  }
  return largest;
}

/** Keeps the extrapolated start of a step from carrying the order field beyond its bounds. */
function limitForecast(
  { space, cellSize }: OrderedBody,
  last: Solution,
  values: Float64Array,
): void {
  const order = space.fields[1];
  const [before, ahead] = [last.values, values].map((own) => space.valuesOf(order, own));
  for (let first = 0; first < ahead.length; first += order.components) {
    let [sumBefore, sum] = [0, 0];
    for (let k = first; k < first + order.components; k++) {
      ahead[k] = Math.max(ahead[k], Math.min(0, before[k]));
      sumBefore += before[k];
      sum += ahead[k];
    }
    const room = Math.max(cellSize, sumBefore);
    if (sum > room) for (let k = first; k < first + order.components; k++) ahead[k] *= room / sum;
  }
}

function solveForMinimum(
  equations: Equations,
  gap: Float64Array,
  limits: NewtonOptions,
): NewtonResult {
  const inspectTangent = (): Fault | undefined =>
    equations.solver.countNegativeEigenvalues() > 0
      ? { text: 'the step passes over an instability' }
      : undefined;
  return newton(equations, gap, { ...limits, inspectTangent });
}

/** Warns of a mesh too coarse for interfaces whose width is πℓ. */
export function warnOfCoarseMesh(cellSize: number, interfaceLength: number): void {
  if (cellSize <= 1.001 * interfaceLength) return;
  outputs.warn(
    `The cells, of size ${brief(cellSize)}, are larger than the interface length ${brief(interfaceLength)}. ` +
      'Interfaces will stick to the mesh and have too much energy. Refine it, or lengthen them.',
  );
}

/** A loaded body with a phase field, solved monolithically in steps that adapt to it. */
export abstract class EvolvingBody<Body extends OrderedBody> extends LoadedBody<Body> {
  /** The numbers of `Course`, which the driver rolls back and saves. */
  private readonly course = new Float64Array(3);

  protected evolve<State>(model: Evolution<State>, given: EvolutionOptions<State>): Promise<State> {
    const { body, problem, course } = this;
    requireKnownKeys('solve', given, [...SOLVE_OPTIONS, 'firstStep', 'largestChange', 'stable']);
    const { largestChange = 0.5, steps = 20, firstStep, stable = false, ...options } = given;
    requirePositive('largestChange', largestChange);
    if (requireBoolean('stable', stable) && !body.isMinimum)
      throw new InputError(
        'stable needs steps that minimise a potential: no slip, and no nodal multipliers.',
      );
    const start = problem.solution.time;
    const longestStep = (endOfStage(start, given.until) - start) / requireCount('steps', steps);
    const cautious = (start === 0 && model.startTime) || Infinity;
    const halvings = cutBacksOf(given, 24);
    const stage: StageModel<State> = {
      ...model,
      // Nucleation makes the tangent indefinite.
      saddlePoint: true,
      // Not quite convex, but a search by the slope copes with kinks far better than one by the residual.
      isConvex: body.space.fields.length === 2,
      solveStep: stable ? solveForMinimum : undefined,
      settlesFirst: true,
      valueSize: body.cellSize,
      leastForce: body.barrier * body.cellSize ** (body.mesh.dimension - 1),
      state: { ...model.state, course },
      adaptive: {
        firstStep: requirePositive('firstStep', firstStep ?? Math.min(longestStep, cautious)),
        longestStep,
        shortestStep: Math.min(longestStep, cautious) / 2 ** halvings,
      },
      toState: (solution) =>
        model.toState(solution, { rate: course[0], steps: course[1], iterations: course[2] }),
      record(state) {
        if (outputs.isRecording && options.saveEvery !== 0) model.record(state);
      },
      prepare({ from, to, values }) {
        limitForecast(body, problem.solution, values);
        return model.parametersOf(from, to);
      },
      judge(trial) {
        const { before, after, iterations } = trial;
        const change = largestChangeOf(body.space, trial);
        if (change > largestChange)
          return { text: `an order parameter changes by ${brief(change)} in one step` };
        course.set([change / (after.time - before.time), course[1] + 1, course[2] + iterations]);
        const byEffort = Math.sqrt(WANTED_ITERATIONS / Math.max(iterations, 1));
        return Math.max(0.5, Math.min(2, byEffort, (0.7 * largestChange) / change));
      },
    };
    return problem.solve(stage, { ...options, tolerance: options.tolerance ?? 1e-6 });
  }
}
