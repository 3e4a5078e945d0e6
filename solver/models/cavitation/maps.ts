/** The maps of the plane that a user gives: for the rim, and for the start. */
import {
  briefPoint,
  InputError,
  requireFinite,
  requireKnownKeys,
  requirePositive,
} from '../../errors.ts';
import { type Value, withConstants } from '../../fem/place-formula.ts';
import { compilePointFunction } from '../../formula/compile.ts';
import { type Constants, evaluate, numericTensor, type Scope } from '../../formula/evaluate.ts';
import { constant, type Scalar, variable } from '../../formula/scalar.ts';
import * as T from '../../formula/tensor.ts';

/**
 * Where places go: a stretch, a 2×2 matrix, a formula for the new place, or formulas for its polar
 * coordinates. Formulas may use `x`, `y`, `r` and `theta`.
 */
export type PlaneMap =
  number | readonly (readonly number[])[] | string | { radius: Value; angle?: Value };

/** Takes r and θ of each place, and gives x and y of each image. */
export type CompiledMap = (polar: ArrayLike<number>) => Float64Array;

export const scalarValue = (name: string, value: Value, scope: Scope): T.Tensor =>
  typeof value === 'string'
    ? evaluate(value, scope, [])
    : T.scalar(constant(requireFinite(name, value)));

function imageOf(name: string, given: PlaneMap, scope: Scope): readonly Scalar[] {
  const X = scope.X as T.Tensor;
  if (typeof given === 'number') return T.scale(constant(requirePositive(name, given)), X).entries;
  if (typeof given === 'string') return evaluate(given, scope, [2]).entries;
  if (Array.isArray(given)) {
    const matrix = numericTensor(name, given);
    if (T.sameShape(matrix.shape, [2, 2]) && T.determinant(matrix).value > 0)
      return T.product(matrix, X).entries;
    throw new InputError(`As a matrix, ${name} must be 2×2 with a positive determinant.`);
  }
  if (given === undefined) throw new InputError(`Give ${name}: a stretch, a matrix or formulas.`);
  requireKnownKeys(name, given, ['radius', 'angle']);
  const { radius, angle = 'theta' } = given as { radius: Value; angle?: Value };
  return evaluate('R * [cos(a), sin(a)]', {
    R: scalarValue(`The radius of ${name}`, radius, scope),
    a: scalarValue(`The angle of ${name}`, angle, scope),
  }).entries;
}

export function readMap(name: string, given: PlaneMap, constants: Constants = {}): CompiledMap {
  const inputs = [variable(), variable()];
  const [r, theta] = inputs.map(T.scalar);
  const X = evaluate('r * [cos(theta), sin(theta)]', { r, theta });
  const [x, y] = X.entries.map(T.scalar);
  const scope = withConstants({ r, theta, X, x, y }, constants);
  const compiled = compilePointFunction(inputs, imageOf(name, given, scope));
  return (polar) => {
    const images = compiled(polar);
    const bad = images.findIndex((value) => !Number.isFinite(value)) & ~1;
    if (bad < 0) return images;
    const place = briefPoint([polar[bad], polar[bad + 1]]);
    throw new InputError(`${name} is not finite at (r, theta) = ${place}.`);
  };
}

/** The angle that differs by whole turns, and lies within half a turn of zero. */
export const wrapped = (angle: number): number =>
  angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));

/** From x and y to r and θ, with θ from 0 to 2π. */
export const toPolar = (places: Float64Array): Float64Array =>
  places.map((value, k) =>
    k % 2
      ? Math.PI + wrapped(Math.atan2(value, places[k - 1]) - Math.PI)
      : Math.hypot(value, places[k + 1]),
  );
