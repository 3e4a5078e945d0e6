/** The mean deformation of a periodic cell, under a velocity gradient that is constant in stages. */
import { InputError, requireFinite, requireKnownKeys } from '../../../errors.ts';
import { combined, diagonal, type Matrix, multiplied } from '../../../linalg/small-matrix.ts';

/**
 * A 2×2 matrix L by rows; or a flow that keeps the volume, with its equivalent strain `rate`.
 * Its `angle` in degrees is 0 for tension along y, the default, and ±90 for simple shear along ±x.
 */
export type VelocityGradient = Matrix | { rate: number; angle?: number };

const UNDEFORMED = diagonal([1, 1]);

function readVelocityGradient(given: VelocityGradient): Matrix {
  if (Array.isArray(given)) {
    const rows = given as Matrix;
    if (rows.length !== 2 || !rows.every((row) => Array.isArray(row) && row.length === 2))
      throw new InputError('deform needs { rate, angle }, or a matrix with two rows of two.');
    return rows.map((row) => row.map((entry) => requireFinite('An entry in deform', entry)));
  }
  requireKnownKeys('deform', given, ['rate', 'angle']);
  const { rate, angle = 0 } = given as { rate?: number; angle?: number };
  const size = (Math.sqrt(3) / 2) * requireFinite('rate', rate);
  const radians = (requireFinite('angle', angle) * Math.PI) / 180;
  const [tension, shear] = [size * Math.cos(radians), 2 * size * Math.sin(radians)];
  return [
    [-tension, shear],
    [0, tension],
  ];
}

/** exp(tL). The deviator A of L has A² = qI. */
function exponential(L: Matrix, t: number): Matrix {
  const mean = (L[0][0] + L[1][1]) / 2;
  const A = combined(L, -mean, UNDEFORMED);
  const q = A[0][0] ** 2 + A[0][1] * A[1][0];
  const root = Math.sqrt(Math.abs(q));
  const [even, odd] = q > 0 ? [Math.cosh, Math.sinh] : [Math.cos, Math.sin];
  const growth = Math.exp(mean * t);
  const diagonalPart = growth * even(root * t);
  return combined(
    diagonal([diagonalPart, diagonalPart]),
    growth * (root === 0 ? t : odd(root * t) / root),
    A,
  );
}

/** The mean F at each time. */
export type MeanDeformation = (time: number) => Matrix;

export const AT_REST: MeanDeformation = () => UNDEFORMED;

/** Goes on from a time with another velocity gradient. */
export function continued(
  before: MeanDeformation,
  start: number,
  given: VelocityGradient,
): MeanDeformation {
  const [L, F] = [readVelocityGradient(given), before(start)];
  return (time) => multiplied(exponential(L, time - start), F);
}

/** The same flow, from an F that is given by its entries in rows. */
export function startingFrom(
  [xx, xy, yx, yy]: Float64Array,
  flow: MeanDeformation,
): MeanDeformation {
  return (time) =>
    multiplied(flow(time), [
      [xx, xy],
      [yx, yy],
    ]);
}
