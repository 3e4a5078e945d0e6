/** The polyconvex envelope from signed singular values (Neumeier, Peter, Peterseim and Wiedemann, 2024). */
import {
  brief,
  briefPoint,
  InputError,
  requireChoice,
  requireKnownKeys,
  requirePositive,
} from '../../../errors.ts';
import { diagonal, type Matrix, multiplied, transposed } from '../../../linalg/small-matrix.ts';
import { dot, maximumNorm, range } from '../../../linalg/vector.ts';
import { defineTask, threadsFor } from '../../../linalg/wasm/team.ts';
import { outputs } from '../../../run/outputs.ts';
import { requireBoolean } from '../../../stepping/options.ts';
import { type EnergyDensity, type Landscape, requireEnergy, toRows } from '../energy.ts';
import { coordinatesOf, sampleLattice, stepsTo } from '../lattice.ts';
import { signedDecomposition } from '../singular-values.ts';
import { requireIsotropy } from './isotropy.ts';
import { type Convexifier, DEGREES, lift, mixtureValue, type Samples } from './lifting.ts';
import { LowerHull } from './lower-hull.ts';
import { Simplex } from './simplex.ts';

export interface PolyconvexOptions {
  /** The lattice holds the multiples of `spacing` between −radius and radius. */
  radius: number;
  spacing: number;
  /**
   * The default, `'lp'`, solves a linear programme for each matrix. `'hull'` builds the convex hull
   * once, and then answers at almost no cost; it is for 2D.
   */
  solver?: 'lp' | 'hull';
  /** With false, the lattice has all four entries of a 2×2 matrix, and any energy will do. */
  isotropic?: boolean;
}

export const POLYCONVEX_OPTIONS = ['radius', 'spacing', 'solver', 'isotropic'];

export interface PolyconvexPoint {
  /** It is +∞ if no mixture of points of finite energy has the minors of F; the lists are then empty. */
  readonly value: number;
  /** The signed singular values of F, or with `isotropic: false` its entries. */
  readonly place: readonly number[];
  /** The lattice's points that are mixed. */
  readonly support: readonly { place: readonly number[]; weight: number; energy: number }[];
  /** The supporting plane: its constant, and its slope along each minor. */
  readonly duals: readonly number[];
  /** The first Piola–Kirchhoff stress. At a kink it is one of the subgradients. */
  readonly stress: Matrix;
}

const [ROUNDING, ON_NODE] = [1e-9, 1e-12];
const LEAST_WEIGHT = 1e-10;
/** Neighbours share their basis, so a thread takes runs of them. */
const PLACES_IN_A_RUN = 32;

/** A study of several spacings gives each warning once. */
const warned = new WeakMap<EnergyDensity, Set<string>>();

interface Job {
  readonly samples: Samples;
  /** In steps of the lattice. */
  readonly places: Float64Array;
  readonly values: Float64Array;
  /** For each place, whether its support touches the box. */
  readonly touches: Uint8Array;
  readonly next: Int32Array;
}

function touchesBox(
  { points, weights }: Convexifier,
  { lattice }: Samples,
  place: Float64Array,
): boolean {
  const steps = new Float64Array(place.length);
  const isOnFace = (step: number, axis: number): boolean =>
    Math.abs(step) === lattice.half && Math.abs(place[axis]) < lattice.half;
  return points.some(
    (point, k) =>
      point >= 0 && weights[k] > LEAST_WEIGHT && stepsTo(point, lattice.half, steps).some(isOnFace),
  );
}

function solveRuns(
  { samples, places, values, touches, next }: Job,
  solverFor: () => Convexifier,
): void {
  const axes = samples.lattice.centre.length;
  for (let first; (first = Atomics.add(next, 0, PLACES_IN_A_RUN)) < values.length;) {
    const solver = solverFor();
    for (let k = first; k < Math.min(values.length, first + PLACES_IN_A_RUN); k++) {
      const place = places.subarray(k * axes, (k + 1) * axes);
      const isFound = maximumNorm(place) <= samples.lattice.half && solver.solve(place);
      values[k] = isFound ? mixtureValue(solver, samples.values) : Infinity;
      touches[k] = Number(isFound && touchesBox(solver, samples, place));
    }
  }
}

