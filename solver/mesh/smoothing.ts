import { CELLS } from './cell-types.ts';
import { moveCorners } from './editing.ts';
import type { MeshData } from './mesh-data.ts';
import { cellQuality, isFlat } from './quality.ts';
import type { Topology } from './topology.ts';

/** Nodes on the boundary, on a named face, edge or point, or between regions. */
function pinnedNodes(mesh: MeshData, topology: Topology): Set<number> {
  const pinned = new Set(topology.exteriorFacets().flatMap((facet) => topology.facetNodes(facet)));
  for (let cell = 0; cell < topology.cellCount; cell++) {
    if (!topology.isInBody(cell)) for (const node of topology.nodesOf(cell)) pinned.add(node);
  }
  for (const { cells } of mesh.regions.filter(
    ({ dimension }) => dimension === topology.dimension,
  )) {
    const members = new Set(cells);
    for (const node of new Set(
      Array.from(cells).flatMap((cell) => Array.from(topology.nodesOf(cell))),
    )) {
      if (!topology.cellsHolding([node]).every((cell) => members.has(cell))) pinned.add(node);
    }
  }
  return pinned;
}

/** Moves inner corners towards the middle of their cells, wherever that improves the worst of them. */
export function smooth(mesh: MeshData, topology: Topology, sweeps: number): MeshData {
  // Moving the nodes of a curved surface would change its shape.
  if (topology.dimension < 3 && !isFlat(mesh)) return mesh;
  const points = mesh.points.slice();
  const pinned = pinnedNodes(mesh, topology);
  const cornersOf = (cell: number): Int32Array =>
    topology.nodesOf(cell).subarray(0, CELLS[topology.reference(cell).shape].cornerCount);
  const free = new Set<number>();
  for (const cell of topology.bodyCells)
    for (const node of cornersOf(cell)) if (!pinned.has(node)) free.add(node);
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (const node of free) {
      const cells = topology
        .cellsHolding([node])
        .map((cell) => ({ shape: topology.reference(cell).shape, corners: cornersOf(cell) }));
      const worst = (): number =>
        cells.reduce(
          (least, { shape, corners }) => Math.min(least, cellQuality(points, shape, corners)),
          1,
        );
      const [start, before] = [points.slice(3 * node, 3 * node + 3), worst()];
      const shift = [0, 0, 0];
      for (const { corners } of cells) {
        for (const other of corners) {
          for (let axis = 0; axis < 3; axis++)
            shift[axis] +=
              (points[3 * other + axis] - start[axis]) / (cells.length * (corners.length - 1));
        }
      }
      const improves = [1, 0.4].some((share) => {
        points.set(
          start.map((value, axis) => value + share * shift[axis]),
          3 * node,
        );
        return worst() > before;
      });
      if (!improves) points.set(start, 3 * node);
    }
  }
  return moveCorners(mesh, points);
}
