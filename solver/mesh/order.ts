import { type CellBlock, CELLS, type CellType, nodesPerCell, type Shape } from './cell-types.ts';
import type { MeshData } from './mesh-data.ts';

/** The quadratic type of each shape: without face and centre nodes, and with them. */
const QUADRATIC: Record<Shape, [CellType, CellType]> = {
  vertex: ['vertex', 'vertex'],
  line: ['line3', 'line3'],
  triangle: ['triangle6', 'triangle6'],
  quad: ['quad8', 'quad9'],
  tetra: ['tetra10', 'tetra10'],
  wedge: ['wedge15', 'wedge18'],
  hexahedron: ['hexahedron20', 'hexahedron27'],
  pyramid: ['pyramid13', 'pyramid14'],
};

export function isSerendipity(type: CellType): boolean {
  const [lean, full] = QUADRATIC[CELLS[type].shape];
  return type === lean && lean !== full;
}

const keyOf = (corners: number[]): string => corners.sort((a, b) => a - b).join();

/** Makes every cell quadratic. Nodes that exist keep their numbers and places. */
export function toSecondOrder(mesh: MeshData, serendipity: boolean): MeshData {
  const points = Array.from(mesh.points);
  const between = new Map<string, number>();
  const forEachCell = (block: CellBlock, visit: (nodes: Int32Array) => void): void => {
    const width = nodesPerCell(block.type);
    for (let k = 0; k < block.nodes.length; k += width) visit(block.nodes.subarray(k, k + width));
  };
  for (const block of mesh.blocks) {
    const { parents, cornerCount } = CELLS[block.type];
    forEachCell(block, (nodes) => {
      for (let k = cornerCount; k < nodes.length; k++) {
        between.set(keyOf(parents[k].map((corner) => nodes[corner])), nodes[k]);
      }
    });
  }
  const nodeBetween = (corners: number[]): number => {
    if (corners.length === 1) return corners[0];
    const key = keyOf(corners);
    let node = between.get(key);
    if (node === undefined) {
      between.set(key, (node = points.length / 3));
      for (let axis = 0; axis < 3; axis++) {
        points.push(corners.reduce((sum, k) => sum + points[3 * k + axis], 0) / corners.length);
      }
    }
    return node;
  };
  const blocks = mesh.blocks.map((block) => {
    const type = QUADRATIC[CELLS[block.type].shape][serendipity ? 0 : 1];
    const raised: number[] = [];
    forEachCell(block, (nodes) => {
      for (const own of CELLS[type].parents) raised.push(nodeBetween(own.map((k) => nodes[k])));
    });
    return { ...block, type, nodes: Int32Array.from(raised) };
  });
  const periodicLinks = mesh.periodicLinks.map((pairs) => extendLink(pairs, between));
  return { points: Float64Array.from(points), blocks, regions: mesh.regions, periodicLinks };
}

/** Pairs the nodes that lie between paired corners. */
function extendLink(pairs: Int32Array, between: ReadonlyMap<string, number>): Int32Array {
  const sourceOf = new Map<number, number>();
  for (let k = 0; k < pairs.length; k += 2) sourceOf.set(pairs[k], pairs[k + 1]);
  for (const [key, node] of between) {
    const sources = key.split(',').map((corner) => sourceOf.get(Number(corner)) ?? -1);
    const source = between.get(keyOf(sources));
    if (source !== undefined) sourceOf.set(node, source);
  }
  return Int32Array.from([...sourceOf].flat());
}
