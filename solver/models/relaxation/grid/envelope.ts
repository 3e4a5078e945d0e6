/** The rank-one convex envelope on a grid of matrices (Dolzmann and Walkington, 2000). */
import {
  brief,
  InputError,
  requireChoice,
  requireCount,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
  requireWithin,
} from '../../../errors.ts';
import { seededRandom } from '../../../linalg/random.ts';
import { dyad, type Matrix } from '../../../linalg/small-matrix.ts';
import { outputs } from '../../../run/outputs.ts';
import { curve } from '../../../run/reporting.ts';
import { requireBoolean, seedOf } from '../../../stepping/options.ts';
import { type RankOneDirections, rankOneDirections } from '../directions.ts';
import { type EnergyDensity, requireEnergy } from '../energy.ts';
import { entriesOf, type Lattice, sampleLattice, widthOf } from '../lattice.ts';
import { inSteps } from '../steps.ts';
import { warnOfSmallBox } from './box-check.ts';
import { LineRelaxer, type Lines, markChanged, sweepLines } from './lines.ts';
import { EnvelopeTable } from './table.ts';

const ORDERS = ['lines', 'points', 'random'] as const;

export interface RankOneOptions {
  /** The grid covers the matrices whose entries lie this near to those of `centre`. */
  radius: number;
  /** Along each axis. It is odd, so that the centre is a node. */
  points: number;
  /** The default is the zero matrix. */
  centre?: Matrix;
  /** Keeps to diagonal matrices, which is far cheaper, and may be too high. */
  diagonal?: boolean;
  /** The default is 1. `'auto'` takes spacing^(−1/3), with which the error provably falls. */
  directions?: RankOneDirections | 'auto';
  /** The radius of the smaller box in which the values matter. The default is `radius`. */
  window?: number;
  /** Sweeps end when no value falls by more than this. The default is 1e-10. */
  tolerance?: number;
  /** The default is 200. Reaching it gives a warning. */
  maxSweeps?: number;
  /** Makes this many sweeps at most, and expects no convergence. */
  sweeps?: number;
  /**
   * The default, `'lines'`, takes each line once in a sweep, on all threads. `'points'` takes all
   * lines through each point in turn. `'random'` draws pairs of a point and a direction.
   */
  order?: (typeof ORDERS)[number];
  /** The pairs in a random sweep. The default is the count of all pairs. */
  draws?: number;
  seed?: number;
}

// prettier-ignore
const OPTIONS = ['radius', 'points', 'centre', 'diagonal', 'directions', 'window', 'tolerance', 'maxSweeps', 'sweeps', 'order', 'draws', 'seed'];

/** The table, the driver's copy of it, and a checkpoint. */
const COPIES = 3;

function latticeFor(energy: EnergyDensity, options: RankOneOptions): Lattice {
  const points = requireCount('points', options.points);
  if (points < 3 || points % 2 === 0)
    throw new InputError(`points must be odd and at least 3, but is ${points}.`);
  const isDiagonal = requireBoolean('diagonal', options.diagonal ?? false);
  const entries = entriesOf(energy, isDiagonal);
  const centre = options.centre && energy.flatten(options.centre, 'centre');
  if (centre?.some((entry, k) => entry !== 0 && !entries.includes(k)))
    throw new InputError('With diagonal, the centre must be a diagonal matrix.');
  const half = (points - 1) / 2;
  const spacing = requirePositive('radius', options.radius) / half;
  return { isDiagonal, half, spacing, centre: entries.map((k) => centre?.[k] ?? 0) };
}

/** The directions that lie within the lattice, as steps along its axes. */
function stepsFor(energy: EnergyDensity, lattice: Lattice, given: RankOneDirections): number[][] {
  const entries = entriesOf(energy, lattice.isDiagonal);
  const steps = rankOneDirections(given, energy)
    .map(([a, n]) => dyad(a, n).flat())
    .filter((R) => R.every((entry, k) => entry === 0 || entries.includes(k)))
    .map((R) => entries.map((k) => R[k]))
    .map((own) => own.map((step) => (own[own.length - 1] < 0 ? -step : step) | 0));
  if (steps.length > 0) return steps;
  throw new InputError('With diagonal, some of the directions must be diagonal matrices.');
}

