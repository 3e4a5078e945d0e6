/** The numbers, vectors and tensors that a user gives as formulas of the place. */
import { briefPoint, InputError, requireFinite } from '../../../errors.ts';
import { type Value, withConstants } from '../../../fem/place-formula.ts';
import { compilePointFunction } from '../../../formula/compile.ts';
import { jacobian } from '../../../formula/differentiate.ts';
import { type Constants, evaluate, type Scope } from '../../../formula/evaluate.ts';
import { constant, type Scalar, variable } from '../../../formula/scalar.ts';
import {
  describeShape,
  identity,
  sameShape,
  scalar,
  scale,
  stack,
  type Tensor,
  vector,
} from '../../../formula/tensor.ts';

/** One formula for the whole, or a list with a number or a formula for each component. */
export type GivenField = Value | readonly GivenField[];

export class GivenFields {
  private readonly place = [variable(), variable(), variable()];
  private readonly dimension: number;
  private readonly scope: Scope;

  /** Along a curve the place is `s`; otherwise it is `x`, `y`, `z`, or together `X`. */
  constructor(dimension: number, constants: Constants = {}) {
    const [x, y, z] = this.place.map(scalar);
    const own: Scope =
      dimension === 1
        ? { s: x }
        : { x, y, z, X: vector(this.place.slice(0, dimension)), I: identity(dimension) };
    this.dimension = dimension;
    this.scope = withConstants(own, constants);
  }

  /** Where a square tensor is wanted, a scalar stands for that multiple of the identity. */
  read(name: string, given: GivenField, shape: readonly number[]): readonly Scalar[] {
    const found = this.tensor(name, given);
    if (shape.length === 2 && found.shape.length === 0)
      return scale(found.entries[0], identity(shape[0])).entries;
    if (sameShape(found.shape, shape)) return found.entries;
    throw new InputError(
      `${name} must be ${describeShape(shape)}, but is ${describeShape(found.shape)}.`,
    );
  }

  derivative(entries: readonly Scalar[], axis: number): Scalar[] {
    return jacobian(entries, [this.place[axis]]).flat();
  }

  /** The entries at each of some places, which have three coordinates. */
  sample(name: string, entries: readonly Scalar[], places: Float64Array): Float64Array {
    const values = compilePointFunction(this.place, entries)(places);
    const bad = values.findIndex((value) => !Number.isFinite(value));
    if (bad < 0) return values;
    const first = 3 * Math.floor(bad / entries.length);
    const place = briefPoint(places.subarray(first, first + this.dimension));
    throw new InputError(`${name} is not finite at ${this.dimension === 1 ? 's = ' : ''}${place}.`);
  }

  at(
    name: string,
    given: GivenField,
    shape: readonly number[],
    places: Float64Array,
  ): { shape: readonly number[]; values: Float64Array } {
    return { shape, values: this.sample(name, this.read(name, given, shape), places) };
  }

  private tensor(name: string, given: GivenField): Tensor {
    if (typeof given === 'string') return evaluate(given, this.scope);
    if (!Array.isArray(given)) return scalar(constant(requireFinite(name, given)));
    const items = (given as readonly GivenField[]).map((item) => this.tensor(name, item));
    if (items.length > 0 && items.every(({ shape }) => sameShape(shape, items[0].shape)))
      return stack(items);
    throw new InputError(`The items of ${name} must all have the same shape.`);
  }
}

/** The triples of an array at some indices. */
export function triplesAt(values: Float64Array, indices: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(3 * indices.length);
  for (let k = 0; k < picked.length; k++) picked[k] = values[3 * indices[(k / 3) | 0] + (k % 3)];
  return picked;
}

export const tripleAt = (values: Float64Array, index: number): number[] => [
  values[3 * index],
  values[3 * index + 1],
  values[3 * index + 2],
];
