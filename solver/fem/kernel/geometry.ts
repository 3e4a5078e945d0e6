import { apply, div, neg, ONE, type Scalar } from '../../formula/scalar.ts';
import {
  cross,
  determinant,
  inner,
  inverse,
  product,
  scale,
  slice,
  type Tensor,
  transpose,
  vector,
} from '../../formula/tensor.ts';

export interface MapGeometry {
  /** Length, area or volume for each unit of the reference cell; negative if it is inverted. */
  measure: Scalar;
  /** ∂ξ/∂x. On a facet it gives gradients along the facet. */
  inverseMap: Tensor;
  normal: readonly Scalar[];
}

/** The geometry that follows from the Jacobian ∂x/∂ξ of a cell, facet, edge or point. */
export function mapGeometry(jacobian: Tensor): MapGeometry {
  const [dimension, own] = jacobian.shape;
  if (own === 0) return { measure: ONE, inverseMap: jacobian, normal: [] };
  if (own === dimension) {
    return { measure: determinant(jacobian), inverseMap: inverse(jacobian), normal: [] };
  }
  const tangents = transpose(jacobian);
  const metric = product(tangents, jacobian);
  const measure = apply('sqrt', determinant(metric));
  const inverseMap = product(inverse(metric), tangents);
  if (own < dimension - 1) return { measure, inverseMap, normal: [] };
  const [dx, dy] = tangents.entries;
  const across =
    dimension === 2 ? vector([dy, neg(dx)]) : cross(slice(tangents, 0), slice(tangents, 1));
  const length = apply('sqrt', inner(across, across));
  return { measure, inverseMap, normal: scale(div(ONE, length), across).entries };
}
