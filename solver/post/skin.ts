/** The visible faces of a mesh, as triangles and lines whose vertices are blends of its nodes. */
import { CELLS, type CellType } from '../mesh/cell-types.ts';
import { MOST_SIDES, NO_SIDE } from '../mesh/neighbours.ts';
import { PairTable } from '../mesh/pair-table.ts';
import type { Facet, Topology } from '../mesh/topology.ts';
import { cross, unit, type Vector3 } from './camera.ts';
import { latticeOf } from './lattice.ts';

/** What has nodes and cells. */
export interface Meshed {
  readonly points: Float64Array;
  readonly topology: Topology;
}

/** Sides of cells. The side −1 is the cell itself. */
export interface Faces {
  readonly cells: readonly number[];
  readonly sides: readonly number[];
}

export interface Skin {
  readonly faces: Faces;
  /** Vertex k is the sum of the nodes from `start[k]` on, each times its weight. */
  readonly blends: {
    readonly start: Int32Array;
    readonly nodes: Int32Array;
    readonly weights: Float64Array;
  };
  readonly triangles: Int32Array;
  /** The face and the cell of each triangle. */
  readonly faceOf: Int32Array;
  readonly cellOf: Int32Array;
  /** Two vertices each: all edges; those that are sharp or open, with their cells; those between labels. */
  readonly edges: Int32Array;
  readonly outline: Int32Array;
  readonly outlineCells: Int32Array;
  readonly borders: Int32Array;
}

const SHARP_COSINE = Math.cos(Math.PI / 5);
const MOST_FINE_FACES = 20_000;

/** The faces that can be seen of the body, or of those cells that are shown. */
export function visibleFaces(topology: Topology, isShown?: Uint8Array): Faces {
  const [cells, sides]: number[][] = [[], []];
  const across = topology.dimension === 3 ? topology.neighbours : undefined;
  for (const cell of topology.dimension < 2 ? [] : topology.bodyCells) {
    if (isShown?.[cell] === 0) continue;
    for (let side = across ? 0 : -1; side < (across ? MOST_SIDES : 0); side++) {
      const other = across ? across[MOST_SIDES * cell + side] : -1;
      if (other === NO_SIDE || (other >= 0 && isShown?.[other] !== 0)) continue;
      cells.push(cell);
      sides.push(side);
    }
  }
  return { cells, sides };
}

export function faceAt(
  topology: Topology,
  facet: Facet,
): { type: CellType; nodes: ArrayLike<number> } {
  const { type, facets } = topology.reference(facet.cell);
  return facet.side < 0
    ? { type, nodes: topology.nodesOf(facet.cell) }
    : { type: facets[facet.side].type, nodes: topology.facetNodes(facet) };
}

/** The unit normal of a face, or the direction of an edge. */
export function directionOf({ points, topology }: Meshed, facet: Facet): Vector3 {
  const { type, nodes } = faceAt(topology, facet);
  const side = (from: number, to: number): Vector3 =>
    [0, 1, 2].map(
      (axis) => points[3 * nodes[to] + axis] - points[3 * nodes[from] + axis],
    ) as Vector3;
  return unit(
    CELLS[type].dimension === 1
      ? side(0, 1)
      : cross(side(0, 2), side(1, CELLS[type].cornerCount - 1)),
  );
}

/** How often the edges of quadratic cells are divided, for so many faces. */
export const divisionsFor = (count: number): number => (count <= MOST_FINE_FACES ? 4 : 2);

export function skinOf(
  mesh: Meshed,
  faces: Faces,
  options: { isFlat?: boolean; labels?: Int32Array; divisions?: number } = {},
): Skin {
  const { isFlat, labels, divisions = divisionsFor(faces.cells.length) } = options;
  const vertexOf = new Int32Array(mesh.points.length / 3).fill(-1);
  const [start, nodes, weights]: number[][] = [[0], [], []];
  const [triangles, faceOf, edges, outline, outlineCells, borders]: number[][] = [
    [],
    [],
    [],
    [],
    [],
    [],
  ];
  /** For each edge: where its segments start, and its face until a second one comes. */
  const [known, firstSegments, lonelyFaces] = [new PairTable(vertexOf.length), [0], [] as number[]];
  const facetOf = (face: number): Facet => ({ cell: faces.cells[face], side: faces.sides[face] });
  const copyEdge = (edge: number, face: number, target: number[]): void => {
    for (let k = firstSegments[edge]; k < firstSegments[edge + 1]; k += 2) {
      target.push(edges[k], edges[k + 1]);
      if (target === outline) outlineCells.push(faces.cells[face]);
    }
  };
  const isSharp = (first: number, second: number): boolean => {
    const [a, b] = [directionOf(mesh, facetOf(first)), directionOf(mesh, facetOf(second))];
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] < SHARP_COSINE;
  };

  faces.cells.forEach((cell, face) => {
    const { type, nodes: own } = faceAt(mesh.topology, facetOf(face));
    const lattice = latticeOf(type, divisions);
    const vertices = lattice.weights.map((blend, point) => {
      const node = lattice.nodes[point] < 0 ? -1 : own[lattice.nodes[point]];
      if (node >= 0 && vertexOf[node] >= 0) return vertexOf[node];
      blend.forEach((weight, k) => weight !== 0 && nodes.push(own[k]) && weights.push(weight));
      if (node >= 0) vertexOf[node] = start.length - 1;
      return start.push(nodes.length) - 2;
    });
    for (const [a, b, c] of lattice.simplices) {
      triangles.push(vertices[a], vertices[b], vertices[c]);
      faceOf.push(face);
    }
    lattice.sides.forEach((along, side) => {
      const [a, b] = [own[side], own[(side + 1) % lattice.sides.length]];
      const edge = known.get(a, b);
      if (edge === undefined) {
        known.set(a, b, lonelyFaces.push(face) - 1);
        for (let k = 1; k < along.length; k++)
          edges.push(vertices[along[k - 1]], vertices[along[k]]);
        firstSegments.push(edges.length);
      } else if (lonelyFaces[edge] >= 0) {
        if (!isFlat && isSharp(face, lonelyFaces[edge])) copyEdge(edge, face, outline);
        if (labels && labels[cell] !== labels[faces.cells[lonelyFaces[edge]]])
          copyEdge(edge, face, borders);
        lonelyFaces[edge] = -1;
      }
    });
  });
  lonelyFaces.forEach((face, edge) => face >= 0 && copyEdge(edge, face, outline));
  const packed = (list: number[]): Int32Array => new Int32Array(list);
  return {
    faces,
    blends: { start: packed(start), nodes: packed(nodes), weights: new Float64Array(weights) },
    triangles: packed(triangles),
    faceOf: packed(faceOf),
    cellOf: packed(faceOf).map((face) => faces.cells[face]),
    edges: packed(edges),
    outline: packed(outline),
    outlineCells: packed(outlineCells),
    borders: packed(borders),
  };
}

/** Values at the vertices, from `width` values at each node. */
export function blend(
  { blends: { start, nodes, weights } }: Skin,
  values: Float64Array,
  width = 1,
): Float64Array {
  const result = new Float64Array(width * (start.length - 1));
  for (let vertex = 0; vertex < start.length - 1; vertex++) {
    for (let k = start[vertex]; k < start[vertex + 1]; k++)
      for (let c = 0; c < width; c++)
        result[width * vertex + c] += weights[k] * values[width * nodes[k] + c];
  }
  return result;
}
