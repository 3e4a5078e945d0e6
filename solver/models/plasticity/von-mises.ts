/** Small-strain von Mises plasticity, by the radial return. */
import {
  brief,
  InputError,
  requireFinite,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
} from '../../errors.ts';
import type { Constants, Scope } from '../../formula/evaluate.ts';
import {
  add,
  apply,
  constant,
  dependsOn,
  div,
  less,
  mul,
  ONE,
  type Scalar,
  select,
  sub,
  sum,
  times,
  variable,
  ZERO,
} from '../../formula/scalar.ts';
import {
  asScalar,
  entryAt,
  inner,
  matrix,
  minus,
  plus,
  scalar,
  scale,
  symmetricPart,
  type Tensor,
  trace,
} from '../../formula/tensor.ts';
import type { Inelasticity } from '../solid/inelasticity.ts';
import { type IsotropicConstants, lame, type Material } from '../solid/materials.ts';
import { type Property, requireHardeningTable, yieldStressAt } from './property.ts';

/** The law in the Frobenius norm: |dev σ − kinematic·p| ≤ radius(q), with q = scale·∫|dp|. */
export interface RadialLaw {
  readonly mu: number;
  readonly lambda: number;
  readonly kinematic: number;
  /** The part of the radius's slope by ∫|dp| that is constant, and stores energy. */
  readonly isotropic: number;
  /** Whether that is all of its slope, and it does not depend on the temperature. */
  readonly isLinear: boolean;
  readonly scale: number;
  /** With 2, tensors are 2×2. */
  readonly dimension: 2 | 3;
  radius(q: Scalar, place: Scope): Scalar;
}

interface RadialMaterial extends Material {
  readonly law?: RadialLaw;
}

export const lawOf = (material: RadialMaterial): RadialLaw | undefined => material.law;

/** A point that the last step left on the yield surface starts the next one elastic. */
const YIELD_MARGIN = 1 + 1e-11;

const within = (dimension: number, entry: (i: number, j: number) => Scalar): Tensor =>
  matrix(3, 3, (i, j) => (Math.max(i, j) < dimension ? entry(i, j) : ZERO));

export function deviatorIn(dimension: number, a: Tensor): Tensor {
  const own = within(dimension, (i, j) => entryAt(a, i, j));
  const mean = times(1 / dimension, trace(own));
  return within(dimension, (i, j) => sub(entryAt(a, i, j), i === j ? mean : ZERO));
}

function radialMaterial(law: RadialLaw, isThermal: boolean): RadialMaterial {
  const { mu, lambda, kinematic: H, isotropic, dimension } = law;
  const elasticStrain = (gradient: Tensor, p: Tensor): Tensor =>
    within(dimension, (i, j) => entryAt(minus(symmetricPart(gradient), p), i, j));
  const energy: Material['energy'] = (gradient, { ep, q }) => {
    const [p, accumulated] = [ep as Tensor, times(1 / law.scale, asScalar(q as Tensor))];
    const e = elasticStrain(gradient, p);
    return sum([
      times(lambda / 2, mul(trace(e), trace(e))),
      times(mu, inner(e, e)),
      times(H / 2, inner(p, p)),
      times(isotropic / 2, mul(accumulated, accumulated)),
    ]);
  };
  const evolve: Inelasticity['evolve'] = ({ kinematic, place, old }) => {
    const [p, q] = [old.ep as Tensor, asScalar(old.q as Tensor)];
    const trial = scale(constant(2 * mu), deviatorIn(dimension, elasticStrain(kinematic, p)));
    const xi = minus(trial, scale(constant(H), p));
    const limit = times(YIELD_MARGIN, law.radius(q, place));
    const yields = less(mul(limit, limit), inner(xi, xi));
    const size = apply('sqrt', select(yields, inner(xi, xi), ONE));
    const flow = variable();
    const nextQ = add(q, times(law.scale, flow));
    const needed = div(sub(size, law.radius(nextQ, place)), constant(2 * mu + H));
    const residual = sub(flow, select(yields, needed, ZERO));
    return {
      next: { ep: plus(p, scale(div(flow, size), xi)), q: scalar(nextQ) },
      local: {
        unknowns: [flow],
        start: [ZERO],
        residuals: [residual],
        tolerance: 1e-17,
        isActive: yields,
      },
    };
  };
  const variables = [
    { name: 'q', kind: 'scalar', label: 'plastic strain', isNonNegative: true },
    { name: 'ep', kind: 'symmetric', label: 'plastic strain tensor' },
  ] as const;
  return {
    strain: 'small',
    energy,
    isThermal,
    law,
    isPlanar: dimension === 2,
    inelasticity: { variables, isVariational: true, evolve },
  };
}