const solveProgrammes = defineTask<Job>(
  'polyconvex programmes',
  (job) => solveRuns(job, () => new Simplex(job.samples)),
  import.meta.url,
);

/**
 * The polyconvex envelope bounds the relaxed energy from below. The value on a lattice lies above
 * that envelope, by an error that falls with the spacing.
 */
export class PolyconvexEnvelope implements Landscape {
  readonly energy: EnergyDensity;
  private readonly samples: Samples;
  private readonly hull?: LowerHull;

  /** @internal */
  constructor(energy: EnergyDensity, options: PolyconvexOptions) {
    const { rows, columns } = (this.energy = energy);
    const isotropic = requireBoolean('isotropic', options.isotropic ?? true);
    const solver = requireChoice('solver', options.solver ?? 'lp', ['lp', 'hull']);
    if (rows !== columns || rows < 2 || (!isotropic && rows > 2))
      throw new InputError(
        `The polyconvex envelope needs a 2×2 matrix, or an isotropic energy of a 3×3 one. This F is ${rows}×${columns}.`,
      );
    const spacing = requirePositive('spacing', options.spacing);
    const half = Math.floor(requirePositive('radius', options.radius) / spacing + ROUNDING);
    if (half < 1) throw new InputError(`spacing must not exceed the radius, ${options.radius}.`);
    if (isotropic) requireIsotropy(energy, options.radius);
    const centre = range(isotropic ? rows : energy.size).map(() => 0);
    const lattice = { isDiagonal: isotropic, centre, half, spacing };
    this.samples = { lattice, values: sampleLattice(energy, lattice) };
    if (solver === 'hull') this.hull = new LowerHull(this.samples);
  }

  at(F: Matrix): PolyconvexPoint {
    const { samples, energy } = this;
    const { lattice } = samples;
    const entries = energy.flatten(F);
    const frame = lattice.isDiagonal ? signedDecomposition(F) : undefined;
    const place = frame?.values ?? [...entries];
    const [steps, solver] = [this.inSteps(place), this.hull ?? new Simplex(samples)];
    if (maximumNorm(steps) > lattice.half || !solver.solve(steps)) {
      this.warnOfInfinity(steps);
      return { value: Infinity, place, support: [], duals: [], stress: [] };
    }
    if (touchesBox(solver, samples, steps)) this.warnOfBox(steps);
    const support = [...solver.points]
      .map((point, k) => ({ point, weight: solver.weights[k] }))
      .filter(({ point, weight }) => point >= 0 && weight > LEAST_WEIGHT)
      .map(({ point, weight }) => ({
        place: coordinatesOf(lattice, point),
        weight,
        energy: samples.values[point],
      }));
    const duals = solver.duals.map((dual, k) => dual / lattice.spacing ** DEGREES[place.length][k]);
    // The plane is linear in each single entry, so a difference gives its derivative.
    const planeWith = (axis: number, entry: number): number => {
      const lifted = new Float64Array(duals.length);
      lift(Float64Array.from(place.with(axis, entry)), lifted);
      return dot(duals, lifted);
    };
    const slopes = place.map((_, axis) => planeWith(axis, 1) - planeWith(axis, 0));
    const stress = frame
      ? multiplied(frame.left, diagonal(slopes), transposed(frame.right))
      : toRows(slopes, energy.columns);
    return {
      value: mixtureValue(solver, samples.values),
      place,
      support,
      duals: [...duals],
      stress,
    };
  }

  values(matrices: Float64Array): Float64Array {
    const { size, columns } = this.energy;
    const { isDiagonal, half } = this.samples.lattice;
    const places = range(matrices.length / size).map((k) => {
      const entries = matrices.subarray(k * size, (k + 1) * size);
      return this.inSteps(
        isDiagonal ? signedDecomposition(toRows(entries, columns)).values : [...entries],
      );
    });
    const { values, touches } = this.solveAll(places);
    const energies = this.energy.values(matrices);
    places.forEach((place, k) => {
      const isSurprise = values[k] === Infinity && energies[k] < Infinity;
      if (isSurprise || maximumNorm(place) > half) this.warnOfInfinity(place);
      if (touches[k]) this.warnOfBox(place);
    });
    return values.slice();
  }

