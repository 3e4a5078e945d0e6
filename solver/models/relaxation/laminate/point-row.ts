/** The numbers that a quadrature point of a relaxed material keeps. */
import { add, constant, mul, type Scalar, sub, sum, times } from '../../../formula/scalar.ts';
import type { Scope } from '../../../formula/evaluate.ts';
import { entryAt, type Tensor } from '../../../formula/tensor.ts';
import { range } from '../../../linalg/vector.ts';
import type { InternalVariable } from '../../solid/inelasticity.ts';
import type { LaminateSetup } from './setup.ts';
import { treeLength } from './tree.ts';

export const [ALPHA, DAMAGE, DEPTH, FRACTION, NORMAL, DAMPING, ENERGY, MATRIX] = range(8);

/** Where the longer parts start. The tangent keeps its upper triangle, row by row. */
export interface RowLayout {
  readonly stress: number;
  readonly tangent: number;
  /** One for each rotation. They lie beyond the variables. */
  readonly trees: number;
  readonly width: number;
}

export function rowLayout({ size, depth, rotations }: LaminateSetup): RowLayout {
  const [stress, tangent] = [MATRIX + size, MATRIX + 2 * size];
  const trees = tangent + (size * (size + 1)) / 2;
  return { stress, tangent, trees, width: trees + rotations * treeLength(depth) };
}

const upperTriangle = (size: number): number[][] =>
  range(size).flatMap((i) => range(size - i).map((k) => [i, i + k]));

/** The state at rest has the tangent `stiffness`. */
export function rowVariables(
  dimension: number,
  stiffness: Float64Array,
  [alpha, damage]: Float64Array,
): InternalVariable[] {
  const size = dimension ** 2;
  const one = (name: string, initial = 0, label?: string): InternalVariable => ({
    name,
    kind: 'scalar',
    initial: [initial],
    label,
    isNonNegative: label !== undefined,
  });
  const entry = (k: number): string => `${Math.floor(k / dimension) + 1}${(k % dimension) + 1}`;
  return [
    one('alpha', alpha),
    one('damage', damage, 'damage'),
    one('depth', 0, 'laminate depth'),
    one('fraction', 0, 'far fraction'),
    one('normal', 0, 'normal angle'),
    one('damping'),
    one('potential'),
    ...range(size).map((k) => one(`F${entry(k)}`, Number(k % (dimension + 1) === 0))),
    ...range(size).map((k) => one(`P${entry(k)}`)),
    ...upperTriangle(size).map(([i, j]) => one(`A${entry(i)}${entry(j)}`, stiffness[i * size + j])),
  ];
}

/**
 * The energy to second order about the stored matrix, so that assembly finds the stored stress and
 * tangent there. The damping adds a share of the stiffness at rest.
 */
export function storedExpansion(
  variables: readonly InternalVariable[],
  stiffness: Float64Array,
  kinematic: Tensor,
  place: Scope,
): Scalar {
  const row = variables.map(({ name }) => (place[name] as Tensor).entries[0]);
  const size = Math.sqrt(stiffness.length);
  const dimension = Math.sqrt(size);
  const change = range(size).map((k) =>
    sub(entryAt(kinematic, Math.floor(k / dimension), k % dimension), row[MATRIX + k]),
  );
  const linear = change.map((own, k) => mul(row[MATRIX + size + k], own));
  const quadratic = upperTriangle(size).map(([i, j], k) => {
    const damping = mul(constant(stiffness[i * size + j]), row[DAMPING]);
    const modulus = times(i === j ? 0.5 : 1, add(row[MATRIX + 2 * size + k], damping));
    return mul(modulus, mul(change[i], change[j]));
  });
  return sum([row[ENERGY], ...linear, ...quadratic]);
}
