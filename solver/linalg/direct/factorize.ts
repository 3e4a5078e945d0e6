import type { SparseMatrix } from '../sparse-matrix.ts';
import { defineTask, shareOf, SOLO, type Thread } from '../wasm/team.ts';
import { borderSize, pivotCount } from './analysis.ts';
import { type Blas, blasAt } from './blas.ts';
import { type Factors, sideCount, sideLength } from './factors.ts';
import { panelKernels } from './panel-kernels.ts';
import { ldltBlock, luBlock, NOT_POSITIVE } from './pivot-block.ts';
import { scalingKernels } from './scaling.ts';

export interface Workspace {
  /** Two packed panels and two packed triangles. */
  panels: Float64Array[];
  triangles: Float64Array[];
}

export interface FactorJob {
  factors: Factors;
  matrix: SparseMatrix;
  /** For each side, matrix values whose rows are that side's columns. */
  sources: Float64Array[];
  updates: Float64Array;
  workspaces: Workspace[];
  /** 0, 1, 2, … as long as a panel is wide. */
  naturalOrder: Int32Array;
  counts: Int32Array;
  /** The library that does the large updates, if one does. */
  blas?: string;
}

/** Smaller fronts do not repay a call of the system's BLAS. */
const [LEAST_BLAS_PIVOTS, LEAST_BLAS_SIZE] = [24, 128];

const roundUpToStrip = (rows: number): number => (rows + 3) & ~3;

/** Assembles and eliminates fronts, alone or as one of a team that shares the workspace. */
class FrontEliminator {
  private readonly kernels = panelKernels();
  private readonly job: FactorJob;
  private readonly thread: Thread;
  private readonly workspace: Workspace;
  private readonly sides: number;
  private readonly blas?: Blas;
  private front = 0;
  private pivots = 0;
  private rest = 0;
  private size = 0;

  constructor(job: FactorJob, thread: Thread, workspace: Workspace) {
    this.job = job;
    this.thread = thread;
    this.workspace = workspace;
    this.sides = sideCount(job.factors.kind);
    this.blas = job.blas === undefined ? undefined : blasAt(job.blas);
    if (job.blas && !this.blas) throw new Error(`A solver thread could not load ${job.blas}.`);
  }

  /** False once the matrix has proved not to be positive definite. */
  eliminate(front: number): boolean {
    const { analysis } = this.job.factors;
    this.front = front;
    this.pivots = pivotCount(analysis, front);
    this.rest = borderSize(analysis, front);
    this.size = this.pivots + this.rest;
    this.assemble();
    const isLarge = this.pivots >= LEAST_BLAS_PIVOTS && this.size >= LEAST_BLAS_SIZE;
    const blas = isLarge ? this.blas : undefined;
    const first = analysis.firstPivot[front];
    for (let start = 0, end; start < this.pivots; start = end) {
      end = start + 1;
      while (analysis.panelFirst[first + end] === first + start) end++;
      if (this.thread.index === 0) this.factorPivotBlock(start, end - start);
      this.thread.barrier();
      if (Atomics.load(this.job.counts, NOT_POSITIVE)) return false;
      this.solveRows(start, end, end, this.pivots - end, 0);
      this.solveRows(start, end, this.pivots, this.rest, roundUpToStrip(this.pivots - end));
      this.thread.barrier();
      if (blas) this.updateByBlas(blas, start, end);
      else this.updateRest(end, end - start);
      this.thread.barrier();
    }
    return true;
  }

  private entryAt(side: number, row: number, column: number): number {
    const { analysis } = this.job.factors;
    return side * sideLength(analysis) + analysis.panelStart[this.front] + column * this.size + row;
  }

  private panelAddress(side: number, row: number, column: number): number {
    return this.job.factors.entries.byteOffset + 8 * this.entryAt(side, row, column);
  }

  private updateAddress(side: number, front: number): number {
    const { updateStart, updateEntries } = this.job.factors.schedule;
    return this.job.updates.byteOffset + 8 * (side * updateEntries + updateStart[front]);
  }

  private assemble(): void {
    const { kernels, thread, front, size, pivots, rest } = this;
    const { analysis } = this.job.factors;
    const { children, border, rowInParent } = analysis;
    for (let side = 0; side < this.sides; side++) {
      const [panel, update] = [this.panelAddress(side, 0, 0), this.updateAddress(side, front)];
      kernels.clearLower(panel, size, pivots, thread.index, thread.count);
      kernels.clearLower(update, rest, rest, thread.index, thread.count);
      thread.barrier();
      if (thread.index === 0) this.loadMatrix(side);
      thread.barrier();
      for (let k = children.start[front]; k < children.start[front + 1]; k++) {
        const child = children.items[k];
        const source = this.updateAddress(side, child);
        const rows = rowInParent.byteOffset + 4 * border.start[child];
        // prettier-ignore
        kernels.extendAdd(source, borderSize(analysis, child), rows, panel, size, pivots, update, thread.index, thread.count);
        thread.barrier();
      }
    }
  }

  private loadMatrix(side: number): void {
    const { factors, matrix, sources } = this.job;
    const { order, firstPivot, rowInFront } = factors.analysis;
    scalingKernels(matrix.blockSize).loadFront(
      this.panelAddress(side, 0, 0),
      this.size,
      this.pivots,
      order.byteOffset + 4 * firstPivot[this.front],
      matrix.pattern.start.byteOffset,
      matrix.pattern.items.byteOffset,
      rowInFront.byteOffset,
      factors.scaling.byteOffset,
      sources[side].byteOffset,
    );
  }

