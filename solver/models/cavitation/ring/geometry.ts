/** The map from a ring's own coordinates to the undeformed body. */
import { InputError, requirePositive } from '../../../errors.ts';
import { withConstants } from '../../../fem/place-formula.ts';
import { compilePointFunction, type PointFunction } from '../../../formula/compile.ts';
import { type Constants, evaluate, numericTensor } from '../../../formula/evaluate.ts';
import { type Scalar, substitute, variable } from '../../../formula/scalar.ts';
import * as T from '../../../formula/tensor.ts';
import { meanOf } from '../../../linalg/lists.ts';
import { range } from '../../../linalg/vector.ts';
import { requireVector } from '../../../mesh/transforms.ts';

/** A radius, the two semi-axes of an ellipse, or the radius as a formula of `theta`. */
export type RingOutline = number | readonly [number, number] | string;

export interface RingShape {
  flaw: RingOutline;
  /** The default is the origin. */
  flawCentre?: readonly number[];
  /** About the origin. The default is 1. */
  outer?: RingOutline;
  /** For all formulas. */
  constants?: Constants;
}

const SAMPLES = 64;

function outlineOf(
  name: string,
  given: RingOutline,
  theta: T.Tensor,
  constants: Constants,
): T.Tensor {
  if (typeof given === 'string') {
    const radius = evaluate(given, withConstants({ theta }, constants), []);
    return evaluate('radius * [cos(theta), sin(theta)]', { radius, theta });
  }
  const axes = Array.isArray(given) ? given : [given, given];
  if (axes.length !== 2)
    throw new InputError(`${name} must be a radius, two semi-axes or a formula.`);
  const a = numericTensor(
    name,
    axes.map((own) => requirePositive(name, own)),
  );
  return evaluate('[a.x * cos(theta), a.y * sin(theta)]', { a, theta });
}

/** X is affine in w between the two outlines. For circles about the origin, this is the polar map. */
export class RingGeometry {
  readonly centre: readonly number[];
  /** The mean radius of the flaw, over that of the rim. */
  readonly flawShare: number;
  /** From w and θ of each node to its x and y. */
  readonly places: PointFunction;
  private readonly inputs = [variable(), variable()];
  private readonly X: T.Tensor;

  constructor({ flaw, flawCentre = [0, 0], outer = 1, constants = {} }: RingShape) {
    const [w, theta] = this.inputs.map(T.scalar);
    this.centre = requireVector('flawCentre', flawCentre).slice(0, 2);
    const scope = {
      w,
      centre: numericTensor('flawCentre', this.centre),
      flaw: outlineOf('flaw', flaw, theta, constants),
      outer: outlineOf('outer', outer, theta, constants),
    };
    this.X = evaluate('(1 - w) * (centre + flaw) + w * outer', scope);
    this.places = compilePointFunction(this.inputs, this.X.entries);
    const probe = compilePointFunction(
      this.inputs,
      evaluate('[norm(flaw), norm(outer), det(diff(X, v))]', {
        ...scope,
        X: this.X,
        v: T.vector(this.inputs),
      }).entries,
    );
    // The Jacobian is affine in w, so its signs on the two outlines decide.
    const rows = range(2 * SAMPLES).map((k) => probe([k % 2, (2 * Math.PI * (k >> 1)) / SAMPLES]));
    if (!rows.every((row) => row[2] > 0))
      throw new InputError(
        'The flaw must lie well inside the outer edge, and both must go once around it.',
      );
    const [inner, rim] = [0, 1].map((column) => meanOf(rows.map((row) => row[column])));
    this.flawShare = inner / rim;
  }

  place(position: readonly Scalar[]): T.Tensor {
    return T.vector(substitute(this.X.entries, this.inputs, position));
  }
}
