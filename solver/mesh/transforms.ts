import { InputError, requireFinite } from '../errors.ts';
import { range } from '../linalg/vector.ts';

export type PointMap = (x: number, y: number, z: number) => readonly number[];

/** Three finite numbers from a list of two or three. */
export function requireVector(name: string, given: readonly number[], missing = 0): number[] {
  if (!Array.isArray(given) || given.length < 2 || given.length > 3)
    throw new InputError(`${name} must be a list of 2 or 3 numbers.`);
  return range(3).map((axis) => requireFinite(`A component of ${name}`, given[axis] ?? missing));
}

/** Turns by degrees about an axis through a point, by Rodrigues' formula. */
export function rotation(
  degrees: number,
  axis: readonly number[],
  through: readonly number[],
): PointMap {
  const length = Math.hypot(...axis);
  if (length === 0) throw new InputError('The axis of a rotation must not be zero.');
  const n = axis.map((value) => value / length);
  // Quarter turns are exact, so that plane meshes stay plane.
  const exact = (value: number): number => (degrees % 90 === 0 ? Math.round(value) : value);
  const [cos, sin] = [Math.cos, Math.sin].map((f) => exact(f((degrees * Math.PI) / 180)));
  return (...place) => {
    const r = place.map((value, k) => value - through[k]);
    const along = r[0] * n[0] + r[1] * n[1] + r[2] * n[2];
    const cross = (k: number): number =>
      n[(k + 1) % 3] * r[(k + 2) % 3] - n[(k + 2) % 3] * r[(k + 1) % 3];
    return range(3).map(
      (k) => through[k] + n[k] * along + (r[k] - n[k] * along) * cos + cross(k) * sin,
    );
  };
}

/** Spreads equal steps over [0, 1] so that the last of `count` is `ratio` times the first. */
export function graded(share: number, count: number, ratio: number): number {
  if (ratio === 1 || count === 1) return share;
  const growth = ratio ** (count / (count - 1));
  return (growth ** share - 1) / (growth - 1);
}
