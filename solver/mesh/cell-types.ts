/** Reference cells, with meshio's names and VTK's node order. */

export type Shape =
  'vertex' | 'line' | 'triangle' | 'quad' | 'tetra' | 'wedge' | 'hexahedron' | 'pyramid';

export type CellType =
  | Shape
  | 'line3'
  | 'triangle6'
  | 'quad8'
  | 'quad9'
  | 'tetra10'
  | 'wedge15'
  | 'wedge18'
  | 'hexahedron20'
  | 'hexahedron27'
  | 'pyramid13'
  | 'pyramid14';

export interface ReferenceCell {
  readonly type: CellType;
  readonly shape: Shape;
  readonly dimension: number;
  readonly order: 1 | 2;
  readonly cornerCount: number;
  /** For each node, the corners whose mean it is, in rising order. */
  readonly parents: readonly (readonly number[])[];
  readonly positions: readonly (readonly number[])[];
  /** The sides, with their nodes in the order that makes the normal point outwards. */
  readonly facets: readonly { readonly type: CellType; readonly nodes: readonly number[] }[];
}

/** Reads lists of single digits: '01 12' is [[0, 1], [1, 2]]. */
export function digitLists(text: string): number[][] {
  return text
    .split(' ')
    .filter(Boolean)
    .map((word) => [...word].map(Number));
}

// prettier-ignore
const SHAPES: Record<Shape, { corners: string; facets: string }> = {
  vertex: { corners: '', facets: '' },
  line: { corners: '0 1', facets: '0 1' },
  triangle: { corners: '00 10 01', facets: '01 12 20' },
  quad: { corners: '00 10 11 01', facets: '01 12 23 30' },
  tetra: { corners: '000 100 010 001', facets: '021 013 123 203' },
  wedge: { corners: '000 100 010 001 101 011', facets: '021 345 0143 1254 2035' },
  hexahedron: { corners: '000 100 110 010 001 101 111 011', facets: '0321 4567 0154 1265 2376 3047' },
  pyramid: { corners: '000 100 110 010 001', facets: '0321 014 124 234 304' },
};

const WEDGE_EDGES = '01 12 02 34 45 35 03 14 25';
const BRICK_EDGES = '01 12 23 03 45 56 67 47 04 15 26 37';
const PYRAMID_EDGES = '01 12 23 03 04 14 24 34';

/** Each type's shape, and the parents of its nodes beyond the corners. */
const TYPES: Record<CellType, [Shape, string]> = {
  vertex: ['vertex', ''],
  line: ['line', ''],
  line3: ['line', '01'],
  triangle: ['triangle', ''],
  triangle6: ['triangle', '01 12 02'],
  quad: ['quad', ''],
  quad8: ['quad', '01 12 23 03'],
  quad9: ['quad', '01 12 23 03 0123'],
  tetra: ['tetra', ''],
  tetra10: ['tetra', '01 12 02 03 13 23'],
  wedge: ['wedge', ''],
  wedge15: ['wedge', WEDGE_EDGES],
  wedge18: ['wedge', `${WEDGE_EDGES} 0134 1245 0235`],
  hexahedron: ['hexahedron', ''],
  hexahedron20: ['hexahedron', BRICK_EDGES],
  hexahedron27: ['hexahedron', `${BRICK_EDGES} 0347 1256 0145 2367 0123 4567 01234567`],
  pyramid: ['pyramid', ''],
  pyramid13: ['pyramid', PYRAMID_EDGES],
  pyramid14: ['pyramid', `${PYRAMID_EDGES} 0123`],
};

export const CELL_TYPES = Object.keys(TYPES) as CellType[];

const cornersOf = (shape: Shape): number[][] =>
  shape === 'vertex' ? [[]] : digitLists(SHAPES[shape].corners);

function parentsOf(type: CellType): number[][] {
  const [shape, inner] = TYPES[type];
  return [...cornersOf(shape).map((_, corner) => [corner]), ...digitLists(inner)];
}

/** The node that lies amid the given corners, or −1. */
export function nodeAmid(parents: ReferenceCell['parents'], corners: readonly number[]): number {
  return parents.findIndex(
    (own) => own.length === corners.length && corners.every((corner) => own.includes(corner)),
  );
}

function facetOf(parents: number[][], corners: number[]): ReferenceCell['facets'][number] {
  const shape = (['vertex', 'line', 'triangle', 'quad'] as const)[corners.length - 1];
  const candidates = CELL_TYPES.filter((type) => TYPES[type][0] === shape).map((type) => ({
    type,
    nodes: parentsOf(type).map((own) =>
      nodeAmid(
        parents,
        own.map((corner) => corners[corner]),
      ),
    ),
  }));
  return candidates.filter(({ nodes }) => !nodes.includes(-1)).pop() ?? candidates[0];
}

function describe(type: CellType): ReferenceCell {
  const [shape, inner] = TYPES[type];
  const corners = cornersOf(shape);
  const parents = parentsOf(type);
  const mean = (own: number[]): number[] =>
    corners[0].map((_, axis) => own.reduce((sum, k) => sum + corners[k][axis], 0) / own.length);
  return {
    type,
    shape,
    dimension: corners[0].length,
    order: inner ? 2 : 1,
    cornerCount: corners.length,
    parents,
    positions: parents.map(mean),
    facets: digitLists(SHAPES[shape].facets).map((facet) => facetOf(parents, facet)),
  };
}

export const CELLS = Object.fromEntries(CELL_TYPES.map((type) => [type, describe(type)])) as Record<
  CellType,
  ReferenceCell
>;

export const nodesPerCell = (type: CellType): number => CELLS[type].parents.length;

/** Cells of one type. */
export interface CellBlock {
  readonly type: CellType;
  /** The nodes of each cell in turn. */
  readonly nodes: Int32Array;
  /** The cells' numbers in the file that they came from, for messages. */
  readonly tags?: Int32Array;
  /** Stands for a set of nodes or faces; the file did not list these as cells. */
  readonly auxiliary?: boolean;
}

export const blockSize = (block: CellBlock): number =>
  block.nodes.length / nodesPerCell(block.type);
