/** Values at places of the body at rest. */
import Flatbush from 'flatbush';
import { range } from '../linalg/vector.ts';
import { findLocation } from '../mesh/locate.ts';
import { basisOf } from '../mesh/shape-functions.ts';
import type { Body } from './body.ts';
import type { Values } from './quantities.ts';

/** A place, with its cell and the weights of that cell's nodes. */
export interface Site {
  place: number[];
  cell: number;
  nodes: number[];
  weights: number[];
}

export const valueAt = ({ location, values }: Values, { cell, nodes, weights }: Site): number =>
  location === 'cell'
    ? values[cell]
    : weights.reduce((sum, weight, k) => sum + weight * values[nodes[k]], 0);

const trees = new WeakMap<Body, Flatbush>();

/** The cells' boxes in x and y. Few enough lie behind each other. */
function treeOf(body: Body): Flatbush {
  const known = trees.get(body);
  if (known) return known;
  const { points, topology } = body;
  const tree = new Flatbush(topology.cellCount);
  for (const cell of topology.bodyCells) {
    let [x0, y0, x1, y1] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const node of topology.nodesOf(cell)) {
      x0 = Math.min(x0, points[3 * node]);
      x1 = Math.max(x1, points[3 * node]);
      y0 = Math.min(y0, points[3 * node + 1]);
      y1 = Math.max(y1, points[3 * node + 1]);
    }
    const margin = 0.1 * Math.max(x1 - x0, y1 - y0);
    tree.add(x0 - margin, y0 - margin, x1 + margin, y1 + margin);
  }
  tree.finish();
  trees.set(body, tree);
  return tree;
}

const placeOf = ({ points }: Body, node: number): number[] =>
  Array.from(points.subarray(3 * node, 3 * node + 3));
const gap = (a: readonly number[], b: readonly number[]): number =>
  Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

/** Nothing, if the place is outside. On a curve or a shell, the nearest node stands for it. */
export function siteAt(body: Body, place: readonly number[], hint?: number): Site | undefined {
  const { topology } = body;
  if (topology.dimension < 3 && !body.isFlat) {
    const candidates = (hint === undefined ? Array.from(topology.bodyCells) : [hint]).flatMap(
      (cell) => Array.from(topology.nodesOf(cell), (node) => ({ cell, node })),
    );
    const { cell, node } = candidates.reduce((a, b) =>
      gap(placeOf(body, b.node), place) < gap(placeOf(body, a.node), place) ? b : a,
    );
    return { place: placeOf(body, node), cell, nodes: [node], weights: [1] };
  }
  const target = place.slice(0, topology.dimension);
  const found =
    (hint !== undefined && findLocation(body, target, [hint])) ||
    findLocation(body, target, treeOf(body).search(place[0], place[1], place[0], place[1]));
  return (
    found && {
      place: [...place],
      cell: found.cell,
      nodes: Array.from(topology.nodesOf(found.cell)),
      weights: basisOf(topology.reference(found.cell).type).values(found.reference),
    }
  );
}

const LINE_SAMPLES = 240;

/** Sites from one place to another, with their distance from the first. A curve is followed instead. */
export function sitesAlong(
  body: Body,
  from: readonly number[],
  to: readonly number[],
): { distance: number; site?: Site }[] {
  if (body.topology.dimension > 1)
    return range(LINE_SAMPLES + 1).map((k) => ({
      distance: (gap(from, to) * k) / LINE_SAMPLES,
      site: siteAt(
        body,
        from.map((start, axis) => start + ((to[axis] - start) * k) / LINE_SAMPLES),
      ),
    }));
  let distance = 0;
  return Array.from(body.topology.bodyCells).flatMap((cell) =>
    Array.from(body.topology.nodesOf(cell).subarray(0, 2), (node, end) => {
      distance += end * gap(placeOf(body, node), placeOf(body, body.topology.nodesOf(cell)[0]));
      return { distance, site: { place: placeOf(body, node), cell, nodes: [node], weights: [1] } };
    }),
  );
}

const sameNumbers = (a: ArrayLike<number>, b: ArrayLike<number>): boolean =>
  a.length === b.length && Array.prototype.every.call(a, (value, k) => value === b[k]);
const transfers = new WeakMap<
  Body,
  { other: Body; location: string; sites?: (Site | undefined)[] }
>();

/** Another body's values less this one's, on this body. It is NaN where the other has no material. */
export function difference(body: Body, own: Values, other: Body, theirs: Values): Values {
  const { location } = own;
  let known = transfers.get(body);
  if (known?.other !== other || known.location !== location) {
    const isSame =
      sameNumbers(body.points, other.points) &&
      sameNumbers(body.topology.nodes.items, other.topology.nodes.items);
    const places = location === 'point' ? body.points : body.atCells(body.points, 3);
    const sites = isSame
      ? undefined
      : range(places.length / 3).map((k) =>
          siteAt(other, Array.from(places.subarray(3 * k, 3 * k + 3))),
        );
    transfers.set(body, (known = { other, location, sites }));
  }
  const { sites } = known;
  const sampled = sites
    ? Float64Array.from(sites, (site) => (site ? valueAt(theirs, site) : NaN))
    : theirs.location === location
      ? theirs.values
      : location === 'cell'
        ? other.atCells(theirs.values)
        : other.atNodes(theirs.values);
  return { location, values: sampled.map((value, k) => value - own.values[k]) };
}
