/** The linear problem of a step: A v = f among the v with B v = 0. */
import {
  createMatrix,
  decouple,
  entryIndex,
  type SparseMatrix,
} from '../../../linalg/sparse-matrix.ts';
import type { Arena } from '../../../linalg/wasm/heap.ts';
import type { FlowField, Springs } from './problem.ts';

export const FLOW_SOLVERS = ['reduced', 'saddle', 'diagonal', 'incomplete', 'multipliers'] as const;
export type FlowSolver = (typeof FLOW_SOLVERS)[number];

export interface Step {
  /** Where the constraints are linearised. */
  readonly around: Float64Array;
  readonly springs?: Springs;
  /** It is zero at held unknowns. */
  readonly force: Float64Array;
  readonly solution: Float64Array;
}

export interface StepSystem {
  /** What the next solve starts from, and a checkpoint must therefore keep. */
  readonly memory?: Float64Array;
  /** Takes note that A has changed. */
  refresh?(): void;
  /** Returns the number of iterations, or nothing if it fails. */
  solve(step: Step): number | undefined;
  dispose(): void;
}

/** A for one component, as a mix of metric and stiffness. Held unknowns are cut off. */
export class StepMatrix {
  readonly matrix: SparseMatrix;
  private readonly field: FlowField;
  private weights = [NaN, NaN];

  constructor(arena: Arena, field: FlowField) {
    this.field = field;
    this.matrix = createMatrix(arena, field.metric.pattern, field.metric.blockSize, true);
  }

  /** Returns whether the matrix has changed. */
  mix(ofMetric: number, ofStiffness: number): boolean {
    if (ofMetric === this.weights[0] && ofStiffness === this.weights[1]) return false;
    const { metric, stiffness, isHeld } = this.field;
    const { values } = this.matrix;
    this.weights = [ofMetric, ofStiffness];
    for (let k = 0; k < values.length; k++)
      values[k] = ofMetric * metric.values[k] + ofStiffness * stiffness.values[k];
    const held = Int32Array.from(isHeld.keys()).filter((dof) => isHeld[dof]);
    decouple(this.matrix, held);
    return true;
  }
}

/** Writes A for all three components into the first rows and columns of the target's blocks. */
export function spread({ blockSize: m, values }: SparseMatrix, target: SparseMatrix): void {
  const b = target.blockSize;
  target.values.fill(0);
  for (let k = 0; k < values.length; k++) {
    const [block, row, column] = [Math.floor(k / (m * m)), Math.floor(k / m) % m, k % m];
    for (let c = 0; c < 3; c++)
      target.values[(block * b + 3 * row + c) * b + 3 * column + c] = values[k];
  }
}

/** Adds springs to a matrix that `spread` has filled from one with `perNode` unknowns to a node. */
export function addSprings(target: SparseMatrix, perNode: number, springs?: Springs): void {
  const b = target.blockSize;
  springs?.dofs.forEach((dof, k) => {
    const row = Math.floor(dof / perNode) * b + 3 * (dof % perNode);
    const first = entryIndex(target, row, row);
    for (let i = 0; i < 3; i++)
      for (let j = 0; j < 3; j++)
        target.values[first + i * b + j] += springs.vectors[3 * k + i] * springs.vectors[3 * k + j];
  });
}
