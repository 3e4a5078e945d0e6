import { InputError } from '../errors.ts';
import { range } from '../linalg/vector.ts';
import { CELLS, type CellType } from './cell-types.ts';
import type { MeshData } from './mesh-data.ts';
import { quadraticType, subdivide } from './subdivision.ts';
import type { Topology } from './topology.ts';

const edgesOf = (type: CellType): (readonly number[])[] =>
  CELLS[quadraticType(CELLS[type].shape, true)].parents.filter((corners) => corners.length === 2);

/**
 * Halves all edges of the chosen triangles or tetrahedra. Their neighbours are bisected, longest
 * edge first (Rivara), so that no node hangs and the angles stay bounded.
 */
export function refineLocally(
  mesh: MeshData,
  topology: Topology,
  chosen: Iterable<number>,
): MeshData {
  const { points } = mesh;
  const nodeCount = points.length / 3;
  const keyOf = (a: number, b: number): number => Math.min(a, b) * nodeCount + Math.max(a, b);
  const endsOf = (key: number): number[] => [Math.floor(key / nodeCount), key % nodeCount];
  const edgeKeys = (type: CellType, nodes: Int32Array): number[] =>
    edgesOf(type).map(([a, b]) => keyOf(nodes[a], nodes[b]));
  const partnerMaps = mesh.periodicLinks.flatMap((pairs) =>
    [0, 1].map(
      (side) =>
        new Map(range(pairs.length / 2).map((k) => [pairs[2 * k + side], pairs[2 * k + 1 - side]])),
    ),
  );
  const partnersOf = (key: number): number[] => {
    const [a, b] = endsOf(key);
    return partnerMaps
      .filter((map) => map.has(a) && map.has(b))
      .map((map) => keyOf(map.get(a) ?? a, map.get(b) ?? b));
  };
  // One order for all cells, the same on both sides of a periodic link, makes faces split alike.
  const longestFirst = (...keys: [number, number]): number => {
    const [p, q] = keys.map((key) => {
      const [a, b] = endsOf(Math.min(key, ...partnersOf(key)));
      return {
        key: keyOf(a, b),
        length: Math.hypot(...range(3).map((axis) => points[3 * a + axis] - points[3 * b + axis])),
      };
    });
    return q.length - p.length || p.key - q.key;
  };

  const keysOfCell = (cell: number): number[] =>
    edgeKeys(topology.reference(cell).type, topology.nodesOf(cell));
  const marked = new Set([...chosen].flatMap(keysOfCell));
  for (const key of marked) {
    for (const partner of partnersOf(key)) marked.add(partner);
    for (const cell of topology.cellsHolding(endsOf(key))) {
      if (!['triangle', 'tetra'].includes(topology.reference(cell).shape)) {
        throw new InputError(
          'Only triangles and tetrahedra can be refined locally. Refine the whole mesh, or mesh it with a local size.',
        );
      }
      marked.add(keysOfCell(cell).sort(longestFirst)[0]);
    }
  }

  const patterns = new Map<string, (readonly number[])[][]>();
  return subdivide(
    mesh,
    (type) => type,
    (type, nodes) => {
      const keys = edgeKeys(type, nodes);
      const cuts = range(keys.length)
        .filter((k) => marked.has(keys[k]))
        .sort((a, b) => longestFirst(keys[a], keys[b]));
      const { shape } = CELLS[type];
      const { positions } = CELLS[shape];
      const name = shape + cuts.join();
      let children = patterns.get(name);
      if (children) return children;
      children = [[...positions]];
      for (const [a, b] of cuts.map((k) => edgesOf(type)[k].map((corner) => positions[corner]))) {
        const middle = a.map((value, axis) => (value + b[axis]) / 2);
        children = children.flatMap((child) =>
          child.includes(a) && child.includes(b)
            ? [a, b].map((end) => child.with(child.indexOf(end), middle))
            : [child],
        );
      }
      patterns.set(name, children);
      return children;
    },
  );
}