function sweeperFor(lines: Lines, options: RankOneOptions): (sweep: number) => number {
  const order = requireChoice('order', options.order ?? 'lines', ORDERS);
  const [points, directions] = [lines.values.length, lines.directions.length];
  const draws = requireCount('draws', options.draws ?? points * directions);
  const seed = seedOf(options);
  let isFirst = true;
  return (sweep) => {
    // The marks are no part of a checkpoint, and only the order by lines keeps them.
    if (isFirst || order !== 'lines') markChanged(lines, sweep);
    isFirst = false;
    if (order === 'lines') return sweepLines(lines, sweep);
    const [relaxer, random] = [new LineRelaxer(lines), seededRandom(seed * 65537 + sweep)];
    for (let k = 0; k < (order === 'random' ? draws : points * directions); k++) {
      if (order === 'points') relaxer.relaxThrough(Math.floor(k / directions), k % directions);
      else relaxer.relaxThrough(Math.floor(random() * points), Math.floor(random() * directions));
    }
    // Draws can miss a line, so only a sweep of all may declare the end.
    const isQuiet = order === 'random' && relaxer.largestChange <= (options.tolerance ?? 1e-10);
    return Math.max(relaxer.largestChange, isQuiet ? sweepLines(lines, sweep) : 0);
  };
}

/**
 * Tabulates the largest function below an energy that is convex along the grid's rank-one lines.
 * It bounds the relaxed energy from above, with laminates of any order.
 * @example const table = await rankOneEnvelope(kohnStrangEnergy(), { radius: 1, points: 17, directions: 2 });
 */
export async function rankOneEnvelope(
  energy: EnergyDensity,
  options: RankOneOptions,
): Promise<EnvelopeTable> {
  requireKnownKeys('rankOneEnvelope', options, OPTIONS);
  outputs.usesMethod('envelope-rank-one');
  const lattice = latticeFor(requireEnergy('rankOneEnvelope', energy), options);
  const { radius, points, directions: given = 1 } = options;
  const reach = given === 'auto' ? Math.max(1, Math.round(lattice.spacing ** (-1 / 3))) : given;
  const directions = stepsFor(energy, lattice, reach);
  const window = requireWithin('window', options.window ?? radius, 0, radius);
  const tolerance = requireNonNegative('tolerance', options.tolerance ?? 1e-10);
  if (options.sweeps !== undefined && options.maxSweeps !== undefined)
    throw new InputError('Give sweeps or maxSweeps, not both.');
  const count = requireCount('The count of sweeps', options.sweeps ?? options.maxSweeps ?? 200);
  const values = sampleLattice(energy, lattice, COPIES);
  const changedIn = new Int32Array(new SharedArrayBuffer((4 * values.length) / widthOf(lattice)));
  const lines = { lattice, values, directions, changedIn };
  const sweep = sweeperFor(lines, options);
  const changes = new Float64Array(count).fill(-1);
  const done = (): number[] => [...changes].filter((change) => change >= 0);
  const isConverged = (): boolean => done().some((change) => change <= tolerance);
  const chart = curve('Sweeps', { x: 'Sweep', y: 'Largest change', log: 'y' });
  const order = options.order && options.order !== 'lines' ? `, ${options.order}` : '';
  const series = `${points}^${lattice.centre.length}, ${directions.length} directions${order}`;
  await inSteps({
    state: { values, changes },
    count,
    work: (piece) => (changes[piece] = sweep(piece)),
    isOver: isConverged,
    note(piece) {
      const change = changes[piece];
      if (change > 0 && change < Infinity) chart.add(piece + 1, { [series]: change });
      return `the largest change is ${change.toExponential(1)}`;
    },
  });
  if (!isConverged() && options.sweeps === undefined)
    outputs.warn(
      `The table has not converged: sweep ${count} still lowered a value by ${brief(changes[count - 1])}. It is an upper bound all the same. Raise maxSweeps.`,
    );
  const windowSteps = Math.floor(window / lattice.spacing + 1e-9);
  warnOfSmallBox(energy, lines, windowSteps);
  return new EnvelopeTable(energy, values, {
    lattice,
    windowSteps,
    directionCount: directions.length,
    sweeps: done().length,
    converged: isConverged(),
  });
}
