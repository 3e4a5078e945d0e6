/** The incremental potential of isotropic damage at finite strain (Balzani and Ortiz). */
import {
  brief,
  InputError,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
  requireWithin,
} from '../../errors.ts';
import { withConstants } from '../../fem/place-formula.ts';
import { compilePointFunction, type PointFunction } from '../../formula/compile.ts';
import { gradient } from '../../formula/differentiate.ts';
import { type Constants, evaluate } from '../../formula/evaluate.ts';
import {
  add,
  constant,
  less,
  max,
  mul,
  ONE,
  type Scalar,
  select,
  sub,
  substitute,
  variable,
  ZERO,
} from '../../formula/scalar.ts';
import {
  asScalar,
  determinant,
  entryAt,
  identity,
  matrix,
  scalar,
  type Tensor,
  variables,
} from '../../formula/tensor.ts';
import { EnergyDensity, matrixFormula, usesSingularValues } from './energy.ts';

export interface DamageOptions {
  /** The undamaged energy ψ₀: a formula as for `hyperelastic`, which is 0 at F = I. */
  elastic: string;
  /**
   * D(α) = limit · (1 − exp(−α / scale)), where α is the largest ψ₀ so far. For another law, give
   * an antiderivative of D as a formula of `alpha`.
   */
  damage: { limit: number; scale: number } | { integral: string };
  /** 2 is plane strain. The default is 3. */
  dimension?: 2 | 3;
  /** α before the step. The default is 0. */
  alpha?: number;
  constants?: Constants;
}

export const DAMAGE_OPTIONS = ['elastic', 'damage', 'dimension', 'alpha', 'constants'];

export interface DamageLaw {
  readonly energy: EnergyDensity;
  /** From rows of the old α and F to rows of the new α and D. */
  readonly advance: PointFunction;
}

function integralOf({ damage, constants = {} }: DamageOptions, alpha: Scalar): Scalar {
  const own = { alpha: scalar(alpha) };
  const isFormula = typeof damage === 'object' && damage !== null && 'integral' in damage;
  requireKnownKeys('damage', damage, isFormula ? ['integral'] : ['limit', 'scale']);
  if (isFormula) return asScalar(evaluate(damage.integral, withConstants(own, constants), []));
  const limit = requireWithin('The limit of damage', damage.limit, 0, 1);
  const rate = 1 / requirePositive('The scale of damage', damage.scale);
  const scope = withConstants(own, { limit, rate, scale: damage.scale });
  return asScalar(evaluate('limit * (alpha + scale * exp(-rate * alpha))', scope, []));
}

export function damageLaw(options: DamageOptions): DamageLaw {
  const { elastic, dimension = 3, constants = {} } = options;
  if (dimension !== 2 && dimension !== 3)
    throw new InputError(`dimension must be 2 or 3, but is ${String(dimension)}.`);
  const alpha = variable();
  const integral = integralOf(options, alpha);
  const [damage] = gradient(integral, [alpha]);
  const at = (expression: Scalar, value: Scalar): Scalar =>
    substitute([expression], [alpha], [value])[0];
  const undamaged = (F: Tensor): Scalar => {
    const entry = (i: number, j: number): Scalar =>
      Math.max(i, j) < dimension ? entryAt(F, i, j) : i === j ? ONE : ZERO;
    return matrixFormula(elastic, matrix(3, 3, entry), constants);
  };
  const atRest = undamaged(identity(3)).value;
  const scale = Math.abs(undamaged(matrix(3, 3, (i, j) => constant(i === j ? 1.1 : 0))).value);
  if (!(Math.abs(atRest) <= 1e-9 * scale))
    throw new InputError(
      `The elastic energy drives the damage, so it must be 0 at F = I, but is ${brief(atRest)}. F is 3×3 in plane strain too.`,
    );
  const energy = new EnergyDensity({
    rows: dimension,
    columns: dimension,
    memory: requireNonNegative('alpha', options.alpha ?? 0),
    needsVolume: true,
    isSmooth: true,
    isSpectral: usesSingularValues(elastic),
    // W = ψ₀ − D̄(α) + D̄(αₖ) − Dₖ min(ψ₀, αₖ), so that P = (1 − D) ∂ψ₀.
    build(F, old) {
      const psi = undamaged(F);
      const released = sub(at(integral, max(old, psi)), at(integral, old));
      const softened = mul(at(damage, old), select(less(old, psi), old, psi));
      const value = sub(psi, add(released, softened));
      return select(less(ZERO, determinant(F)), value, constant(Infinity));
    },
  });
  const [old, F] = [variable(), variables([dimension, dimension])];
  const next = max(old, undamaged(F));
  return { energy, advance: compilePointFunction([old, ...F.entries], [next, at(damage, next)]) };
}

/**
 * The energy that one step of a damaging material minimises. It softens, and so is not convex.
 * @example
 * damageEnergy({
 *   elastic: 'mu/2 * (F:F - 3) - mu*log(J) + lambda/2 * log(J)^2',
 *   constants: { mu: 1, lambda: 0.5 },
 *   damage: { limit: 0.9, scale: 0.3 },
 *   dimension: 2,
 * })
 */
export function damageEnergy(options: DamageOptions): EnergyDensity {
  requireKnownKeys('damageEnergy', options, DAMAGE_OPTIONS);
  return damageLaw(options).energy;
}
