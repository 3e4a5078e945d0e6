import { emitBlockRowProduct } from '../block-product.ts';
import type { SparseMatrix } from '../sparse-matrix.ts';
import { range } from '../vector.ts';
import { type FunctionBuilder, lazyKernels, type Local } from '../wasm/builder.ts';
import { Arena } from '../wasm/heap.ts';
import { at, type Code, f64, i32 } from '../wasm/instructions.ts';
import { defineTask, threadsFor } from '../wasm/team.ts';

/** One triangle of blocks, in single precision, which halves the memory traffic of a solve. */
interface Triangle {
  start: Int32Array;
  columns: Int32Array;
  blocks: Float32Array;
}

/** A ≈ (I + L)·(D + U), without fill, and without couplings between the threads' rows. */
interface IncompleteFactors {
  blockSize: number;
  /** Thread `t` owns the block rows from `bounds[t]` up to `bounds[t + 1]`. */
  bounds: number[];
  lower: Triangle;
  upper: Triangle;
  inverseDiagonal: Float64Array;
}

const addressesOf = ({ start, columns, blocks }: Triangle): number[] =>
  [start, columns, blocks].map((array) => array.byteOffset);

const sumOfProducts = (pairs: [Code, Code][]): Code =>
  pairs.map(([a, b]) => f64.mul(a, b)).reduce((total, term) => f64.add(total, term));

/** Emits rightSide[row] − Σ blocks·x over one row of a triangle. */
function emitRemainder(
  f: FunctionBuilder,
  b: number,
  p: Record<'rowStart' | 'columns' | 'blocks' | 'vector', Local>,
  rightSide: Local,
  row: Local,
): Local[] {
  const bounds = f.int(at(p.rowStart, row, 4));
  const [start, end] = [i32.load(bounds), i32.load(bounds, 4)];
  return emitBlockRowProduct(f, { ...p, blockSize: b, width: 4, start, end }).map((sum, i) =>
    f.double(f64.sub(f64.load(at(rightSide, row, 8 * b), 8 * i), sum)),
  );
}

const kernels = lazyKernels((b) => ({
  forward(f) {
    const p = f.parameters('first', 'last', 'rowStart', 'columns', 'blocks', 'vector', 'rightSide');
    f.for(p.first, p.last, 1, (row) =>
      emitRemainder(f, b, p, p.rightSide, row).forEach((value, i) =>
        f.emit(f64.store(at(p.vector, row, 8 * b), value, 8 * i)),
      ),
    );
  },
  backward(f) {
    const p = f.parameters('first', 'last', 'rowStart', 'columns', 'blocks', 'vector', 'diagonal');
    f.forDown(p.first, p.last, (row) => {
      const remainder = emitRemainder(f, b, p, p.vector, row);
      const inverse = f.int(at(p.diagonal, row, 8 * b * b));
      for (const i of range(b)) {
        const value = sumOfProducts(
          remainder.map((r, j) => [f64.load(inverse, 8 * (i * b + j)), r]),
        );
        f.emit(f64.store(at(p.vector, row, 8 * b), value, 8 * i));
      }
    });
  },
  /** Turns a block into its multiplier, and subtracts that times an upper row where `slots` allow. */
  eliminate(f) {
    const p = f.parameters('block', 'inverse', 'columns', 'blocks', 'start', 'end', 'slots');
    const product = (left: Code[], right: (index: number) => Code): Code[] =>
      range(b * b).map((n) =>
        sumOfProducts(range(b).map((k) => [left[n - (n % b) + k], right(k * b + (n % b))])),
      );
    const entries = range(b * b).map((n) => f.double(f64.load(p.block, 8 * n)));
    const multiplier = product(entries, (n) => f64.load(p.inverse, 8 * n)).map((m) => f.double(m));
    multiplier.forEach((value, n) => f.emit(f64.store(p.block, value, 8 * n)));
    f.for(p.start, p.end, 1, (k) => {
      const target = f.int(i32.load(at(p.slots, i32.load(at(p.columns, k, 4)), 4)));
      f.if(target, () => {
        const source = f.int(at(p.blocks, k, 4 * b * b));
        product(multiplier, (n) => f64.loadSingle(source, 4 * n)).forEach((value, n) =>
          f.emit(f64.store(target, f64.sub(f64.load(target, 8 * n), value), 8 * n)),
        );
      });
    });
  },
}));

/** Gauss–Jordan inversion in place. False at a pivot that is not positive. */
function invertBlock(a: Float64Array, start: number, b: number): boolean {
  for (let c = 0; c < b; c++) {
    const lead = start + c * b;
    if (!(a[lead + c] > 0)) return false;
    const reciprocal = 1 / a[lead + c];
    a[lead + c] = 1;
    for (let j = 0; j < b; j++) a[lead + j] *= reciprocal;
    for (let row = start; row < start + b * b; row += b) {
      if (row === lead) continue;
      const factor = a[row + c];
      a[row + c] = 0;
      for (let j = 0; j < b; j++) a[row + j] -= factor * a[lead + j];
    }
  }
  return true;
}

interface FactorJob {
  factors: IncompleteFactors;
  matrix: SparseMatrix;
  /** The matrix is multiplied by `scale`, and its diagonal blocks by `1 + shift` too. */
  scale: number;
  shift: number;
  /** For each thread: one row of blocks, and the address of each column's block within it. */
  rows: Float64Array[];
  slots: Int32Array[];
  failed: Int32Array;
}

