/** The options of a solve, and the scheme that they ask for. */
import {
  InputError,
  requireChoice,
  requireCount,
  requireFinite,
  requireKnownKeys,
  requirePositive,
  requireWithin,
} from '../../errors.ts';
import { showsOf } from '../../stepping/options.ts';
import { Godunov } from './godunov.ts';
import type { Scheme, Setup } from './scheme.ts';
import { Tracking } from './tracking.ts';
import { FEWEST_NODES } from './viscous/topology.ts';
import { Viscous } from './viscous/viscous.ts';

export type ShockSolver = 'fronts' | 'characteristics' | 'godunov' | 'viscous';

export interface ShockViscousOptions {
  /** μ₁ ahead of the precursor and μ₂ behind it; or one viscosity for all. */
  viscosity?: number | readonly [number, number];
  /** w, how quickly μ₁ turns into μ₂, per thickness of the target. The default is 20. */
  sharpness?: number;
  /** The nodes of each domain. By default, enough for a cell Péclet number of 2, up to 1500. */
  nodes?: number;
  /** By default, the precursor crosses two cells in a step. */
  timeStep?: number;
  /** From 0.5, the midpoint rule, to 1, backward Euler. The default is 0.55. */
  theta?: number;
  /** The ideal solution serves until the precursor has crossed this share of the target: 0.25. */
  start?: number;
  /** Cuts the flyer at this depth, and takes it as shocked throughout. By default all its waves count. */
  flyerDepth?: number;
}

export interface ShockSolveOptions extends ShockViscousOptions {
  endTime: number;
  /** The default is `'fronts'`: front tracking, with each rarefaction as one jump. */
  solver?: ShockSolver;
  /** Characteristic tracking splits a fan over the whole impact pressure into so many jumps: 100. */
  fanJumps?: number;
  /** Tracking merges waves that change the velocity by less than this share of the flyer's speed. */
  weakest?: number;
  /** Godunov's cells across the target. The default is 200. */
  cells?: number;
  /** Initial depths at which histories are kept. Those in the flyer are negative. */
  gauges?: readonly number[];
  /** The times at which the gauges and the x–t diagram are sampled. The default is 240. */
  samples?: number;
  /** The name of its curves. The default is the solver's. */
  label?: string;
  /** `'charts'` leaves out the frames of the x–t diagram, and `'nothing'` the charts too. */
  shows?: 'all' | 'charts' | 'nothing';
}

export const VISCOUS_KEYS = [
  'viscosity',
  'sharpness',
  'nodes',
  'timeStep',
  'theta',
  'start',
  'flyerDepth',
];
const COMMON_KEYS = ['endTime', 'solver', 'gauges', 'samples', 'label', 'shows'];

export const SOLVERS: Record<ShockSolver, { name: string; keys: string[] }> = {
  fronts: { name: 'Front tracking', keys: ['weakest'] },
  characteristics: { name: 'Characteristic tracking', keys: ['weakest', 'fanJumps'] },
  godunov: { name: 'Godunov', keys: ['cells'] },
  viscous: { name: 'Viscous', keys: VISCOUS_KEYS },
};

const countWithin = (name: string, value: unknown, low: number, high: number): number =>
  requireWithin(name, requireCount(name, value), low, high);

export function viscositiesOf({ viscosity }: ShockViscousOptions): [number, number] {
  const pair: unknown = typeof viscosity === 'number' ? [viscosity, viscosity] : viscosity;
  if (!Array.isArray(pair) || pair.length !== 2)
    throw new InputError('The viscous solver needs a viscosity: one number, or [μ₁, μ₂].');
  return [
    requirePositive('The first viscosity', pair[0]),
    requirePositive('The second viscosity', pair[1]),
  ];
}

export function viscousScheme(setup: Setup, options: ShockSolveOptions): Viscous {
  const {
    endTime,
    sharpness = 20,
    theta = 0.55,
    start = 0.25,
    nodes,
    timeStep,
    flyerDepth,
  } = options;
  return new Viscous(setup, {
    endTime,
    viscosities: viscositiesOf(options),
    sharpness: requirePositive('sharpness', sharpness),
    theta: requireWithin('theta', theta, 0.5, 1),
    start: requireWithin('start', start, 0.001, 0.9),
    nodes: nodes === undefined ? nodes : countWithin('nodes', nodes, FEWEST_NODES, 100_000),
    timeStep: timeStep === undefined ? timeStep : requirePositive('timeStep', timeStep),
    flyerMass:
      flyerDepth === undefined
        ? flyerDepth
        : requirePositive('flyerDepth', flyerDepth) / setup.flyer.v,
  });
}

/** Checks the options, and gives the solver and the sampling with their defaults. */
export function checkedPlan(
  options: ShockSolveOptions,
  thickness: number,
): Required<Pick<ShockSolveOptions, 'endTime' | 'solver' | 'gauges' | 'samples' | 'shows'>> {
  requireKnownKeys('solve', options, [
    ...COMMON_KEYS,
    ...Object.values(SOLVERS).flatMap(({ keys }) => keys),
  ]);
  const { solver = 'fronts', gauges = [], samples = 240 } = options;
  requireChoice('solver', solver, Object.keys(SOLVERS));
  requireKnownKeys(`The solver '${solver}'`, options, [...COMMON_KEYS, ...SOLVERS[solver].keys]);
  if (!Array.isArray(gauges)) throw new InputError('gauges must be a list of depths.');
  for (const depth of gauges)
    if (requireFinite("A gauge's depth", depth) > thickness)
      throw new InputError(`The gauge at ${depth} is beyond the free surface, at ${thickness}.`);
  return {
    solver,
    gauges,
    endTime: requirePositive('endTime', options.endTime),
    samples: countWithin('samples', samples, 1, 4000),
    shows: showsOf(options),
  };
}

export function idealScheme(setup: Setup, options: ShockSolveOptions): Scheme {
  const { solver, cells = 200, fanJumps = 100 } = options;
  if (solver === 'godunov') return new Godunov(setup, countWithin('cells', cells, 2, 100_000));
  const hasFans = solver === 'characteristics';
  const weakest = requireWithin('weakest', options.weakest ?? (hasFans ? 1e-5 : 1e-7), 1e-12, 0.01);
  return new Tracking(setup, {
    hasFans,
    fanStep: setup.shocked.p / countWithin('fanJumps', fanJumps, 1, 10_000),
    weakest: weakest * setup.flyer.u,
    thinnest: weakest * setup.mass,
    // What merged waves leave behind must not nucleate anything.
    overshoot: 100 * weakest,
  });
}
