/** Changes of a mesh that keep its regions and periodic links. */
import { InputError } from '../errors.ts';
import { DisjointSets } from '../linalg/graph.ts';
import { range } from '../linalg/vector.ts';
import { CELLS } from './cell-types.ts';
import {
  boundingBox,
  CellCollector,
  diagonalOf,
  type MeshData,
  type Region,
  regionName,
} from './mesh-data.ts';
import { closePairs } from './proximity.ts';
import { cellQuality, isFlat } from './quality.ts';
import { Topology } from './topology.ts';

const WELDING_TOLERANCE = 1e-8;
const LEAST_CURVED_QUALITY = 0.05;

function renameNodes(mesh: MeshData, newName: (node: number) => number): MeshData {
  const rename = (pairs: Int32Array): Int32Array =>
    pairs
      .map(newName)
      .filter((_, k, all) => all[k & ~1] >= 0 && all[k | 1] >= 0 && all[k & ~1] !== all[k | 1]);
  return {
    ...mesh,
    blocks: mesh.blocks.map((block) => ({ ...block, nodes: block.nodes.map(newName) })),
    periodicLinks: mesh.periodicLinks.map(rename).filter((pairs) => pairs.length > 0),
  };
}

/** Drops the nodes that no cell uses. */
export function compact(mesh: MeshData): MeshData {
  const newName = new Int32Array(mesh.points.length / 3).fill(-1);
  for (const { nodes } of mesh.blocks) for (const node of nodes) newName[node] = 0;
  if (!newName.includes(-1)) return mesh;
  for (let node = 0, next = 0; node < newName.length; node++)
    if (newName[node] === 0) newName[node] = next++;
  return {
    ...renameNodes(mesh, (node) => newName[node]),
    points: mesh.points.filter((_, k) => newName[Math.floor(k / 3)] >= 0),
  };
}

/** Rebuilds the cells. `fate` gives the cell that each becomes: itself, an earlier one, or −1. */
function rebuild(mesh: MeshData, topology: Topology, fate: (cell: number) => number): MeshData {
  const collector = new CellCollector();
  const handles: number[] = [];
  for (const block of mesh.blocks) {
    for (let left = block.nodes.length / CELLS[block.type].parents.length; left > 0; left--) {
      const [cell, target] = [handles.length, fate(handles.length)];
      handles.push(
        target === cell
          ? collector.add(block.type, topology.nodesOf(cell), { auxiliary: block.auxiliary })
          : (handles[target] ?? -1),
      );
    }
  }
  const { blocks, cellsOf } = collector.finish();
  const joined = new Map<string, Region & { handles: Set<number> }>();
  for (const region of mesh.regions) {
    const key = `${region.dimension} ${regionName(region)}`;
    const own = joined.get(key) ?? { ...region, handles: new Set<number>() };
    for (const cell of region.cells) if (handles[cell] >= 0) own.handles.add(handles[cell]);
    joined.set(key, own);
  }
  const regions = [...joined.values()].filter((region) => region.handles.size > 0);
  return compact({
    ...mesh,
    blocks,
    regions: regions.map(({ handles: own, ...region }) => ({
      ...region,
      cells: cellsOf([...own]),
    })),
  });
}

/** Deletes cells of the body, and the faces, edges and points that lose their hold with them. */
export function deleteCells(mesh: MeshData, topology: Topology, cells: Iterable<number>): MeshData {
  const doomed = new Set(cells);
  if (topology.bodyCells.every((cell) => doomed.has(cell)))
    throw new InputError('That would delete the whole body.');
  const stays = (cell: number): boolean =>
    topology.isInBody(cell)
      ? !doomed.has(cell)
      : topology.cellsHolding(topology.nodesOf(cell)).some((holder) => !doomed.has(holder));
  return rebuild(mesh, topology, (cell) => (stays(cell) ? cell : -1));
}

