import { CellCollector, type MeshData } from './mesh-data.ts';
import type { Topology } from './topology.ts';

/**
 * Cuts a mesh apart between cells of different labels, by doubling the nodes that they share. A
 * named face, edge or point on a cut names all of its copies.
 */
export function separate(mesh: MeshData, topology: Topology, labels: Int32Array): MeshData {
  const points = Array.from(mesh.points);
  const copies = new Map<number, Map<number, number>>();
  const copyOf = (node: number, label: number): number => {
    const known = copies.get(node) ?? new Map([[label, node]]);
    if (!known.has(label))
      known.set(label, points.push(...mesh.points.subarray(3 * node, 3 * node + 3)) / 3 - 1);
    copies.set(node, known);
    return known.get(label) ?? node;
  };
  const collector = new CellCollector();
  const handles = Array.from({ length: topology.cellCount }, (_, cell) => {
    const [nodes, { type }] = [topology.nodesOf(cell), topology.reference(cell)];
    const isInBody = topology.isInBody(cell);
    const owners = isInBody ? [cell] : topology.cellsHolding(nodes);
    const origin = isInBody ? { tag: topology.tagOf(cell) } : { auxiliary: true };
    return [...new Set(owners.map((owner) => labels[owner]))].map((label) =>
      collector.add(
        type,
        nodes.map((node) => copyOf(node, label)),
        origin,
      ),
    );
  });
  const { blocks, cellsOf } = collector.finish();
  return {
    points: Float64Array.from(points),
    blocks,
    regions: mesh.regions.map((region) => ({
      ...region,
      cells: cellsOf(Array.from(region.cells).flatMap((cell) => handles[cell])),
    })),
    periodicLinks: [],
  };
}
