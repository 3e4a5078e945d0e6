import { div, ONE, type Scalar } from '../../formula/scalar.ts';
import {
  determinant,
  product,
  scale,
  symmetricPart,
  type Tensor,
  transpose,
} from '../../formula/tensor.ts';

/** Cauchy's stress. */
export interface Stress {
  xx: number;
  yy: number;
  zz: number;
  xy: number;
  yz: number;
  xz: number;
  vonMises: number;
}

/** σ = P Fᵀ / det F */
export const cauchyStress = (P: Tensor, F: Tensor): Tensor =>
  symmetricPart(scale(div(ONE, determinant(F)), product(P, transpose(F))));

/** The entries of a symmetric tensor that frames list: four in 2D, and six in 3D. */
export const listedEntries = ({ entries }: Tensor, dimension: number): Scalar[] =>
  [0, 4, 8, 1, 5, 2].slice(0, 2 * dimension).map((k) => entries[k]);

/** Of xx, yy, zz, xy, and perhaps yz and xz. */
export function toStress([xx, yy, zz, xy, yz = 0, xz = 0]: readonly number[]): Stress {
  const normal = (xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2;
  const vonMises = Math.sqrt(normal / 2 + 3 * (xy ** 2 + yz ** 2 + xz ** 2));
  return { xx, yy, zz, xy, yz, xz, vonMises };
}
