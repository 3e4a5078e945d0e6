import { InputError, requireFinite, requireKnownKeys, requirePositive } from '../../errors.ts';
import { withConstants } from '../../fem/place-formula.ts';
import { type Constants, evaluate, type Scope } from '../../formula/evaluate.ts';
import {
  add,
  constant,
  dependsOn,
  div,
  mul,
  ONE,
  pow,
  type Scalar,
  sub,
  times,
  ZERO,
} from '../../formula/scalar.ts';
import {
  asScalar,
  determinant,
  identity,
  minus,
  product,
  scalar,
  scale,
  symmetricPart,
  type Tensor,
  transpose,
  variables,
} from '../../formula/tensor.ts';
import type { Matrix } from '../../linalg/small-matrix.ts';
import { rotationToAxes, voigtStiffness } from './anisotropy.ts';
import type { Inelasticity } from './inelasticity.ts';

/** A material: its stored energy for each unit of undeformed volume. */
export interface Material {
  readonly strain: 'small' | 'finite';
  /** Whether it depends on the temperature; and if it expands, where it has its own size. */
  readonly isThermal?: boolean;
  readonly reference?: number;
  /** @internal `kinematic` holds the 3×3 variables of F, or at small strain of ∇u; `place` the internal variables too. */
  energy(kinematic: Tensor, place: Scope): Scalar;
  /** @internal */
  readonly inelasticity?: Inelasticity;
  /** @internal Says that its tensors are 2×2. */
  readonly isPlanar?: boolean;
}

/** The names that the formulas of a material may use. */
export function kinematicScope(
  strain: Material['strain'],
  kinematic: Tensor,
  place: Scope,
  constants: Constants,
): Scope {
  const { x, y, z, t } = place;
  const own: Scope = strain === 'finite' ? { F: kinematic } : { eps: symmetricPart(kinematic) };
  const derived: Scope =
    strain === 'finite'
      ? { C: product(transpose(kinematic), kinematic), J: scalar(determinant(kinematic)) }
      : {};
  return { ...derived, ...place, ...withConstants({ x, y, z, t, ...own }, constants) };
}

/** Variables for place, time and temperature, to read a formula with. */
export function trialPlace(): Record<string, Tensor> {
  const [x, y, z, t, T] = [0, 1, 2, 3, 4].map(() => variables([]));
  return { x, y, z, t, T, X: variables([3]) };
}

function fromFormula(strain: Material['strain'], source: string, constants: Constants): Material {
  const energy: Material['energy'] = (kinematic, place) =>
    asScalar(evaluate(source, kinematicScope(strain, kinematic, place, constants), []));
  // Reading the formula now reports a mistake at the line that made it.
  const place = trialPlace();
  const trial = energy(variables([3, 3]), place);
  if (trial === ZERO) {
    throw new InputError('The energy is zero for every strain, so the material has no stiffness.');
  }
  return { strain, energy, isThermal: dependsOn([trial], place.T.entries) };
}

/**
 * A finite-strain material from its energy; stress and tangent follow by differentiation.
 * The formula may use the deformation gradient `F`, `C` = FᵀF, `J` = det F, `x`, `y`, `z`, `t` and `T`.
 * @example
 * hyperelastic('mu/2 * (F:F - 3) - mu*log(J) + lambda/2 * log(J)^2', { mu: 0.6, lambda: 30 })
 */
export function hyperelastic(energy: string, constants: Constants = {}): Material {
  return fromFormula('finite', energy, constants);
}

/**
 * A small-strain material from its energy, a formula of the strain `eps`, `x`, `y`, `z`, `t` and `T`.
 * @example
 * smallStrainElastic('e = eps - alpha*t*I; lambda/2 * tr(e)^2 + mu * e:e', { lambda, mu, alpha })
 */
export function smallStrainElastic(energy: string, constants: Constants = {}): Material {
  return fromFormula('small', energy, constants);
}

/** Young's modulus and Poisson's ratio, or Lamé's constants. */
export type IsotropicConstants =
  { young: number; poisson: number } | { mu: number; lambda: number };

