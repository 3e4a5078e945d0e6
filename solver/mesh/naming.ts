import { CellCollector, type MeshData, regionName } from './mesh-data.ts';
import type { Facet, Topology } from './topology.ts';

/** Cells of the body, their sides, or nodes. */
export type Selection =
  { cells: ArrayLike<number> } | { facets: readonly Facet[] } | { nodes: ArrayLike<number> };

export function withoutRegion(mesh: MeshData, name: string): MeshData {
  return { ...mesh, regions: mesh.regions.filter((region) => regionName(region) !== name) };
}

/** Adds a region, in place of any of that name. Faces and points that exist as cells are reused. */
export function withRegion(
  given: MeshData,
  topology: Topology,
  name: string,
  selection: Selection,
): MeshData {
  const mesh = withoutRegion(given, name);
  if ('cells' in selection) {
    return {
      ...mesh,
      regions: [
        ...mesh.regions,
        { name, dimension: topology.dimension, cells: Int32Array.from(selection.cells) },
      ],
    };
  }
  const items =
    'nodes' in selection
      ? Array.from(selection.nodes, (node) => ({ type: 'vertex' as const, nodes: [node] }))
      : selection.facets.map((facet) => ({
          type: topology.reference(facet.cell).facets[facet.side].type,
          nodes: topology.facetNodes(facet),
        }));
  const dimension = 'nodes' in selection ? 0 : topology.dimension - 1;
  const keyOf = (nodes: ArrayLike<number>): string => Int32Array.from(nodes).sort().join();
  const existing = new Map<string, number>();
  for (let cell = 0; cell < topology.cellCount; cell++) {
    if (topology.reference(cell).dimension === dimension)
      existing.set(keyOf(topology.nodesOf(cell)), cell);
  }
  const collector = new CellCollector();
  const [reused, handles]: number[][] = [[], []];
  for (const { type, nodes } of items) {
    const cell = existing.get(keyOf(nodes));
    if (cell === undefined) handles.push(collector.add(type, nodes, { auxiliary: true }));
    else reused.push(cell);
  }
  const { blocks, cellsOf } = collector.finish();
  const cells = Int32Array.from([
    ...reused,
    ...cellsOf(handles).map((cell) => cell + topology.cellCount),
  ]);
  return {
    ...mesh,
    blocks: [...mesh.blocks, ...blocks],
    regions: [...mesh.regions, { name, dimension, cells }],
  };
}
