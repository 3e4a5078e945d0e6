/**
 * The paper's change of unknowns, u = Qũ. For one pair, the columns of Q are the sums and
 * differences of its two nodes' displacements over √2, along normal and tangents. Gram–Schmidt gives
 * the same for a node with supports, or with several partners.
 */
import { entryIndex, type SparseMatrix } from '../../../linalg/sparse-matrix.ts';
import {
  applied,
  crossProduct,
  diagonal,
  dotProduct,
  inverted,
  type Matrix,
  transposed,
  unit,
} from '../../../linalg/small-matrix.ts';
import { solveDense } from '../../../linalg/dense.ts';
import { range } from '../../../linalg/vector.ts';
import { tangential } from './pairs.ts';
import { motionOf, tangentsOf, type Touch } from './status.ts';

/** A direction in which a pair may not move freely. */
interface Constraint {
  readonly touch: Touch;
  readonly direction: readonly number[];
  readonly isNormal: boolean;
  readonly row: readonly number[];
}

/** A constraint with less left than this follows from the supports and the others. */
const DEPENDENT = 0.01;

/** Nodes that closed pairs join. */
export class Cluster {
  private readonly touches: readonly Touch[];
  /** Their values that no support holds, and the unknowns of those. */
  private readonly indices: readonly number[];
  private readonly unknowns: readonly number[];
  private readonly constraints: Constraint[] = [];
  /** The columns of Q that stay free. */
  private readonly free: number[][] = [];
  /** From forces to the constraints' forces, and then to what is left along the free columns. */
  private splitter: Matrix = [];

  constructor(
    touches: readonly Touch[],
    isHeld: (index: number) => boolean,
    unknownOf: Int32Array,
  ) {
    this.touches = touches;
    const axes = range(touches[0].normal.length);
    const valuesAt = (node: number): number[] => axes.map((c) => node * axes.length + c);
    const nodes = new Set(touches.flatMap(({ master, slave }) => [master, slave]));
    this.indices = [...nodes].flatMap(valuesAt).filter((index) => !isHeld(index));
    this.unknowns = this.indices.map((index) => unknownOf[index]);

    const basis: number[][] = [];
    const isNew = (row: readonly number[], least: number): boolean => {
      const rest = basis.reduce(tangential, [...row]);
      return Math.hypot(...rest) > least && basis.push(unit(rest)) > 0;
    };
    const constrain = (touch: Touch, direction: readonly number[], isNormal: boolean): void => {
      const row = this.rowOf(touch, direction);
      if (isNew(row, DEPENDENT)) this.constraints.push({ touch, direction, isNormal, row });
    };
    for (const touch of touches) constrain(touch, touch.normal, true);
    for (const touch of touches.filter(({ status }) => status === 'stick')) {
      const held = axes.find(
        (c) => isHeld(valuesAt(touch.master)[c]) && isHeld(valuesAt(touch.slave)[c]),
      );
      for (const tangent of tangentsOf(touch.normal, held)) constrain(touch, tangent, false);
    }
    const size = this.indices.length;
    for (const row of diagonal(this.indices.map(() => 1))) isNew(row, 0.5 / Math.sqrt(size));
    this.free = basis.slice(this.constraints.length);
  }

  /** Adds to `gap` the least change with which the values meet the constraints. */
  close(values: Float64Array, start: Float64Array, gap: Float64Array): void {
    const rows = this.constraints.map(({ row }) => row);
    const misses = this.constraints.map(({ touch, direction, isNormal }) => [
      dotProduct(motionOf(touch, values, start), direction) + (isNormal ? touch.gap : 0),
    ]);
    const shares = solveDense(
      rows.map((row) => applied(rows, row)),
      misses,
    );
    rows.forEach((row, i) =>
      this.indices.forEach((index, k) => (gap[index] -= shares[i][0] * row[k])),
    );
  }

