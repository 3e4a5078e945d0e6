/** What a rod, a plate or a harmonic map tells the flows. All unknowns are vectors of three. */
import type { SparseMatrix } from '../../../linalg/sparse-matrix.ts';
import type { Term, Workspace } from '../energy/point-energy.ts';
import type { Constraint } from './constraint.ts';

/** Each adds v ⊗ v to the stiffness of one scalar unknown's three components. */
export interface Springs {
  readonly dofs: Int32Array;
  readonly vectors: Float64Array;
}

/** Unknowns that one linear solve moves together. Its indices count from `first`. */
export interface FlowField {
  readonly first: number;
  /** The inner product of the flow, for one component. Its blocks belong to the nodes. */
  readonly metric: SparseMatrix;
  /** The convex quadratic part of the energy, which is taken implicitly. It has the same pattern. */
  readonly stiffness: SparseMatrix;
  /** More of that part, given all values of the problem. */
  springs?(values: Float64Array): Springs;
  readonly isHeld: Uint8Array;
  readonly constraint: Constraint;
  /** The terms that depend on this field, if those are not all. */
  readonly terms?: readonly Term[];
  /** A place for each node, to order the factorisation. */
  readonly coordinates?: Float64Array;
}

export interface FlowProblem {
  readonly work: Workspace;
  readonly terms: readonly Term[];
  /** They move one after the other within a step. */
  readonly fields: readonly FlowField[];
  /** The velocity of held unknowns, where it is not zero. */
  readonly velocity?: Float64Array;
  /** Chooses the quadrature for a step that starts at these values. */
  adapt?(values: Float64Array): void;
  /** No crossing can happen while the nodes' motions add up to less than half the clearance. */
  readonly guard?: {
    clearance(values: Float64Array): number;
    motion(from: Float64Array, to: Float64Array): number;
  };
  /** Whether moving the held unknowns any further would leave the model's range. */
  isTight?(values: Float64Array): boolean;
}

export function sliceOf(field: FlowField, values: Float64Array): Float64Array {
  return values.subarray(3 * field.first, 3 * (field.first + field.isHeld.length));
}

/** target += factor · matrix · x, for each of the three components. */
export function addProduct(
  target: Float64Array,
  factor: number,
  { blockSize: m, pattern, values, size }: SparseMatrix,
  x: Float64Array,
): void {
  const { start, items } = pattern;
  for (let node = 0; node * m < size; node++)
    for (let a = 0; a < m; a++) {
      let first = 0;
      let second = 0;
      let third = 0;
      for (let k = start[node]; k < start[node + 1]; k++)
        for (let b = 0; b < m; b++) {
          const entry = values[(k * m + a) * m + b];
          const source = 3 * (items[k] * m + b);
          first += entry * x[source];
          second += entry * x[source + 1];
          third += entry * x[source + 2];
        }
      const row = 3 * (node * m + a);
      target[row] += factor * first;
      target[row + 1] += factor * second;
      target[row + 2] += factor * third;
    }
}
