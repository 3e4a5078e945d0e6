/** Straight-line SIMD code for short discrete Fourier transforms, of two lines at once. */
import { range } from '../vector.ts';
import type { FunctionBuilder } from '../wasm/builder.ts';
import { type Code, f64x2 } from '../wasm/instructions.ts';

export type Complex = readonly [re: Code, im: Code];

const { add, sub, mul, constant, addProduct, subtractProduct } = f64x2;

export const keep = (f: FunctionBuilder, [re, im]: Complex): Complex => [
  f.vector(re),
  f.vector(im),
];

export const multiply = ([a, b]: Complex, [c, d]: Complex): Complex => [
  subtractProduct(mul(a, c), b, d),
  addProduct(mul(a, d), b, c),
];

const plus = (a: Complex, b: Complex): Complex => [add(a[0], b[0]), add(a[1], b[1])];
const minus = (a: Complex, b: Complex): Complex => [sub(a[0], b[0]), sub(a[1], b[1])];

/** a − ib and a + ib */
const withQuarterTurn = (a: Complex, b: Complex): Complex[] => [
  [add(a[0], b[1]), sub(a[1], b[0])],
  [sub(a[0], b[1]), add(a[1], b[0])],
];

/** Decimation in time: the transforms of the even and the odd values, joined. */
function evenButterfly(f: FunctionBuilder, values: readonly Complex[]): Complex[] {
  const n = values.length;
  const [even, odd] = [0, 1].map((parity) =>
    butterfly(
      f,
      values.filter((_, j) => j % 2 === parity),
    ),
  );
  const joined: Complex[] = [];
  for (const k of range(n / 2)) {
    const angle = (-2 * Math.PI * k) / n;
    const root: Complex = [constant(Math.cos(angle)), constant(Math.sin(angle))];
    const turned = k === 0 || 4 * k === n ? odd[k] : keep(f, multiply(odd[k], root));
    const pair =
      4 * k === n
        ? withQuarterTurn(even[k], turned)
        : [plus(even[k], turned), minus(even[k], turned)];
    [joined[k], joined[k + n / 2]] = pair.map((value) => keep(f, value));
  }
  return joined;
}

/** The defining sum, in which values j and n − j share their cosines and sines. */
function oddButterfly(f: FunctionBuilder, [first, ...rest]: readonly Complex[]): Complex[] {
  const n = rest.length + 1;
  const half = range(rest.length / 2);
  const [sums, differences] = [plus, minus].map((join) =>
    half.map((j) => keep(f, join(rest[j], rest[n - 2 - j]))),
  );
  const result = [keep(f, sums.reduce(plus, first))];
  for (const k of half.map((index) => index + 1)) {
    const series = (terms: Complex[], wave: (angle: number) => number): Complex => {
      const factor = (j: number): Code => constant(wave((2 * Math.PI * (j + 1) * k) / n));
      const part = (p: number): Code => f64x2.dot(terms.map((term, j) => [term[p], factor(j)]));
      return [part(0), part(1)];
    };
    const cosines = keep(f, plus(first, series(sums, Math.cos)));
    const sines = keep(f, series(differences, Math.sin));
    [result[k], result[n - k]] = withQuarterTurn(cosines, sines).map((value) => keep(f, value));
  }
  return result;
}

/** X_k = Σ x_j exp(−2πi jk/n). The values must be locals, and so are the results. */
export function butterfly(f: FunctionBuilder, values: readonly Complex[]): Complex[] {
  if (values.length === 1) return [...values];
  return (values.length % 2 ? oddButterfly : evenButterfly)(f, values);
}
