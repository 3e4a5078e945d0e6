/** A twinning shear as a stretch and a rotation, and the conjugate shear with the same stretch. */
import { InputError, requireChoice, requireKnownKeys, requirePositive } from '../../../errors.ts';
import {
  applied,
  combined,
  dyad,
  IDENTITY,
  type Matrix,
  polarDecomposition,
  symmetricEigen,
} from '../../../linalg/small-matrix.ts';
import { unitSystem } from '../../crystal/slip-systems.ts';

type Vector = readonly number[];

/** The shear I + shear · direction ⊗ normal, in the lattice's axes. */
export interface TwinShear {
  direction: Vector;
  normal: Vector;
  shear: number;
}

/**
 * The {10-12} twin of a hexagonal lattice with its c-axis along y and an a-axis along z; the {111}
 * or {112} twin of a cubic lattice; or any shear.
 */
export type TwinMode = { cOverA: number } | 'fcc' | 'bcc' | TwinShear;

export interface TwinKinematics {
  /** The given system and its conjugate, with unit vectors. Their shears are R·U and Rᵀ·U. */
  readonly systems: readonly [TwinShear, TwinShear];
  readonly shear: number;
  /** U */
  readonly stretch: Matrix;
  /** α, the largest eigenvalue of U. The others are 1 and 1/α. */
  readonly elongation: number;
  /** R, and its angle in degrees. */
  readonly rotation: Matrix;
  readonly angle: number;
}

const CUBIC = {
  fcc: { normal: [-1, -1, 1], direction: [-1, -1, -2], shear: Math.SQRT1_2 },
  bcc: { normal: [-1, -1, 2], direction: [1, 1, 1], shear: Math.SQRT1_2 },
};

function systemOf(mode: TwinMode): TwinShear {
  if (typeof mode === 'string') return CUBIC[requireChoice('twin', mode, ['fcc', 'bcc'])];
  requireKnownKeys('twin', mode, ['cOverA', 'direction', 'normal', 'shear']);
  if (!('cOverA' in mode)) return mode;
  requireKnownKeys('A hexagonal twin', mode, ['cOverA']);
  const alpha = Math.sqrt(3) / requirePositive('cOverA', mode.cOverA);
  if (Math.abs(alpha - 1) < 1e-6)
    throw new InputError('With cOverA = √3 the twin has no shear, and no load drives it.');
  // Above √3, as in zinc, the shear reverses and the twin shortens the c-axis.
  const direction = [alpha, 1, 0].map((entry) => Math.sign(alpha - 1) * entry);
  return { normal: [-1, alpha, 0], direction, shear: Math.abs(alpha - 1 / alpha) };
}

/** The reflection across a plane with a unit normal. */
export const mirror = (normal: Vector): Matrix => combined(IDENTITY, -2, dyad(normal, normal));

/**
 * The stretch, the rotation and both conjugate systems of a twinning mode.
 * @example twinKinematics({ cOverA: 1.624 }).shear // 0.1289
 */
export function twinKinematics(mode: TwinMode): TwinKinematics {
  const given = systemOf(mode);
  const shear = requirePositive('The shear of a twin', given.shear);
  const { direction, normal } = unitSystem('twin', given);
  const { rotation, stretch } = polarDecomposition(
    combined(IDENTITY, shear, dyad(direction, normal)),
  );
  const { values, vectors } = symmetricEigen(stretch);
  const image = mirror(vectors[0]);
  return {
    systems: [
      { direction, normal, shear },
      { direction: applied(image, direction), normal: applied(image, normal), shear },
    ],
    shear,
    stretch,
    elongation: values[2],
    rotation,
    angle: (Math.atan(shear / 2) * 180) / Math.PI,
  };
}