  /**
   * The most by which the energy exceeds its envelope at a point of the lattice, and that point. A
   * gap proves that the energy is not polyconvex. No gap speaks only for this lattice.
   */
  largestGap(): { gap: number; place: number[] } {
    const { lattice, values } = this.samples;
    const steps = new Float64Array(lattice.centre.length);
    const isOrdered = (): boolean =>
      steps.every((step, k) => k === 0 || Math.abs(step) <= steps[k - 1]);
    const [points, places]: [number[], Float64Array[]] = [[], []];
    for (let point = 0; point < values.length; point++) {
      stepsTo(point, lattice.half, steps);
      if (values[point] === Infinity || (lattice.isDiagonal && !isOrdered())) continue;
      points.push(point);
      places.push(steps.slice());
    }
    const gaps = this.solveAll(places).values.map((value, k) => values[points[k]] - value);
    const worst = gaps.reduce((best, gap, k) => (gap > gaps[best] ? k : best), 0);
    return { gap: Math.max(0, gaps[worst]), place: coordinatesOf(lattice, points[worst]) };
  }

  private inSteps(place: readonly number[]): Float64Array {
    return Float64Array.from(place, (x) => {
      const steps = x / this.samples.lattice.spacing;
      return Math.abs(steps - Math.round(steps)) < ON_NODE ? Math.round(steps) : steps;
    });
  }

  private solveAll(places: readonly Float64Array[]): Job {
    const { samples, hull } = this;
    const job = {
      samples,
      places: Float64Array.from(places.flatMap((place) => [...place])),
      values: new Float64Array(new SharedArrayBuffer(8 * places.length)),
      touches: new Uint8Array(new SharedArrayBuffer(places.length)),
      next: new Int32Array(new SharedArrayBuffer(4)),
    };
    const runs = Math.ceil(places.length / PLACES_IN_A_RUN);
    if (hull) solveRuns(job, () => hull);
    else
      solveProgrammes(job, Math.min(runs || 1, threadsFor(places.length * samples.values.length)));
    return job;
  }

  private describe(steps: Float64Array): string {
    const { isDiagonal, spacing } = this.samples.lattice;
    const place = briefPoint(steps.map((step) => step * spacing));
    return `the ${isDiagonal ? 'singular values' : 'entries'} ${place}`;
  }

  private warnOnce(kind: string, text: string): void {
    const { half, spacing } = this.samples.lattice;
    const [known, key] = [
      warned.get(this.energy) ?? new Set<string>(),
      `${kind} ${brief(half * spacing)}`,
    ];
    if (!known.has(key)) outputs.warn(text);
    warned.set(this.energy, known.add(key));
  }

  private warnOfInfinity(steps: Float64Array): void {
    const { half, spacing } = this.samples.lattice;
    if (maximumNorm(steps) > half)
      this.warnOnce(
        'outside',
        `The envelope is given as +∞ because ${this.describe(steps)} lie outside the lattice, which ends at ${brief(half * spacing)}. Take a larger radius.`,
      );
    else
      this.warnOnce(
        'infinite',
        `The envelope is +∞ at ${this.describe(steps)}: they lie within the lattice, but no mixture of its points of finite energy has their minors.`,
      );
  }

  private warnOfBox(steps: Float64Array): void {
    const { half, spacing } = this.samples.lattice;
    this.warnOnce(
      'box',
      `For ${this.describe(steps)} a supporting point lies on the edge of the lattice, so the envelope may be too high. Take a radius above ${brief(half * spacing)}.`,
    );
  }
}

/**
 * The convex envelope of an energy in the minors of F, on a lattice.
 * @example
 * const envelope = polyconvexEnvelope(energyDensity('(F:F - 1)^2'), { radius: 2, spacing: 1 / 16 });
 * report({ lowerBound: envelope.at([[0.2, 0.1], [0.1, 0.3]]).value });
 */
export function polyconvexEnvelope(
  energy: EnergyDensity,
  options: PolyconvexOptions,
): PolyconvexEnvelope {
  requireKnownKeys('polyconvexEnvelope', options, POLYCONVEX_OPTIONS);
  outputs.usesMethod('envelope-polyconvex');
  return new PolyconvexEnvelope(requireEnergy('polyconvexEnvelope', energy), options);
}
