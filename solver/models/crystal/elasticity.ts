/** A crystal's stiffness. */
import { InputError, requireFinite, requireKnownKeys } from '../../errors.ts';
import { withoutRoundOff } from '../../linalg/lists.ts';
import { type Matrix, rotated, symmetrized, tabulate } from '../../linalg/small-matrix.ts';
import { cubicStiffness, voigtStiffness } from '../solid/anisotropy.ts';
import { type IsotropicConstants, lame } from '../solid/materials.ts';
import { latticeRotation, type Orientation } from './orientation.ts';

/**
 * Isotropic, cubic or hexagonal constants (the c-axis is the lattice's third), or a 6×6 matrix in
 * the order 11, 22, 33, 23, 13, 12 for engineering shear strains.
 */
export type Elasticity =
  | IsotropicConstants
  | { c11: number; c12: number; c44: number }
  | { c11: number; c12: number; c13: number; c33: number; c44: number }
  | Matrix;

/** The tensor indices of Voigt's six. */
export const VOIGT_PAIRS = ['00', '11', '22', '12', '02', '01'].map((pair) =>
  [...pair].map(Number),
);

const HEXAGONAL = ['c11', 'c12', 'c13', 'c33', 'c44'] as const;

function hexagonalStiffness(constants: Record<(typeof HEXAGONAL)[number], number>): Matrix {
  requireKnownKeys('A hexagonal stiffness', constants, HEXAGONAL);
  const [c11, c12, c13, c33, c44] = HEXAGONAL.map((name) => requireFinite(name, constants[name]));
  const stiffness = cubicStiffness({ c11, c12, c44 });
  stiffness[0][2] = stiffness[2][0] = stiffness[1][2] = stiffness[2][1] = c13;
  stiffness[2][2] = c33;
  stiffness[5][5] = (c11 - c12) / 2;
  return stiffness;
}

function uncheckedStiffness(given: Elasticity): Matrix {
  if (Array.isArray(given)) return given;
  requireKnownKeys('elasticity', given, ['young', 'poisson', 'mu', 'lambda', ...HEXAGONAL]);
  if ('c33' in given) return hexagonalStiffness(given);
  if ('c11' in given) return cubicStiffness(given);
  const { mu, lambda } = lame('elasticity', given as IsotropicConstants);
  return cubicStiffness({ c11: lambda + 2 * mu, c12: lambda, c44: mu });
}

/** The 6×6 stiffness in the lattice's axes, checked. */
export const stiffnessOf = (given: Elasticity): Matrix => voigtStiffness(uncheckedStiffness(given));

/** The stiffness of a lattice whose axes are the columns of `rotation` (Bond's transformation). */
export function rotatedStiffness(stiffness: Matrix, rotation: Matrix): Matrix {
  const bond = tabulate(6, (a, b) => {
    const [[i, j], [k, l]] = [VOIGT_PAIRS[a], VOIGT_PAIRS[b]];
    return rotation[i][k] * rotation[j][l] + (k === l ? 0 : rotation[i][l] * rotation[j][k]);
  });
  const turned = symmetrized(rotated(stiffness, bond));
  return withoutRoundOff(turned, 1e-14 * Math.max(...turned.flat()));
}

/** A variant's stiffness: in the parent lattice's axes, or in axes that are turned against those. */
export type VariantElasticity = Elasticity | { elasticity: Elasticity; orientation?: Orientation };

function variantStiffness(given: VariantElasticity): Matrix {
  if (typeof given !== 'object' || given === null || !('elasticity' in given))
    return stiffnessOf(given);
  requireKnownKeys('An entry of variantElasticity', given, ['elasticity', 'orientation']);
  return rotatedStiffness(stiffnessOf(given.elasticity), latticeRotation(given.orientation));
}

/** Of the parent, and then of each variant. */
export function phaseStiffnesses(
  elasticity: Elasticity,
  given: VariantElasticity | readonly VariantElasticity[] = elasticity,
  variantCount: number,
): Matrix[] {
  const isList = Array.isArray(given) && typeof given[0]?.[0] !== 'number';
  const each = (isList ? given : Array(variantCount).fill(given)) as VariantElasticity[];
  if (each.length !== variantCount)
    throw new InputError(
      `variantElasticity needs one stiffness, or ${variantCount}: one for each variant.`,
    );
  return [stiffnessOf(elasticity), ...each.map(variantStiffness)];
}
