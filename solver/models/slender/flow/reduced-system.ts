/** Solves CᵀAC x = Cᵀf, directly or by conjugate gradients, and returns v = C x. */
import { repeatedCholesky } from '../../../linalg/direct/tile-cholesky.ts';
import { IncompleteFactorization } from '../../../linalg/iterative/incomplete.ts';
import { conjugateGradients, type Operator } from '../../../linalg/iterative/krylov.ts';
import { entryIndex, multiply, type SparseMatrix } from '../../../linalg/sparse-matrix.ts';
import { addScaled, dot, norm } from '../../../linalg/vector.ts';
import type { Arena } from '../../../linalg/wasm/heap.ts';
import { NullSpace } from './null-space.ts';
import type { FlowField } from './problem.ts';
import type { StepSystem } from './step-system.ts';

const TOLERANCE = 1e-8;
const MOST_ITERATIONS = 50_000;

interface Method extends Omit<StepSystem, 'solve'> {
  solve(rightSide: Float64Array, x: Float64Array): number | undefined;
}

function cholesky({ reduced }: NullSpace, coordinates?: Float64Array): Method {
  const direct = repeatedCholesky(reduced, coordinates);
  return {
    solve(rightSide, x) {
      if (!direct.factorize()) return undefined;
      direct.solve(rightSide, x);
      return 0;
    },
    dispose: () => direct.dispose(),
  };
}

/** It starts from the best multiple of the x that it is given, which is the last step. */
function iterate(arena: Arena, reduced: SparseMatrix, precondition: Operator): Method['solve'] {
  const [residual, correction] = [arena.float64(reduced.size), arena.float64(reduced.size)];
  return (rightSide, x) => {
    multiply(reduced, x, residual);
    const share = dot(x, rightSide) / dot(x, residual) || 0;
    addScaled(residual, rightSide, -share, residual);
    const { converged, iterations } = conjugateGradients(
      {
        multiply: (direction, target) => multiply(reduced, direction, target),
        precondition,
        tolerance: (TOLERANCE * norm(rightSide)) / norm(residual) || 0,
        maximumIterations: MOST_ITERATIONS,
      },
      residual,
      correction,
    );
    addScaled(x, correction, share, x);
    return converged ? iterations : undefined;
  };
}

function diagonal(arena: Arena, { reduced }: NullSpace): Method {
  const entries = new Int32Array(reduced.size).map((_, row) => entryIndex(reduced, row, row));
  const precondition: Operator = (residual, target) => {
    for (let k = 0; k < entries.length; k++) target[k] = residual[k] / reduced.values[entries[k]];
  };
  return { solve: iterate(arena, reduced, precondition), dispose: () => {} };
}

/** The preconditioner is Cᵀ(LLᵀ)⁻¹C. L belongs to A alone, so it outlasts the constraints. */
function incomplete(arena: Arena, space: NullSpace, matrix: SparseMatrix): Method {
  const factors = new IncompleteFactorization(matrix);
  const full = new Float64Array(3 * matrix.size);
  const [source, result] = [arena.float64(matrix.size), arena.float64(matrix.size)];
  const solve = iterate(arena, space.reduced, (residual, target) => {
    space.expand(residual, full);
    for (let c = 0; c < 3; c++) {
      for (let k = 0; k < source.length; k++) source[k] = full[3 * k + c];
      factors.solve(source, result);
      for (let k = 0; k < source.length; k++) full[3 * k + c] = result[k];
    }
    space.restrict(full, target);
  });
  let isFactorized = false;
  return {
    refresh: () => void (isFactorized = factors.factorize()),
    solve: (rightSide, x) => (isFactorized ? solve(rightSide, x) : undefined),
    dispose: () => factors.dispose(),
  };
}

export function reducedSystem(
  arena: Arena,
  field: FlowField,
  matrix: SparseMatrix,
  solver: 'reduced' | 'diagonal' | 'incomplete',
): StepSystem {
  const space = new NullSpace(arena, matrix, field.constraint);
  const [rightSide, x] = [arena.float64(space.reduced.size), arena.float64(space.reduced.size)];
  const method = {
    reduced: () => cholesky(space, field.coordinates),
    diagonal: () => diagonal(arena, space),
    incomplete: () => incomplete(arena, space, matrix),
  }[solver]();
  const memory = solver === 'reduced' ? undefined : new Float64Array(3 * matrix.size);
  return {
    ...method,
    memory,
    solve({ around, springs, force, solution }) {
      space.update(around, springs);
      space.restrict(force, rightSide);
      if (memory) space.restrict(memory, x);
      const iterations = method.solve(rightSide, x);
      space.expand(x, solution);
      if (iterations !== undefined) memory?.set(solution);
      return iterations;
    },
  };
}
