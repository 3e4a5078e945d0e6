/** Runs one of the iterations on a discrete problem, through the driver. */
import {
  brief,
  requireChoice,
  requireCount,
  requirePositive,
  requireWithin,
  SolveError,
} from '../../../errors.ts';
import { outputs } from '../../../run/outputs.ts';
import { curve } from '../../../run/reporting.ts';
import { march } from '../../../stepping/driver.ts';
import type { StepRange } from './admm.ts';
import type { Discretisation, VariationProblem } from './discretisation.ts';
import { admm, gradientFlow, type Iteration, primalDual, type Workspace } from './iterations.ts';
import { NormalEquations } from './operator.ts';

const SOLVERS = ['admm', 'primalDual', 'flow'] as const;
export const DEFAULT_TOLERANCE = 1e-4;

export interface IterationOptions {
  /** The default is `'admm'`. */
  solver?: (typeof SOLVERS)[number];
  /** The step τ, or for ADMM its first value. The default suits the mesh and the data. */
  step?: number;
  /** ADMM halves its step down to this. */
  shortestStep?: number;
  /** The ε of the flow's modulus √(|∇z|² + ε²). The default is the mesh size h, in the problem's own units. */
  smoothing?: number;
  /** The s of the primal-dual metric, from 0 for L² to 1 for H¹. The default is 1/2. */
  metric?: number;
  /** On the norm of the stopping test, made dimensionless. The default is 1e-4. */
  tolerance?: number;
  /** The default is 20,000. */
  maxIterations?: number;
}

export const ITERATION_OPTIONS = [
  'solver',
  'step',
  'shortestStep',
  'smoothing',
  'metric',
  'tolerance',
  'maxIterations',
];

/** The terms of the flow's estimate, `energy` + `dissipated` ≤ `start`, for the smoothed functional. */
export interface FlowAccount {
  readonly start: number;
  readonly energy: number;
  readonly dissipated: number;
}

export interface Minimiser {
  readonly unknowns: Float64Array;
  readonly multiplier: Float64Array;
  readonly iterations: number;
  readonly residual: number;
  readonly flow?: FlowAccount;
}

/** A step of the driver, and so a point of the charts, takes this many iterations. */
const BATCH = { admm: 20, primalDual: 20, flow: 2 };

/** ADMM is fastest where its step takes the gradient across a jump to a multiplier of about 1. */
function admmSteps(
  options: IterationOptions,
  { simplices: { volumes, dimension }, units }: VariationProblem,
  isDual: boolean,
): StepRange {
  // The median, since a refined mesh has most of its cells at the jumps.
  const cellSize = volumes.toSorted()[volumes.length >> 1] ** (1 / dimension);
  const slope = units.height / (3 * cellSize);
  const natural = isDual ? 2 * slope : 1 / slope;
  const largest = requirePositive(
    'step',
    options.step ?? 4 * Math.max(natural, options.shortestStep ?? 0),
  );
  const least = requirePositive('shortestStep', options.shortestStep ?? Math.min(natural, largest));
  return { largest, least: requireWithin('shortestStep', least, 0, largest) };
}

/** ∫ |B z| − p · B z, which vanishes when p is a subgradient. In the dual the roles are swapped. */
function complementarityGap({ problem, z }: Workspace, multiplier: Float64Array): number {
  const [{ operator }] = problem.penalties;
  const pair = [operator.apply(z), multiplier];
  const [slope, p] = problem.powers.length > 0 ? pair : pair.reverse();
  return operator.weights.reduce((sum, weight, block) => {
    let product = 0;
    for (let k = block * operator.rows; k < (block + 1) * operator.rows; k++)
      product += slope[k] * p[k];
    const admissible = product / Math.max(1, operator.length(p, block));
    return sum + weight * (operator.length(slope, block) - admissible);
  }, 0);
}

interface Chosen {
  readonly iteration: Iteration;
  /** The size of the stopping test's norm, for a problem of this size. */
  readonly unit: number;
  readonly smoothing?: number;
}

