/** Equations that are solved at each quadrature point, and their share in the tangent. */
import { jacobian } from '../formula/differentiate.ts';
import { mul, ONE, type Scalar, sub, sum, variable, ZERO } from '../formula/scalar.ts';

/** Solved by Newton's method with a line search. Residuals may have kinks. */
export interface LocalSystem {
  /** Variables, scaled so that a change of 1e-11 does not matter. */
  readonly unknowns: readonly Scalar[];
  readonly start: readonly Scalar[];
  /** One for each unknown, scaled alike: the line search reduces the sum of their squares. */
  readonly residuals: readonly Scalar[];
  /** A norm of the residuals that counts as solved. Without it, only a short step does. */
  readonly tolerance?: number;
  /** The largest change of an unknown in one Newton step. */
  readonly stepLimit?: number;
  /** Where this is 0, as in an elastic step, `start` is the solution and has no derivatives. */
  readonly isActive?: Scalar;
}

/** For each distinct column ∂g/∂v, the variables that stand for (∂g/∂z)⁻¹ ∂g/∂v. */
export interface Sensitivities {
  readonly couplings: readonly (readonly Scalar[])[];
  readonly variables: readonly (readonly Scalar[])[];
}

const jacobians = new WeakMap<LocalSystem, Scalar[][]>();

export function localJacobian(local: LocalSystem): Scalar[][] {
  const known = jacobians.get(local) ?? jacobian(local.residuals, local.unknowns);
  jacobians.set(local, known);
  return known;
}

export const localExpressions = (local?: LocalSystem): Scalar[] =>
  local ? [...local.start, ...local.residuals, local.isActive ?? ONE] : [];

/** The total derivatives of outputs, by the implicit function theorem: dz/dv = −(∂g/∂z)⁻¹ ∂g/∂v. */
export function consistentTangent(
  outputs: readonly Scalar[],
  inputs: readonly Scalar[],
  local: LocalSystem,
): { tangent: Scalar[][]; sensitivities: Sensitivities } {
  const rows = jacobian(local.residuals, inputs);
  const [couplings, variables]: Scalar[][][] = [[], []];
  const columns = inputs.map((_, j): Scalar[] => {
    const column = rows.map((row) => row[j]);
    if (column.every((entry) => entry === ZERO)) return [];
    const twin = couplings.findIndex((other) => other.every((entry, i) => entry === column[i]));
    if (twin >= 0) return variables[twin];
    couplings.push(column);
    variables.push(column.map(() => variable()));
    return variables[variables.length - 1];
  });
  const tangent = jacobian(outputs, [...inputs, ...local.unknowns]).map((row) =>
    columns.map((column, j) =>
      sub(row[j], sum(column.map((entry, i) => mul(row[inputs.length + i], entry)))),
    ),
  );
  return { tangent, sensitivities: { couplings, variables } };
}
