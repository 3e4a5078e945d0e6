/** Convex functions F(B z) that the iterations reach only through their proximal maps. */
import type { BlockOperator } from './operator.ts';

export interface Penalty {
  readonly operator: BlockOperator;
  /** Replaces v by the r that minimises F(r) + step/2 ‖r − v‖². */
  proximal(v: Float64Array, step: number): void;
}

/** ∫ weight · |r|^exponent / exponent. The exponent 1 gives the total variation. */
export interface PowerPenalty extends Penalty {
  readonly exponent: number;
  readonly weight: number;
}

/** The s ≥ 0 with s + c · s^(exponent − 1) = length. */
export function shrink(length: number, c: number, exponent: number): number {
  if (exponent === 1) return Math.max(0, length - c);
  if (exponent === 2) return length / (1 + c);
  const power = exponent - 1;
  let s = Math.min(length, (length / c) ** (1 / power));
  // In log s the equation is convex for any exponent, so Newton's method descends to the root.
  for (let change = 1; s > 0 && change > 1e-9; s *= Math.exp(-change)) {
    const term = c * s ** power;
    change = (s + term - length) / (s + power * term);
  }
  return s;
}

function rescale(operator: BlockOperator, v: Float64Array, to: (length: number) => number): void {
  const { rows, weights } = operator;
  for (let block = 0; block < weights.length; block++) {
    const length = operator.length(v, block);
    const factor = length > 0 ? to(length) / length : 0;
    for (let k = block * rows, end = k + rows; k < end; k++) v[k] *= factor;
  }
}

export function powerPenalty(operator: BlockOperator, exponent = 1, weight = 1): PowerPenalty {
  return {
    operator,
    exponent,
    weight,
    proximal: (v, step) =>
      rescale(operator, v, (length) => shrink(length, weight / step, exponent)),
  };
}

/** The penalty's value at z, with |r| replaced by √(|r|² + ε²) if a `smoothing` ε is given. */
export function powerEnergy(penalty: PowerPenalty, z: Float64Array, smoothing = 0): number {
  const { operator, exponent, weight } = penalty;
  const power = (length: number): number => (length ** 2 + smoothing ** 2) ** (exponent / 2);
  return (weight / exponent) * operator.integrate(operator.apply(z), power);
}

/** Zero where no block is longer than 1, and otherwise infinite. */
export function unitBall(operator: BlockOperator): Penalty {
  return { operator, proximal: (v) => rescale(operator, v, (length) => Math.min(length, 1)) };
}
