/** Elastic energies that are quadratic in some strain, as expressions. */
import { numericTensor } from '../../formula/evaluate.ts';
import { isPlane, planeHenckyStrain } from '../../formula/plane-functions.ts';
import { apply, mul, ONE, type Scalar, sum, times } from '../../formula/scalar.ts';
import { tensorFunction } from '../../formula/spectral.ts';
import * as T from '../../formula/tensor.ts';
import type { Tensor } from '../../formula/tensor.ts';
import type { Matrix } from '../../linalg/small-matrix.ts';
import { VOIGT_PAIRS } from './elasticity.ts';

/** Numbers as expressions. */
export const constantTensor = (matrix: Matrix): Tensor => numericTensor('A matrix', matrix);

/** Σ weight·matrix, as for a mixture of phases. */
export const mixture = (weights: readonly Scalar[], matrices: readonly Matrix[]): Tensor =>
  T.matrix(matrices[0].length, matrices[0].length, (i, j) =>
    sum(weights.map((weight, k) => times(matrices[k][i][j], weight))),
  );

/** ½ E : C : E for a symmetric 3×3 strain, and a 6×6 stiffness from `constantTensor` or `mixture`. */
export function quadraticEnergy(strain: Tensor, stiffness: Tensor): Scalar {
  const voigt = T.vector(
    VOIGT_PAIRS.map(([i, j]) => times(i === j ? 1 : 2, T.entryAt(strain, i, j))),
  );
  return times(0.5, T.inner(voigt, T.product(stiffness, voigt)));
}

const half = (a: Tensor): Tensor => T.map(a, (entry) => times(0.5, entry));
const rightCauchyGreen = (F: Tensor): Tensor =>
  T.matrix(3, 3, (i, j) => sum([0, 1, 2].map((k) => mul(T.entryAt(F, k, i), T.entryAt(F, k, j)))));

/** ½ (FᵀF − I), the strain of St Venant and Kirchhoff's energy. */
export const greenStrain = (F: Tensor): Tensor => half(T.minus(rightCauchyGreen(F), T.identity(3)));

/** ½ ln FᵀF, the strain of Hencky's energy. */
export const henckyStrain = (F: Tensor): Tensor =>
  half(
    tensorFunction(
      rightCauchyGreen(F),
      (x) => apply('log', x),
      (x) => x,
    ),
  );

/** The exponential of a symmetric tensor, such as a mixture of logarithmic stretches. */
export const exponential = (symmetric: Tensor): Tensor =>
  tensorFunction(
    symmetric,
    (x) => apply('exp', x),
    () => ONE,
  );

/** ½ H : L : H with H = ½ ln FᵀF, for a 6×6 stiffness L. */
export const henckyEnergy = (F: Tensor, stiffness: Tensor): Scalar =>
  quadraticEnergy(isPlane(F) ? planeHenckyStrain(F) : henckyStrain(F), stiffness);
