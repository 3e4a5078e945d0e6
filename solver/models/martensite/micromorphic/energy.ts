/** Free energy and dissipation (Rezaee-Hajidehi and Stupkiewicz, 2021), with η₀ and χ₀ eliminated. */
import * as S from '../../../formula/scalar.ts';
import type { Scalar } from '../../../formula/scalar.ts';
import { square, sumOfProducts } from '../../../formula/squares.ts';
import * as T from '../../../formula/tensor.ts';
import type { Tensor } from '../../../formula/tensor.ts';
import { withoutRoundOff } from '../../../linalg/lists.ts';
import {
  combined,
  IDENTITY,
  inverted,
  type Matrix,
  rotated,
  tabulate,
} from '../../../linalg/small-matrix.ts';
import { rotatedStiffness } from '../../crystal/elasticity.ts';
import { constantTensor, henckyEnergy, mixture, quadraticEnergy } from '../../crystal/energies.ts';
import { type Alloy, phasePairs } from './options.ts';

type List = readonly Scalar[];

export const difference = (a: List, b: List): Scalar[] => a.map((entry, k) => S.sub(entry, b[k]));

/** The fractions of all phases from those of the variants; with a total of 0, their changes. */
export const withAustenite = (variants: List, total = S.ONE): Scalar[] => [
  S.sub(total, S.sum(variants)),
  ...variants,
];

/** Σ ½ wᵢ xᵢ² for changes x of the variants. The prototype leaves austenite out of such sums. */
function halfSquares({ isPrototype }: Alloy, weights: readonly number[], changes: List): Scalar {
  const terms = withAustenite(changes, S.ZERO).map((x, i) => S.times(weights[i] / 2, square(x)));
  return S.sum(terms.slice(isPrototype ? 1 : 0));
}

/** first + Σ ηᵢ (matrixᵢ − first), in which whatever the phases share stays a constant. */
const mixed = ([first, ...others]: readonly Matrix[], eta: List): Tensor =>
  mixture([S.ONE, ...eta], [first, ...others.map((own) => combined(own, -1, first))]);

/** `transformed` are the fractions that Fᵗ is made of; `rotation` holds the lattice's axes. */
export function elasticEnergy(
  alloy: Alloy,
  rotation: Matrix,
  F: Tensor,
  eta: List,
  transformed: List,
): Scalar {
  const turned = (variant: Matrix): Matrix => withoutRoundOff(rotated(variant, rotation), 1e-14);
  const Ft = mixed([IDENTITY, ...alloy.variants.map(turned)], transformed);
  const stiffness = mixed(
    alloy.stiffnesses.map((own) => rotatedStiffness(own, rotation)),
    eta,
  );
  if (alloy.isPrototype) return quadraticEnergy(T.symmetricPart(T.minus(F, Ft)), stiffness);
  return S.mul(T.determinant(Ft), henckyEnergy(T.product(F, plainInverse(Ft)), stiffness));
}

/** The inverse, whose zz entry is exactly 1 where nothing transforms along z. */
function plainInverse(Ft: Tensor): Tensor {
  const inverse = T.inverse(Ft);
  const isFlat = [2, 5, 6, 7].every((k) => Ft.entries[k] === S.ZERO);
  return T.tensor([3, 3], (k) =>
    isFlat && k === 8 ? S.div(S.ONE, Ft.entries[8]) : inverse.entries[k],
  );
}

/** The double obstacle, or the prototype's double well. `slopes` are ∇χ, or ∇η, of each variant. */
export function interfaceEnergy(alloy: Alloy, eta: List, slopes: readonly List[]): Scalar {
  const { interfaceEnergy: gamma, interfaceLength: length } = alloy;
  const fractions = withAustenite(eta);
  if (alloy.isPrototype) {
    const well = square(S.mul(fractions[0], fractions[1]));
    const steepness = S.times(length[0][1] ** 2 / 4, sumOfProducts(slopes[0], slopes[0]));
    return S.times((6 * gamma[0][1]) / length[0][1], S.add(well, steepness));
  }
  const all = [slopes[0].map((_, axis) => S.neg(S.sum(slopes.map((own) => own[axis])))), ...slopes];
  return S.sum(
    phasePairs(fractions.length).map(([i, j]) =>
      S.times(
        (4 * gamma[i][j]) / (Math.PI * length[i][j]),
        S.sub(
          S.mul(fractions[i], fractions[j]),
          S.times(length[i][j] ** 2, sumOfProducts(all[i], all[j])),
        ),
      ),
    ),
  );
}

export const couplingEnergy = (alloy: Alloy, eta: List, chi: List): Scalar =>
  halfSquares(alloy, alloy.couplingPenalty, difference(eta, chi));

/** The part below zero. At zero it has the slope 1, so that a pure phase starts against its bounds. */
export const negativePart = (x: Scalar): Scalar => S.select(S.less(S.ZERO, x), S.ZERO, x);

export const boundEnergy = ({ isPrototype, boundPenalty }: Alloy, eta: List): Scalar =>
  isPrototype
    ? S.ZERO
    : S.times(boundPenalty / 2, S.sum(withAustenite(eta).map((x) => square(negativePart(x)))));

/** The viscous potential of a step, given one over its length. Twice that is dissipated. */
export const viscousPotential = (alloy: Alloy, changes: List, frequency: Scalar): Scalar =>
  S.mul(
    frequency,
    halfSquares(
      alloy,
      alloy.mobility.map((m) => 1 / m),
      changes,
    ),
  );

/** The rate-independent dissipation √(Δη · D Δη), where D = diag(κᵢ²) + κ₀² 11ᵀ. */
export class Threshold {
  /** The largest entry of D. */
  private readonly size: number;
  private readonly metric: Tensor;
  private readonly inverse: Tensor;

  constructor([austenite, ...variants]: readonly number[], isPrototype: boolean) {
    const D = tabulate(
      variants.length,
      (i, j) => (i === j ? variants[i] ** 2 : 0) + (isPrototype ? 0 : austenite ** 2),
    );
    this.size = Math.max(...D.flat());
    this.metric = constantTensor(D);
    this.inverse = constantTensor(inverted(D));
  }

  dissipation(changes: List): Scalar {
    return S.apply('sqrt', sumOfProducts(changes, this.times(this.metric, changes)));
  }

  /** The square of a force's norm in D⁻¹. Nothing moves while it is at most 1. */
  loading(forces: List): Scalar {
    return sumOfProducts(forces, this.times(this.inverse, forces));
  }

  /** The smooth augmented Lagrangian, whose maximum over the multipliers is the dissipation. */
  lagrangian(changes: List, multipliers: List, augmentation: Scalar): Scalar {
    const rho = S.times(1 / this.size, augmentation);
    const shifts = this.times(this.metric, changes).map((entry) => S.mul(rho, entry));
    const loading = this.loading(multipliers.map((entry, k) => S.add(entry, shifts[k])));
    const stuck = S.add(
      sumOfProducts(multipliers, changes),
      S.times(0.5, sumOfProducts(shifts, changes)),
    );
    const excess = S.sub(
      S.times(2, S.apply('sqrt', loading)),
      S.add(S.ONE, this.loading(multipliers)),
    );
    return S.select(S.less(S.ONE, loading), S.div(excess, S.times(2, rho)), stuck);
  }

  private times(matrix: Tensor, list: List): List {
    return T.product(matrix, T.vector(list)).entries;
  }
}
