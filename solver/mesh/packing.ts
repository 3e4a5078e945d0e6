/** A mesh as one array of numbers, which a checkpoint can hold. */
import { CELLS, type CellType } from './cell-types.ts';
import type { MeshData } from './mesh-data.ts';

/** Types are stored by dimension and node count, which do not depend on the order of any table. */
const codeOf = (type: CellType): number => 100 * CELLS[type].dimension + CELLS[type].parents.length;

export function packMesh({ points, blocks, regions }: MeshData): Float64Array {
  const lists = [
    points,
    blocks.map(({ type }) => codeOf(type)),
    ...blocks.map(({ nodes }) => nodes),
    ...regions.map(({ cells }) => cells),
  ];
  return Float64Array.from(lists.flatMap((list) => [list.length, ...list]));
}

/** `like` gives the names of the regions. */
export function unpackMesh(packed: Float64Array, like: MeshData): MeshData {
  let end = 0;
  const next = (): Float64Array => packed.slice(end + 1, (end += 1 + packed[end]));
  const points = next();
  const types = Array.from(next()).flatMap((code) =>
    Object.values(CELLS).filter(({ type }) => codeOf(type) === code),
  );
  const blocks = types.map(({ type, dimension }) => ({
    type,
    nodes: Int32Array.from(next()),
    auxiliary: dimension < types[0].dimension,
  }));
  const regions = like.regions.map((region) => ({ ...region, cells: Int32Array.from(next()) }));
  return { points, blocks, regions, periodicLinks: [] };
}
