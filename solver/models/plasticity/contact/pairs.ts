/** Finds the pairs of nodes that face each other across the interfaces. */
import { difference, distanceOf } from '../../../linalg/lists.ts';
import { crossProduct, dotProduct, unit } from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import type { ContactBody } from './body.ts';
import { type Interface, surfaceOf } from './interfaces.ts';

export interface Pair {
  /** Its place among the interfaces. */
  readonly index: number;
  readonly master: number;
  readonly slave: number;
  /** Outwards from the master. */
  readonly normal: readonly number[];
  /** The slave's share of the surface, by which forces become stresses. */
  readonly area: number;
  /** The length of the master's edges here. */
  readonly edge: number;
  /** Along the normal, with the interface's own gap. */
  readonly gap: number;
  /** How far the nodes miss each other along the surface. */
  readonly offset: number;
}

/** A facet, as one of its nodes sees it. */
export interface Side {
  readonly nodes: readonly number[];
  readonly normal: readonly number[];
  /** ∫ N dA */
  readonly area: number;
  /** The distance to its furthest node. */
  readonly reach: number;
}

/** Facets face each other where their normals are more than 120° apart. */
const FACING = -0.5;
/** Beyond this share of an edge, a node has slid off the end of the other surface. */
const LARGEST_OFFSET = 0.6;

export const placeOf = (places: Float64Array, node: number, dimension: number): number[] =>
  Array.from(places.subarray(3 * node, 3 * node + dimension));

export const isFacing = (normal: readonly number[], sides: readonly Side[]): boolean =>
  sides.some((side) => dotProduct(side.normal, normal) < FACING);

/** What is left of a vector in the plane across a unit normal. */
export function tangential(vector: readonly number[], normal: readonly number[]): number[] {
  const along = dotProduct(vector, normal);
  return vector.map((entry, k) => entry - along * normal[k]);
}

const knownFacets = new WeakMap<ContactBody, Map<string, number[][]>>();

/** The sides at each node of a region's surface, in the deformed body. */
export function sidesOf(
  body: ContactBody,
  region: string,
  places: Float64Array,
): Map<number, Side[]> {
  const { mesh, kinematics, thickness } = body;
  const known = knownFacets.get(body) ?? new Map<string, number[][]>();
  const facets =
    known.get(region) ?? surfaceOf(mesh, region).map((facet) => mesh.topology.facetNodes(facet));
  knownFacets.set(body, known.set(region, facets));
  const sides = new Map<number, Side[]>();
  for (const nodes of facets) {
    const corners = nodes.map((node) => placeOf(places, node, mesh.dimension));
    const [a, b, c, d = a] = corners;
    const areaVector = c
      ? crossProduct(difference(c, a), difference(d, b)).map((entry) => entry / 2)
      : [b[1] - a[1], a[0] - b[0]];
    nodes.forEach((node, k) => {
      const width =
        kinematics.analysis === 'axisymmetric'
          ? (2 * Math.PI * (2 * corners[k][0] + corners[1 - k][0])) / 3
          : thickness;
      const area = (width * Math.hypot(...areaVector)) / nodes.length;
      const reach = Math.max(...corners.map((other) => distanceOf(other, corners[k])));
      if (area > 0)
        sides.set(node, [
          ...(sides.get(node) ?? []),
          { nodes, normal: unit(areaVector), area, reach },
        ]);
    });
  }
  return sides;
}

function nearestOf(candidates: Int32Array, places: Float64Array, node: number): number {
  const [x, y, z] = placeOf(places, node, 3);
  let [nearest, least] = [-1, Infinity];
  for (const other of candidates) {
    const k = 3 * other;
    const distance = (places[k] - x) ** 2 + (places[k + 1] - y) ** 2 + (places[k + 2] - z) ** 2;
    if (distance < least) [nearest, least] = [other, distance];
  }
  return nearest;
}

/** Gives each slave node the nearest master node, if that faces it. */
export function findPairs(
  body: ContactBody,
  interfaces: readonly Interface[],
  values: Float64Array,
): Pair[] {
  const [places, { dimension }] = [body.placesAt(values), body.mesh];
  return interfaces.flatMap((own, index) => {
    const [masters, slaves] = [own.master, own.slave].map((name) => sidesOf(body, name, places));
    const candidates = Int32Array.from(masters.keys());
    return [...slaves].flatMap(([slave, slaveSides]): Pair[] => {
      const master = nearestOf(candidates, places, slave);
      const facing = (masters.get(master) ?? []).filter(({ normal }) =>
        isFacing(normal, slaveSides),
      );
      if (facing.length === 0) return [];
      const normal = unit(
        range(dimension).map((c) =>
          facing.reduce(
            (sum, side) => sum + side.normal[c] * (dimension === 3 ? side.area : side.reach),
            0,
          ),
        ),
      );
      const apart = difference(
        placeOf(places, slave, dimension),
        placeOf(places, master, dimension),
      );
      const offset = Math.hypot(...tangential(apart, normal));
      const edge = Math.max(...facing.map(({ reach }) => reach));
      if (!(offset <= LARGEST_OFFSET * edge)) return [];
      const area = slaveSides.reduce(
        (sum, side) => sum + (isFacing(side.normal, facing) ? side.area : 0),
        0,
      );
      const gap = dotProduct(apart, normal) + own.gap;
      return [{ index, master, slave, normal, area, edge, gap, offset }];
    });
  });
}
