import { type CellBlock, CELLS, type CellType, nodeAmid, type Shape } from './cell-types.ts';
import type { MeshData } from './mesh-data.ts';
import type { Topology } from './topology.ts';

/** Each shape's corners in an order that turns it inside out. */
const MIRRORED: Record<Shape, string> = {
  vertex: '0',
  line: '10',
  triangle: '021',
  quad: '0321',
  tetra: '0213',
  wedge: '021354',
  hexahedron: '03214765',
  pyramid: '03214',
};

/** The order of a cell's nodes that reverses its orientation. */
export function reversedOrder(type: CellType): number[] {
  const { parents, shape } = CELLS[type];
  return parents.map((own) =>
    nodeAmid(
      parents,
      own.map((corner) => Number(MIRRORED[shape][corner])),
    ),
  );
}

export function reverseBlock(block: CellBlock): CellBlock {
  const order = reversedOrder(block.type);
  return {
    ...block,
    nodes: block.nodes.map((_, k) => block.nodes[k - (k % order.length) + order[k % order.length]]),
  };
}

/** The area of a cell in the x–y plane, or its volume, from its corners. Negative if inverted. */
export function signedMeasure(
  points: ArrayLike<number>,
  type: CellType,
  nodes: ArrayLike<number>,
): number {
  const { dimension, facets } = CELLS[CELLS[type].shape];
  const arm = (k: number): number[] =>
    [0, 1, 2].map((axis) => points[3 * nodes[k] + axis] - points[3 * nodes[0] + axis]);
  let measure = 0;
  for (const facet of dimension < 2 ? [] : facets) {
    const [a, ...rest] = facet.nodes.map(arm);
    if (dimension === 2) measure += (a[0] * rest[0][1] - a[1] * rest[0][0]) / 2;
    for (let k = 1; k < rest.length; k++) {
      const [b, c] = [rest[k - 1], rest[k]];
      measure +=
        (a[0] * (b[1] * c[2] - b[2] * c[1]) +
          a[1] * (b[2] * c[0] - b[0] * c[2]) +
          a[2] * (b[0] * c[1] - b[1] * c[0])) /
        6;
    }
  }
  return measure;
}

/** Reverses a block that is inside out as a whole. Single inverted cells stay, to be reported. */
export function upright(points: Float64Array, block: CellBlock): CellBlock {
  const width = CELLS[block.type].parents.length;
  let total = 0;
  for (let k = 0; k < block.nodes.length; k += width)
    total += signedMeasure(points, block.type, block.nodes.subarray(k, k + width));
  return total < 0 ? reverseBlock(block) : block;
}

/**
 * Some programs list the corners of plane cells in any order. This turns neighbours the same way,
 * and each connected part anticlockwise. A cell that is folded over stays inverted.
 */
export function orientPlane(mesh: MeshData, topology: Topology): MeshData {
  const areaOf = (cell: number): number =>
    signedMeasure(mesh.points, topology.reference(cell).type, topology.nodesOf(cell));
  const signs = new Int8Array(topology.cellCount);
  for (const seed of topology.bodyCells) {
    if (signs[seed] !== 0) continue;
    const part = [seed];
    signs[seed] = 1;
    for (const cell of part) {
      for (const side of topology.reference(cell).facets.keys()) {
        const [a, b] = topology.facetNodes({ cell, side });
        for (const other of topology.cellsHolding([a, b]).filter((own) => signs[own] === 0)) {
          const nodes = topology.nodesOf(other);
          const runsAlike =
            nodes[(nodes.indexOf(a) + 1) % topology.reference(other).cornerCount] === b;
          signs[other] = runsAlike ? -signs[cell] : signs[cell];
          part.push(other);
        }
      }
    }
    if (part.reduce((area, cell) => area + signs[cell] * areaOf(cell), 0) < 0)
      for (const cell of part) signs[cell] *= -1;
  }
  let firstCell = 0;
  const blocks = mesh.blocks.map((block) => {
    const [first, reversed, width] = [
      firstCell,
      reverseBlock(block).nodes,
      CELLS[block.type].parents.length,
    ];
    firstCell += block.nodes.length / width;
    return {
      ...block,
      nodes: block.nodes.map((node, k) =>
        signs[first + Math.floor(k / width)] < 0 ? reversed[k] : node,
      ),
    };
  });
  return { ...mesh, blocks };
}
