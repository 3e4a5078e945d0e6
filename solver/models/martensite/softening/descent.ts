/** Newton's method for steps so long that their energy is not convex. */
import type { Equations, Fault } from '../../../fem/equations.ts';
import { dot } from '../../../linalg/vector.ts';
import type { NonlinearSystem } from '../../../stepping/newton.ts';
import type { PointLaw } from './point-law.ts';

/**
 * The same equations, with corrections that always lower the energy. Where the tangent is not
 * positive, Newton's would lead towards a saddle, so the law's stiffened tangent takes its place.
 * That stays while corrections have to be shortened, since a try of the true one is costly.
 */
export function descending(equations: Equations, law: PointLaw): NonlinearSystem {
  const { values, residual, forces, solver } = equations;
  const evaluatedAt = new Float64Array(values.length).fill(NaN);
  let trials = 0;
  law.isStiffened = false;
  const linearize = (isStiffened: boolean): Fault | undefined => {
    // The line search has left the law's tangents at its last trial.
    law.isCurrent =
      isStiffened === law.isStiffened && values.every((value, k) => value === evaluatedAt[k]);
    law.isStiffened = isStiffened;
    const fault = equations.linearize();
    law.isCurrent = false;
    evaluatedAt.fill(NaN);
    return fault;
  };
  return {
    values,
    residual,
    forces,
    isLinear: false,
    get loadNorm() {
      return equations.loadNorm;
    },
    evaluate() {
      trials++;
      const fault = equations.evaluate();
      if (fault) evaluatedAt.fill(NaN);
      else evaluatedAt.set(values);
      return fault;
    },
    linearize: () => linearize(law.isStiffened && trials > 1),
    roundOff: (size) => equations.roundOff(size),
    solve(rightSide, change, tolerance) {
      trials = 0;
      const result = equations.solve(rightSide, change, tolerance);
      const isPositive = result.converged && !solver.report?.negativePivots;
      if (law.isStiffened || (isPositive && dot(forces, change) > 0)) return result;
      const side = rightSide.slice();
      return linearize(true)
        ? { ...result, converged: false }
        : equations.solve(side, change, tolerance);
    },
  };
}
