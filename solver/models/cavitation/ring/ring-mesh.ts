/**
 * Meshes of a ring in its own coordinates: the depth w, from 0 at the flaw to 1 at the rim, and the
 * angle θ. Straight triangles there are the curved ones of the body.
 */
import { InputError } from '../../../errors.ts';
import { range } from '../../../linalg/vector.ts';
import { requireCellCount } from '../../../mesh/mesh-data.ts';
import { Mesh } from '../../../mesh/mesh.ts';
import { toPolar, wrapped } from '../maps.ts';

/** Corners as [w, θ], and triangles of them. Angles need not be continuous in a triangle. */
export interface Triangulation {
  readonly corners: readonly (readonly number[])[];
  readonly triangles: readonly (readonly number[])[];
}

export const PATTERNS = ['alternating', 'staggered'] as const;
export type RingPattern = (typeof PATTERNS)[number];

/** Two triangles to a cell. Staggered rings are turned by half a sector against their neighbours. */
export function layeredRing(layers: number, sectors: number, pattern: RingPattern): Triangulation {
  requireCellCount(2 * layers * sectors, 1_000_000);
  const isStaggered = pattern === 'staggered';
  const corners = range(layers + 1).flatMap((i) =>
    range(sectors).map((j) => [
      i / layers,
      (2 * Math.PI * (j + (isStaggered ? (i % 2) / 2 : 0))) / sectors,
    ]),
  );
  const triangles = range(layers).flatMap((i) =>
    range(sectors).flatMap((j) => {
      const [a, d] = [j, (j + 1) % sectors].map((own) => i * sectors + own);
      const [b, c] = [a + sectors, d + sectors];
      // prettier-ignore
      return (isStaggered ? i + 1 : i + j) % 2 ? [[a, b, d], [b, c, d]] : [[a, b, c], [a, c, d]];
    }),
  );
  return { corners, triangles };
}

/** From triangles between two circles about the origin. */
export function mappedRing(given: Mesh): Triangulation {
  if (!(given instanceof Mesh)) throw new InputError('mesh must be a mesh.');
  const { topology } = given;
  if (!topology.bodyCells.every((cell) => topology.reference(cell).shape === 'triangle'))
    throw new InputError('mesh must be a mesh of triangles.');
  const triangles = Array.from(topology.bodyCells, (cell) =>
    [...topology.nodesOf(cell)].slice(0, 3),
  );
  const polar = toPolar(given.points.filter((_, k) => k % 3 < 2));
  const edges = topology
    .exteriorFacets()
    .flatMap((facet) => topology.facetNodes(facet).slice(0, 2));
  const [inner, outer] = [Math.min, Math.max].map((pick) =>
    edges.reduce((own, node) => pick(own, polar[2 * node]), polar[2 * edges[0]]),
  );
  const corners = range(given.nodeCount).map((node) => [
    (polar[2 * node] - inner) / (outer - inner),
    polar[2 * node + 1],
  ]);
  for (const corner of edges.map((node) => corners[node])) {
    if (!(Math.abs(corner[0] - Math.round(corner[0])) < 0.02) || outer - inner < 0.01 * outer)
      throw new InputError('mesh must fill the ring between two circles about the origin.');
    corner[0] = Math.round(corner[0]);
  }
  return { corners, triangles };
}

export interface RingMesh {
  /** It is cut open, so nodes along the seam are there twice, a turn apart. */
  readonly mesh: Mesh;
  /** For each of its nodes, the node of the closed ring; and for each of those, its first node. */
  readonly closedOf: Int32Array;
  readonly originals: Int32Array;
}

export function ringMesh(
  { corners, triangles }: Triangulation,
  grading: number,
  isQuadratic: boolean,
): RingMesh {
  const [points, nodes, closedOf, originals]: number[][] = [[], [], [], []];
  const closedNodes = new Map<number, number>();
  const copies = new Map<number, number>();
  const addNode = (a: number, b: number, w: number, theta: number): void => {
    const key = Math.min(a, b) * corners.length + Math.max(a, b);
    const closed = closedNodes.get(key) ?? originals.push(closedOf.length) - 1;
    closedNodes.set(key, closed);
    const first = points[3 * originals[closed] + 1] ?? theta;
    const copy = 3 * closed + 1 + Math.round((theta - first) / (2 * Math.PI));
    if (!copies.has(copy)) {
      copies.set(copy, closedOf.push(closed) - 1);
      points.push(w, theta, 0);
    }
    nodes.push(copies.get(copy) ?? -1);
  };
  for (const triangle of triangles) {
    const base = Math.max(...triangle.map((corner) => corners[corner][1]));
    const own = triangle.map((corner) => {
      const [w, theta] = corners[corner];
      return { corner, w: w ** grading, theta: base + wrapped(theta - base) };
    });
    const [a, b, c] = own;
    if ((b.w - a.w) * (c.theta - a.theta) < (c.w - a.w) * (b.theta - a.theta)) own.reverse();
    for (const { corner, w, theta } of own) addNode(corner, corner, w, theta);
    for (const [k, from] of isQuadratic ? own.entries() : []) {
      const to = own[(k + 1) % 3];
      addNode(from.corner, to.corner, (from.w + to.w) / 2, (from.theta + to.theta) / 2);
    }
  }
  const mesh = new Mesh({
    points: Float64Array.from(points),
    blocks: [{ type: isQuadratic ? 'triangle6' : 'triangle', nodes: Int32Array.from(nodes) }],
    regions: [],
    periodicLinks: [],
  });
  return { mesh, closedOf: Int32Array.from(closedOf), originals: Int32Array.from(originals) };
}