const factorTask = defineTask<FactorJob>('incomplete factors', (job, thread) => {
  const { blockSize: b, bounds, lower, upper, inverseDiagonal } = job.factors;
  const { pattern, values } = job.matrix;
  const [row, slots] = [job.rows[thread.index], job.slots[thread.index]];
  const { eliminate } = kernels(b);
  const area = b * b;
  for (let i = bounds[thread.index]; i < bounds[thread.index + 1]; i++) {
    let first = pattern.start[i];
    while (pattern.items[first] < bounds[thread.index]) first++;
    const before = lower.start[i + 1] - lower.start[i];
    const length = before + 1 + upper.start[i + 1] - upper.start[i];
    for (let n = 0; n < length * area; n++) row[n] = job.scale * values[first * area + n];
    for (let n = before * area; n < (before + 1) * area; n++) row[n] *= 1 + job.shift;
    for (let k = 0; k < length; k++)
      slots[pattern.items[first + k]] = row.byteOffset + 8 * area * k;
    for (let k = 0; k < before; k++) {
      const j = pattern.items[first + k];
      const inverse = inverseDiagonal.byteOffset + 8 * area * j;
      // prettier-ignore
      eliminate(slots[j], inverse, upper.columns.byteOffset, upper.blocks.byteOffset, upper.start[j], upper.start[j + 1], slots.byteOffset);
    }
    for (let k = 0; k < length; k++) slots[pattern.items[first + k]] = 0;
    let n = 0;
    for (let m = lower.start[i] * area; n < before * area;) lower.blocks[m++] = row[n++];
    for (let m = i * area; m < (i + 1) * area;) inverseDiagonal[m++] = row[n++];
    for (let m = upper.start[i] * area; n < length * area;) upper.blocks[m++] = row[n++];
    if (!invertBlock(inverseDiagonal, i * area, b)) return void (job.failed[0] = 1);
  }
});

const applyTask = defineTask<{ blockSize: number; bounds: number[]; sweeps: number[][] }>(
  'incomplete solve',
  ({ blockSize, bounds, sweeps }, { index }) => {
    kernels(blockSize).forward(bounds[index], bounds[index + 1], ...sweeps[0]);
    kernels(blockSize).backward(bounds[index], bounds[index + 1], ...sweeps[1]);
  },
);

const SHIFTS = [0, 0.01, 0.05, 0.2, 1];

/** Block ILU(0). For a symmetric matrix it is the incomplete Cholesky preconditioner. */
export class IncompleteFactorization {
  private readonly arena = new Arena();
  private readonly job: FactorJob;

  constructor(matrix: SparseMatrix) {
    const { arena } = this;
    const { blockSize, pattern } = matrix;
    const rowCount = matrix.size / blockSize;
    const threads = threadsFor(matrix.values.length);
    const bounds = range(threads + 1).map((t) => Math.floor((rowCount * t) / threads));
    const triangle = (sign: number): Triangle => {
      const start = arena.int32(rowCount + 1);
      const columns = arena.int32((pattern.items.length - rowCount) / 2);
      for (let t = 0, length = 0; t < threads; t++) {
        for (let i = bounds[t]; i < bounds[t + 1]; start[++i] = length) {
          for (let k = pattern.start[i]; k < pattern.start[i + 1]; k++) {
            const j = pattern.items[k];
            if (sign * (j - i) > 0 && j >= bounds[t] && j < bounds[t + 1]) columns[length++] = j;
          }
        }
      }
      return { start, columns, blocks: arena.float32(start[rowCount] * blockSize ** 2) };
    };
    const longest = pattern.start.reduce(
      (most, end, i, s) => Math.max(most, end - s[i && i - 1]),
      0,
    );
    const inverseDiagonal = arena.float64(rowCount * blockSize ** 2);
    this.job = {
      factors: { blockSize, bounds, lower: triangle(-1), upper: triangle(1), inverseDiagonal },
      matrix,
      scale: 1,
      shift: 0,
      rows: range(threads).map(() => arena.float64(longest * blockSize ** 2)),
      slots: range(threads).map(() => arena.int32(rowCount)),
      failed: arena.int32(1),
    };
  }

  /** Factorises, strengthening the diagonal until all pivots are positive. False if they never are. */
  factorize(): boolean {
    const { job } = this;
    // Keeps single precision in range whatever the units; Krylov methods ignore such a factor.
    const firstRow = job.matrix.values.subarray(0, job.rows[0].length);
    job.scale = 1 / (firstRow.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1);
    for (const shift of SHIFTS.filter((candidate) => candidate >= job.shift)) {
      job.shift = shift;
      job.failed[0] = 0;
      factorTask(job, job.rows.length);
      if (!job.failed[0]) return true;
    }
    job.shift = 0;
    return false;
  }

  /** Both vectors lie on the shared heap. */
  solve(rightSide: Float64Array, x: Float64Array): void {
    const { blockSize, bounds, lower, upper, inverseDiagonal } = this.job.factors;
    const sweeps = [
      [...addressesOf(lower), x.byteOffset, rightSide.byteOffset],
      [...addressesOf(upper), x.byteOffset, inverseDiagonal.byteOffset],
    ];
    applyTask({ blockSize, bounds, sweeps }, bounds.length - 1);
  }

  dispose(): void {
    this.arena.dispose();
  }
}
