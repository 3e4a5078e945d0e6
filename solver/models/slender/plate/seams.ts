/** Joins two straight edges of a plate, so that their vertices share nodes. */
import { InputError } from '../../../errors.ts';
import { combined, dotProduct, dyad, type Matrix, unit } from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import type { Triangulation } from './triangulation.ts';

export interface Glue {
  readonly first: string;
  readonly second: string;
  readonly flip: boolean;
}

export interface Seams {
  readonly nodeOf: Int32Array;
  /** The vertex that each node belongs to. */
  readonly vertices: Int32Array;
  /** Turns the gradient of a vertex's node into its own. */
  turnAt(vertex: number): Matrix;
}

const IDENTITY: Matrix = [
  [1, 0],
  [0, 1],
];

/** An edge's vertices, in the order that has the plate on their left; and its two directions. */
function straightEdge(
  grid: Triangulation,
  region: string,
): Record<'vertices' | 'tangent' | 'outward', number[]> {
  const edges = grid.edgesIn(region);
  const side = grid.sides.indexOf(edges[0] ?? -1);
  if (side < 0) throw new InputError(`The region '${region}' has no edge to glue.`);
  const outward = unit(grid.gradients(Math.floor(side / 3))[side % 3]).map((value) => -value);
  const tangent = [-outward[1], outward[0]];
  const all = grid.verticesIn(region);
  const along = (axis: number[], vertex: number): number =>
    dotProduct(axis, grid.chord(all[0], vertex));
  if (all.some((vertex) => Math.abs(along(outward, vertex)) > 1e-8 * grid.diameter))
    throw new InputError(`Only straight edges can be glued, and '${region}' is none.`);
  return {
    vertices: all.toSorted((a, b) => along(tangent, a) - along(tangent, b)),
    tangent,
    outward,
  };
}

export function seamsOf(grid: Triangulation, glue?: Glue): Seams {
  const partners = new Map<number, number>();
  let turn = IDENTITY;
  if (glue) {
    const [first, second] = [glue.first, glue.second].map((region) => straightEdge(grid, region));
    // Without a flip, the two edges run against each other.
    const order = glue.flip ? second.vertices : second.vertices.toReversed();
    const distance = (own: number[], k: number): number =>
      Math.hypot(...grid.chord(own[0], own[k]));
    const fits = (_: number, k: number): boolean =>
      Math.abs(distance(order, k) - distance(first.vertices, k)) < 1e-8 * grid.diameter;
    if (order.length !== first.vertices.length || !order.every(fits))
      throw new InputError(
        `To be glued, '${glue.first}' and '${glue.second}' need the same length and the same nodes.`,
      );
    if (order.some((vertex) => first.vertices.includes(vertex)))
      throw new InputError(`'${glue.first}' and '${glue.second}' touch, so they cannot be glued.`);
    order.forEach((vertex, k) => partners.set(vertex, first.vertices[k]));
    const tangent = second.tangent.map((value) => (glue.flip ? value : -value));
    turn = combined(dyad(tangent, first.tangent), -1, dyad(second.outward, first.outward));
  }
  const vertices = Int32Array.from(
    range(grid.vertexCount).filter((vertex) => !partners.has(vertex)),
  );
  const nodeOf = new Int32Array(grid.vertexCount);
  vertices.forEach((vertex, node) => (nodeOf[vertex] = node));
  for (const [vertex, partner] of partners) nodeOf[vertex] = nodeOf[partner];
  return { nodeOf, vertices, turnAt: (vertex) => (partners.has(vertex) ? turn : IDENTITY) };
}
