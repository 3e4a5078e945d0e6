import { CELLS, type CellType, digitLists, nodeAmid } from '../../mesh/cell-types.ts';

const WEDGE = '01 02 03 12 14 25 34 35 45';
const BRICK = '01 03 04 12 15 23 26 37 45 47 56 67';
const PYRAMID = '01 03 04 12 14 23 24 34';

/** Gmsh's type numbers. Where its node order differs from ours, the parents of its inner nodes. */
const TYPES: Record<number, [CellType, string?]> = {
  1: ['line'],
  2: ['triangle'],
  3: ['quad'],
  4: ['tetra'],
  5: ['hexahedron'],
  6: ['wedge'],
  7: ['pyramid'],
  8: ['line3'],
  9: ['triangle6'],
  10: ['quad9'],
  11: ['tetra10', '01 12 02 03 23 13'],
  12: ['hexahedron27', `${BRICK} 0123 0145 0347 1256 2367 4567 01234567`],
  13: ['wedge18', `${WEDGE} 0134 0235 1245`],
  14: ['pyramid14', `${PYRAMID} 0123`],
  15: ['vertex'],
  16: ['quad8'],
  17: ['hexahedron20', BRICK],
  18: ['wedge15', WEDGE],
  19: ['pyramid13', PYRAMID],
};

export interface GmshType {
  readonly type: CellType;
  /** For each node in the file's order, its place in ours. */
  readonly places: readonly number[];
}

export const GMSH_TYPES: ReadonlyMap<number, GmshType> = new Map(
  Object.entries(TYPES).map(([number, [type, inner]]) => {
    const { parents, cornerCount } = CELLS[type];
    const theirs = inner ? [...parents.slice(0, cornerCount), ...digitLists(inner)] : parents;
    return [Number(number), { type, places: theirs.map((corners) => nodeAmid(parents, corners)) }];
  }),
);
