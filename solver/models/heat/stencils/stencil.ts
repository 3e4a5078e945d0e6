import {
  brief,
  InputError,
  requireChoice,
  requireKnownKeys,
  requirePositive,
} from '../../../errors.ts';
import { nearest, toNumber } from '../../../linalg/rational.ts';
import { range } from '../../../linalg/vector.ts';
import {
  type ExactStencil,
  exactStencil,
  LINES,
  PAPER_ORDER,
  SCHEMES,
  type StencilScheme,
  tensorStencil,
  truncationTerm,
} from './coefficients.ts';

/** The 25 offsets, x first. */
export const POINTS = range(25).map((k) => [(k % 5) - 2, Math.floor(k / 5) - 2] as const);

/** The weights at the 25 points of Σ m u̇ + a Σ k u, where Σ k u is −∇²u. */
export interface Stencil {
  readonly mass: readonly number[];
  readonly stiffness: readonly number[];
  /** The order that edge data and sources must keep up with. */
  readonly order: number;
}

/** The width and height of a cell. */
export type Spacing = readonly [number, number];

const ORDERS: Record<StencilScheme, number> = {
  opt: 8,
  opt1: 14,
  opt2: 18,
  lumped: 6,
  ige: 6,
  lumpedIge: 6,
  mir: 6,
  q9: 6,
};

function spread({ mass, stiffness }: ExactStencil, width: number, order: number): Stencil {
  const [m, k] = [mass, stiffness].map((weights) => weights.map(toNumber));
  const places = POINTS.map(([i, j]) => 3 * Math.abs(i) + Math.abs(j));
  return {
    mass: places.map((place) => m[place]),
    stiffness: places.map((place) => k[place] / width ** 2),
    order,
  };
}

/** One stencil; or for Q9 four, by whether a node is amid a side along x (1) and along y (2). */
export function stencilsOf(
  scheme: StencilScheme,
  [width, height]: Spacing,
  free?: readonly number[],
): Stencil[] {
  const bSquared = nearest((height / width) ** 2);
  if (scheme !== 'q9') return [spread(exactStencil(scheme, bSquared, free), width, ORDERS[scheme])];
  const lines = [LINES.corner, LINES.middle];
  return range(4).map((kind) =>
    spread(tensorStencil(lines[kind & 1], lines[kind >> 1], bSquared), width, ORDERS.q9),
  );
}

/**
 * What a stencil does to the wave with these phase steps, as a polynomial in 1 − cos of each. In
 * that form the stiffness of a long wave suffers no cancellation.
 */
export function symbolOf(
  weights: readonly number[],
  isStiffness: boolean,
): (p: number, q: number) => number {
  const COSINES = [
    [1, 0, 0],
    [1, -1, 0],
    [1, -4, 2],
  ];
  const c = range(9).map((k) =>
    POINTS.reduce(
      (sum, [i, j], point) =>
        sum +
        weights[point] * COSINES[Math.abs(i)][k % 3] * COSINES[Math.abs(j)][Math.floor(k / 3)],
      0,
    ),
  );
  if (isStiffness) c[0] = 0;
  return (p, q) =>
    c[0] +
    p * (c[1] + p * c[2]) +
    q * (c[3] + p * (c[4] + p * c[5]) + q * (c[6] + p * (c[7] + p * c[8])));
}

/** Whether every wave that the grid can carry decays. */
export function isStable({ mass, stiffness }: Stencil): boolean {
  const symbols = [symbolOf(mass, false), symbolOf(stiffness, true)];
  return range(41 * 41).every(
    (k) => k === 0 || symbols.every((symbol) => symbol((k % 41) / 20, Math.floor(k / 41) / 20) > 0),
  );
}

/** The smallest x with A x = b. Rows that repeat earlier ones are passed over. */
function leastNorm(rows: readonly (readonly number[])[], sides: readonly number[]): number[] {
  const dot = (a: readonly number[], b: readonly number[]): number =>
    a.reduce((sum, entry, k) => sum + entry * b[k], 0);
  const basis: number[][] = [];
  let x = rows[0].map(() => 0);
  rows.forEach((row, k) => {
    const rest = basis.reduce(
      (own, other) => own.map((entry, place) => entry - dot(row, other) * other[place]),
      [...row],
    );
    const length = Math.sqrt(dot(rest, rest));
    if (length < 1e-6) return;
    basis.push(rest.map((entry) => entry / length));
    const step = (sides[k] - dot(row, x)) / length ** 2;
    x = x.map((entry, place) => entry + step * rest[place]);
  });
  return x;
}

/** The 9×9 matrix, on 3×3 nodes, whose copies on all cells add up to the weights: (26) to (31). */
function elementMatrix(weights: readonly number[], keepsConstants: boolean): number[][] {
  const entries = range(81).map((k) => [Math.floor(k / 9), k % 9]);
  const assembled = POINTS.map(([i, j]) =>
    entries.map(([a, b]) =>
      Number((b % 3) - (a % 3) === i && Math.floor(b / 3) - Math.floor(a / 3) === j),
    ),
  );
  const sums = (keepsConstants ? range(18) : []).map((k) =>
    entries.map((entry) => Number(entry[k % 2] === k >> 1)),
  );
  const values = leastNorm([...assembled, ...sums], [...weights, ...sums.map(() => 0)]);
  return range(9).map((row) => values.slice(9 * row, 9 * row + 9));
}

export interface HeatStencil {
  /** m₁ to m₉ and k₁ to k₉ of h² Σ m u̇ + a Σ k u, for the offsets (0,0) (1,1) (1,0) (2,2) (1,2) (2,0) (0,1) (2,1) (0,2). */
  readonly mass: number[];
  readonly stiffness: number[];
  /** The same at all 25 points, x first. The masses add up to 1. */
  readonly weights: { mass: readonly number[]; stiffness: readonly number[] };
  /** For a cell of width 1, whose area the mass adds up to. They assemble to that area times the weights. */
  readonly elementMass: number[][];
  readonly elementStiffness: number[][];
  /** The factor on hⁿ ∂xⁿ u in the steady truncation error, for k₁ = 1. */
  truncation(n: number): number;
}

/**
 * The weights and element matrices of a stencil, for cells whose height is `aspect` times their width.
 * @example heatStencil('opt2', { aspect: 0.5 }).stiffness
 */
export function heatStencil(
  scheme: Exclude<StencilScheme, 'q9'>,
  options: { aspect?: number; free?: readonly number[] } = {},
): HeatStencil {
  requireKnownKeys('heatStencil', options, ['aspect', 'free']);
  requireChoice(
    'The scheme',
    scheme,
    SCHEMES.filter((own) => own !== 'q9'),
  );
  const aspect = requirePositive('aspect', options.aspect ?? 1);
  const exact = exactStencil(scheme, nearest(aspect ** 2), options.free);
  const { mass, stiffness } = spread(exact, 1, 0);
  return {
    mass: PAPER_ORDER.map((place) => toNumber(exact.mass[place])),
    stiffness: PAPER_ORDER.map((place) => toNumber(exact.stiffness[place])),
    weights: { mass, stiffness },
    elementMass: elementMatrix(
      mass.map((weight) => aspect * weight),
      false,
    ),
    elementStiffness: elementMatrix(
      stiffness.map((weight) => aspect * weight),
      true,
    ),
    truncation(n) {
      if (!Number.isInteger(n / 2) || n < 0 || n > 100)
        throw new InputError(`A truncation term has an even degree up to 100, not ${brief(n)}.`);
      return truncationTerm(exact, n, nearest(aspect ** 2));
    },
  };
}
