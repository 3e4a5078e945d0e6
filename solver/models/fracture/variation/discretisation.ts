/** The functional |Dz| + α/2 ‖z − g‖², or its dual, on each finite element space. */
import { total } from '../../../linalg/lists.ts';
import { addScaled } from '../../../linalg/vector.ts';
import type { Simplices } from '../../../mesh/simplices.ts';
import type { ConvexProblem, Square } from './admm.ts';
import type { BlockOperator } from './operator.ts';
import { powerEnergy, type PowerPenalty, powerPenalty, unitBall } from './penalties.ts';
import type { Projection } from './projection.ts';
import {
  type AffineSpace,
  constantSpace,
  continuousSpace,
  cornerOperator,
  crouzeixRaviartSpace,
  discontinuousSpace,
  FluxSpace,
  gradientOperator,
  type HeldSides,
  massOperator,
  massRoot,
  meanOperator,
  sideOperator,
} from './spaces.ts';

export const ELEMENTS = ['P0', 'P1', 'CR', 'RT', 'dG'] as const;
export type VariationElement = (typeof ELEMENTS)[number];

/** The terms ‖[z] / jumpScale‖ʳ / r and ‖averageScale · {z}‖ˢ / s on the sides' centres. */
export interface SideTerms {
  /** α_S. The default is the mesh size h, or 1 for r = 1. */
  jumpScale?: number;
  /** r ≥ 1. The default is 2. */
  jumpExponent?: number;
  /** β_S. The default is 0. */
  averageScale?: number;
  /** s ≥ 1. The default is 2. */
  averageExponent?: number;
}

/**
 * The sizes of the body and of the data. Defaults and steps are measured in them, so that the user's
 * units do not matter. Both are 1 in the paper's example, whose body is (−1, 1)².
 */
export interface Units {
  readonly length: number;
  readonly height: number;
}

export interface VariationProblem {
  readonly units: Units;
  readonly simplices: Simplices;
  readonly data: Projection;
  readonly alpha: number;
  readonly held: HeldSides;
  readonly sideTerms: Required<SideTerms>;
}

/** The first penalty is the total variation, or in the dual the bound on p. */
export interface Discretisation extends ConvexProblem {
  readonly coordinates: Float64Array;
  /** Empty for the dual. */
  readonly powers: readonly PowerPenalty[];
  /** The operator whose norm is that of L². */
  mass(): BlockOperator;
  /** I_h, with a `smoothing` ε of the modulus; or D_h. */
  energy(unknowns: Float64Array, smoothing?: number): number;
  /** z at the corners of each cell. */
  atCorners(unknowns: Float64Array): Float64Array;
}

function squareEnergy({ operator, factor, target }: Square, unknowns: Float64Array): number {
  const image = operator.apply(unknowns);
  if (target) addScaled(image, image, -1, target);
  return (factor / 2) * operator.normSquared(image);
}

function primal(
  { simplices }: VariationProblem,
  space: AffineSpace,
  fidelity: Square & { readonly offset?: number },
  [variation, ...others]: readonly PowerPenalty[],
): Discretisation {
  const isSquare = ({ exponent }: PowerPenalty): boolean => exponent === 2;
  const powers = [variation, ...others.filter((term) => !isSquare(term))];
  const squares = [
    fidelity,
    ...others.filter(isSquare).map(({ operator, weight }) => ({ operator, factor: weight })),
  ];
  return {
    coordinates: space.coordinates,
    squares,
    penalties: powers,
    powers,
    mass: () => massOperator(simplices, space),
    energy: (z, smoothing) =>
      (fidelity.offset ?? 0) +
      squares.reduce((sum, square) => sum + squareEnergy(square, z), 0) +
      powers.reduce((sum, power) => sum + powerEnergy(power, z, smoothing), 0),
    atCorners: (z) => cornerOperator(simplices, space).apply(z),
  };
}

