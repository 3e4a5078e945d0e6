import { InputError, requireCount, requireFinite, requireKnownKeys } from '../../errors.ts';
import { seededRandom } from '../../linalg/random.ts';
import { IDENTITY, type Matrix, multiplied, transposed } from '../../linalg/small-matrix.ts';
import { range } from '../../linalg/vector.ts';
import { requireVector, rotation } from '../../mesh/transforms.ts';
import { rotationToAxes } from '../solid/anisotropy.ts';

/**
 * How a lattice lies in the body. All angles are degrees, anticlockwise. A number turns it about z.
 * `axes` are its first two axes. `bunge` and `zyz` are Euler angles, about z, the new x or y, and
 * the new z.
 */
export type Orientation =
  | number
  | { axes: Matrix }
  | { axis: readonly number[]; degrees: number }
  | { bunge: readonly number[] }
  | { zyz: readonly number[] };

const [X, Y, Z] = IDENTITY;

function turn(axis: readonly number[], degrees: number): Matrix {
  const map = rotation(degrees, requireVector('axis', axis), [0, 0, 0]);
  return transposed(IDENTITY.map(([x, y, z]) => map(x, y, z)));
}

function euler(name: string, angles: unknown, middleAxis: readonly number[]): Matrix {
  if (!Array.isArray(angles) || angles.length !== 3)
    throw new InputError(`${name} needs three angles in degrees.`);
  return multiplied(
    ...[Z, middleAxis, Z].map((axis, k) =>
      turn(axis, requireFinite(`An angle of ${name}`, angles[k])),
    ),
  );
}

/** The rotation Q whose columns are the lattice's axes: v = Q·v_lattice, A = Q·A_lattice·Qᵀ. */
export function latticeRotation(orientation: Orientation = 0): Matrix {
  if (typeof orientation === 'number') return turn(Z, requireFinite('orientation', orientation));
  requireKnownKeys('An orientation', orientation, ['axes', 'axis', 'degrees', 'bunge', 'zyz']);
  if (Object.keys(orientation).length !== ('axis' in orientation ? 2 : 1))
    throw new InputError('An orientation takes one of axes, bunge, zyz, or axis with degrees.');
  if ('axes' in orientation) return transposed(rotationToAxes(orientation.axes));
  if ('bunge' in orientation) return euler('bunge', orientation.bunge, X);
  if ('zyz' in orientation) return euler('zyz', orientation.zyz, Y);
  return turn(orientation.axis, requireFinite('degrees', orientation.degrees));
}

/** Evenly distributed orientations: turns about z within ±90° in 2D, any rotation in 3D. */
export function randomOrientations(count: number, dimension: number, seed: number): Orientation[] {
  const random = seededRandom(seed);
  return range(requireCount('The number of grains', count)).map(() => {
    if (dimension === 2) return 180 * random() - 90;
    const tilt = (Math.acos(2 * random() - 1) * 180) / Math.PI;
    return { bunge: [360 * random(), tilt, 360 * random()] };
  });
}
