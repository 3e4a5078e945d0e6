import { CELLS, type CellType, digitLists, nodeAmid, type Shape } from '../../mesh/cell-types.ts';

const BY_NODE_COUNT: Record<number, Record<number, CellType | undefined>> = {
  1: { 2: 'line', 3: 'line3' },
  2: { 3: 'triangle', 4: 'quad', 6: 'triangle6', 8: 'quad8', 9: 'quad9' },
  3: {
    4: 'tetra',
    5: 'pyramid',
    6: 'wedge',
    8: 'hexahedron',
    10: 'tetra10',
    15: 'wedge15',
    20: 'hexahedron20',
    27: 'hexahedron27',
  },
};

/** The cell that an element type such as C3D20R or CAX8 stands for, if it is one that we read. */
export function cellTypeOf(name: string): CellType | undefined {
  const solid = /^(?:C|DC|DCC|AC|F|Q|SC|CSS|COH)(?:3D)?(\d+)/.exec(
    /3D|^SC|^CSS/.test(name) ? name : '',
  );
  if (solid) return BY_NODE_COUNT[3][Number(solid[1])];
  const plane = /^(?:CPEG?|CPS|CG?AX|DC2D|DCAX|AC2D|ACAX|COH2D|M3D|SFM3D|R3D|DS|STRI|S)(\d)/.exec(
    name,
  );
  if (plane) return BY_NODE_COUNT[2][Number(plane[1])];
  const truss = /^(?:T[23]D|R2D|RB[23]D|DC1D)(\d)/.exec(name);
  if (truss) return BY_NODE_COUNT[1][Number(truss[1])];
  const beam = /^(?:B|PIPE)[23]([123])/.exec(name);
  return beam ? (beam[1] === '2' ? 'line3' : 'line') : undefined;
}

/** The types that are written. Of the plane ones, these are those that meshio knows too. */
export const ELEMENT_NAMES: Partial<Record<CellType, string>> = {
  line: 'T3D2',
  line3: 'T3D3',
  triangle: 'CPS3',
  triangle6: 'CPE6',
  quad: 'CPS4',
  quad8: 'S8R',
  quad9: 'S9R5',
  tetra: 'C3D4',
  tetra10: 'C3D10',
  pyramid: 'C3D5',
  wedge: 'C3D6',
  wedge15: 'C3D15',
  hexahedron: 'C3D8',
  hexahedron20: 'C3D20',
  hexahedron27: 'C3D27',
};

/** For each node in Abaqus's order, its place in ours. */
export function nodePlaces(type: CellType): number[] {
  const { parents } = CELLS[type];
  if (type === 'line3') return [0, 2, 1];
  const inner = type === 'hexahedron27' ? digitLists('01234567 0123 4567 0145 1256 2367 0347') : [];
  return [...parents.slice(0, parents.length - inner.length), ...inner].map((corners) =>
    nodeAmid(parents, corners),
  );
}

/** The corners of the faces S1, S2 and so on. */
const FACES: Partial<Record<Shape, string>> = {
  triangle: '01 12 20',
  quad: '01 12 23 30',
  tetra: '012 031 132 230',
  pyramid: '0123 014 124 234 304',
  wedge: '012 354 0143 1254 2035',
  hexahedron: '0123 4765 0451 1562 2673 3740',
};

/** Our side for each of Abaqus's faces. */
export function sidesOfFaces(type: CellType): number[] {
  const { shape, facets } = CELLS[type];
  return digitLists(FACES[shape] ?? '').map((corners) =>
    facets.findIndex(({ nodes }) => corners.every((corner) => nodes.includes(corner))),
  );
}
