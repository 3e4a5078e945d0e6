/** The visible skin of a mesh, as triangles and lines. */
import { CELLS, type CellType, Topology } from '../../main/api/shared/cells.ts';
import type { MeshData } from '../../main/api/contract.ts';

export interface Face {
  readonly type: CellType;
  /** Mesh nodes, in the order that faces outwards. */
  readonly nodes: readonly number[];
  readonly cell: number;
  readonly side: number;
}

export interface Surface {
  readonly mesh: Pick<MeshData, 'points' | 'blocks'>;
  readonly topology: Topology;
  readonly isFlat: boolean;
  readonly faces: readonly Face[];
  /** The mesh node of each vertex. */
  readonly nodes: Int32Array;
  /** The vertex of each mesh node, or −1. */
  readonly vertexOf: Int32Array;
  /** Three vertices each. */
  readonly triangles: Int32Array;
  readonly faceOfTriangle: Int32Array;
  /** Two vertices each: the edges of all faces, and those at sharp or open borders. */
  readonly edges: Int32Array;
  readonly outline: Int32Array;
}

/** Quadratic faces are drawn through their inner nodes. */
const TRIANGLES: Partial<Record<CellType, number[]>> = {
  triangle: [0, 1, 2],
  quad: [0, 1, 2, 0, 2, 3],
  triangle6: [0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5],
  quad8: [0, 4, 7, 4, 1, 5, 5, 2, 6, 6, 3, 7, 4, 5, 6, 4, 6, 7],
  quad9: [0, 4, 8, 4, 1, 8, 1, 5, 8, 5, 2, 8, 2, 6, 8, 6, 3, 8, 3, 7, 8, 7, 0, 8],
};

export const trianglesOf = ({ type, nodes }: Pick<Face, 'type' | 'nodes'>): number[] =>
  (TRIANGLES[type] ?? []).map((k) => nodes[k]);

const SHARP_COSINE = Math.cos(Math.PI / 5);

export function normalOf(points: Float64Array, { type, nodes }: Face): number[] {
  const side = (from: number, to: number): number[] =>
    [0, 1, 2].map((axis) => points[3 * nodes[to] + axis] - points[3 * nodes[from] + axis]);
  const [a, b] = [side(0, 2), side(1, CELLS[type].cornerCount - 1)];
  const normal = [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  const length = Math.hypot(...normal) || 1;
  return normal.map((entry) => entry / length);
}

/** The segments of a line cell, as pairs of nodes. */
export const segmentsOf = ([a, b, middle]: readonly number[]): number[] =>
  middle === undefined ? [a, b] : [a, middle, middle, b];

function facesOf(topology: Topology): Face[] {
  if (topology.dimension === 3) {
    return topology.exteriorFacets().map((facet) => ({
      ...facet,
      type: topology.reference(facet.cell).facets[facet.side].type,
      nodes: topology.facetNodes(facet),
    }));
  }
  const cells = topology.dimension === 2 ? Array.from(topology.bodyCells) : [];
  return cells.map((cell) => ({
    cell,
    side: -1,
    type: topology.reference(cell).type,
    nodes: Array.from(topology.nodesOf(cell)),
  }));
}

export function surfaceOf(mesh: Surface['mesh']): Surface {
  const { points, blocks } = mesh;
  const nodeCount = points.length / 3;
  const topology = new Topology(blocks, nodeCount);
  const isFlat =
    topology.dimension < 3 && points.every((value, k) => k % 3 < 2 || value === points[2]);
  const faces = facesOf(topology);
  const vertexOf = new Int32Array(nodeCount).fill(-1);
  const [nodes, triangles, faceOfTriangle, edges, outline]: number[][] = [[], [], [], [], []];
  const vertex = (node: number): number =>
    vertexOf[node] >= 0 ? vertexOf[node] : (vertexOf[node] = nodes.push(node) - 1);
  const unmatched = new Map<number, { face: Face; segments: number[] }>();
  const isSharp = (first: Face, second: Face): boolean => {
    const [a, b] = [normalOf(points, first), normalOf(points, second)];
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] < SHARP_COSINE;
  };
  faces.forEach((face, index) => {
    for (const node of trianglesOf(face))
      if (triangles.push(vertex(node)) % 3 === 0) faceOfTriangle.push(index);
    for (const side of CELLS[face.type].facets) {
      const line = side.nodes.map((k) => face.nodes[k]);
      const key = Math.min(line[0], line[1]) * nodeCount + Math.max(line[0], line[1]);
      const other = unmatched.get(key);
      if (other) {
        unmatched.delete(key);
        if (!isFlat && isSharp(face, other.face)) outline.push(...other.segments);
      } else {
        const segments = segmentsOf(line).map(vertex);
        unmatched.set(key, { face, segments });
        edges.push(...segments);
      }
    }
  });
  for (const { segments } of unmatched.values()) outline.push(...segments);
  if (topology.dimension === 1) {
    for (const cell of topology.bodyCells)
      outline.push(...segmentsOf(Array.from(topology.nodesOf(cell))).map(vertex));
  }
  return {
    mesh,
    topology,
    isFlat,
    faces,
    vertexOf,
    nodes: Int32Array.from(nodes),
    triangles: Int32Array.from(triangles),
    faceOfTriangle: Int32Array.from(faceOfTriangle),
    edges: Int32Array.from(edges),
    outline: Int32Array.from(outline),
  };
}
