/** Data on triangles and tetrahedra, which may jump anywhere within them. */
import { briefPoint, InputError, requireChoice, requireKnownKeys } from '../../../errors.ts';
import { PlaceFormulas, type Value } from '../../../fem/place-formula.ts';
import { Space } from '../../../fem/space.ts';
import { compilePointFunction, type PointFunction } from '../../../formula/compile.ts';
import type { Constants } from '../../../formula/evaluate.ts';
import { applied, dotProduct, inverted, tabulate } from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import type { Simplices } from '../../../mesh/simplices.ts';

/** A number, a formula or function of place, or one value for each node or each cell. */
export type ScalarData =
  | Value
  | ((x: number, y: number, z: number) => number)
  | { values: ArrayLike<number>; location: 'point' | 'cell' };

export interface Projection {
  /** The best affine function on each cell, at its corners. */
  readonly atCorners: Float64Array;
  /** For each cell, the squared L² norm of what that leaves out. */
  readonly remainders: Float64Array;
}

/** Each edge is cut into this many parts, in 2D and 3D. */
const DIVISIONS = [16, 6];
const CELLS_AT_ONCE = 256;

/** The barycentric centres of the equal simplices of Freudenthal's subdivision. */
function subdivisionCentres(dimension: number): number[][] {
  const [divisions, corners] = [DIVISIONS[dimension - 2], dimension + 1];
  // In coordinates 1 > x₁ > x₂ > … > 0, a centre has a different fraction k/corners on each axis.
  let chains = [[divisions * corners]];
  for (let axis = 0; axis < dimension; axis++) {
    chains = chains.flatMap((chain) =>
      range(chain[axis])
        .filter((next) => chain.every((earlier) => (earlier - next) % corners !== 0))
        .map((next) => [...chain, next]),
    );
  }
  return chains.map((chain) => chain.map((own, k) => (own - (chain[k + 1] ?? 0)) / chain[0]));
}

function projectValues(
  name: string,
  simplices: Simplices,
  data: Extract<ScalarData, object & { values: unknown }>,
): Projection {
  requireKnownKeys(name, data, ['values', 'location']);
  const { nodes, corners, count, mesh } = simplices;
  const isNodal = requireChoice('location', data.location, ['point', 'cell']) === 'point';
  const needed = isNodal ? mesh.nodeCount : count;
  if (data.values?.length !== needed)
    throw new InputError(
      `${name} has ${data.values?.length} values, but the mesh has ${needed} ${isNodal ? 'corner nodes' : 'cells'}.`,
    );
  const atCorners = Float64Array.from(
    nodes,
    (node, k) => data.values[isNodal ? node : Math.floor(k / corners)],
  );
  return { atCorners, remainders: new Float64Array(count) };
}

function sampleAndProject(simplices: Simplices, evaluate: PointFunction): Projection {
  const { dimension, corners, count, volumes } = simplices;
  const centres = subdivisionCentres(dimension);
  const [shares, n] = [Float64Array.from(centres.flat()), centres.length];
  // With the rule's own mass matrix, affine data are reproduced exactly.
  const inverseMass = inverted(
    tabulate(corners, (a, b) => centres.reduce((sum, p) => sum + (p[a] * p[b]) / n, 0)),
  );
  const [atCorners, remainders] = [new Float64Array(count * corners), new Float64Array(count)];
  for (let first = 0; first < count; first += CELLS_AT_ONCE) {
    const cells = Math.min(CELLS_AT_ONCE, count - first);
    const places = new Float64Array(cells * n * 4);
    for (let k = 0; k < cells * corners; k++) {
      for (let axis = 0; axis < dimension; axis++) {
        const coordinate = simplices.coordinate(first * corners + k, axis);
        const start = Math.floor(k / corners) * n * 4 + axis;
        for (let q = 0, a = k % corners; q < n; q++, a += corners)
          places[start + 4 * q] += shares[a] * coordinate;
      }
    }
    const values = evaluate(places);
    for (let cell = 0; cell < cells; cell++) {
      const moments = Array<number>(corners).fill(0);
      let meanSquare = 0;
      for (let q = 0; q < n; q++) {
        const value = values[cell * n + q];
        meanSquare += (value * value) / n;
        for (let a = 0; a < corners; a++) moments[a] += (value * shares[q * corners + a]) / n;
      }
      const fit = applied(inverseMass, moments);
      atCorners.set(fit, (first + cell) * corners);
      meanSquare -= dotProduct(fit, moments);
      remainders[first + cell] = volumes[first + cell] * Math.max(0, meanSquare);
    }
  }
  return { atCorners, remainders };
}

/** Maps rows of x, y, z and a zero time to values. */
function evaluator(
  name: string,
  { mesh }: Simplices,
  data: Exclude<ScalarData, { values: unknown }>,
  constants?: Constants,
): PointFunction {
  if (typeof data === 'function')
    return (rows) =>
      new Float64Array(rows.length / 4).map((_, k) =>
        data(rows[4 * k], rows[4 * k + 1], rows[4 * k + 2]),
      );
  const space = new Space(mesh, []);
  const formulas = new PlaceFormulas(space, constants);
  const inputs = range(4).map((axis) => space.position[axis] ?? formulas.time);
  return compilePointFunction(inputs, [formulas.scalar(name, data)]);
}

export function project(
  name: string,
  simplices: Simplices,
  data: ScalarData,
  constants?: Constants,
): Projection {
  const projection =
    typeof data === 'object' && data !== null
      ? projectValues(name, simplices, data)
      : sampleAndProject(simplices, evaluator(name, simplices, data, constants));
  const bad = projection.atCorners.findIndex((value) => !Number.isFinite(value));
  if (bad < 0) return projection;
  const place = simplices.mesh.point(simplices.nodes[bad]).slice(0, simplices.dimension);
  throw new InputError(`${name} is NaN or infinite near ${briefPoint(place)}.`);
}

/** For each cell, the squared L² distance from data to a function that is affine on it. */
export function squaredDistances(
  simplices: Simplices,
  data: Projection,
  atCorners: Float64Array,
): Float64Array {
  return data.remainders.map(
    (rest, cell) => rest + simplices.squareIntegral(cell, (k) => atCorners[k] - data.atCorners[k]),
  );
}
