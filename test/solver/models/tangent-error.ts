import { Equations } from '../../../solver/fem/equations.ts';
import { numberUnknowns } from '../../../solver/fem/numbering.ts';
import { seededRandom } from '../../../solver/linalg/random.ts';

/**
 * Solves with the tangent for a central difference of the residual, in a step that starts at a
 * state. Returns how far that misses the direction of the difference, which is of size 1.
 */
export function tangentError({ body: { space }, solution }, terms, parameters) {
  const numbering = numberUnknowns(space, []);
  const held = space.mesh.nodesIn('y0').reduce((all, node) => [...all, 2 * node, 2 * node + 1], []);
  const fixed = Int32Array.from(held, (k) => numbering.unknownOf[k]);
  const equations = new Equations(space, numbering, terms, fixed, { saddlePoint: true });
  const random = seededRandom(1);
  const direction = solution.values.map((_, k) =>
    held.includes(k) || numbering.unknownOf[k] < 0 ? 0 : 2 * random() - 1,
  );
  equations.parameters = parameters;
  equations.history.set(solution.history);
  const residualAt = (shift) => {
    equations.latest.set(solution.history);
    equations.values.set(solution.values.map((value, k) => value + shift * direction[k]));
    const fault = equations.linearize();
    if (fault) throw new Error(fault.text);
    return equations.residual.slice();
  };
  const [ahead, behind] = [1e-7, -1e-7, 0].map(residualAt);
  const found = new Float64Array(direction.length);
  equations.solve(
    ahead.map((value, k) => (value - behind[k]) / 2e-7),
    found,
    1e-12,
  );
  equations.dispose();
  return Math.max(...found.map((value, k) => Math.abs(value - direction[k])));
}