/** Puts meshes together, and joins coincident nodes, equal cells and regions of one name. */
export function merge(meshes: readonly MeshData[], tolerance?: number): MeshData {
  let [nodeCount, cellCount] = [0, 0];
  const shifted = meshes.map((mesh) => {
    const [firstNode, firstCell] = [nodeCount, cellCount];
    nodeCount += mesh.points.length / 3;
    cellCount += new Topology(mesh.blocks, 0).cellCount;
    const regions = mesh.regions.map((region) => ({
      ...region,
      cells: region.cells.map((cell) => cell + firstCell),
    }));
    return { ...renameNodes(mesh, (node) => node + firstNode), regions, firstNode };
  });
  const points = new Float64Array(3 * nodeCount);
  for (const mesh of shifted) points.set(mesh.points, 3 * mesh.firstNode);
  const same = new DisjointSets(nodeCount);
  closePairs(points, tolerance ?? WELDING_TOLERANCE * diagonalOf(boundingBox(points)), (a, b) =>
    same.join(a, b),
  );
  const all = <Key extends 'blocks' | 'regions' | 'periodicLinks'>(
    key: Key,
  ): MeshData[Key][number][] => shifted.flatMap((mesh) => mesh[key] as MeshData[Key][number][]);
  const welded = renameNodes(
    { points, blocks: all('blocks'), regions: all('regions'), periodicLinks: all('periodicLinks') },
    (node) => same.find(node),
  );
  const topology = new Topology(welded.blocks, nodeCount);
  const first = new Map<string, number>();
  return rebuild(welded, topology, (cell) => {
    const key = topology.reference(cell).type + topology.nodesOf(cell).toSorted().join();
    if (!first.has(key)) first.set(key, cell);
    return first.get(key) ?? cell;
  });
}

/** Moves corner nodes. The nodes between them go along, so that edges keep their bulge. */
export function moveCorners(mesh: MeshData, moved: Float64Array): MeshData {
  const points = moved.slice();
  for (const { type, nodes } of mesh.blocks) {
    const { parents, cornerCount } = CELLS[type];
    for (
      let first = 0;
      cornerCount < parents.length && first < nodes.length;
      first += parents.length
    ) {
      for (const k of range(parents.length).slice(cornerCount)) {
        for (let axis = 0; axis < 3; axis++) {
          const at = (local: number): number => 3 * nodes[first + local] + axis;
          const shift = parents[k].reduce(
            (sum, corner) => sum + moved[at(corner)] - mesh.points[at(corner)],
            0,
          );
          points[at(k)] = moved[at(k)] + shift / parents[k].length;
        }
      }
    }
  }
  return { ...mesh, points };
}

/** Drops the faces, edges and points that no region names, or that the body does not hold. */
export function withoutLooseCells(mesh: MeshData, topology: Topology): MeshData {
  const named = new Set(mesh.regions.flatMap(({ cells }) => Array.from(cells)));
  const stays = (cell: number): boolean =>
    topology.isInBody(cell) ||
    (named.has(cell) && topology.cellsHolding(topology.nodesOf(cell)).length > 0);
  return rebuild(mesh, topology, (cell) => (stays(cell) ? cell : -1));
}

/** Straightens the edges of quadratic cells that following a curved face has nearly inverted. */
export function straightenInverted(mesh: MeshData): MeshData {
  const points = mesh.points.slice();
  const topology = new Topology(mesh.blocks, points.length / 3);
  const isSigned = topology.dimension === 3 || isFlat(mesh);
  const pending = Array.from(topology.bodyCells).filter(
    (cell) => topology.reference(cell).order === 2,
  );
  const straight = new Set<number>();
  for (const cell of pending) {
    const [{ type, parents, cornerCount }, nodes] = [
      topology.reference(cell),
      topology.nodesOf(cell),
    ];
    if (cellQuality(points, type, nodes, isSigned) > LEAST_CURVED_QUALITY) continue;
    for (const k of range(parents.length)
      .slice(cornerCount)
      .filter((k) => !straight.has(nodes[k]))) {
      straight.add(nodes[k]);
      for (const axis of range(3))
        points[3 * nodes[k] + axis] =
          parents[k].reduce((sum, corner) => sum + points[3 * nodes[corner] + axis], 0) /
          parents[k].length;
      pending.push(...topology.cellsHolding([nodes[k]]));
    }
  }
  return { ...mesh, points };
}
