import {
  InputError,
  requireChoice,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
  requireWithin,
} from '../../../errors.ts';
import {
  requireBoolean,
  requireCountOrZero,
  seedOf,
  type ShownOptions,
  showsOf,
} from '../../../stepping/options.ts';
import { FLOW_SOLVERS, type FlowSolver } from './step-system.ts';

const SCHEMES = ['gradient', 'nesterov', 'heavyBall', 'restart', 'bdf2'] as const;
export type FlowScheme = (typeof SCHEMES)[number];

/** How much of a relaxation is recorded. */
export interface RecordOptions extends ShownOptions {
  /** Keeps a frame at every n-th step; 0 keeps the first and last. By default they thin out. */
  saveEvery?: number;
}

export interface FlowOptions extends RecordOptions {
  /** The step in pseudo-time. With momentum, a step from rest is a plain one of length τ². */
  tau?: number;
  /** The step as a multiple of the longest element. */
  relativeTau?: number;
  /** The most steps to take. The default is 100,000. */
  steps?: number;
  /** Ends the flow. With 0 it takes all its steps. The default is 1e-3 on speed, 1e-6 on energy. */
  tolerance?: number;
  /** What the tolerance bounds: ‖dy/dt‖, or the rate of the total energy as is usual with momentum. */
  stop?: 'speed' | 'energy';
  /** The default is `'gradient'`, without momentum. */
  scheme?: FlowScheme;
  /** The damping of `'nesterov'`, `'restart'` and `'bdf2'`: at least 3, which is the default. */
  alpha?: number;
  /** The damping of `'heavyBall'`: less than 1/τ. The default is 1. */
  beta?: number;
  /** Halves a step that raises the energy, turns far or might cross a strand. False fixes τ. */
  safe?: boolean;
  solver?: FlowSolver;
  /** The size of a random change of the start, which moves it off a saddle. */
  imperfection?: number;
  seed?: number;
}

export type RecordSettings = Required<Omit<RecordOptions, 'saveEvery'>> & { saveEvery?: number };
export type FlowSettings = Required<Omit<FlowOptions, 'relativeTau' | keyof RecordOptions>> &
  RecordSettings;

export const RECORD_KEYS = ['saveEvery', 'shows', 'label'];
// prettier-ignore
const FLOW_KEYS = ['tau', 'relativeTau', 'steps', 'tolerance', 'stop', 'scheme', 'alpha', 'beta', 'safe', 'solver', 'imperfection', 'seed', ...RECORD_KEYS];

export function recordSettings({ saveEvery, shows, label }: RecordOptions): RecordSettings {
  return {
    saveEvery: saveEvery === undefined ? saveEvery : requireCountOrZero('saveEvery', saveEvery),
    shows: showsOf({ shows }),
    label: String(label ?? ''),
  };
}

export function flowSettings(
  options: FlowOptions,
  model: {
    /** The longest element, and the step to take if none is given. */
    size: number;
    tau: number;
    /** The default comes first. */
    solvers?: readonly FlowSolver[];
    /** Options that the model reads itself. */
    keys: readonly string[];
  },
): FlowSettings {
  requireKnownKeys('solve', options, [...FLOW_KEYS, ...model.keys]);
  const { solvers = FLOW_SOLVERS } = model;
  if (options.tau !== undefined && options.relativeTau !== undefined)
    throw new InputError('Give tau or relativeTau, not both.');
  const tau =
    options.relativeTau === undefined
      ? requirePositive('tau', options.tau ?? model.tau)
      : requirePositive('relativeTau', options.relativeTau) * model.size;
  const scheme = requireChoice('scheme', options.scheme ?? 'gradient', SCHEMES);
  const stop = options.stop ?? (scheme === 'gradient' ? 'speed' : 'energy');
  const beta = requirePositive('beta', options.beta ?? 1);
  if (scheme === 'heavyBall' && beta * tau >= 1)
    throw new InputError(`The heavy ball needs beta · tau < 1, but that is ${beta * tau}.`);
  return {
    tau,
    scheme,
    beta,
    stop: requireChoice('stop', stop, ['speed', 'energy']),
    steps: requireCountOrZero('steps', options.steps ?? 100_000),
    tolerance: requireNonNegative(
      'tolerance',
      options.tolerance ?? (stop === 'speed' ? 1e-3 : 1e-6),
    ),
    alpha: requireWithin('alpha', options.alpha ?? 3, 3, Infinity),
    safe: requireBoolean('safe', options.safe ?? true),
    solver: requireChoice('solver', options.solver ?? solvers[0], solvers),
    imperfection: requireNonNegative('imperfection', options.imperfection ?? 0),
    seed: seedOf(options),
    ...recordSettings(options),
  };
}