/** α/2 ‖z − g‖², with the part of g that no affine function reaches as an offset. */
function exactFidelity(
  { simplices, data, alpha }: VariationProblem,
  space: AffineSpace,
): Square & { offset: number } {
  const { corners } = simplices;
  const target = data.atCorners.map((_, k) =>
    massRoot(corners, k % corners, (a) => data.atCorners[k - (k % corners) + a]),
  );
  const offset = (alpha / 2) * total(data.remainders);
  return { operator: massOperator(simplices, space), factor: alpha, target, offset };
}

/** α/2 ‖Π z − Π g‖² */
function meanFidelity({ simplices, data, alpha }: VariationProblem, space: AffineSpace): Square {
  const target = simplices.means(data.atCorners);
  return { operator: meanOperator(simplices, space), factor: alpha, target };
}

/** The inner sides, with the outer ones that are held, or with those that are free. */
function sidesWith({ simplices: { sides }, held }: VariationProblem, isHeld: boolean): Int32Array {
  return Int32Array.from(held, (_, side) => side).filter(
    (side) => sides.opposite[2 * side + 1] >= 0 || held[side] > 0 === isHeld,
  );
}

/** ∫ |scale · v|^exponent / exponent over sides, for the jump or average v. */
function sidePenalty(
  problem: VariationProblem,
  space: AffineSpace,
  kind: 'jump' | 'average',
  scale = 1,
  exponent = 1,
): PowerPenalty {
  const { simplices } = problem;
  const length = (simplices.volume / simplices.count) ** (1 / simplices.dimension);
  const operator = sideOperator(
    simplices,
    space,
    kind,
    sidesWith(problem, kind === 'jump'),
    length,
  );
  return powerPenalty(operator, exponent, (scale * length) ** exponent / length);
}

function discontinuous(problem: VariationProblem): Discretisation {
  const { jumpScale, jumpExponent, averageScale, averageExponent } = problem.sideTerms;
  const space = discontinuousSpace(problem.simplices);
  return primal(problem, space, meanFidelity(problem, space), [
    powerPenalty(gradientOperator(problem.simplices, space)),
    sidePenalty(problem, space, 'jump', 1 / jumpScale, jumpExponent),
    ...(averageScale > 0
      ? [sidePenalty(problem, space, 'average', averageScale, averageExponent)]
      : []),
  ]);
}

/** Maximises α/2 ‖Π g‖² − ‖div p + α Π g‖² / 2α, with |p| ≤ 1 at the cells' centres or corners. */
export function dual(
  { simplices, data, alpha, held }: VariationProblem,
  bounded: 'centres' | 'corners',
): Discretisation & { readonly space: FluxSpace } {
  const space = new FluxSpace(simplices, held);
  const target = simplices.means(data.atCorners).map((mean) => -alpha * mean);
  const square = { operator: space.divergence(), factor: 1 / alpha, target };
  const offset = square.operator.normSquared(target) / (2 * alpha);
  return {
    space,
    coordinates: space.coordinates,
    squares: [square],
    penalties: [unitBall(bounded === 'centres' ? space.means() : space.atCorners())],
    powers: [],
    mass: () => space.atCorners(),
    energy: (p) => offset - squareEnergy(square, p),
    atCorners(p) {
      const divergence = square.operator.apply(p);
      return data.atCorners.map((_, k) => {
        const cell = Math.floor(k / simplices.corners);
        return (divergence[cell] - target[cell]) / alpha;
      });
    },
  };
}

export function discretise(element: VariationElement, problem: VariationProblem): Discretisation {
  const { simplices, held } = problem;
  if (element === 'RT') return dual(problem, 'centres');
  if (element === 'dG') return discontinuous(problem);
  if (element === 'P0') {
    const space = constantSpace(simplices);
    return primal(problem, space, exactFidelity(problem, space), [
      sidePenalty(problem, space, 'jump'),
    ]);
  }
  const space = (element === 'P1' ? continuousSpace : crouzeixRaviartSpace)(simplices, held);
  const fidelity = (element === 'P1' ? exactFidelity : meanFidelity)(problem, space);
  return primal(problem, space, fidelity, [powerPenalty(gradientOperator(simplices, space))]);
}
