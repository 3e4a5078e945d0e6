/** Turns a plane mesh into a solid one, layer by layer. */
import { InputError } from '../errors.ts';
import { range } from '../linalg/vector.ts';
import { CELLS, type CellType, nodeAmid, type Shape } from './cell-types.ts';
import { compact } from './editing.ts';
import { CellCollector, type MeshData, type Region, requireCellCount } from './mesh-data.ts';
import { upright } from './orientation.ts';
import { isFlat } from './quality.ts';
import { isSerendipity, quadraticType } from './subdivision.ts';
import type { Topology } from './topology.ts';

export interface Sweep {
  readonly layers: number;
  /** Where a point of the section lies at a share of the way. */
  place(x: number, y: number, share: number): readonly number[];
  /** Whether a point stays where it is, as on an axis. */
  stays(x: number): boolean;
  /** The names of the two ends. A sweep without ends closes on itself. */
  readonly ends?: readonly [string, string];
}

const SWEPT: Partial<Record<Shape, Shape>> = {
  vertex: 'line',
  line: 'quad',
  triangle: 'wedge',
  quad: 'hexahedron',
};

/** For each node of the swept cell: its node in the section, and its level from 0 to 1. */
function sweptNodes(section: CellType, swept: CellType): { node: number; level: number }[] {
  const { cornerCount, parents, shape } = CELLS[section];
  const below = (corner: number): number =>
    shape === 'line' ? [0, 1, 1, 0][corner] : corner % cornerCount;
  return CELLS[swept].parents.map((own) => ({
    node: nodeAmid(parents, [...new Set(own.map(below))]),
    level: own.filter((corner) => corner >= cornerCount).length / own.length,
  }));
}

export function sweep(
  mesh: MeshData,
  topology: Topology,
  { layers, place, stays, ends }: Sweep,
): MeshData {
  if (topology.dimension !== 2 || !isFlat(mesh))
    throw new InputError('Only a 2D mesh in the x–y plane can be extruded or revolved.');
  requireCellCount(layers * topology.cellCount);
  const { order } = topology.reference(topology.bodyCells[0]);
  if (topology.bodyCells.some((cell) => topology.reference(cell).order !== order)) {
    throw new InputError('The mesh mixes linear and quadratic cells. Give them one order first.');
  }
  const serendipity = mesh.blocks.some(({ type }) => isSerendipity(type));
  const nodeCount = mesh.points.length / 3;
  const levelCount = order * layers + (ends ? 1 : 0);
  const points = new Float64Array(3 * nodeCount * levelCount);
  for (let k = 0; k < nodeCount * levelCount; k++) {
    const node = k % nodeCount;
    points.set(
      place(
        mesh.points[3 * node],
        mesh.points[3 * node + 1],
        Math.floor(k / nodeCount) / (order * layers),
      ),
      3 * k,
    );
  }
  const isFixed = (node: number): boolean => stays(mesh.points[3 * node]);
  const nodeAt = (node: number, layer: number): number =>
    isFixed(node) ? node : node + nodeCount * ((order * layer) % levelCount);

  const collector = new CellCollector();
  const layouts = new Map<CellType, { type: CellType; layout: ReturnType<typeof sweptNodes> }>();
  const made = range(topology.cellCount).map((cell) => {
    const [{ type: section, shape, order: own }, nodes] = [
      topology.reference(cell),
      topology.nodesOf(cell),
    ];
    if (nodes.every(isFixed)) return { grows: false, handles: [collector.add(section, nodes)] };
    const swept = SWEPT[shape] ?? shape;
    const type =
      order === 2 && (own === 2 || shape === 'vertex') ? quadraticType(swept, serendipity) : swept;
    const { layout } = layouts.get(section) ?? { layout: sweptNodes(section, type) };
    layouts.set(section, { type, layout });
    const handles = range(layers).map((layer) =>
      collector.add(
        type,
        layout.map(({ node, level }) => nodeAt(nodes[node], layer + level)),
      ),
    );
    return { grows: true, handles };
  });
  const caps = (ends ?? []).map((_, end) =>
    Array.from(topology.bodyCells, (cell) =>
      collector.add(
        topology.reference(cell).type,
        topology.nodesOf(cell).map((node) => nodeAt(node, end * layers)),
      ),
    ),
  );

  const { blocks, cellsOf } = collector.finish();
  const regions: Region[] = mesh.regions.flatMap((region) =>
    [true, false].flatMap((grows) => {
      const handles = Array.from(region.cells).flatMap((cell) =>
        made[cell].grows === grows ? made[cell].handles : [],
      );
      return handles.length > 0
        ? [{ ...region, dimension: region.dimension + Number(grows), cells: cellsOf(handles) }]
        : [];
    }),
  );
  ends?.forEach((name, end) => regions.push({ name, dimension: 2, cells: cellsOf(caps[end]) }));
  const periodicLinks = mesh.periodicLinks.map((pairs) =>
    Int32Array.from(
      range(levelCount).flatMap((level) =>
        Array.from(pairs, (node) => nodeAt(node, level / order)),
      ),
    ),
  );
  return compact({
    points,
    regions,
    periodicLinks,
    blocks: blocks.map((block) =>
      CELLS[block.type].dimension === 3 ? upright(points, block) : block,
    ),
  });
}
