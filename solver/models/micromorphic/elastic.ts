import { isPlane, planeHenckyStrain } from '../../formula/plane-functions.ts';
import { div, ONE, type Scalar } from '../../formula/scalar.ts';
import * as T from '../../formula/tensor.ts';
import type { Tensor } from '../../formula/tensor.ts';
import { henckyStrain, quadraticEnergy } from '../crystal/elasticity.ts';

/** ½ H : L : H with H = ½ ln FᵀF, for a 6×6 stiffness L. */
export const henckyEnergy = (F: Tensor, stiffness: Tensor): Scalar =>
  quadraticEnergy(isPlane(F) ? planeHenckyStrain(F) : henckyStrain(F), stiffness);

/** σ = P Fᵀ / det F */
export const cauchyStress = (P: Tensor, F: Tensor): Tensor =>
  T.symmetricPart(T.scale(div(ONE, T.determinant(F)), T.product(P, T.transpose(F))));

/** The entries of a symmetric tensor that frames list: four in 2D, and six in 3D. */
export const listedEntries = ({ entries }: Tensor, dimension: number): Scalar[] =>
  [0, 4, 8, 1, 5, 2].slice(0, 2 * dimension).map((k) => entries[k]);
