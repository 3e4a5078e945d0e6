/** exp and log of two doubles at once, without a call. Subnormal numbers count as zero. */
import { range } from '../vector.ts';
import type { FunctionBuilder } from './builder.ts';
import { type Code, f64x2, i64x2, mask } from './instructions.ts';

const { constant, addProduct, subtractProduct, mul, select, lt } = f64x2;

/** The first part has so few digits that its product with any exponent is exact. */
const [LN2_HIGH, LN2_LOW] = [0.6931471803691238, 1.9082149292705877e-10];
/** Adding this rounds to a whole number, and leaves that plus the exponent's bias in the low bits. */
const ROUNDER = 1.5 * 2 ** 52 + 1023;
const bitsOf = (value: number): bigint => new BigUint64Array(Float64Array.of(value).buffer)[0];

/** By Estrin's scheme, whose products do not wait for one another. */
function polynomial(f: FunctionBuilder, coefficients: readonly number[], x: Code): Code {
  let terms = coefficients.map(constant);
  for (let power = x; terms.length > 1; power = f.vector(mul(power, power))) {
    terms = terms.flatMap((term, k, all) =>
      k % 2 ? [] : [k + 1 < all.length ? addProduct(term, all[k + 1], power) : term],
    );
  }
  return terms[0];
}

const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);
const EXP_SERIES = range(13).map((n) => 1 / factorial(n));
const ATANH_SERIES = range(10).map((n) => 2 / (2 * n + 1));

/** eˣ = 2ᵏ eʳ with |r| ≤ ½ ln 2. It is infinite from x = 709 on. */
export function emitExp(f: FunctionBuilder, operand: Code): Code {
  const x = f.vector(operand);
  const shifted = f.vector(addProduct(constant(ROUNDER), x, constant(Math.LOG2E)));
  const k = f.vector(f64x2.sub(shifted, constant(ROUNDER)));
  const r = f.vector(
    subtractProduct(subtractProduct(x, k, constant(LN2_HIGH)), k, constant(LN2_LOW)),
  );
  const value = mul(polynomial(f, EXP_SERIES, r), i64x2.shiftLeft(shifted, 52));
  return select(
    constant(Infinity),
    mask.andNot(value, lt(x, constant(-708))),
    lt(constant(709), x),
  );
}

/** ln x = k ln 2 + 2 atanh((m − 1)/(m + 1)), where x = 2ᵏ m with √½ ≤ m < √2. */
export function emitLog(f: FunctionBuilder, operand: Code): Code {
  const x = f.vector(operand);
  const shifted = f.vector(i64x2.add(x, i64x2.constant(bitsOf(1) - bitsOf(Math.SQRT1_2))));
  const exponent = mask.or(i64x2.shiftRight(shifted, 52), constant(2 ** 52));
  const k = f64x2.sub(exponent, constant(2 ** 52 + 1023));
  const mantissa = mask.and(shifted, i64x2.constant(2n ** 52n - 1n));
  const m = f.vector(i64x2.add(mantissa, constant(Math.SQRT1_2)));
  const s = f.vector(f64x2.div(f64x2.sub(m, constant(1)), f64x2.add(m, constant(1))));
  const series = polynomial(f, ATANH_SERIES, f.vector(mul(s, s)));
  const value = addProduct(mul(s, series), k, constant(Math.LN2));
  // A mask that is set is a NaN.
  const beyond = mask.or(constant(-Infinity), lt(x, constant(0)));
  return select(beyond, select(value, x, lt(x, constant(Infinity))), lt(x, constant(2 ** -1022)));
}
