/** What the legacy and the XML format share: cell types, and the way from arrays to a mesh. */
import type { InputError } from '../../errors.ts';
import { range } from '../../linalg/vector.ts';
import { CELLS, type CellType, nodesPerCell } from '../../mesh/cell-types.ts';
import { CellCollector, type Region } from '../../mesh/mesh-data.ts';
import { Mesh } from '../../mesh/mesh.ts';
import { upright } from '../../mesh/orientation.ts';
import { isFlat } from '../../mesh/quality.ts';
import type { MeshFile } from '../mesh-file.ts';

// prettier-ignore
export const VTK_NUMBERS: Partial<Record<CellType, number>> = {
  vertex: 1, line: 3, triangle: 5, quad: 9, tetra: 10, hexahedron: 12, wedge: 13, pyramid: 14,
  line3: 21, triangle6: 22, quad8: 23, tetra10: 24, hexahedron20: 25, wedge15: 26, pyramid13: 27,
  quad9: 28, hexahedron27: 29, wedge18: 32,
};

export const [POLY_VERTEX, POLY_LINE, STRIP, POLYGON, PIXEL, VOXEL] = [2, 4, 6, 7, 8, 11];

/** Marks the cell arrays that hold our regions, as 1 and 0. */
export const REGION_PREFIX = 'region:';
const MOST_LABELS = 5000;

const TYPE_OF_NUMBER = new Map(
  Object.entries(VTK_NUMBERS).map(([type, number]) => [number, type as CellType]),
);

export interface Piece {
  points: Float64Array;
  connectivity: Float64Array;
  /** Where each cell's nodes end. */
  offsets: Float64Array;
  types: Float64Array;
  /** The cell arrays with one whole number for each cell. */
  labels: Map<string, Float64Array>;
}

/** The cells that a VTK cell stands for; undefined if it has no counterpart. */
function cellsOf(number: number, nodes: number[]): [CellType, number[]][] | undefined {
  const pick = (...places: number[]): number[] => places.map((place) => nodes[place]);
  const windows = (width: number): number[] => range(Math.max(0, nodes.length - width + 1));
  const type = TYPE_OF_NUMBER.get(number);
  if (type) return [[type, nodes]];
  if (number === POLY_VERTEX) return nodes.map((node) => ['vertex', [node]]);
  if (number === POLY_LINE) return windows(2).map((k) => ['line', pick(k, k + 1)]);
  if (number === STRIP)
    return windows(3).map((k) => ['triangle', pick(k + (k % 2), k + 1 - (k % 2), k + 2)]);
  if (number === POLYGON && nodes.length <= 4)
    return [[nodes.length === 4 ? 'quad' : 'triangle', nodes]];
  if (number === PIXEL) return [['quad', nodes.length === 4 ? pick(0, 1, 3, 2) : []]];
  if (number === VOXEL)
    return [['hexahedron', nodes.length === 8 ? pick(0, 1, 3, 2, 4, 5, 7, 6) : []]];
  return undefined;
}

export function assembleGrid(
  pieces: readonly Piece[],
  skipped: Set<string>,
  error: (problem: string) => InputError,
): MeshFile {
  const collector = new CellCollector();
  const points = new Float64Array(
    pieces.reduce((length, piece) => length + piece.points.length, 0),
  );
  const groups = new Map<string, Omit<Region, 'cells'> & { handles: number[] }>();
  let firstNode = 0;
  for (const { points: own, connectivity, offsets, types, labels } of pieces) {
    if (!own.every(Number.isFinite)) throw error('a coordinate is not a finite number');
    if (offsets.length !== types.length)
      throw error(`there are ${offsets.length} cells, but ${types.length} cell types`);
    points.set(own, 3 * firstNode);
    for (const [name, values] of labels) {
      if (values.length === types.length && new Set(values).size <= MOST_LABELS) continue;
      labels.delete(name);
      skipped.add(`cell data ${name}`);
    }
    types.forEach((number, cell) => {
      const [start, end] = [offsets[cell - 1] ?? 0, offsets[cell]];
      if (!(start <= end && end <= connectivity.length))
        throw error(`the nodes of cell ${cell} lie outside the list of all nodes`);
      const nodes = Array.from(connectivity.subarray(start, end));
      const stray = nodes.find(
        (node) => !Number.isInteger(node) || node < 0 || 3 * node >= own.length,
      );
      if (stray !== undefined)
        throw error(`cell ${cell} uses node ${stray}, but there are ${own.length / 3} nodes`);
      const cells = cellsOf(
        number,
        nodes.map((node) => node + firstNode),
      );
      if (!cells) skipped.add(`cells of VTK type ${number}`);
      for (const [type, list] of cells ?? []) {
        if (list.length !== nodesPerCell(type))
          throw error(`cell ${cell} is a ${type}, but has ${nodes.length} nodes`);
        const [handle, { dimension }] = [collector.add(type, list), CELLS[type]];
        for (const [array, values] of labels) {
          const derived = !array.startsWith(REGION_PREFIX);
          if (!derived && !values[cell]) continue;
          const name = derived ? `${array} ${values[cell]}` : array.slice(REGION_PREFIX.length);
          if (!groups.get(`${dimension} ${name}`)?.handles.push(handle))
            groups.set(`${dimension} ${name}`, { name, dimension, derived, handles: [handle] });
        }
      }
    });
    firstNode += own.length / 3;
  }
  const { blocks, cellsOf: numbersOf } = collector.finish();
  if (blocks.length === 0)
    throw error(
      `there are no cells that can be read${skipped.size ? ` (not read: ${[...skipped].join(', ')})` : ''}`,
    );
  // Writers disagree on which way a wedge faces, and plane cells may face either way.
  const mayBeReversed = (type: CellType): boolean =>
    CELLS[type].shape === 'wedge' || (CELLS[type].dimension === 2 && isFlat({ points }));
  const mesh = new Mesh({
    points,
    blocks: blocks.map((block) => (mayBeReversed(block.type) ? upright(points, block) : block)),
    regions: [...groups.values()].map(({ handles, ...region }) => ({
      ...region,
      cells: numbersOf(handles),
    })),
    periodicLinks: [],
  });
  return { mesh, skipped: [...skipped] };
}
