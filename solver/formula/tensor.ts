import {
  add,
  constant,
  div,
  mul,
  neg,
  ONE,
  type Scalar,
  sub,
  sum,
  times,
  variable,
  ZERO,
} from './scalar.ts';

/** A scalar (shape `[]`), vector or tensor of expressions, stored row by row. */
export interface Tensor {
  readonly shape: readonly number[];
  readonly entries: readonly Scalar[];
}

/** Operands that do not fit their operation. The formula's evaluator adds the place. */
export class ShapeError extends Error {}

const sizeOf = (shape: readonly number[]): number => shape.reduce((a, b) => a * b, 1);

export function describeShape(shape: readonly number[]): string {
  if (shape.length === 0) return 'a scalar';
  return shape.length === 1 ? `a vector of ${shape[0]}` : `a ${shape.join('×')} tensor`;
}

export const sameShape = (a: readonly number[], b: readonly number[]): boolean =>
  a.length === b.length && a.every((extent, axis) => extent === b[axis]);

export const scalar = (entry: Scalar): Tensor => ({ shape: [], entries: [entry] });
export const vector = (entries: readonly Scalar[]): Tensor => ({
  shape: [entries.length],
  entries,
});

export function tensor(shape: readonly number[], entry: (index: number) => Scalar): Tensor {
  return { shape, entries: Array.from({ length: sizeOf(shape) }, (_, index) => entry(index)) };
}

export function matrix(
  rows: number,
  columns: number,
  entry: (i: number, j: number) => Scalar,
): Tensor {
  return tensor([rows, columns], (index) => entry(Math.floor(index / columns), index % columns));
}

export const variables = (shape: readonly number[]): Tensor => tensor(shape, variable);
export const identity = (n: number): Tensor => matrix(n, n, (i, j) => (i === j ? ONE : ZERO));
export const entryAt = (a: Tensor, i: number, j: number): Scalar => a.entries[i * a.shape[1] + j];

export function asScalar(a: Tensor): Scalar {
  if (a.shape.length > 0) throw new ShapeError(`Expected a scalar, not ${describeShape(a.shape)}`);
  return a.entries[0];
}

export function squareSize(a: Tensor): number {
  if (a.shape.length === 2 && a.shape[0] === a.shape[1]) return a.shape[0];
  throw new ShapeError(`Expected a square tensor, not ${describeShape(a.shape)}`);
}

/** Joins equal shapes along a new first index. */
export function stack(items: readonly Tensor[]): Tensor {
  if (!items.every((item) => sameShape(item.shape, items[0].shape))) {
    throw new ShapeError('The items of a list must all have the same shape');
  }
  return { shape: [items.length, ...items[0].shape], entries: items.flatMap((i) => i.entries) };
}

/** Item `index` along the first axis. */
export function slice(a: Tensor, index: number): Tensor {
  const shape = a.shape.slice(1);
  return tensor(shape, (k) => a.entries[index * sizeOf(shape) + k]);
}

export function map(a: Tensor, change: (entry: Scalar) => Scalar): Tensor {
  return { shape: a.shape, entries: a.entries.map((entry) => change(entry)) };
}

export function zip(a: Tensor, b: Tensor, combine: (a: Scalar, b: Scalar) => Scalar): Tensor {
  if (!sameShape(a.shape, b.shape)) {
    throw new ShapeError(`Cannot combine ${describeShape(a.shape)} and ${describeShape(b.shape)}`);
  }
  return tensor(a.shape, (index) => combine(a.entries[index], b.entries[index]));
}

export const plus = (a: Tensor, b: Tensor): Tensor => zip(a, b, add);
export const minus = (a: Tensor, b: Tensor): Tensor => zip(a, b, sub);
export const scale = (factor: Scalar, a: Tensor): Tensor => map(a, (entry) => mul(factor, entry));

/** Sums over the last `count` indices of `a` and the first `count` of `b`. */
export function contract(a: Tensor, b: Tensor, count: number): Tensor {
  const kept = a.shape.length - count;
  const shared = b.shape.slice(0, count);
  if (kept < 0 || shared.length < count || !sameShape(a.shape.slice(kept), shared)) {
    throw new ShapeError(
      `Cannot contract ${describeShape(a.shape)} with ${describeShape(b.shape)}`,
    );
  }
  const length = sizeOf(shared);
  const columns = b.entries.length / length;
  return tensor([...a.shape.slice(0, kept), ...b.shape.slice(count)], (index) => {
    const [i, j] = [Math.floor(index / columns), index % columns];
    const row = a.entries.slice(i * length, (i + 1) * length);
    return sum(row.map((entry, k) => mul(entry, b.entries[k * columns + j])));
  });
}

export const product = (a: Tensor, b: Tensor): Tensor => contract(a, b, 1);
export const inner = (a: Tensor, b: Tensor): Scalar => sum(zip(a, b, mul).entries);

export function transpose(a: Tensor): Tensor {
  if (a.shape.length !== 2) throw new ShapeError(`Cannot transpose ${describeShape(a.shape)}`);
  return matrix(a.shape[1], a.shape[0], (i, j) => entryAt(a, j, i));
}

export function trace(a: Tensor): Scalar {
  return sum(Array.from({ length: squareSize(a) }, (_, i) => entryAt(a, i, i)));
}

export function symmetricPart(a: Tensor): Tensor {
  return zip(a, transpose(a), (p, q) => (p === q ? p : times(0.5, add(p, q))));
}

export function deviator(a: Tensor): Tensor {
  const n = squareSize(a);
  return minus(a, scale(div(trace(a), constant(n)), identity(n)));
}

function smallSquareSize(a: Tensor): number {
  const n = squareSize(a);
  if (n > 6) throw new ShapeError('Determinants and inverses are limited to 6×6');
  return n;
}

function cofactorAt(a: Tensor, row: number, column: number): Scalar {
  const n = smallSquareSize(a);
  const minor = determinant(
    matrix(n - 1, n - 1, (i, j) => entryAt(a, i < row ? i : i + 1, j < column ? j : j + 1)),
  );
  return (row + column) % 2 ? neg(minor) : minor;
}

export function cofactor(a: Tensor): Tensor {
  const n = smallSquareSize(a);
  return matrix(n, n, (i, j) => cofactorAt(a, i, j));
}

export function determinant(a: Tensor): Scalar {
  const n = smallSquareSize(a);
  if (n === 0) return ONE;
  return sum(Array.from({ length: n }, (_, j) => mul(entryAt(a, 0, j), cofactorAt(a, 0, j))));
}

export function inverse(a: Tensor): Tensor {
  return scale(div(ONE, determinant(a)), transpose(cofactor(a)));
}

export function cross(a: Tensor, b: Tensor): Tensor {
  if (!sameShape(a.shape, [3]) || !sameShape(b.shape, [3])) {
    throw new ShapeError('The cross product needs two vectors of 3');
  }
  return tensor([3], (i) => {
    const [j, k] = [(i + 1) % 3, (i + 2) % 3];
    return sub(mul(a.entries[j], b.entries[k]), mul(a.entries[k], b.entries[j]));
  });
}
