import { range } from '../../linalg/vector.ts';
import { CELLS, type CellType } from '../../mesh/cell-types.ts';
import type { Region } from '../../mesh/mesh-data.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import type { WrittenMesh } from '../mesh-file.ts';
import { GMSH_TYPES } from './element-types.ts';

/** Cells of one type that are in the same groups. */
interface Entity {
  type: CellType;
  tag: number;
  groups: number[];
  cells: number[];
}

const LONGEST_NAME = 127;

/** Each region's physical tag: its own, unless another of its dimension has taken that. */
function physicalTags(regions: readonly Region[]): number[] {
  let next = regions.reduce((most, { tag = 0 }) => Math.max(most, tag), 0);
  const taken = new Set<string>();
  return regions.map(({ dimension, tag }) =>
    tag && !taken.has(`${dimension} ${tag}`) && taken.add(`${dimension} ${tag}`) ? tag : ++next,
  );
}

function entitiesOf({ topology }: Mesh, regions: readonly Region[], tags: number[]): Entity[] {
  const groupsOf = range(topology.cellCount).map((): number[] => []);
  regions.forEach(({ cells }, k) => cells.forEach((cell) => groupsOf[cell].push(tags[k])));
  const entities = new Map<string, Entity>();
  groupsOf.forEach((groups, cell) => {
    const { type } = topology.reference(cell);
    const key = `${type} ${groups.join()}`;
    if (!entities.has(key)) entities.set(key, { type, groups, tag: entities.size + 1, cells: [] });
    entities.get(key)?.cells.push(cell);
  });
  return [...entities.values()].sort((a, b) => CELLS[a.type].dimension - CELLS[b.type].dimension);
}

/** Writes MSH 4.1 as text. */
export function writeGmsh(mesh: Mesh): WrittenMesh {
  const { topology, regions, nodeCount, periodicLinks } = mesh;
  const tags = physicalTags(regions);
  const entities = entitiesOf(mesh, regions, tags);
  const notes: string[] = [];
  const lines: string[] = [];
  const section = (name: string, ...parts: string[][]): void => {
    for (const line of [`$${name}`, ...parts.flat(), `$End${name}`]) lines.push(line);
  };
  section('MeshFormat', ['4.1 0 8']);

  const names = regions.flatMap(({ name, dimension }, k) => {
    const allowed = name?.replace(/["\r\n]/g, "'").slice(0, LONGEST_NAME);
    if (name && allowed !== name) notes.push(`'${name}' is written as '${allowed}'.`);
    return allowed ? [`${dimension} ${tags[k]} "${allowed}"`] : [];
  });
  if (names.length > 0) section('PhysicalNames', [`${names.length}`], names);

  const { min, max } = mesh.boundingBox;
  const dimensionOf = ({ type }: Entity): number => CELLS[type].dimension;
  // Tag 0 is no group. meshio needs a tag on every entity once any has one.
  const listed = ({ groups }: Entity): number[] =>
    groups.length > 0 ? [groups.length, ...groups] : regions.length > 0 ? [1, 0] : [0];
  section(
    'Entities',
    [
      range(4)
        .map((dimension) => entities.filter((entity) => dimensionOf(entity) === dimension).length)
        .join(' '),
    ],
    entities.map((entity) =>
      (dimensionOf(entity) === 0
        ? [entity.tag, ...mesh.point(topology.nodesOf(entity.cells[0])[0]), ...listed(entity)]
        : [entity.tag, ...min, ...max, ...listed(entity), 0]
      ).join(' '),
    ),
  );

  const owner = entities[entities.length - 1];
  const nodes = range(nodeCount);
  section(
    'Nodes',
    [`1 ${nodeCount} 1 ${nodeCount}`, `${dimensionOf(owner)} ${owner.tag} 0 ${nodeCount}`],
    nodes.map((node) => `${node + 1}`),
    nodes.map((node) => mesh.point(node).join(' ')),
  );

  let written = 0;
  const elements = entities.flatMap((entity) => {
    const [[number, { places }]] = [...GMSH_TYPES].filter(([, { type }]) => type === entity.type);
    const rows = entity.cells.map(
      (cell) =>
        `${++written} ${places.map((place) => topology.nodesOf(cell)[place] + 1).join(' ')}`,
    );
    return [`${dimensionOf(entity)} ${entity.tag} ${number} ${rows.length}`, ...rows];
  });
  section('Elements', [`${entities.length} ${written} 1 ${written}`], elements);

  if (periodicLinks.length > 0) {
    // The pairs say everything, so each link names just the body.
    const links = periodicLinks.flatMap((pairs) => [
      `${dimensionOf(owner)} ${owner.tag} ${owner.tag}`,
      '0',
      `${pairs.length / 2}`,
      ...range(pairs.length / 2).map((k) => `${pairs[2 * k] + 1} ${pairs[2 * k + 1] + 1}`),
    ]);
    section('Periodic', [`${periodicLinks.length}`], links);
  }
  return { text: `${lines.join('\n')}\n`, notes };
}
