import { gradient } from './differentiate.ts';
import {
  add,
  apply,
  constant,
  div,
  less,
  max,
  min,
  mul,
  neg,
  ONE,
  type Scalar,
  select,
  sub,
  substitute,
  sum,
  times,
  variable,
  ZERO,
} from './scalar.ts';
import {
  entryAt,
  map,
  matrix,
  product,
  ShapeError,
  squareSize,
  type Tensor,
  transpose,
} from './tensor.ts';

const JACOBI_SWEEPS = 5;
/** Eigenvalues closer than this, relatively, use Taylor series for their divided differences. */
const CLOSE = 1e-3;

/** Eigenvalues, and eigenvectors in columns, by a fixed number of Jacobi rotations. */
export function eigenSystem(symmetric: Tensor): { values: Scalar[]; vectors: Tensor } {
  const n = squareSize(symmetric);
  const indices = Array.from({ length: n }, (_, i) => i);
  const a = indices.map((i) => indices.map((j) => entryAt(symmetric, i, j)));
  const v = indices.map((i) => indices.map((j) => (i === j ? ONE : ZERO)));
  const planes = indices.flatMap((p) => indices.slice(p + 1).map((q) => [p, q]));
  for (let sweep = 0; sweep < JACOBI_SWEEPS; sweep++) {
    for (const [p, q] of planes) {
      const coupling = a[p][q];
      if (coupling === ZERO) continue;
      const half = times(0.5, sub(a[q][q], a[p][p]));
      const root = apply('sqrt', add(mul(half, half), mul(coupling, coupling)));
      const signed = select(less(half, ZERO), neg(coupling), coupling);
      const t = select(less(ZERO, root), div(signed, add(apply('abs', half), root)), ZERO);
      const c = div(ONE, apply('sqrt', add(ONE, mul(t, t))));
      const s = mul(t, c);
      const rotate = (row: Scalar[]): void => {
        [row[p], row[q]] = [
          sub(mul(c, row[p]), mul(s, row[q])),
          add(mul(s, row[p]), mul(c, row[q])),
        ];
      };
      a[p][p] = sub(a[p][p], mul(t, coupling));
      a[q][q] = add(a[q][q], mul(t, coupling));
      a[p][q] = a[q][p] = ZERO;
      for (const r of indices.filter((i) => i !== p && i !== q)) {
        rotate(a[r]);
        [a[p][r], a[q][r]] = [a[r][p], a[r][q]];
      }
      v.forEach(rotate);
    }
  }
  return { values: indices.map((i) => a[i][i]), vectors: matrix(n, n, (i, j) => v[i][j]) };
}

/**
 * f(A) for a symmetric tensor, with exact first and second derivatives at equal eigenvalues too.
 * It is the Daleckii–Krein expansion about the frozen eigensystem, with H = Qᵀ δA Q:
 * (Qᵀ f(A + δA) Q)ᵢⱼ = f(λᵢ) δᵢⱼ + f[λᵢ, λⱼ] Hᵢⱼ + Σₖ f[λᵢ, λₖ, λⱼ] Hᵢₖ Hₖⱼ + O(H³).
 * `variesOver` is the distance over which f changes much near an eigenvalue.
 */
export function tensorFunction(
  a: Tensor,
  f: (eigenvalue: Scalar) => Scalar,
  variesOver: (eigenvalue: Scalar) => Scalar,
): Tensor {
  const n = squareSize(a);
  if (n > 3) throw new ShapeError('Functions of a tensor are limited to 3×3');
  if (transpose(a).entries.some((entry, index) => entry !== a.entries[index])) {
    throw new ShapeError(
      'This needs a symmetric tensor. If yours is one, write sym(...) around it',
    );
  }
  const x = variable();
  const series = [f(x)];
  while (series.length < 4) series.push(gradient(series[series.length - 1], [x])[0]);
  const derivative = (order: number, at: Scalar): Scalar =>
    substitute([series[order]], [x], [at])[0];
  const close = (gap: Scalar, at: Scalar): Scalar =>
    less(apply('abs', gap), times(CLOSE, variesOver(at)));

  const first = (p: Scalar, q: Scalar): Scalar => {
    if (p === q) return derivative(1, p);
    const [gap, middle] = [sub(q, p), times(0.5, add(p, q))];
    const taylor = add(
      derivative(1, middle),
      times(1 / 24, mul(mul(gap, gap), derivative(3, middle))),
    );
    return select(close(gap, middle), taylor, div(sub(f(q), f(p)), gap));
  };
  const second = (p: Scalar, q: Scalar, r: Scalar): Scalar => {
    const [low, high] = [min(min(p, q), r), max(max(p, q), r)];
    const middle = max(min(p, q), min(max(p, q), r));
    const [gap, mean] = [sub(high, low), div(sum([p, q, r]), constant(3))];
    const quotient = div(sub(first(middle, high), first(low, middle)), gap);
    return select(close(gap, mean), times(0.5, derivative(2, mean)), quotient);
  };

  const { values, vectors } = eigenSystem(map(a, (entry) => apply('frozen', entry)));
  const sorted = (...indices: number[]): Scalar[] => indices.sort().map((i) => values[i]);
  const mirrored = (b: Tensor): Tensor =>
    matrix(n, n, (i, j) => entryAt(b, Math.min(i, j), Math.max(i, j)));
  const change = map(a, (entry) => apply('variation', entry));
  const h = mirrored(product(transpose(vectors), product(change, vectors)));
  const expansion = matrix(n, n, (i, j) => {
    const [p, q] = sorted(i, j);
    const quadratic = values.map((_, k) => {
      const [low, middle, high] = sorted(i, j, k);
      return mul(second(low, middle, high), mul(entryAt(h, i, k), entryAt(h, k, j)));
    });
    return sum([i === j ? f(p) : ZERO, mul(first(p, q), entryAt(h, i, j)), ...quadratic]);
  });
  return mirrored(product(vectors, product(expansion, transpose(vectors))));
}
