/** The weights of the 25-point stencils, derived in exact arithmetic from their conditions. */
import { brief, InputError, requireFinite } from '../../../errors.ts';
import {
  nearest,
  negated,
  over,
  plus,
  power,
  ratio,
  type Rational,
  solveExactly,
  times,
  toNumber,
  total,
} from '../../../linalg/rational.ts';
import { range } from '../../../linalg/vector.ts';

/** Weights by the offsets |Δx| and |Δy|, at `3 |Δx| + |Δy|`. */
export type Weights = readonly Rational[];

/** h² Σ m u̇ + a Σ k u, scaled so that Σ m = 1 and Σ k u is −h² ∇²u. */
export interface ExactStencil {
  readonly mass: Weights;
  readonly stiffness: Weights;
}

const [ZERO, ONE] = [ratio(0), ratio(1)];
const OFFSETS = range(9).map((k) => [Math.floor(k / 3), k % 3]);
/** The paper's indices 1 to 9, as places in `Weights`. */
export const PAPER_ORDER = [0, 4, 3, 8, 5, 6, 1, 7, 2];

const factorial = (n: number): bigint => (n > 1 ? BigInt(n) * factorial(n - 1) : 1n);
const unit = (length: number, place: number): Rational[] =>
  range(length).map((k) => (k === place ? ONE : ZERO));
const dot = (a: Weights, b: Weights): Rational => total(a.map((entry, k) => times(entry, b[k])));

/** The share of the points at ±offset in the Taylor term of an even power. */
const lineMoment = (offset: number, p: number): Rational =>
  p < 0 ? ZERO : ratio(BigInt(offset > 0 ? 2 : 1) * BigInt(offset) ** BigInt(p), factorial(p));

/** Each weight's share in the term of ∂x^p ∂y^q u. */
const moments = (p: number, q: number, bSquared: Rational): Rational[] =>
  OFFSETS.map(([i, j]) =>
    times(times(lineMoment(i, p), lineMoment(j, q)), power(bSquared, Math.max(0, q / 2))),
  );

/** The same for a harmonic function, in which ∂y² is −∂x². */
const harmonicMoments = (n: number, bSquared: Rational): Rational[] =>
  range(n / 2 + 1).reduce(
    (row, k) =>
      moments(n - 2 * k, 2 * k, bSquared).map((entry, place) =>
        plus(row[place], k % 2 ? negated(entry) : entry),
      ),
    unit(9, -1),
  );

function solved(rows: readonly Weights[], bSquared: Rational): Rational[] {
  const solution = solveExactly(rows);
  if (solution) return solution;
  throw new InputError(
    `This stencil does not exist for cells whose height is ${brief(Math.sqrt(toNumber(bSquared)))} times their width.`,
  );
}

export interface Line {
  readonly mass: Weights;
  readonly stiffness: Weights;
}

const fractions = (denominator: number, ...numerators: number[]): Rational[] =>
  numerators.map((numerator) => ratio(numerator, denominator));

/** The stencil along a line that is exact to the highest degree, with so many points of mass and of stiffness to each side. */
function optimalLine(massReach: number, reach: number): Line {
  const [masses, stiffnesses] = [range(massReach + 1), range(reach + 1)];
  const rows = range(massReach + reach + 1).map((k) => [
    ...masses.map((i) => lineMoment(i, 2 * k - 2)),
    ...stiffnesses.map((i) => lineMoment(i, 2 * k)),
    ZERO,
  ]);
  const values = solved(
    [...rows, [...masses.map((i) => lineMoment(i, 0)), ...stiffnesses.map(() => ZERO), ONE]],
    ONE,
  );
  const padded = (own: Rational[]): Rational[] => range(3).map((k) => own[k] ?? ZERO);
  return {
    mass: padded(values.slice(0, masses.length)),
    stiffness: padded(values.slice(masses.length)),
  };
}

/** The rows of quadratic B-splines, and of quadratic finite elements at a corner and amid a side. */
export const LINES = {
  spline: { mass: fractions(120, 66, 26, 1), stiffness: fractions(6, 6, -2, -1) },
  corner: { mass: fractions(10, 8, 2, -1), stiffness: fractions(4, 14, -8, 1) },
  middle: { mass: fractions(10, 8, 1, 0), stiffness: fractions(1, 2, -1, 0) },
} satisfies Record<string, Line>;

