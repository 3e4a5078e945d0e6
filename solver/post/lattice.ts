/** Divides a reference cell into small triangles or tetrahedra, so that curved cells can be drawn. */
import { range } from '../linalg/vector.ts';
import { CELLS, type CellType, digitLists, type Shape } from '../mesh/cell-types.ts';
import { basisOf } from '../mesh/shape-functions.ts';

export interface Lattice {
  /** For each point, the weights of the cell's nodes; and the node that it is, or −1. */
  readonly weights: readonly (readonly number[])[];
  readonly nodes: readonly number[];
  readonly simplices: readonly (readonly number[])[];
  /** For a face, the points along each side. */
  readonly sides: readonly (readonly number[])[];
}

/** Kuhn's division of the cube has simplices and wedges as parts. This shears them into place. */
const FROM_CUBE: Partial<Record<Shape, (point: number[]) => number[]>> = {
  triangle: ([x, y]) => [x - y, y],
  wedge: ([x, y, z]) => [x - y, y, z],
  tetra: ([x, y, z]) => [x - y, y - z, z],
};

function build(type: CellType, divisions: number): Lattice {
  const { shape, dimension, positions, facets } = CELLS[type];
  const indices = new Map<string, number>();
  const points: number[][] = [];
  const indexOf = (point: number[]): number => {
    if (!indices.has(point.join())) indices.set(point.join(), points.push(point) - 1);
    return indices.get(point.join()) ?? 0;
  };
  const simplices = range(divisions ** dimension).flatMap((cube) => {
    const origin = range(dimension).map((axis) => Math.floor(cube / divisions ** axis) % divisions);
    return digitLists(dimension === 2 ? '01 10' : '012 021 102 120 201 210').flatMap((order) => {
      const corners = range(dimension + 1)
        .map((steps) =>
          origin.map((start, axis) => start + Number(order.slice(0, steps).includes(axis))),
        )
        .map(FROM_CUBE[shape] ?? ((point) => point));
      return corners.flat().some((value) => value < 0) ? [] : [corners.map(indexOf)];
    });
  });
  const along = ([from, to]: readonly number[]): number[] =>
    range(divisions + 1).map((k) =>
      indexOf(
        range(2).map((axis) => (divisions - k) * positions[from][axis] + k * positions[to][axis]),
      ),
    );
  const weights = points.map((point) =>
    basisOf(type)
      .values(point.map((value) => value / divisions))
      .map((weight) => (Math.abs(weight) < 1e-12 ? 0 : weight)),
  );
  const nodes = weights.map((own) =>
    own.filter(Boolean).length === 1 ? own.findIndex(Boolean) : -1,
  );
  return {
    weights,
    nodes,
    simplices,
    sides: dimension === 2 ? facets.map((facet) => along(facet.nodes)) : [],
  };
}

const built = new Map<CellType, Lattice[]>();

/** Linear cells are not divided. */
export function latticeOf(type: CellType, wanted: number): Lattice {
  const divisions = CELLS[type].order === 1 ? 1 : wanted;
  const own = built.get(type) ?? [];
  built.set(type, own);
  return (own[divisions] ??= build(type, divisions));
}