export type VonMisesOptions = IsotropicConstants & {
  /**
   * In uniaxial tension: a number, rows of plastic strain and stress, or a formula of the
   * accumulated plastic strain `q` and the temperature `T`.
   */
  yieldStress: Property;
  /** Isotropic hardening: adds this modulus times `q` to the yield stress. */
  hardening?: number;
  /** Prager's kinematic hardening: the slope of uniaxial back stress by plastic strain. */
  kinematicHardening?: number;
  constants?: Constants;
};

const ELASTIC_KEYS = ['young', 'poisson', 'mu', 'lambda'];

/**
 * Von Mises plasticity at small strain, with isotropic and kinematic hardening.
 * @example
 * vonMises({ young: 210e3, poisson: 0.3, yieldStress: 240, hardening: 2000 })
 * vonMises({ young: 70e3, poisson: 0.33, yieldStress: [[0, 200], [0.02, 260], [0.1, 300]] })
 */
export function vonMises(options: VonMisesOptions): Material {
  const own = ['yieldStress', 'hardening', 'kinematicHardening', 'constants'];
  requireKnownKeys('vonMises', options, [...ELASTIC_KEYS, ...own]);
  const { yieldStress, hardening = 0, kinematicHardening = 0, constants, ...elastic } = options;
  const moduli = lame('vonMises', elastic);
  const uniaxial = (q: Scalar, T: Scalar): Scalar =>
    add(
      yieldStressAt(yieldStress, q, T, constants),
      times(requireNonNegative('hardening', hardening), q),
    );
  const T = variable();
  const first = uniaxial(ZERO, T);
  const isThermal = dependsOn([uniaxial(variable(), T)], [T]);
  if (Array.isArray(yieldStress)) requireHardeningTable(yieldStress, moduli.mu);
  if (first.kind === 'constant' && !(first.value > 0))
    throw new InputError(`yieldStress must be positive at q = 0, but is ${brief(first.value)}.`);
  const law: RadialLaw = {
    ...moduli,
    kinematic: (2 / 3) * requireNonNegative('kinematicHardening', kinematicHardening),
    isotropic: (2 / 3) * hardening,
    isLinear: typeof yieldStress === 'number',
    scale: Math.sqrt(2 / 3),
    dimension: 3,
    radius: (q, place) =>
      times(Math.sqrt(2 / 3), uniaxial(q, isThermal ? asScalar(place.T as Tensor) : ZERO)),
  };
  return radialMaterial(law, isThermal);
}

export type PrimalPlasticityOptions = IsotropicConstants & {
  /** The bound on the Frobenius norm of the deviator: √(2/3) of the uniaxial yield stress in 3D. */
  yieldStress: number;
  /** H_kin: the back stress over the plastic strain. */
  kinematic?: number;
  /** H_iso: the radius grows by H_iso·yieldStress² for each unit of plastic strain. */
  isotropic?: number;
  /** With 2, all tensors are 2×2, which is not plane strain. The default is 3. */
  dimension?: 2 | 3;
};

/**
 * The same law in the constants of Bartels and Keck. Its `q` is the accumulated norm of plastic strain.
 * @example primalPlasticity({ young: 70e3, poisson: 0.33, yieldStress: 243, kinematic: 1, dimension: 2 })
 */
export function primalPlasticity(options: PrimalPlasticityOptions): Material {
  const own = ['yieldStress', 'kinematic', 'isotropic', 'dimension'];
  requireKnownKeys('primalPlasticity', options, [...ELASTIC_KEYS, ...own]);
  const { yieldStress, kinematic = 0, isotropic = 0, dimension = 3, ...elastic } = options;
  if (![2, 3].includes(requireFinite('dimension', dimension)))
    throw new InputError(`dimension must be 2 or 3, but is ${dimension}.`);
  const radius = requirePositive('yieldStress', yieldStress);
  const slope = requireNonNegative('isotropic', isotropic) * radius ** 2;
  const law: RadialLaw = {
    ...lame('primalPlasticity', elastic),
    kinematic: requireNonNegative('kinematic', kinematic),
    isotropic: slope,
    isLinear: true,
    scale: 1,
    dimension,
    radius: (q) => add(constant(radius), times(slope, q)),
  };
  return radialMaterial(law, false);
}