export function tensorStencil(x: Line, y: Line, bSquared: Rational): ExactStencil {
  return {
    mass: OFFSETS.map(([i, j]) => times(x.mass[i], y.mass[j])),
    stiffness: OFFSETS.map(([i, j]) =>
      plus(times(x.stiffness[i], y.mass[j]), over(times(x.mass[i], y.stiffness[j]), bSquared)),
    ),
  };
}

/** The terms of the transient truncation error up to a degree vanish, and some weights are given: (21) and (32). */
function transientStencil(
  degree: number,
  given: readonly [place: number, value: Rational][],
  bSquared: Rational,
): ExactStencil {
  const conditions = range(degree / 2 + 1).flatMap((half) =>
    range(half + 1).map((k) => {
      const [p, q] = [2 * k, 2 * (half - k)];
      const [alongX, alongY] = [moments(p - 2, q, bSquared), moments(p, q - 2, bSquared)];
      return [
        ...alongX.map((entry, place) => plus(entry, alongY[place])),
        ...moments(p, q, bSquared),
        ZERO,
      ];
    }),
  );
  const values = solved(
    [...conditions, ...given.map(([place, value]) => [...unit(18, place), value])],
    bSquared,
  );
  const scale = dot(values.slice(0, 9), moments(0, 0, bSquared));
  if (scale[0] === 0n) throw new InputError('With these free parameters the stencil has no mass.');
  return {
    mass: values.slice(0, 9).map((value) => over(value, scale)),
    stiffness: values.slice(9).map((value) => over(value, scale)),
  };
}

/** (40) and (46): exact for the harmonic polynomials of these degrees. */
function steadyStencil(degrees: readonly number[], bSquared: Rational): ExactStencil {
  const rows = degrees.map((n) => [...harmonicMoments(n, bSquared), ZERO]);
  return {
    mass: unit(9, 0),
    stiffness: solved([...rows, [...moments(2, 0, bSquared), negated(ONE)]], bSquared),
  };
}

/** On square cells the conditions of OPT_1 are singular. Its weights are their limit. */
const NEARLY_ONE = ratio(10n ** 30n + 1n, 10n ** 30n);

export const SCHEMES = ['opt', 'opt1', 'opt2', 'lumped', 'ige', 'lumpedIge', 'mir', 'q9'] as const;
export type StencilScheme = (typeof SCHEMES)[number];

export function exactStencil(
  scheme: Exclude<StencilScheme, 'q9'>,
  bSquared: Rational,
  free?: readonly number[],
): ExactStencil {
  const count = { opt: 3, lumped: 4 }[scheme as string];
  if (free && free.length !== count)
    throw new InputError(
      count ? `'${scheme}' has ${count} free parameters.` : `'${scheme}' has no free parameters.`,
    );
  const a = free?.map((value) => nearest(requireFinite('A free parameter', value)));
  const [m, k] = [0, 9].map(
    (first) =>
      (index: number): number =>
        first + PAPER_ORDER[index - 1],
  );
  const alike = (line: Line): ExactStencil => tensorStencil(line, line, bSquared);
  switch (scheme) {
    case 'opt':
      return a
        ? transientStencil(
            8,
            [
              [m(6), a[0]],
              [k(8), a[1]],
              [k(9), a[2]],
            ],
            bSquared,
          )
        : alike(optimalLine(2, 2));
    case 'lumped': {
      const diagonal = range(8).map((place): [number, Rational] => [place + 1, ZERO]);
      return a
        ? transientStencil(
            4,
            [...diagonal, [m(1), a[0]], [k(8), a[1]], [k(9), a[2]], [k(7), a[3]]],
            bSquared,
          )
        : alike(optimalLine(0, 2));
    }
    case 'opt1':
      return steadyStencil(
        [0, 2, 4, 6, 8, 10, 12, 14],
        bSquared[0] === bSquared[1] ? NEARLY_ONE : bSquared,
      );
    case 'opt2':
      return steadyStencil([0, 2, 4, 6, 8, 10, 12, 16], bSquared);
    case 'ige':
      return alike(LINES.spline);
    case 'lumpedIge':
      return { ...alike(LINES.spline), mass: unit(9, 0) };
    case 'mir':
      return alike(optimalLine(1, 1));
  }
}

/** The factor on hⁿ ∂xⁿ u in Σ k u for a harmonic u, with the centre's weight scaled to 1. */
export const truncationTerm = (
  { stiffness }: ExactStencil,
  n: number,
  bSquared: Rational,
): number => toNumber(over(dot(stiffness, harmonicMoments(n, bSquared)), stiffness[0]));
