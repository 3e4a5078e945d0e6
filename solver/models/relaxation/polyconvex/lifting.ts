/** The minors of a lattice's points, in which the polyconvex envelope is a convex one. */
import { seededRandom } from '../../../linalg/random.ts';
import { type Lattice, stepsTo } from '../lattice.ts';

/** For 2 or 3 singular values, or the 4 entries of a matrix: the degree of each lifted number. */
export const DEGREES: Readonly<Record<number, readonly number[]>> = {
  2: [0, 1, 1, 2],
  3: [0, 1, 1, 1, 2, 2, 2, 3],
  4: [0, 1, 1, 1, 1, 2],
};

/** Writes 1 and the minors of x, from `first` on. Each is linear in every single entry of x. */
export function lift(x: Float64Array, target: Float64Array, first = 0): void {
  target[first] = 1;
  for (let k = 0; k < x.length; k++) target[first + 1 + k] = x[k];
  if (x.length === 2) target[first + 3] = x[0] * x[1];
  else if (x.length === 4) target[first + 5] = x[0] * x[3] - x[1] * x[2];
  else {
    target[first + 4] = x[1] * x[2];
    target[first + 5] = x[2] * x[0];
    target[first + 6] = x[0] * x[1];
    target[first + 7] = x[0] * x[1] * x[2];
  }
}

/** An energy on a lattice about 0. The values lie in shared memory. */
export interface Samples {
  readonly lattice: Lattice;
  readonly values: Float64Array;
}

/** Finds the lowest mixture of lattice points that has the minors of a given place. */
export interface Convexifier {
  /** The place is in steps of the lattice. Returns false if there is no such mixture. */
  solve(place: Float64Array): boolean;
  /** Of the last mixture. A point of −1 has no weight. */
  readonly points: Int32Array;
  readonly weights: Float64Array;
  /** The supporting plane: the value's derivative by each lifted number, in steps of the lattice. */
  readonly duals: Float64Array;
}

/**
 * Lattice lines lift to straight lines, so most places of interest lie on faces that many simplices
 * share. A nudge by this share towards a random inner point picks one. The weights are then those
 * of the place itself.
 */
export const NUDGE = 1e-9;
const MIXED_POINTS = 64;

/** A random mixture of lifted points of finite energy. */
export function innerPoint({ lattice, values }: Samples): Float64Array {
  const [random, steps] = [seededRandom(1), new Float64Array(lattice.centre.length)];
  const lifted = new Float64Array(DEGREES[steps.length].length);
  const sum = lifted.slice();
  for (let k = 0; k < MIXED_POINTS; k++) {
    let point = Math.floor(random() * values.length);
    while (values[point] === Infinity) point = (point + 1) % values.length;
    lift(stepsTo(point, lattice.half, steps), lifted);
    const weight = random() ** 4;
    lifted.forEach((entry, row) => (sum[row] += weight * entry));
  }
  return sum.map((entry) => entry / sum[0]);
}

export function mixtureValue({ points, weights }: Convexifier, values: Float64Array): number {
  let value = 0;
  for (let k = 0; k < points.length; k++)
    if (points[k] >= 0) value += weights[k] * values[points[k]];
  return value;
}
