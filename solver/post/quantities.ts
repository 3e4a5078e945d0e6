/** One number at each node or cell, from the fields of a frame. */
import { InputError } from '../errors.ts';
import { evaluate } from '../formula/evaluate.ts';
import { type Column, interpret } from '../formula/interpret.ts';
import { apply, constant, dependsOn, type Scalar, variable, ZERO } from '../formula/scalar.ts';
import { inner, matrix, scalar, type Tensor, vector } from '../formula/tensor.ts';
import type { FrameEvent, FrameField } from '../run/events.ts';
import type { Body } from './body.ts';

/** A field and a component of it, or a formula of all fields. */
export interface Quantity {
  field?: string;
  component?: string;
  formula?: string;
}

export type Values = Pick<FrameField, 'location' | 'values' | 'categories'>;

type Invariant = (xx: number, yy: number, zz: number, xy: number, yz: number, xz: number) => number;

const determinant: Invariant = (xx, yy, zz, xy, yz, xz) =>
  xx * yy * zz + 2 * xy * yz * xz - xx * yz * yz - yy * xz * xz - zz * xy * xy;

const vonMises: Invariant = (xx, yy, zz, xy, yz, xz) =>
  Math.sqrt(
    ((xx - yy) * (xx - yy) + (yy - zz) * (yy - zz) + (zz - xx) * (zz - xx)) / 2 +
      3 * (xy * xy + yz * yz + xz * xz),
  );

/** By the Lode angle. `third` is 0 for the largest value, 1 for the least and 2 for the middle one. */
const principal =
  (third: number): Invariant =>
  (xx, yy, zz, xy, yz, xz) => {
    const mean = (xx + yy + zz) / 3;
    const r = vonMises(xx, yy, zz, xy, yz, xz) / 3;
    if (r === 0) return mean;
    const cosine =
      determinant((xx - mean) / r, (yy - mean) / r, (zz - mean) / r, xy / r, yz / r, xz / r) / 2;
    return (
      mean +
      2 * r * Math.cos((Math.acos(Math.max(-1, Math.min(1, cosine))) + 2 * Math.PI * third) / 3)
    );
  };

const [largest, least] = [principal(0), principal(1)];

const INVARIANTS: Record<string, Invariant> = {
  'von Mises': vonMises,
  'max principal': largest,
  'mid principal': principal(2),
  'min principal': least,
  Tresca: (...entries) => largest(...entries) - least(...entries),
  mean: (xx, yy, zz) => (xx + yy + zz) / 3,
  determinant,
};

const TENSOR_COMPONENTS = ['xx', 'yy', 'zz', 'xy', 'yz', 'xz'];

/** What can be shown of a field, the default first. */
export function componentsOf({ kind, components }: FrameField): string[] {
  const [first, ...others] = Object.keys(INVARIANTS);
  return kind === 'scalar'
    ? []
    : kind === 'vector'
      ? ['magnitude', ...components]
      : [first, ...components, ...others];
}

function componentOf(field: FrameField, name = componentsOf(field)[0]): Float64Array {
  const { components, values } = field;
  const width = components.length;
  if (width === 0) return values;
  const result = new Float64Array(values.length / width);
  if (name === 'magnitude') {
    for (let item = 0, k = 0; item < result.length; item++) {
      let sum = 0;
      for (let c = 0; c < width; c++, k++) sum += values[k] * values[k];
      result[item] = Math.sqrt(sum);
    }
  } else if (Object.hasOwn(INVARIANTS, name)) {
    const invariant = INVARIANTS[name];
    const [a, b, c, d, e, f] = TENSOR_COMPONENTS.map((own) => components.indexOf(own));
    const at = (first: number, place: number): number => (place < 0 ? 0 : values[first + place]);
    for (let item = 0, k = 0; item < result.length; item++, k += width)
      result[item] = invariant(at(k, a), at(k, b), at(k, c), at(k, d), at(k, e), at(k, f));
  } else {
    const place = components.indexOf(name);
    for (let item = 0; item < result.length; item++)
      result[item] = place < 0 ? NaN : values[item * width + place];
  }
  return result;
}