  /**
   * Finds the contact forces from the nodal forces, (41), and writes what is left to the residual.
   * Friction follows each pair's `limit` and `slope` about its last normal force.
   */
  balance(forces: Float64Array, residual: Float64Array, motion: (touch: Touch) => number[]): void {
    const { constraints, touches } = this;
    const total = this.indices.map((index) => forces[index]);
    const columns = constraints.map(({ touch, isNormal, row }) => {
      if (!isNormal || touch.status !== 'slip') return row;
      return this.rowOf(
        touch,
        touch.normal.map((entry, c) => entry - touch.slope * touch.direction[c]),
      );
    });
    const size = total.length;
    this.splitter = size > 0 ? inverted(transposed([...columns, ...this.free])) : [];
    const offsets = touches.map((touch) => {
      const { status, normal, direction, limit, slope, normalForce } = touch;
      if (status !== 'slip') return normal.map(() => 0);
      const sideways = tangential(tangential(motion(touch), normal), direction);
      return direction.map(
        (entry, c) => (limit - slope * normalForce) * entry + touch.turning * sideways[c],
      );
    });
    touches.forEach((touch, j) =>
      this.rowOf(touch, offsets[j]).forEach((entry, k) => (total[k] += entry)),
    );
    const parts = applied(this.splitter, total);
    touches.forEach((touch, j) => {
      const before = touch.normalForce;
      const own = constraints.flatMap((constraint, i) =>
        constraint.touch === touch ? [{ ...constraint, force: parts[i] }] : [],
      );
      touch.normalForce = own.find(({ isNormal }) => isNormal)?.force ?? 0;
      touch.limit += touch.slope * (touch.normalForce - before);
      touch.shearForce = touch.direction.map((entry, c) =>
        touch.status === 'slip'
          ? -offsets[j][c] - touch.slope * touch.normalForce * entry
          : own.reduce(
              (sum, { isNormal, force, direction }) => sum + (isNormal ? 0 : force * direction[c]),
              0,
            ),
      );
    });
    this.unknowns.forEach((unknown, k) => (residual[unknown] = parts[constraints.length + k] ?? 0));
  }

  /** K̃ = QᵀKQ in place. In an unsymmetric matrix, the rows take the change of friction along. */
  transform(matrix: SparseMatrix): void {
    const { unknowns, free } = this;
    const { values, blockSize, pattern } = matrix;
    if (unknowns.length === 0) return;
    for (const touch of this.touches.filter(({ turning }) => turning > 0)) {
      const row = this.rowOf(touch, crossProduct(touch.normal, touch.direction));
      unknowns.forEach((a, i) =>
        unknowns.forEach(
          (b, j) => (values[entryIndex(matrix, a, b)] += touch.turning * row[i] * row[j]),
        ),
      );
    }
    const kept = unknowns.map((unknown) => Math.abs(values[entryIndex(matrix, unknown, unknown)]));
    const combine = (places: number[], rows: Matrix): void => {
      const old = places.map((place) => values[place]);
      places.forEach(
        (place, k) => (values[place] = k < rows.length ? dotProduct(rows[k], old) : 0),
      );
    };
    const blockRow = Math.floor(unknowns[0] / blockSize);
    const others = Array.from(
      pattern.items.subarray(pattern.start[blockRow], pattern.start[blockRow + 1]),
    ).flatMap((block) => range(blockSize).map((j) => block * blockSize + j));
    const left = matrix.symmetric ? free : this.splitter.slice(this.constraints.length);
    for (const other of others)
      combine(
        unknowns.map((own) => entryIndex(matrix, other, own)),
        free,
      );
    for (const other of others)
      combine(
        unknowns.map((own) => entryIndex(matrix, own, other)),
        left,
      );
    for (let k = free.length; k < unknowns.length; k++)
      values[entryIndex(matrix, unknowns[k], unknowns[k])] = Math.max(...kept) || 1;
  }

  /** Turns a change of ũ into one of u. */
  expand(change: Float64Array): void {
    const own = this.free.map((_, k) => change[this.indices[k]]);
    this.indices.forEach(
      (index, k) =>
        (change[index] = this.free.reduce((sum, column, j) => sum + column[k] * own[j], 0)),
    );
  }

  /** The slave's motion against the master along a direction, as a row over the free values. */
  private rowOf({ master, slave }: Touch, direction: readonly number[]): number[] {
    return this.indices.map((index) => {
      const node = Math.floor(index / direction.length);
      return (
        (Number(node === slave) - Number(node === master)) * direction[index % direction.length]
      );
    });
  }
}
