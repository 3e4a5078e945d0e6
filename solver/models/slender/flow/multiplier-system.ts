/** The augmented Lagrangian method: one Cholesky factor of A + δBᵀB, and updates of λ. */
import { mul, sum, variable } from '../../../formula/scalar.ts';
import { repeatedCholesky } from '../../../linalg/direct/tile-cholesky.ts';
import {
  createMatrix,
  entryIndex,
  multiply,
  type SparseMatrix,
} from '../../../linalg/sparse-matrix.ts';
import { addScaled, dot, norm, range } from '../../../linalg/vector.ts';
import type { Arena } from '../../../linalg/wasm/heap.ts';
import { itemKernel } from '../energy/item-kernel.ts';
import { ConstraintRows } from './constraint.ts';
import type { FlowField } from './problem.ts';
import { addSprings, spread, type StepSystem } from './step-system.ts';

/** δBᵀB over A, on the diagonal. Constraints on elements are nearly dependent, and need more. */
const PENALTY = { nodes: 1e4, elements: 1e6 };
/** On |Bv|, relative to |v| and to a typical row of B: what is aimed at, and what must be met. */
const [GOAL, LIMIT] = [1e-10, 1e-5];
const MOST_UPDATES = 30;

export function multiplierSystem(arena: Arena, field: FlowField, matrix: SparseMatrix): StepSystem {
  const { blockSize: m, pattern } = matrix;
  const { width, rowCount, dofs, targets, weights } = field.constraint;
  const [plain, augmented] = [0, 1].map(() => createMatrix(arena, pattern, 3 * m, true));
  const rows = new ConstraintRows(arena, field.constraint, field.isHeld);
  const direct = repeatedCholesky(augmented, field.coordinates);
  const penalty = arena.float64(1);
  const [v, residual] = [arena.float64(plain.size), arena.float64(plain.size)];
  const [multipliers, errors] = [0, 1].map(() => new Float64Array(targets.length));

  const delta = variable();
  const symbols = range(rowCount).map(() => range(3 * width).map(variable));
  const scaled = symbols.map((row) => row.map((entry) => mul(delta, entry)));
  const entryOf = (i: number, j: number): ReturnType<typeof sum> =>
    sum(symbols.map((row, r) => mul(scaled[r][Math.min(i, j)], row[Math.max(i, j)])));
  const addPenalty = itemKernel(
    arena,
    weights.length,
    [
      { array: penalty, values: [delta], offset: () => 0 },
      { array: rows.values, values: symbols.flat() },
    ],
    range(3 * width).flatMap((i) =>
      range(width).map((b) => ({
        array: augmented.values,
        values: range(3).map((c) => entryOf(i, 3 * b + c)),
        offset: (group: number) =>
          entryIndex(
            augmented,
            3 * dofs[group * width + Math.floor(i / 3)] + (i % 3),
            3 * dofs[group * width + b],
          ),
        adds: true,
      })),
    ),
  );

  let diagonalSum = 0;
  return {
    memory: multipliers,
    refresh() {
      spread(matrix, plain);
      diagonalSum = dofs.reduce((s, dof) => s + matrix.values[entryIndex(matrix, dof, dof)], 0);
    },
    solve({ around, springs, force, solution }) {
      if (springs) spread(matrix, plain);
      addSprings(plain, m, springs);
      rows.update(around);
      const squares = dot(rows.values, rows.values) || 1;
      penalty[0] =
        ((m > 1 || width === 1 ? PENALTY.nodes : PENALTY.elements) * diagonalSum) / squares;
      augmented.values.set(plain.values);
      addPenalty();
      if (!direct.factorize()) return undefined;
      v.fill(0);
      errors.fill(0);
      for (let updates = 1, last = Infinity; ; updates++) {
        // Solving for a correction also removes the round-off of the stiff matrix.
        multiply(plain, v, residual);
        addScaled(residual, force, -1, residual);
        addScaled(errors, multipliers, penalty[0], errors);
        rows.subtractForces(errors, residual);
        direct.solve(residual, residual);
        addScaled(v, v, 1, residual);
        rows.multiply(v, errors);
        addScaled(multipliers, multipliers, penalty[0], errors);
        const error = norm(errors) / (norm(v) * Math.sqrt(squares / errors.length)) || 0;
        const hasStalled = error > last / 2 && error < LIMIT;
        if (error < GOAL || hasStalled || updates === MOST_UPDATES) {
          solution.set(v);
          // At rest v is mere round-off, against which no error is small.
          return error < LIMIT || norm(v) < GOAL * norm(around) ? updates : undefined;
        }
        last = error;
      }
    },
    dispose: () => direct.dispose(),
  };
}
