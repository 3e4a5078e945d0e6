import { add, mul, type Scalar, ZERO } from './scalar.ts';

export const square = (a: Scalar): Scalar => mul(a, a);

/** Σ aₖ bₖ */
export const sumOfProducts = (a: readonly Scalar[], b: readonly Scalar[]): Scalar =>
  a.reduce((sum, entry, k) => add(sum, mul(entry, b[k])), ZERO);

export const sumOfSquares = (a: readonly Scalar[]): Scalar => sumOfProducts(a, a);
