import { InputError } from '../errors.ts';
import { type CellBlock, type CellType, nodesPerCell } from './cell-types.ts';

/** A named set of cells of one dimension. A set of nodes is a set of vertex cells. */
export interface Region {
  /** Null for a group that has only a tag. */
  readonly name: string | null;
  readonly dimension: number;
  readonly tag?: number;
  readonly cells: Int32Array;
  /** Made from the file's cell data or CAD faces, which the file does not declare as sets. */
  readonly derived?: boolean;
}

/** A mesh as plain arrays. Cells are numbered through the blocks in turn. */
export interface MeshData {
  /** x, y and z of each node. */
  readonly points: Float64Array;
  readonly blocks: readonly CellBlock[];
  readonly regions: readonly Region[];
  /** Lists of node pairs (image, source) that the file declares periodic. */
  readonly periodicLinks: readonly Int32Array[];
}

const MOST_CELLS = 10_000_000;

/** Refuses a mesh before it is made, if it would be too large. */
export function requireCellCount(count: number, limit = MOST_CELLS): void {
  if (count <= limit) return;
  const [wanted, most] = [Number(count.toPrecision(2)), limit].map((value) =>
    value.toLocaleString('en'),
  );
  throw new InputError(
    `This mesh would have about ${wanted} cells, and the limit is ${most}. Use larger cells.`,
  );
}

/** The name by which scripts know a region: its own, or else one like 'surface 3'. */
export function regionName({ name, dimension, tag }: Region): string {
  return name ?? `${['point', 'curve', 'surface', 'volume'][dimension]} ${tag}`;
}

interface GrowingBlock {
  type: CellType;
  auxiliary: boolean;
  nodes: number[];
  tags: number[];
  handles: number[];
}

/** Collects cells in any order, and sorts them into one block for each type. */
export class CellCollector {
  private readonly blocks = new Map<string, GrowingBlock>();
  private readonly places: { block: GrowingBlock; first: number }[] = [];

  /** Returns a handle, which `finish` turns into the cell's number. */
  add(
    type: CellType,
    nodes: Iterable<number>,
    origin: { tag?: number; auxiliary?: boolean } = {},
  ): number {
    const { tag, auxiliary = false } = origin;
    const key = auxiliary ? `${type} set` : type;
    let block = this.blocks.get(key);
    if (!block)
      this.blocks.set(key, (block = { type, auxiliary, nodes: [], tags: [], handles: [] }));
    const handle = this.places.push({ block, first: block.nodes.length }) - 1;
    for (const node of nodes) block.nodes.push(node);
    if (tag !== undefined) block.tags.push(tag);
    block.handles.push(handle);
    return handle;
  }

  cell(handle: number): { type: CellType; nodes: number[] } {
    const { block, first } = this.places[handle];
    return { type: block.type, nodes: block.nodes.slice(first, first + nodesPerCell(block.type)) };
  }

  replaceNodes(handle: number, nodes: readonly number[]): void {
    const { block, first } = this.places[handle];
    nodes.forEach((node, k) => (block.nodes[first + k] = node));
  }

  finish(): { blocks: CellBlock[]; cellsOf: (handles: readonly number[]) => Int32Array } {
    const numbers = new Int32Array(this.places.length);
    let next = 0;
    const blocks = [...this.blocks.values()].map(({ type, auxiliary, nodes, tags, handles }) => {
      for (const handle of handles) numbers[handle] = next++;
      const ownTags = tags.length === handles.length ? Int32Array.from(tags) : undefined;
      return { type, auxiliary, nodes: Int32Array.from(nodes), tags: ownTags };
    });
    return { blocks, cellsOf: (handles) => Int32Array.from(handles, (handle) => numbers[handle]) };
  }
}

export interface BoundingBox {
  min: number[];
  max: number[];
}

export function boundingBox(points: ArrayLike<number>): BoundingBox {
  const [min, max] = [Infinity, -Infinity].map((start) => [start, start, start]);
  for (let k = 0; k < points.length; k++) {
    min[k % 3] = Math.min(min[k % 3], points[k]);
    max[k % 3] = Math.max(max[k % 3], points[k]);
  }
  return { min, max };
}

export const diagonalOf = ({ min, max }: BoundingBox): number =>
  Math.hypot(...max.map((high, axis) => high - min[axis]));

/** For each cell of the body, the smallest region that holds it, as a place in `names`. */
export function regionLabels(
  regions: readonly { name: string; dimension: number; cells: Int32Array }[],
  {
    cellCount,
    dimension,
    bodyCells,
  }: { cellCount: number; dimension: number; bodyCells: Int32Array },
): { labels: Int32Array; names: string[] } {
  const own = regions.filter((region) => region.dimension === dimension);
  const labels = new Int32Array(cellCount).fill(own.length);
  for (const [k, { cells }] of [...own.entries()].sort(
    ([, a], [, b]) => b.cells.length - a.cells.length,
  ))
    for (const cell of cells) labels[cell] = k;
  const used = [...new Set(bodyCells.map((cell) => labels[cell]))].sort((a, b) => a - b);
  const places = new Map(used.map((label, k) => [label, k]));
  return {
    labels: labels.map((label) => places.get(label) ?? 0),
    names: used.map((k) => own[k]?.name ?? 'no region'),
  };
}