  private factorPivotBlock(column: number, width: number): void {
    const { factors, counts, naturalOrder } = this.job;
    const { kind, entries, analysis } = factors;
    const start = this.entryAt(0, column, column);
    if (kind === 'cholesky') {
      const failure = counts.byteOffset + 4 * NOT_POSITIVE;
      this.kernels.cholesky(entries.byteOffset + 8 * start, 8 * this.size, width, failure);
    } else {
      const place = analysis.firstPivot[this.front] + column;
      const order = factors.pivotOrder.subarray(place, place + width);
      const bands = factors.bands.subarray(3 * place, 3 * (place + width));
      order.set(naturalOrder.subarray(0, width));
      const block = { entries, start, stride: this.size, size: width, order, bands, counts };
      if (kind === 'ldlt') ldltBlock(block);
      else luBlock(block, sideLength(analysis));
    }
    for (let side = 0; side < this.sides; side++) {
      const triangle = this.workspace.triangles[side].byteOffset;
      const block = this.panelAddress(side, column, column);
      // prettier-ignore
      this.kernels.pack(triangle, 8 * roundUpToStrip(width), block, 8 * this.size, 0, width, width, naturalOrder.byteOffset);
    }
  }

  /** Turns `rows` rows of the panel `[start, end)` into factor entries, packed from `packedRow` on. */
  private solveRows(
    start: number,
    end: number,
    row: number,
    rows: number,
    packedRow: number,
  ): void {
    const { kernels, workspace } = this;
    const { kind, analysis, pivotOrder, bands } = this.job.factors;
    const [firstStrip, lastStrip] = shareOf((rows + 3) >> 2, this.thread);
    const [first, last] = [4 * firstStrip, Math.min(4 * lastStrip, rows)];
    if (first >= last) return;
    const width = end - start;
    const [strip, stride] = [8 * roundUpToStrip(width), 8 * this.size];
    const place = analysis.firstPivot[this.front] + start;
    for (let side = 0; side < this.sides; side++) {
      const block = this.panelAddress(side, row, start);
      const packed = workspace.panels[side].byteOffset + packedRow * strip;
      // LDLᵀ keeps L·D in the second panel; LU solves each side with the other's triangle.
      const solved = kind === 'ldlt' ? workspace.panels[1].byteOffset + packedRow * strip : packed;
      const triangle = workspace.triangles[this.sides - 1 - side].byteOffset;
      const isPermuted = kind === 'ldlt' || side === 1;
      const order = isPermuted
        ? pivotOrder.byteOffset + 4 * place
        : this.job.naturalOrder.byteOffset;
      kernels.pack(solved, strip, block, stride, first, last, width, order);
      kernels.solveTriangle(solved, strip, first, last, width, triangle);
      if (kind === 'ldlt') {
        const inverse = bands.byteOffset + 24 * place;
        kernels.multiplyTridiagonal(packed, strip, first, last, width, solved, inverse);
      }
      kernels.unpack(packed, strip, block, stride, first, last, width);
    }
  }

  /** Updates the later pivot columns; and after the last panel, the update matrix by all at once. */
  private updateByBlas(blas: Blas, start: number, end: number): void {
    const { pivots, size, rest, thread } = this;
    const shape =
      end < pivots
        ? { target: this.panelAddress(0, end, end), targetStride: size, columns: pivots - end }
        : { target: this.updateAddress(0, this.front), targetStride: rest, columns: rest };
    const first = end < pivots ? start : 0;
    const source = { source: this.panelAddress(0, end, first), sourceStride: size };
    const update = { ...shape, ...source, rows: size - end, depth: end - first };
    blas.subtract(update, thread.index, thread.count);
  }

  /** Subtracts the panel that ends at `end` from the later pivot columns and the update matrix. */
  private updateRest(end: number, width: number): void {
    const { pivots, rest } = this;
    const { index, count } = this.thread;
    const { panels } = this.workspace;
    const { update } = this.kernels;
    const [strip, stride] = [8 * roundUpToStrip(width), 8 * this.size];
    const later = pivots - end;
    const borderOffset = roundUpToStrip(later) * strip;
    for (let side = 0; side < this.sides; side++) {
      const a = panels[side].byteOffset;
      const b = panels[this.job.factors.kind === 'cholesky' ? 0 : 1 - side].byteOffset;
      const [borderA, borderB] = [a + borderOffset, b + borderOffset];
      if (later > 0) {
        const [square, below] = [end, pivots].map((row) => this.panelAddress(side, row, end));
        update(square, stride, later, later, a, b, strip, width, 1, index, count);
        update(below, stride, rest, later, borderA, b, strip, width, 0, index, count);
      }
      const target = this.updateAddress(side, this.front);
      update(target, 8 * rest, rest, rest, borderA, borderB, strip, width, 1, index, count);
    }
  }
}

export const factorizeTask = defineTask<FactorJob>('factorize', (job, thread) => {
  const { own, shared } = job.factors.schedule;
  const alone = new FrontEliminator(job, SOLO, job.workspaces[thread.index]);
  own[thread.index].every((front) => alone.eliminate(front));
  thread.barrier();
  const hasFailed = Atomics.load(job.counts, NOT_POSITIVE);
  thread.barrier();
  const together = new FrontEliminator(job, thread, job.workspaces[0]);
  if (!hasFailed) shared.every((front) => together.eliminate(front));
});
