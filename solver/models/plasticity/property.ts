import { InputError, requireFinite, requirePositive } from '../../errors.ts';
import { withConstants } from '../../fem/place-formula.ts';
import { type Constants, evaluate } from '../../formula/evaluate.ts';
import { piecewiseLinear, requireTable, type Table } from '../../formula/piecewise.ts';
import {
  add,
  constant,
  less,
  mul,
  type Scalar,
  select,
  sub,
  times,
  ZERO,
} from '../../formula/scalar.ts';
import { asScalar, scalar } from '../../formula/tensor.ts';

/** A number, a formula, or rows of an argument and a value. */
export type Property = number | string | Table;

/** A property as an expression of named arguments. A table's argument is the first of them. */
export function propertyAt(
  name: string,
  given: Property,
  at: Readonly<Record<string, Scalar>>,
  constants: Constants = {},
): Scalar {
  if (Array.isArray(given)) return piecewiseLinear(requireTable(name, given), Object.values(at)[0]);
  if (typeof given !== 'string') return constant(requireFinite(name, given));
  const scope = Object.fromEntries(Object.entries(at).map(([key, value]) => [key, scalar(value)]));
  return asScalar(evaluate(given, withConstants(scope, constants), []));
}

/** Up to this plastic strain a formula is taken as straight, since q^n starts with an endless slope. */
const FIRST_STRAIN = 1e-9;

export function yieldStressAt(
  given: Property,
  q: Scalar,
  T: Scalar,
  constants?: Constants,
): Scalar {
  const at = (strain: Scalar): Scalar =>
    propertyAt('yieldStress', given, { q: strain, T }, constants);
  if (typeof given !== 'string') return at(q);
  const [first, start] = [constant(FIRST_STRAIN), at(ZERO)];
  const slope = times(1 / FIRST_STRAIN, sub(at(first), start));
  return select(less(q, first), add(start, mul(slope, q)), at(q));
}

export function requireHardeningTable(rows: Table, mu: number): void {
  if (rows[0][0] !== 0)
    throw new InputError(
      `yieldStress must start at the plastic strain 0, not ${rows[0][0]}. Its first column is plastic strain, not total strain.`,
    );
  rows.forEach(([q, stress], k) => {
    requirePositive(`The stress in row ${k + 1} of yieldStress`, stress);
    if (k > 0 && stress - rows[k - 1][1] <= -3 * mu * (q - rows[k - 1][0]))
      throw new InputError(`yieldStress falls faster before row ${k + 1} than a point can unload.`);
  });
}
