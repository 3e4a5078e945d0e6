import { briefPoint, InputError, requireFinite } from '../errors.ts';
import { solveDense } from '../linalg/dense.ts';
import { range } from '../linalg/vector.ts';
import type { Shape } from './cell-types.ts';
import type { Mesh } from './mesh.ts';
import { basisOf, referenceCentre } from './shape-functions.ts';

type Cells = Pick<Mesh, 'points' | 'topology'>;

export interface Location {
  readonly cell: number;
  readonly reference: readonly number[];
}

/** A place on a curved boundary may lie this far outside its cell, in reference units. */
const MARGIN = 0.1;

function distanceOutside(shape: Shape, point: readonly number[]): number {
  const simplexAxes = shape === 'tetra' ? 3 : shape === 'triangle' || shape === 'wedge' ? 2 : 0;
  const sum = point.slice(0, simplexAxes).reduce((a, b) => a + b, 0);
  return Math.max(sum - 1, ...point.map((value) => Math.max(-value, value - 1)));
}

function isNear(mesh: Cells, cell: number, place: readonly number[]): boolean {
  const { start, items } = mesh.topology.nodes;
  for (let axis = 0; axis < place.length; axis++) {
    let [low, high] = [Infinity, -Infinity];
    for (let k = start[cell]; k < start[cell + 1]; k++) {
      low = Math.min(low, mesh.points[3 * items[k] + axis]);
      high = Math.max(high, mesh.points[3 * items[k] + axis]);
    }
    if (Math.abs(place[axis] - (low + high) / 2) > 0.75 * (high - low)) return false;
  }
  return true;
}

function invertMap(mesh: Cells, cell: number, place: readonly number[]): number[] | undefined {
  const { type } = mesh.topology.reference(cell);
  const [basis, nodes, axes] = [basisOf(type), mesh.topology.nodesOf(cell), range(place.length)];
  const offset = (weights: number[], axis: number): number =>
    weights.reduce(
      (sum, weight, a) => sum + weight * (mesh.points[3 * nodes[a] + axis] - place[axis]),
      0,
    );
  let point = referenceCentre(type);
  for (let iteration = 0; iteration < 20; iteration++) {
    const slopes = axes.map((r) => basis.derivatives(point, r));
    const step = solveDense(
      axes.map((axis) => slopes.map((weights) => offset(weights, axis))),
      axes.map((axis) => [offset(basis.values(point), axis)]),
    ).flat();
    point = point.map((value, r) => value - step[r]);
    if (Math.hypot(...step) < 1e-10) return point;
  }
  return undefined;
}

export function findLocation(
  mesh: Cells,
  target: readonly number[],
  cells: Iterable<number>,
): Location | undefined {
  let [best, least]: [Location | undefined, number] = [undefined, MARGIN];
  for (const cell of cells) {
    const reference = isNear(mesh, cell, target) ? invertMap(mesh, cell, target) : undefined;
    const distance = reference
      ? distanceOutside(mesh.topology.reference(cell).shape, reference)
      : Infinity;
    if (reference && distance < least) [best, least] = [{ cell, reference }, distance];
    if (least < 1e-9) break;
  }
  return best;
}

/** Finds the cell, of those given, that holds a place in the undeformed body. */
export function locate(
  mesh: Mesh,
  place: readonly number[],
  cells = mesh.topology.bodyCells,
): Location {
  if (!Array.isArray(place) || place.length < mesh.dimension) {
    throw new InputError(`A place needs a list of ${mesh.dimension} coordinates.`);
  }
  const target = range(mesh.dimension).map((axis) => requireFinite('A coordinate', place[axis]));
  const best = findLocation(mesh, target, cells);
  if (best) return best;
  const owner = cells === mesh.topology.bodyCells ? 'body' : 'region';
  throw new InputError(`The place ${briefPoint(target)} lies outside the undeformed ${owner}.`);
}
