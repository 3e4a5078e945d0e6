/** Stored energies of a plane body, as functions of its 2×2 deformation gradient. */
import {
  brief,
  InputError,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
  requireWithin,
} from '../../errors.ts';
import { withConstants } from '../../fem/place-formula.ts';
import { compilePointFunction } from '../../formula/compile.ts';
import { gradient } from '../../formula/differentiate.ts';
import { type Constants, evaluate } from '../../formula/evaluate.ts';
import { type Scalar, substitute, sum, ZERO } from '../../formula/scalar.ts';
import * as T from '../../formula/tensor.ts';
import type { Tensor } from '../../formula/tensor.ts';
import { outputs } from '../../run/outputs.ts';

/** The small term keeps the derivatives finite where both stretches are equal. */
const LARGER_STRETCH = `
  sum = (F.xx + F.yy)^2 + (F.xy - F.yx)^2
  (sqrt(sum) + sqrt((F.xx - F.yy)^2 + (F.xy + F.yx)^2 + 1e-14 * sum)) / 2`;

/** A stretch at which only the fastest growing term of an energy is left. */
const FAR = 1e30;

export const diagonalTensor = (a: Scalar, b: Scalar): Tensor => ({
  shape: [2, 2],
  entries: [a, ZERO, ZERO, b],
});

export class PlaneEnergy {
  /** W grows as coefficient · |F|^exponent / exponent at a constant det F. Cavities need less than 2. */
  readonly growth: { readonly exponent: number; readonly coefficient: number };
  /** @internal ∂²W/∂F₁₁² near F = I. */
  readonly stiffness: number;
  private readonly isIsotropic: boolean;
  private readonly F = T.variables([2, 2]);
  private readonly W: Scalar;
  /** det F, both principal stretches, and the Cauchy stress xx, yy and xy. */
  private readonly measured: readonly Scalar[];

  /** @internal */
  constructor(terms: readonly string[], constants: Constants = {}) {
    const { F } = this;
    const [J, v1] = [T.scalar(T.determinant(F)), evaluate(LARGER_STRETCH, { F })];
    const own = { F, J, v1, v2: evaluate('J / v1', { J, v1 }), C: evaluate("F' * F", { F }) };
    const scope = withConstants({ ...own, d: J, I: T.identity(2) }, constants);
    this.W = sum(terms.map((term) => T.asScalar(evaluate(term, scope, []))));
    const P = { shape: [2, 2], entries: gradient(this.W, F.entries) };
    const [xx, xy, , yy] = evaluate("sym(P * F') / J", { P, F, J }).entries;
    this.measured = [...[J, v1, own.v2].map(T.asScalar), xx, yy, xy];

    const at = compilePointFunction(F.entries, [this.W, gradient(P.entries[0], F.entries)[0]]);
    const [[near, stiffness], [far], [further]] = [1.1, FAR, 10 * FAR].map((v) =>
      at([v, 0, 0, 1 / v]),
    );
    if (!Number.isFinite(near) || !(stiffness > 0))
      throw new InputError(
        `The energy must be finite and resist stretching near F = I, but its stiffness is ${brief(stiffness)}.`,
      );
    this.stiffness = stiffness;
    const exponent = further > 0 ? Number(Math.log10(further / far).toFixed(9)) : NaN;
    this.growth = Number.isFinite(exponent)
      ? { exponent, coefficient: (exponent * far) / FAR ** exponent }
      : { exponent: Infinity, coefficient: stiffness };
    const [[plain], [turned]] = [at([1.25, 0, 0, 1]), at([1, 0.75, -0.6, 0.8])];
    this.isIsotropic = Math.abs(plain - turned) <= 1e-9 * (stiffness + Math.abs(plain));
  }

  /** @internal */
  density(F: Tensor): Scalar {
    return this.at(F, [this.W])[0];
  }

  /** @internal */
  measures(F: Tensor): Scalar[] {
    return this.at(F, this.measured);
  }

  /** @internal */
  requireIsotropy(owner: string): this {
    if (this.isIsotropic) return this;
    throw new InputError(`${owner} needs an isotropic energy. cavityRing takes any.`);
  }

  /** @internal */
  warnWithoutCavitation(): void {
    if (this.growth.exponent >= 2)
      outputs.warn(
        `The energy grows as |F|^${brief(this.growth.exponent)}. A cavity opens from a point only below |F|^2.`,
      );
  }

  private at(F: Tensor, expressions: readonly Scalar[]): Scalar[] {
    return substitute(expressions, this.F.entries, F.entries);
  }
}

export function requireEnergy(given: unknown): PlaneEnergy {
  if (given instanceof PlaneEnergy) return given;
  throw new InputError('energy must come from planeEnergy, normEnergy or stretchEnergy.');
}

/**
 * An energy of a plane body, for cavitation. Its formula may use the 2×2 tensors `F`, `C` and `I`,
 * det F as `J` or `d`, and the larger and the smaller principal stretch, `v1` and `v2`.
 * @example planeEnergy('mu * norm(F)^1.5 + (J - 1)^2 / 2 - log(J)', { mu: 0.5 })
 */
export function planeEnergy(formula: string, constants: Constants = {}): PlaneEnergy {
  if (typeof formula !== 'string') throw new InputError('An energy must be a formula of F.');
  return new PlaneEnergy([formula], constants);
}

/**
 * Lian and Li's energy, W = kappa |F|^p + h(d), where d = det F.
 * @example normEnergy({ kappa: 2 / 3, p: 1.5, h: '(d - 1)^2 / 2 + 1 / d' })
 */
export function normEnergy(options: {
  kappa: number;
  p: number;
  h: string;
  constants?: Constants;
}): PlaneEnergy {
  requireKnownKeys('normEnergy', options, ['kappa', 'p', 'h', 'constants']);
  const kappa = requirePositive('kappa', options.kappa);
  const p = requireWithin('p', options.p, 1, Infinity);
  if (typeof options.h !== 'string') throw new InputError('h must be a formula of d.');
  return new PlaneEnergy([`${kappa} * (F:F)^${p / 2}`, options.h], options.constants);
}

const STRETCH_DEFAULTS = { A: 1, B: 1, C: 1, D: 1, alpha: 1.5, gamma: 1.5, delta: 1.5 };

/**
 * Negrón-Marrero and Betancourt's energy, A v1^alpha + B v2^alpha + C J^gamma + D J^-delta. The
 * factors are 1 by default, and the exponents 1.5.
 */
export function stretchEnergy(options: Partial<typeof STRETCH_DEFAULTS> = {}): PlaneEnergy {
  requireKnownKeys('stretchEnergy', options, Object.keys(STRETCH_DEFAULTS));
  const own = { ...STRETCH_DEFAULTS, ...options };
  const [A, B, C, D] = (['A', 'B', 'C', 'D'] as const).map((name) =>
    requireNonNegative(name, own[name]),
  );
  const [alpha, gamma] = (['alpha', 'gamma'] as const).map((name) =>
    requireWithin(name, own[name], 1, Infinity),
  );
  const delta = requirePositive('delta', own.delta);
  if (A !== B)
    outputs.warn(
      'With A ≠ B the energy has a kink where both stretches are equal, and a solve may stall there.',
    );
  return planeEnergy(
    `${A} * v1^${alpha} + ${B} * v2^${alpha} + ${C} * J^${gamma} + ${D} * J^(-${delta})`,
  );
}
