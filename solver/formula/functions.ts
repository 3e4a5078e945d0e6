import { jacobian } from './differentiate.ts';
import { piecewiseLinear } from './piecewise.ts';
import * as S from './scalar.ts';
import { tensorFunction } from './spectral.ts';
import * as T from './tensor.ts';
import { asScalar, scalar, ShapeError, type Tensor } from './tensor.ts';

/** A function of the language. It takes as many operands as it declares. */
export type Builtin = (...operands: Tensor[]) => Tensor;

const ofScalar =
  (f: (a: S.Scalar) => S.Scalar): Builtin =>
  (a) =>
    scalar(f(asScalar(a)));

const ofScalars =
  (f: (a: S.Scalar, b: S.Scalar) => S.Scalar): Builtin =>
  (a, b) =>
    scalar(f(asScalar(a), asScalar(b)));

const magnitude = (a: S.Scalar): S.Scalar => S.apply('abs', a);
const not = (a: S.Scalar): S.Scalar => S.apply('equal', a, S.ZERO);

function multiply(a: Tensor, b: Tensor): Tensor {
  if (a.shape.length === 0) return T.scale(a.entries[0], b);
  if (b.shape.length === 0) return T.scale(b.entries[0], a);
  if (a.shape.length === 1 && b.shape.length === 1) {
    throw new ShapeError('Multiply two vectors with dot, outer or cross');
  }
  return T.product(a, b);
}

function power(base: Tensor, exponent: Tensor): Tensor {
  if (base.shape.length === 0) return scalar(S.pow(asScalar(base), asScalar(exponent)));
  const n = asScalar(exponent).value;
  if (!Number.isInteger(n) || Math.abs(n) > 16) {
    throw new ShapeError('A tensor takes whole powers up to 16; use powm for others');
  }
  let result = T.identity(T.squareSize(base));
  const factor = n < 0 ? T.inverse(base) : base;
  for (let k = 0; k < Math.abs(n); k++) result = T.product(result, factor);
  return result;
}

function tensorPower(base: Tensor, exponent: Tensor): Tensor {
  const n = asScalar(exponent);
  if (!S.isConstant(n)) throw new ShapeError('The exponent of powm must be a constant');
  return tensorFunction(base, (x) => S.pow(x, n), magnitude);
}

function derivative(of: Tensor, by: Tensor): Tensor {
  const { entries } = by;
  if (
    entries.some((entry) => entry.kind !== 'variable') ||
    new Set(entries).size < entries.length
  ) {
    throw new ShapeError('diff differentiates by an input of the formula, such as x, t or F');
  }
  return { shape: [...of.shape, ...by.shape], entries: jacobian(of.entries, entries).flat() };
}

function interpolate(at: Tensor, table: Tensor): Tensor {
  if (table.shape.length !== 2 || table.shape[1] !== 2 || !table.entries.every(S.isConstant))
    throw new ShapeError('interpolate needs rows of two numbers, such as [[0, 0], [1, 5]]');
  const rows = Array.from({ length: table.shape[0] }, (_, k) =>
    T.slice(table, k).entries.map(({ value }) => value),
  );
  if (rows.some(([argument], k) => k > 0 && !(argument > rows[k - 1][0])))
    throw new ShapeError('The first column of the table must rise');
  return scalar(piecewiseLinear(rows, asScalar(at)));
}

export const UNARY_OPERATORS: Record<string, Builtin> = {
  '+': (a) => a,
  '-': (a) => T.map(a, S.neg),
  '!': ofScalar(not),
  "'": T.transpose,
};

export const BINARY_OPERATORS: Record<string, Builtin> = {
  '+': T.plus,
  '-': T.minus,
  '*': multiply,
  '/': (a, b) => T.map(a, (entry) => S.div(entry, asScalar(b))),
  ':': (a, b) => T.contract(a, b, 2),
  '^': power,
  '<': ofScalars(S.less),
  '>': ofScalars((a, b) => S.less(b, a)),
  '<=': ofScalars((a, b) => S.apply('lessOrEqual', a, b)),
  '>=': ofScalars((a, b) => S.apply('lessOrEqual', b, a)),
  '==': ofScalars((a, b) => S.apply('equal', a, b)),
  '!=': ofScalars((a, b) => not(S.apply('equal', a, b))),
  '&&': ofScalars((a, b) => S.select(a, not(not(b)), S.ZERO)),
  '||': ofScalars((a, b) => S.select(a, S.ONE, not(not(b)))),
};

// prettier-ignore
const ELEMENTARY = ['abs', 'floor', 'sqrt', 'exp', 'log', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'sinh', 'cosh', 'tanh'] as const;

export const FUNCTIONS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries<Builtin>({
    ...Object.fromEntries(ELEMENTARY.map((name) => [name, ofScalar((a) => S.apply(name, a))])),
    ln: ofScalar((a) => S.apply('log', a)),
    sign: ofScalar((a) => S.sub(S.less(S.ZERO, a), S.less(a, S.ZERO))),
    atan2: ofScalars((a, b) => S.apply('atan2', a, b)),
    pow: power,
    min: ofScalars(S.min),
    max: ofScalars(S.max),
    if: (condition, a, b) => T.zip(a, b, (p, q) => S.select(asScalar(condition), p, q)),
    interpolate,
    dot: T.product,
    outer: (a, b) => T.contract(a, b, 0),
    cross: T.cross,
    norm: (a) => scalar(S.apply('sqrt', T.inner(a, a))),
    tr: (a) => scalar(T.trace(a)),
    det: (a) => scalar(T.determinant(a)),
    inv: T.inverse,
    cof: T.cofactor,
    transpose: T.transpose,
    sym: T.symmetricPart,
    skew: (a) => T.scale(S.constant(0.5), T.minus(a, T.transpose(a))),
    dev: T.deviator,
    logm: (a) => tensorFunction(a, (x) => S.apply('log', x), magnitude),
    sqrtm: (a) => tensorFunction(a, (x) => S.apply('sqrt', x), magnitude),
    powm: tensorPower,
    expm: (a) =>
      tensorFunction(
        a,
        (x) => S.apply('exp', x),
        () => S.ONE,
      ),
    diff: derivative,
  }),
);
