/** Solves [A Bᵀ; B 0] [v; λ] = [f; 0] by LDLᵀ. A node's multipliers share its block, to pivot with. */
import { DirectSolver } from '../../../linalg/direct/direct-solver.ts';
import { findInList } from '../../../linalg/graph.ts';
import { createMatrix, type SparseMatrix } from '../../../linalg/sparse-matrix.ts';
import type { Arena } from '../../../linalg/wasm/heap.ts';
import { ConstraintRows } from './constraint.ts';
import type { FlowField } from './problem.ts';
import { addSprings, spread, type StepSystem } from './step-system.ts';

export function saddleSystem(arena: Arena, field: FlowField, matrix: SparseMatrix): StepSystem {
  const { blockSize: m, pattern } = matrix;
  const { width, rowCount } = field.constraint;
  const [b, nodeCount] = [3 * m + rowCount, matrix.size / m];
  const whole = createMatrix(arena, pattern, b, true);
  const rows = new ConstraintRows(arena, field.constraint);
  const direct = new DirectSolver(whole, field.coordinates);
  const x = new Float64Array(whole.size);
  return {
    solve({ around, springs, force, solution }) {
      spread(matrix, whole);
      addSprings(whole, m, springs);
      rows.update(around);
      x.fill(0);
      for (let node = 0, entry = 0; node < nodeCount; node++) {
        const block = findInList(pattern, node, node) * b * b;
        for (let i = 3 * m; i < b; i++)
          for (let j = 3 * (m - width); j < 3 * m; j++)
            whole.values[block + i * b + j] = whole.values[block + j * b + i] =
              rows.values[entry++];
        x.set(force.subarray(3 * m * node, 3 * m * (node + 1)), b * node);
      }
      if (direct.factorize('ldlt').replacedPivots > 0) return undefined;
      direct.solve(x, x);
      for (let node = 0; node < nodeCount; node++)
        solution.set(x.subarray(b * node, b * node + 3 * m), 3 * m * node);
      return 0;
    },
    dispose: () => direct.dispose(),
  };
}
