/** Signed singular values: s₁ ≥ … ≥ |s_d|, whose product is det F. */
import {
  add,
  apply,
  div,
  less,
  max,
  mul,
  type Scalar,
  select,
  sub,
  times,
  ZERO,
} from '../../formula/scalar.ts';
import { eigenSystem } from '../../formula/spectral.ts';
import { determinant, product, type Tensor, transpose } from '../../formula/tensor.ts';
import {
  applied,
  crossProduct,
  diagonal,
  dotProduct,
  type Matrix,
  multiplied,
  symmetricEigen,
  transposed,
  unit,
} from '../../linalg/small-matrix.ts';

/** Its derivative at 0 is 0, which is right for a symmetric function of the singular values. */
const root = (a: Scalar): Scalar => select(less(ZERO, a), apply('sqrt', a), ZERO);
const length = (a: Scalar, b: Scalar): Scalar => root(add(mul(a, a), mul(b, b)));
const quotient = (a: Scalar, b: Scalar): Scalar => select(less(ZERO, b), div(a, b), ZERO);

/** As expressions, of a 2×2 or 3×3 tensor. */
export function singularExpressions(F: Tensor): Scalar[] {
  const J = determinant(F);
  if (F.shape[0] === 2) {
    const [a, b, c, d] = F.entries;
    const first = times(0.5, add(length(add(a, d), sub(c, b)), length(sub(a, d), add(b, c))));
    return [first, quotient(J, first)];
  }
  const [a, b, c] = eigenSystem(product(transpose(F), F)).values;
  // Ties must pick different values, or the derivative would count one of them twice.
  const [high, low] = [max(a, b), select(less(a, b), a, b)];
  const [first, second] = [max(high, c), max(low, select(less(high, c), high, c))].map(root);
  return [first, second, quotient(J, mul(first, second))];
}

/** Rotations with F = left · diag(values) · rightᵀ. */
export interface SignedDecomposition {
  readonly left: Matrix;
  readonly values: number[];
  readonly right: Matrix;
}

/** Completes all but the last row of a rotation. */
const completed = ([a, b]: Matrix): Matrix =>
  a.length === 2 ? [a, [-a[1], a[0]]] : [a, b, crossProduct(a, b)];

export function signedDecomposition(F: Matrix): SignedDecomposition {
  const right = completed(symmetricEigen(multiplied(transposed(F), F)).vectors.toReversed());
  const images = right.map((v) => applied(F, v));
  const negligible = 1e-14 * Math.hypot(...images[0]);
  const found: number[][] = [];
  const across = (v: readonly number[]): number[] =>
    found.reduce((rest, u) => rest.map((x, k) => x - dotProduct(rest, u) * u[k]), [...v]);
  for (const image of images.slice(0, -1)) {
    const rest = across(image);
    const axes = diagonal(image.map(() => 1)).map(across);
    const anyOther = axes.find((axis) => Math.hypot(...axis) > 0.5) as number[];
    found.push(unit(across(Math.hypot(...rest) > negligible ? unit(rest) : anyOther)));
  }
  const left = completed(found);
  const values = images.map((image, k) => dotProduct(image, left[k]));
  return { left: transposed(left), values, right: transposed(right) };
}
