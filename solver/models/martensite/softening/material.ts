/** The softening model's material: what a script gives, and its checked form. */
import { InputError, requireChoice, requireWithin } from '../../../errors.ts';
import type { Value } from '../../../fem/place-formula.ts';
import { type Scalar, ZERO } from '../../../formula/scalar.ts';
import { type Matrix, tabulate } from '../../../linalg/small-matrix.ts';
import { type Elasticity, stiffnessOf } from '../../crystal/elasticity.ts';
import { readVariants, type VariantTensor } from '../../crystal/variants.ts';
import { type ByVariants, describeGroup, valueFor } from '../groups.ts';

/** Each `Value` is a number, or a formula of the place, the time `t` and the temperature `T`. */
export interface SofteningMaterial {
  /** The Bain strain of each variant, in the lattice's axes. */
  variants: readonly VariantTensor[];
  /** Of all phases. */
  elasticity: Elasticity;
  /** A, in the energy A c (1 − c) of a mixture of austenite and martensite. It makes the law soften. */
  interaction: Value;
  /** A_ij, the same between two variants. The default is 0. */
  variantInteraction?: ByVariants<Value>;
  /** k_i0, the driving force that a change between austenite and a variant needs. The default is 0. */
  threshold?: ByVariants<Value>;
  /** k_ij, the same between two variants. The default is 0. */
  variantThreshold?: ByVariants<Value>;
  /** λ_i0, the rate of that change for each unit of driving force beyond the threshold. */
  mobility: ByVariants<Value>;
  /** λ_ij, the same between two variants. By default, the `mobility` of the first of them. */
  variantMobility?: ByVariants<Value>;
  /** The thermal energy of martensite less that of austenite, for each unit of volume. */
  thermalEnergy?: Value;
  /**
   * `'A'` has no thresholds, and `'B'`, the default, constant ones. In `'C'`, `threshold` acts only
   * while the austenite or the variant is absent.
   */
  model?: 'A' | 'B' | 'C';
  /** Where in a step the rates are taken: from 0, at its start, to the default 1, at its end. */
  alpha?: number;
}

export const MATERIAL_OPTIONS = [
  'variants',
  'elasticity',
  'interaction',
  'variantInteraction',
  'threshold',
  'variantThreshold',
  'mobility',
  'variantMobility',
  'thermalEnergy',
  'model',
  'alpha',
];

export interface Coefficient {
  /** For messages. */
  readonly name: string;
  readonly expression: Scalar;
  readonly mayBeNegative: boolean;
}

/** The numbers from `interaction` on are places in `coefficients`. Phase 0 is austenite. */
export interface Material {
  readonly variants: readonly Matrix[];
  readonly stiffness: Matrix;
  readonly hasVanishingThreshold: boolean;
  readonly alpha: number;
  readonly coefficients: readonly Coefficient[];
  readonly interaction: number;
  readonly thermalEnergy: number;
  /** By `i * phaseCount + j`. */
  readonly interactions: Int32Array;
  readonly thresholds: Int32Array;
  readonly mobilities: Int32Array;
}

export function readMaterial(
  given: SofteningMaterial,
  read: (name: string, value: Value) => Scalar,
): Material {
  const variants = readVariants(given.variants, 'strain');
  if (variants.some((strain) => strain.flat().some((entry) => Math.abs(entry) > 0.5)))
    throw new InputError(
      'variants takes small strains here. From a stretch, subtract the identity.',
    );
  const model = requireChoice('model', given.model ?? 'B', ['A', 'B', 'C']);
  const coefficients: Coefficient[] = [{ name: 'zero', expression: ZERO, mayBeNegative: false }];
  const enter = (name: string, value: Value, mayBeNegative = false): number => {
    const expression = read(name, value);
    const known = coefficients.findIndex(
      (other) => other.expression === expression && other.mayBeNegative === mayBeNegative,
    );
    return known >= 0 ? known : coefficients.push({ name, expression, mayBeNegative }) - 1;
  };
  const byPairs = (
    [name, withAustenite]: [string, ByVariants<Value>],
    [pairName, betweenVariants]: [string, ByVariants<Value>],
  ): Int32Array => {
    const places = tabulate(variants.length + 1, (i, j) => {
      if (i === j) return 0;
      const group = [Math.min(i, j) - 1, Math.max(i, j) - 1].filter((variant) => variant >= 0);
      const [option, value] =
        group.length === 1 ? [name, withAustenite] : [pairName, betweenVariants];
      return enter(`${option} of ${describeGroup(group)}`, valueFor(value, group));
    });
    return Int32Array.from(places.flat());
  };
  const { threshold = 0, variantThreshold = 0 } = model === 'A' ? {} : given;
  const { mobility, variantMobility = (first: number) => valueFor(mobility, [first - 1]) } = given;
  return {
    variants,
    stiffness: stiffnessOf(given.elasticity),
    hasVanishingThreshold: model === 'C',
    alpha: requireWithin('alpha', given.alpha ?? 1, 0, 1),
    coefficients,
    interaction: enter('interaction', given.interaction),
    thermalEnergy: enter('thermalEnergy', given.thermalEnergy ?? 0, true),
    interactions: byPairs(['', 0], ['variantInteraction', given.variantInteraction ?? 0]),
    thresholds: byPairs(['threshold', threshold], ['variantThreshold', variantThreshold]),
    mobilities: byPairs(['mobility', mobility], ['variantMobility', variantMobility]),
  };
}
