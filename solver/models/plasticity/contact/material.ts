/** Levitas's isotropic solid: small elastic shear, and finite elastic changes of volume. */
import { brief, InputError, requireFinite, requireKnownKeys } from '../../../errors.ts';
import type { Constants } from '../../../formula/evaluate.ts';
import {
  add,
  apply,
  constant,
  dependsOn,
  div,
  mul,
  ONE,
  type Scalar,
  sub,
  sum,
  times,
  variable,
  ZERO,
} from '../../../formula/scalar.ts';
import { lame } from '../../solid/materials.ts';
import { type Property, propertyAt, requireHardeningTable, yieldStressAt } from '../property.ts';

/** A property is a number, a formula of the temperature `T`, or rows of `T` and a value. */
export type ThermoplasticOptions = (
  { young: Property; poisson: Property } | { lambda: Property; mu: Property }
) & {
  /** A formula may use the plastic strain `q` too, and rows start with `q`. Without it, the material is elastic. */
  yieldStress?: Property;
  /** The free stretch is 1 + expansion · (T − reference). */
  expansion?: Property;
  /** The default is 0. */
  reference?: number;
  /**
   * Chooses the law for high pressure. The yield stress is multiplied by 1 + kappa · mean stress, so
   * a negative `kappa` strengthens under pressure. `D` is the third elastic constant.
   */
  highPressure?: { kappa?: Property; D?: Property };
  constants?: Constants;
};

export interface Elasticity {
  readonly meanStress: Scalar;
  readonly shearModulus: Scalar;
  /** a², by which the rate of deformation drives B_e. */
  readonly squaredStretch: Scalar;
  /** I = tr B_e */
  readonly dilatation: Scalar;
}

export interface Thermoplastic {
  readonly isThermal: boolean;
  readonly reference: number;
  /** @internal `volume` is the logarithm of the elastic volume ratio. */
  elasticity(volume: Scalar, T: Scalar): Elasticity;
  /** @internal The logarithm of the free stretch. */
  thermalStrain(T: Scalar): Scalar;
  /** @internal The yield stress, if it has one. */
  readonly strength?: (q: Scalar, T: Scalar, meanStress: Scalar) => Scalar;
  /** @internal Refuses constants that are impossible at a temperature. */
  moduliAt(T: number): { mu: number; lambda: number };
}

const OPTIONS = ['yieldStress', 'expansion', 'reference', 'highPressure', 'constants'];

/**
 * A material for `thermoplasticContact`.
 * @example thermoplastic({ young: 200e3, poisson: 0.3, yieldStress: '400 * (1 + q)^0.2 * (1 - T/1500)' })
 */
export function thermoplastic(options: ThermoplasticOptions): Thermoplastic {
  const isLame = typeof options === 'object' && options !== null && 'mu' in options;
  const names = isLame ? ['lambda', 'mu'] : ['young', 'poisson'];
  requireKnownKeys('thermoplastic', options, [...names, ...OPTIONS]);
  const { yieldStress, expansion = 0, highPressure, constants } = options;
  requireKnownKeys('highPressure', highPressure ?? {}, ['kappa', 'D']);
  const reference = requireFinite('reference', options.reference ?? 0);
  const given = 'mu' in options ? [options.lambda, options.mu] : [options.young, options.poisson];
  const at = (name: string, property: Property, T: Scalar): Scalar =>
    propertyAt(name, property, { T }, constants);

  const moduli = (T: Scalar): Scalar[] => {
    const [first, second] = names.map((name, k) => at(name, given[k], T));
    if (isLame) return [first, second];
    const mu = div(first, times(2, add(ONE, second)));
    return [div(times(2, mul(mu, second)), sub(ONE, times(2, second))), mu];
  };

  const elasticity = (volume: Scalar, T: Scalar): Elasticity => {
    let [lambda, mu] = moduli(T);
    let [I, squaredStretch] = [volume, ONE];
    if (highPressure) {
      // dI = a² dv with a² = 1 + 2I/3 has this exact integral.
      squaredStretch = apply('exp', times(2 / 3, volume));
      I = times(1.5, sub(squaredStretch, ONE));
      const [D, excess] = [at('D', highPressure.D ?? 0, T), sub(lambda, mu)];
      lambda = sum([lambda, times(0.5, mul(add(excess, times(6, D)), I)), mul(D, mul(I, I))]);
      mu = sum([mu, mul(excess, I), times(3, mul(D, mul(I, I)))]);
    }
    const meanStress = mul(add(lambda, times(2 / 3, mu)), I);
    return { meanStress, shearModulus: mu, squaredStretch, dilatation: I };
  };

  const thermalStrain = (T: Scalar): Scalar =>
    apply('log', add(ONE, mul(at('expansion', expansion, T), sub(T, constant(reference)))));

  const strength: Thermoplastic['strength'] =
    yieldStress === undefined
      ? undefined
      : (q, T, meanStress) =>
          mul(
            yieldStressAt(yieldStress, q, T, constants),
            add(ONE, mul(at('kappa', highPressure?.kappa ?? 0, T), meanStress)),
          );

  const moduliAt = (temperature: number): { mu: number; lambda: number } => {
    const T = constant(temperature);
    const [first, second] = names.map((name, k) => at(name, given[k], T).value);
    const own = isLame ? { lambda: first, mu: second } : { young: first, poisson: second };
    const known = lame('thermoplastic', own);
    if (Array.isArray(yieldStress)) requireHardeningTable(yieldStress, known.mu);
    const start = strength?.(ZERO, T, ZERO).value ?? 1;
    if (!(start > 0))
      throw new InputError(
        `yieldStress must be positive, but is ${brief(start)} at q = 0 and T = ${brief(temperature)}.`,
      );
    return known;
  };

  // Reading the formulas now reports a mistake at the line that made it.
  const [any, T] = [variable(), variable()];
  const { meanStress, shearModulus } = elasticity(any, T);
  const all = [meanStress, shearModulus, thermalStrain(T), strength?.(any, T, any) ?? ZERO];
  const isThermal = dependsOn(all, [T]);
  if (!isThermal) moduliAt(0);
  return { isThermal, reference, elasticity, thermalStrain, strength, moduliAt };
}