function choose(given: VariationProblem, workspace: Workspace, options: IterationOptions): Chosen {
  const { diameter, volume } = given.simplices;
  const isDual = workspace.problem.powers.length === 0;
  const step = options.step === undefined ? undefined : requirePositive('step', options.step);
  const { length, height } = given.units;
  // The norm of a multiplier, which in the dual problem is a gradient.
  const unit = Math.sqrt(volume) * (isDual ? height / length : 1);
  if (options.solver === 'flow') {
    const natural = (diameter * height) / length ** 2;
    const smoothing = requirePositive('smoothing', options.smoothing ?? natural);
    const iteration = gradientFlow(workspace, (step ?? 1) * height * length, smoothing);
    return { iteration, unit: unit / length, smoothing };
  }
  if (options.solver === 'primalDual') {
    const s = requireWithin('metric', options.metric ?? 0.5, 0, 1);
    const stiffening = s === 0 ? 0 : length ** 2 * (diameter / length) ** ((1 - s) / s);
    // In the dual problem B takes values, and it is the multiplier that is a gradient.
    const own = isDual ? stiffening / length ** 2 : stiffening;
    const units = isDual ? { length: 1, height: length / height } : given.units;
    return { iteration: primalDual(workspace, units, own, step), unit };
  }
  return { iteration: admm(workspace, admmSteps(options, given, isDual)), unit };
}

/** `name` labels this solve's series in the charts. */
export async function minimise(
  name: string,
  given: VariationProblem,
  problem: Discretisation,
  options: IterationOptions,
): Promise<Minimiser> {
  const solver = requireChoice('solver', options.solver ?? 'admm', SOLVERS);
  const tolerance = requirePositive('tolerance', options.tolerance ?? DEFAULT_TOLERANCE);
  const maxIterations = requireCount('maxIterations', options.maxIterations ?? 20_000);
  const z = new Float64Array(problem.coordinates.length / 3);
  const operators = [...problem.squares, ...problem.penalties].map(({ operator }) => operator);
  const system = new NormalEquations(operators, problem.coordinates);
  try {
    const workspace = { problem, z, system };
    const { iteration, unit, smoothing } = choose(given, workspace, options);
    const start = problem.energy(z, smoothing);
    const [count, residual] = [new Float64Array(1), Float64Array.of(Number.MAX_VALUE)];
    const isOver = (): boolean => residual[0] <= tolerance;
    const series = `${name}, ${given.simplices.count} cells, ${solver}`;
    const chart = (y: string, value: number, log?: 'y'): void => {
      if (!log || value > 0)
        curve(`${y} by iteration`, { x: 'Iteration', y, log }).add(count[0], { [series]: value });
    };
    outputs.log(`Minimising on ${series}: ${z.length.toLocaleString('en')} unknowns.`);
    await march(
      {
        state: { ...iteration.state, z, count, residual },
        attempt(_, to) {
          iteration.prepare?.();
          for (; count[0] < Math.round(to) && !isOver(); count[0]++)
            residual[0] = iteration.iterate() / unit;
          if (!Number.isFinite(residual[0])) return { text: 'the iteration has overflowed' };
          return undefined;
        },
        async commit() {
          if (outputs.isRecording) {
            chart('Energy', problem.energy(z));
            chart('Gap', complementarityGap(workspace, iteration.multiplier), 'y');
            chart('Residual', residual[0], 'y');
          }
          return `residual ${residual[0].toExponential(1)} after ${count[0]} iterations`;
        },
        isOver,
        emitFrame: () => undefined,
        advise: () => 'Scale the data, or choose a more moderate step.',
      },
      {
        start: 0,
        end: maxIterations,
        steps: Math.ceil(maxIterations / BATCH[solver]),
        cutBacks: 0,
        saveEvery: Infinity,
      },
    );
    if (!isOver())
      throw new SolveError(
        `The iteration did not converge: after ${count[0]} iterations the residual is ${residual[0].toExponential(1)}, above the tolerance of ${brief(tolerance)}. Raise maxIterations, or change the step or the solver.`,
      );
    const { multiplier, state } = iteration;
    const flow =
      smoothing === undefined
        ? undefined
        : { start, energy: problem.energy(z, smoothing), dissipated: state.dissipated[0] };
    return { unknowns: z, multiplier, iterations: count[0], residual: residual[0], flow };
  } finally {
    system.dispose();
  }
}