/** A field's name in a formula. */
export const symbolOf = (name: string): string => name.replace(/[^\p{L}\d]/gu, '_');

function tensorOf({ kind, components }: FrameField, entries: Scalar[]): Tensor {
  if (kind === 'scalar') return scalar(entries[0]);
  if (kind === 'vector')
    return vector([...entries, ZERO, ZERO].slice(0, Math.max(3, entries.length)));
  return matrix(
    3,
    3,
    (i, j) => entries[components.indexOf('xyz'[Math.min(i, j)] + 'xyz'[Math.max(i, j)])] ?? ZERO,
  );
}

const POSITION: FrameField = {
  name: 'X',
  location: 'point',
  kind: 'vector',
  components: ['x', 'y', 'z'],
  values: new Float64Array(),
};

/** The formula's expression, and the fields that it uses with their variables. A vector gives its length. */
function parse(
  source: string,
  { fields, time }: FrameEvent,
): { root: Scalar; used: [FrameField, Scalar[]][] } {
  const all = [POSITION, ...fields].map((field): [FrameField, Scalar[]] => [
    field,
    Array.from({ length: field.components.length || 1 }, variable),
  ]);
  const [x, y, z] = all[0][1].map(scalar);
  const scope = Object.fromEntries(
    all.map(([field, entries]) => [symbolOf(field.name), tensorOf(field, entries)]),
  );
  const value = evaluate(source, { x, y, z, t: scalar(constant(time)), ...scope });
  if (value.shape.length > 1)
    throw new InputError(
      'The formula gives a tensor. Take a number from it, as with .xx, tr or norm.',
    );
  const root = value.shape.length === 0 ? value.entries[0] : apply('sqrt', inner(value, value));
  return { root, used: all.filter(([, entries]) => dependsOn([root], entries)) };
}

/** The names of the fields whose values a quantity needs. */
export function fieldsFor({ field, formula }: Quantity, frame: FrameEvent): string[] {
  return formula ? parse(formula, frame).used.map(([{ name }]) => name) : field ? [field] : [];
}

/** A formula that uses a field on cells is evaluated on cells. */
export function valuesOf(
  { field: name, component, formula }: Quantity,
  frame: FrameEvent,
  body: Body,
): Values | undefined {
  if (!formula) {
    const field = frame.fields.find((own) => own.name === name && own.values.length > 0);
    return field && { ...field, values: componentOf(field, component) };
  }
  const { root, used } = parse(formula, frame);
  if (used.some(([field]) => field !== POSITION && field.values.length === 0)) return undefined;
  const location = used.some(([field]) => field.location === 'cell') ? 'cell' : 'point';
  const columns = used.flatMap(([field, entries]) => {
    const own = field === POSITION ? body.points : field.values;
    const values = field.location === location ? own : body.atCells(own, entries.length);
    return entries.map((entry, offset): [Scalar, Column] => [
      entry,
      { values, stride: entries.length, offset },
    ]);
  });
  return {
    location,
    values: interpret(
      root,
      new Map(columns),
      location === 'cell' ? body.topology.cellCount : body.isUsed.length,
    ),
  };
}

export const displacementOf = (fields: readonly FrameField[] = []): FrameField | undefined =>
  fields.find(
    ({ name, kind, location }) =>
      name === 'displacement' && kind === 'vector' && location === 'point',
  );

/** Doubles from their upper halves. */
export function widen(values: Float64Array | Int32Array): Float64Array {
  if (values instanceof Float64Array) return values;
  const words = new Int32Array(2 * values.length);
  for (let k = 0; k < values.length; k++) words[2 * k + 1] = values[k];
  return new Float64Array(words.buffer);
}
