/** An orthonormal basis C of the vectors that meet nodal constraints, and the matrix CᵀAC. */
import {
  add,
  apply,
  constant,
  div,
  less,
  mul,
  neg,
  type Scalar,
  select,
  sub,
  sum,
  variable,
  ZERO,
} from '../../../formula/scalar.ts';
import { findInList } from '../../../linalg/graph.ts';
import { createMatrix, type SparseMatrix } from '../../../linalg/sparse-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import type { Arena } from '../../../linalg/wasm/heap.ts';
import { itemKernel } from '../energy/item-kernel.ts';
import { type Constraint, ConstraintRows } from './constraint.ts';
import type { Springs } from './problem.ts';

const inner = (a: Scalar[], b: Scalar[]): Scalar => sum(a.map((entry, k) => mul(entry, b[k])));

/** An orthonormal basis of the vectors normal to some rows, by Householder's reflections. */
function complement(rows: Scalar[][]): Scalar[][] {
  const reflections: ((x: Scalar[]) => Scalar[])[] = [];
  rows.forEach((row, r) => {
    const tail = reflections
      .reduce((x, reflect) => reflect(x), row)
      .map((entry, k) => (k < r ? ZERO : entry));
    const length = apply('sqrt', inner(tail, tail));
    const normal = tail.with(r, add(tail[r], select(less(tail[r], ZERO), neg(length), length)));
    const scale = div(constant(2), inner(normal, normal));
    reflections.push((x) => {
      const factor = mul(scale, inner(normal, x));
      return x.map((entry, k) => sub(entry, mul(factor, normal[k])));
    });
  });
  return range(rows[0].length)
    .slice(rows.length)
    .map((j) => rows[0].map((_, k) => constant(Number(j === k))))
    .map((axis) => reflections.reduceRight((x, reflect) => reflect(x), axis));
}

/** A node's constraints act on its last unknowns. Those before them, its place, are free. */
export class NullSpace {
  readonly reduced: SparseMatrix;
  private readonly rows: ConstraintRows;
  /** For each node, the basis vectors of its constrained numbers, one after the other. */
  private readonly basis: Float64Array;
  private readonly nodeCount: number;
  /** The counts at a node: of free numbers, of constrained ones, and of basis vectors for those. */
  private readonly free: number;
  private readonly bound: number;
  private readonly kept: number;
  private readonly kernels: (() => void)[];

  constructor(arena: Arena, matrix: SparseMatrix, constraint: Constraint) {
    const { blockSize: m, pattern } = matrix;
    this.nodeCount = matrix.size / m;
    this.bound = 3 * constraint.width;
    this.free = 3 * m - this.bound;
    this.kept = this.bound - constraint.rowCount;
    this.rows = new ConstraintRows(arena, constraint);
    this.basis = arena.float64(this.nodeCount * this.kept * this.bound);
    this.reduced = createMatrix(arena, pattern, this.free + this.kept, true);
    const rows = range(constraint.rowCount).map(() => range(this.bound).map(variable));
    this.kernels = [
      itemKernel(
        arena,
        this.nodeCount,
        [{ array: this.rows.values, values: rows.flat() }],
        [{ array: this.basis, values: complement(rows).flat() }],
      ),
      this.reductionKernel(arena, matrix),
    ];
  }

  update(around: Float64Array, springs?: Springs): void {
    this.rows.update(around);
    for (const run of this.kernels) run();
    if (springs) this.addSprings(springs);
  }

  /** target = Cᵀ full */
  restrict(full: Float64Array, target: Float64Array): void {
    const { basis, free, bound, kept } = this;
    for (let node = 0, row = 0, entry = 0; node < this.nodeCount; node++) {
      const first = node * (free + bound);
      for (let k = 0; k < free; k++) target[row++] = full[first + k];
      for (let j = 0; j < kept; j++) {
        let value = 0;
        for (let k = 0; k < bound; k++) value += basis[entry++] * full[first + free + k];
        target[row++] = value;
      }
    }
  }

  /** full = C x */
  expand(x: Float64Array, full: Float64Array): void {
    const { basis, free, bound, kept } = this;
    full.fill(0);
    for (let node = 0, row = 0, entry = 0; node < this.nodeCount; node++) {
      const first = node * (free + bound);
      for (let k = 0; k < free; k++) full[first + k] = x[row++];
      for (let j = 0; j < kept; j++, row++)
        for (let k = 0; k < bound; k++) full[first + free + k] += basis[entry++] * x[row];
    }
  }

  private reductionKernel(arena: Arena, matrix: SparseMatrix): () => void {
    const { basis, free, bound, kept } = this;
    const { blockSize: m, pattern } = matrix;
    const block = range(m * m).map(variable);
    const [left, right] = [0, 1].map(() => range(kept * bound).map(variable));
    const columnsOf = (own: Scalar[]): Scalar[][] =>
      range(free + kept).map((j) =>
        range(free + bound).map((k) =>
          j < free || k < free ? constant(Number(j === k)) : own[(j - free) * bound + k - free],
        ),
      );
    const images = columnsOf(right).map((column) =>
      range(3 * m).map((k) =>
        sum(range(m).map((b) => mul(block[Math.floor(k / 3) * m + b], column[3 * b + (k % 3)]))),
      ),
    );
    const entries = columnsOf(left).flatMap((column) =>
      images.map((image) => inner(column, image)),
    );
    const rowOf = new Int32Array(pattern.items.length);
    for (let node = 0; node < this.nodeCount; node++)
      rowOf.fill(node, pattern.start[node], pattern.start[node + 1]);
    return itemKernel(
      arena,
      rowOf.length,
      [
        { array: matrix.values, values: block },
        { array: basis, values: left, offset: (k) => left.length * rowOf[k] },
        { array: basis, values: right, offset: (k) => right.length * pattern.items[k] },
      ],
      [{ array: this.reduced.values, values: entries }],
    );
  }

  private addSprings({ dofs, vectors }: Springs): void {
    const { basis, free, bound, kept } = this;
    const { blockSize: b, pattern, values } = this.reduced;
    const image = new Float64Array(b);
    for (let k = 0; k < dofs.length; k++) {
      const node = Math.floor((3 * dofs[k]) / (free + bound));
      const first = 3 * dofs[k] - node * (free + bound);
      image.fill(0);
      for (let c = 0; c < 3; c++)
        if (first < free) image[first + c] = vectors[3 * k + c];
        else
          for (let j = 0; j < kept; j++)
            image[free + j] +=
              basis[(node * kept + j) * bound + first - free + c] * vectors[3 * k + c];
      const block = findInList(pattern, node, node) * b * b;
      for (let i = 0; i < b; i++)
        for (let j = 0; j < b; j++) values[block + i * b + j] += image[i] * image[j];
    }
  }
}