export function lame(owner: string, given: IsotropicConstants): { mu: number; lambda: number } {
  if (typeof given === 'object' && 'mu' in given) {
    requireKnownKeys(owner, given, ['mu', 'lambda']);
    const [mu, lambda] = [requirePositive('mu', given.mu), requireFinite('lambda', given.lambda)];
    if (3 * lambda + 2 * mu <= 0)
      throw new InputError('The bulk modulus, lambda + 2/3 mu, must be positive.');
    return { mu, lambda };
  }
  requireKnownKeys(owner, given, ['young', 'poisson']);
  const [E, nu] = [requirePositive('young', given.young), requireFinite('poisson', given.poisson)];
  if (nu <= -1 || nu >= 0.5) {
    throw new InputError(
      `poisson must lie between -1 and 0.5, but is ${nu}. For rubber, take 0.4999 with lockingFree.`,
    );
  }
  return { mu: E / (2 * (1 + nu)), lambda: (E * nu) / ((1 + nu) * (1 - 2 * nu)) };
}

export interface AnisotropicConstants {
  /** 6×6, in the order 11, 22, 33, 23, 13, 12, for engineering shear strains. */
  stiffness: Matrix;
  /** The material's first two axes. The default is x and y. */
  axes?: Matrix;
}

/**
 * Hooke's law at small strain.
 * @example
 * linearElastic({ young: 210000, poisson: 0.3 })
 * linearElastic({ stiffness: cubicStiffness({ c11, c12, c44 }), axes: [[1, 1, 0], [-1, 1, 0]] })
 */
export function linearElastic(constants: IsotropicConstants | AnisotropicConstants): Material {
  if (typeof constants !== 'object' || !('stiffness' in constants)) {
    return smallStrainElastic(
      'lambda/2 * tr(eps)^2 + mu * eps:eps',
      lame('linearElastic', constants),
    );
  }
  requireKnownKeys('linearElastic', constants, ['stiffness', 'axes']);
  return smallStrainElastic(
    `e = R * eps * R'
     v = [e.xx, e.yy, e.zz, 2*e.yz, 2*e.xz, 2*e.xy]
     dot(v, stiffness * v) / 2`,
    { stiffness: voigtStiffness(constants.stiffness), R: rotationToAxes(constants.axes) },
  );
}

/**
 * The compressible neo-Hookean solid, W = μ/2 (F:F − 3) − μ ln J + λ/2 (ln J)².
 * @example neoHookean({ young: 10, poisson: 0.3 })
 */
export function neoHookean(constants: IsotropicConstants): Material {
  return hyperelastic(
    'mu/2 * (F:F - 3) - mu*log(J) + lambda/2 * log(J)^2',
    lame('neoHookean', constants),
  );
}

/**
 * Lets any material grow with the temperature, by the strain coefficient · (T − reference). At
 * finite strain that stretch is divided out of F.
 * @example expanding(linearElastic({ young: 210e3, poisson: 0.3 }), { coefficient: 12e-6, reference: 20 })
 */
export function expanding(
  material: Material,
  options: { coefficient: number; reference?: number },
): Material {
  requireKnownKeys('expanding', options, ['coefficient', 'reference']);
  if (typeof material?.energy !== 'function')
    throw new InputError('expanding needs a material first.');
  const [coefficient, reference] = [
    requireFinite('coefficient', options.coefficient),
    requireFinite('reference', options.reference ?? 0),
  ];
  const strainAt = (place: Scope): Scalar =>
    times(coefficient, sub(asScalar(place.T as Tensor), constant(reference)));
  const mechanical = (kinematic: Tensor, place: Scope): Tensor =>
    material.strain === 'small'
      ? minus(kinematic, scale(strainAt(place), identity(3)))
      : scale(div(ONE, add(ONE, strainAt(place))), kinematic);
  const energy: Material['energy'] = (kinematic, place) => {
    const swelling =
      material.strain === 'small' ? ONE : pow(add(ONE, strainAt(place)), constant(3));
    return mul(swelling, material.energy(mechanical(kinematic, place), place));
  };
  const own = material.inelasticity;
  const inelasticity: Inelasticity | undefined = own && {
    ...own,
    evolve: (step) => own.evolve({ ...step, kinematic: mechanical(step.kinematic, step.place) }),
  };
  return { ...material, energy, inelasticity, isThermal: true, reference };
}
