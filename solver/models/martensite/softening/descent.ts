/** Newton's method for steps so long that their energy is not convex. */
import type { Equations } from '../../../fem/equations.ts';
import { dot } from '../../../linalg/vector.ts';
import type { NonlinearSystem } from '../../../stepping/newton.ts';
import type { PointLaw } from './point-law.ts';

/**
 * The same equations, with corrections that always lower the energy. Where the tangent is not
 * positive, Newton's would lead towards a saddle, so the law's stiffened tangent takes its place.
 */
export function descending(equations: Equations, law: PointLaw): NonlinearSystem {
  const { values, residual, forces, solver } = equations;
  const evaluatedAt = new Float64Array(values.length).fill(NaN);
  return {
    values,
    residual,
    forces,
    isLinear: false,
    get loadNorm() {
      return equations.loadNorm;
    },
    evaluate() {
      const fault = equations.evaluate();
      if (fault) evaluatedAt.fill(NaN);
      else evaluatedAt.set(values);
      return fault;
    },
    linearize() {
      // The line search has left the law's tangents at its last trial.
      law.isCurrent = values.every((value, k) => value === evaluatedAt[k]);
      const fault = equations.linearize();
      law.isCurrent = false;
      evaluatedAt.fill(NaN);
      return fault;
    },
    roundOff: (size) => equations.roundOff(size),
    solve(rightSide, change, tolerance) {
      const result = equations.solve(rightSide, change, tolerance);
      const isPositive = result.converged && !solver.report?.negativePivots;
      if (isPositive && dot(forces, change) > 0) return result;
      const side = rightSide.slice();
      law.isStiffened = true;
      const fault = equations.linearize();
      law.isStiffened = false;
      return fault ? { ...result, converged: false } : equations.solve(side, change, tolerance);
    },
  };
}
