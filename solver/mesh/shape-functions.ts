import { solveDense } from '../linalg/dense.ts';
import { range } from '../linalg/vector.ts';
import { CELLS, type CellType } from './cell-types.ts';

/** Lagrange shape functions of a reference cell. */
export interface Basis {
  readonly count: number;
  values(point: readonly number[]): number[];
  /** The derivatives of all functions along one reference axis. */
  derivatives(point: readonly number[], axis: number): number[];
}

/** The exponents of the monomials that span a cell's shape functions. */
function monomials(type: CellType): number[][] {
  const { shape, dimension, order, parents } = CELLS[type];
  const all = range((order + 1) ** dimension).map((k) =>
    range(dimension).map((axis) => Math.floor(k / (order + 1) ** axis) % (order + 1)),
  );
  const simplexAxes = shape === 'tetra' ? 3 : shape === 'triangle' || shape === 'wedge' ? 2 : 1;
  const degrees = (powers: number[]): number[] => [
    powers.slice(0, simplexAxes).reduce((a, b) => a + b, 0),
    ...powers.slice(simplexAxes),
  ];
  const complete = all.filter((powers) => degrees(powers)[0] <= order);
  // Serendipity cells are quadratic in one factor at a time.
  return complete.length === parents.length
    ? complete
    : complete.filter((powers) => degrees(powers).filter((degree) => degree === 2).length <= 1);
}

function build(type: CellType): Basis {
  const exponents = monomials(type);
  const row = (point: readonly number[], axis = -1): number[] =>
    exponents.map((powers) =>
      powers.reduce(
        (product, n, k) => product * (k === axis ? n && n * point[k] ** (n - 1) : point[k] ** n),
        1,
      ),
    );
  const nodes = range(exponents.length);
  const coefficients = solveDense(
    CELLS[type].positions.map((position) => row(position)),
    nodes.map((i) => nodes.map((j) => Number(i === j))),
  );
  const combine = (terms: number[]): number[] =>
    nodes.map((a) => terms.reduce((sum, term, m) => sum + term * coefficients[m][a], 0));
  return {
    count: nodes.length,
    values: (point) => combine(row(point)),
    derivatives: (point, axis) => combine(row(point, axis)),
  };
}

const built = new Map<CellType, Basis>();

export function basisOf(type: CellType): Basis {
  let basis = built.get(type);
  if (!basis) built.set(type, (basis = build(type)));
  return basis;
}

export const CONSTANT_BASIS: Basis = { count: 1, values: () => [1], derivatives: () => [0] };

export function referenceCentre(type: CellType): number[] {
  const corners = CELLS[CELLS[type].shape].positions;
  return corners[0].map((_, axis) => corners.reduce((sum, c) => sum + c[axis], 0) / corners.length);
}
