/** Quadratic constraints: unit vectors and orthonormal frames at nodes, or a metric on elements. */
import type { Arena } from '../../../linalg/wasm/heap.ts';

/** Each group of `width` vectors yₐ meets `rowCount` equations Σ form[a][b] yₐ·y_b = target. */
export interface Constraint {
  readonly width: number;
  readonly rowCount: number;
  readonly dofs: Int32Array;
  readonly forms: Float64Array;
  readonly targets: Float64Array;
  /** The length, area or volume that each group stands for. */
  readonly weights: Float64Array;
}

/** The last of each node's `perNode` vectors has length 1. */
export function unitLength(weights: Float64Array, perNode: number): Constraint {
  const ones = new Float64Array(weights.length).fill(1);
  const dofs = Int32Array.from(weights, (_, node) => perNode * (node + 1) - 1);
  return { width: 1, rowCount: 1, dofs, forms: ones, targets: ones, weights };
}

/** Writes half the derivative of each equation by each vector: three numbers for each. */
function linearize(constraint: Constraint, y: Float64Array, rows: Float64Array): void {
  const { width, rowCount, dofs, forms, weights } = constraint;
  for (let group = 0, entry = 0, target = 0; group < weights.length; group++)
    for (let k = 0; k < rowCount * width; k++) {
      let first = 0;
      let second = 0;
      let third = 0;
      for (let b = 0; b < width; b++, entry++) {
        const source = 3 * dofs[group * width + b];
        first += forms[entry] * y[source];
        second += forms[entry] * y[source + 1];
        third += forms[entry] * y[source + 2];
      }
      rows[target++] = first;
      rows[target++] = second;
      rows[target++] = third;
    }
}

/** The matrix B of the linearised constraints, B v = 0. */
export class ConstraintRows {
  readonly values: Float64Array;
  private readonly constraint: Constraint;
  private readonly heldEntries: number[] = [];

  constructor(arena: Arena, constraint: Constraint, isHeld?: Uint8Array) {
    const { width, rowCount, dofs, weights } = constraint;
    this.constraint = constraint;
    this.values = arena.float64(3 * width * rowCount * weights.length);
    for (let row = 0; isHeld && row < rowCount * weights.length; row++)
      for (let a = 0; a < width; a++)
        if (isHeld[dofs[Math.floor(row / rowCount) * width + a]])
          this.heldEntries.push(3 * (row * width + a));
  }

  update(y: Float64Array): void {
    linearize(this.constraint, y, this.values);
    for (const entry of this.heldEntries) this.values.fill(0, entry, entry + 3);
  }

  /** target = B v */
  multiply(v: Float64Array, target: Float64Array): void {
    const { values } = this;
    const { width, rowCount, dofs } = this.constraint;
    for (let row = 0, entry = 0; row < target.length; row++) {
      const first = ((row / rowCount) | 0) * width;
      let sum = 0;
      for (let a = 0; a < width; a++, entry += 3) {
        const k = 3 * dofs[first + a];
        sum += values[entry] * v[k] + values[entry + 1] * v[k + 1] + values[entry + 2] * v[k + 2];
      }
      target[row] = sum;
    }
  }

  /** target −= Bᵀ multipliers */
  subtractForces(multipliers: Float64Array, target: Float64Array): void {
    const { values } = this;
    const { width, rowCount, dofs } = this.constraint;
    for (let row = 0, entry = 0; row < multipliers.length; row++) {
      const first = ((row / rowCount) | 0) * width;
      for (let a = 0; a < width; a++)
        for (let c = 0; c < 3; c++)
          target[3 * dofs[first + a] + c] -= multipliers[row] * values[entry++];
    }
  }
}

/** The Euclidean norm of each group's errors. */
export function violations(constraint: Constraint, y: Float64Array): Float64Array {
  const { width, rowCount, dofs, targets, weights } = constraint;
  const rows = new Float64Array(3 * width * targets.length);
  linearize(constraint, y, rows);
  return weights.map((_, group) => {
    let squares = 0;
    for (let row = group * rowCount; row < (group + 1) * rowCount; row++) {
      let value = -targets[row];
      for (let k = 0; k < 3 * width; k++)
        value += rows[3 * width * row + k] * y[3 * dofs[group * width + ((k / 3) | 0)] + (k % 3)];
      squares += value * value;
    }
    return Math.sqrt(squares);
  });
}

/** The most that a step in the tangent space adds to the error of an equation. */
export function largestDrift(constraint: Constraint, step: Float64Array): number {
  const { width, rowCount, dofs, forms, targets } = constraint;
  let most = 0;
  for (let row = 0, entry = 0; row < targets.length; row++) {
    const first = ((row / rowCount) | 0) * width;
    let drift = 0;
    for (let a = 0; a < width; a++)
      for (let b = 0; b < width; b++) {
        const i = 3 * dofs[first + a];
        const j = 3 * dofs[first + b];
        drift +=
          forms[entry++] *
          (step[i] * step[j] + step[i + 1] * step[j + 1] + step[i + 2] * step[j + 2]);
      }
    most = Math.max(most, Math.abs(drift));
  }
  return most;
}
