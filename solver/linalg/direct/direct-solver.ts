import { type SparseMatrix, transposeValues } from '../sparse-matrix.ts';
import { range } from '../vector.ts';
import { Arena, requireMemory } from '../wasm/heap.ts';
import { threadsFor } from '../wasm/team.ts';
import { analyse, type Analysis, PANEL_WIDTH } from './analysis.ts';
import { findBlas } from './blas.ts';
import { factorizeTask, type FactorJob } from './factorize.ts';
import { type FactorKind, sideCount, sideLength } from './factors.ts';
import { NEGATIVE_PIVOTS, NOT_POSITIVE, REPLACED_PIVOTS } from './pivot-block.ts';
import { equilibrate, scaleByDiagonal } from './scaling.ts';
import { type Schedule, scheduleFronts } from './schedule.ts';
import { SingleFactors } from './single-factors.ts';
import { substituteTask, substitutionJob, type SubstitutionRoom } from './substitute.ts';

export interface FactorReport {
  /** False where Cholesky met a matrix that is not positive definite. */
  succeeded: boolean;
  /** The number of negative eigenvalues, known from LDLᵀ. */
  negativePivots: number;
  /** Pivots too small to use. With any, the factors are only a preconditioner. */
  replacedPivots: number;
}

/** Fewer multiplications take less time than loading the system's BLAS. */
const LEAST_BLAS_WORK = 5e8;
/** Larger factors outgrow the cache in any precision, and their sweeps gain more from threads. */
const MOST_SINGLE_ENTRIES = 8e6;

/** A multifrontal solver. It analyses the pattern once, and factorises the values on demand. */
export class DirectSolver {
  readonly analysis: Analysis;
  private readonly matrix: SparseMatrix;
  private readonly schedule: Schedule;
  private readonly symbolic = new Arena();
  private readonly numeric = new Arena();
  private jobs?: { factorize: FactorJob; room: SubstitutionRoom };
  private single?: SingleFactors;
  private singleIsCurrent = false;

  /** `coordinates` holds three numbers for each block row, and improves the ordering. */
  constructor(matrix: SparseMatrix, coordinates?: Float64Array) {
    this.matrix = matrix;
    this.analysis = analyse(this.symbolic, matrix, coordinates);
    this.schedule = scheduleFronts(
      this.symbolic,
      this.analysis,
      threadsFor(this.analysis.work / 40),
    );
  }

  /** The memory that a factorisation takes. */
  bytes(kind: FactorKind): number {
    const transposed = kind === 'lu' ? this.matrix.values.length : 0;
    const side = sideLength(this.analysis) + this.schedule.updateEntries;
    const vectors = 8 + this.schedule.own.length;
    return 8 * (sideCount(kind) * side + transposed + vectors * this.matrix.size);
  }

  factorize(kind: FactorKind): FactorReport {
    if (!this.jobs || sideCount(this.jobs.factorize.factors.kind) !== sideCount(kind)) {
      this.jobs = this.allocate(kind);
    }
    const job = this.jobs.factorize;
    job.factors.kind = kind;
    this.singleIsCurrent = false;
    job.counts.fill(0);
    const isWorthBlas = kind === 'cholesky' && this.analysis.work >= LEAST_BLAS_WORK;
    job.blas = isWorthBlas ? findBlas()?.library : undefined;
    if (kind === 'cholesky') scaleByDiagonal(this.matrix, job.factors.scaling);
    else equilibrate(this.matrix, job.factors.scaling, this.jobs.room.x);
    if (kind === 'lu') transposeValues(this.matrix, job.sources[0]);
    factorizeTask(job, this.schedule.own.length);
    return {
      succeeded: !job.counts[NOT_POSITIVE],
      negativePivots: job.counts[NEGATIVE_PIVOTS],
      replacedPivots: job.counts[REPLACED_PIVOTS],
    };
  }

  /** Solves with the last factorisation. */
  solve(rightSide: Float64Array, solution: Float64Array): void {
    if (!this.jobs) throw new Error('The matrix has not been factorised.');
    const { room } = this.jobs;
    const { x } = room;
    const { factors } = this.jobs.factorize;
    const { order } = this.analysis;
    const { scaling } = factors;
    for (let k = 0; k < x.length; k++) x[k] = rightSide[order[k]] * scaling[order[k]];
    substituteTask(substitutionJob(factors, room), this.schedule.own.length);
    for (let k = 0; k < x.length; k++) solution[order[k]] = x[k] * scaling[order[k]];
  }

  /** Whether `precondition` works in single precision. */
  hasSingleCopy(kind: FactorKind): boolean {
    return kind === 'cholesky' && sideLength(this.analysis) <= MOST_SINGLE_ENTRIES;
  }

  /** Like `solve`, but perhaps in single precision, and for vectors of an arena. */
  precondition(rightSide: Float64Array, solution: Float64Array): void {
    const factors = this.jobs?.factorize.factors;
    if (!factors || !this.hasSingleCopy(factors.kind)) return this.solve(rightSide, solution);
    this.single ??= new SingleFactors(factors);
    if (!this.singleIsCurrent) this.single.update();
    this.singleIsCurrent = true;
    this.single.solve(rightSide, solution);
  }

  dispose(): void {
    this.single?.dispose();
    this.numeric.dispose();
    this.symbolic.dispose();
  }

  private allocate(kind: FactorKind): NonNullable<DirectSolver['jobs']> {
    const { numeric: arena, analysis, schedule, matrix } = this;
    const { size, values } = matrix;
    arena.dispose();
    this.single = void this.single?.dispose();
    requireMemory(this.bytes(kind), `the direct solver, for ${size} unknowns,`);
    const factors = {
      kind,
      analysis,
      schedule,
      entries: arena.float64(sideCount(kind) * sideLength(analysis)),
      scaling: arena.float64(size),
      pivotOrder: arena.int32(size),
      bands: arena.float64(3 * size),
    };
    const factorize: FactorJob = {
      factors,
      matrix,
      sources: kind === 'lu' ? [arena.float64(values.length), values] : [values],
      updates: arena.float64(sideCount(kind) * schedule.updateEntries),
      workspaces: schedule.own.map(() => ({
        panels: range(2).map(() => arena.float64((analysis.largestFront + 8) * PANEL_WIDTH)),
        triangles: range(2).map(() => arena.float64(PANEL_WIDTH ** 2)),
      })),
      naturalOrder: arena.copyInt32(range(PANEL_WIDTH)),
      counts: arena.int32(3),
    };
    const room: SubstitutionRoom = {
      x: arena.float64(size),
      pending: schedule.own.map(() => arena.float64(size)),
      locals: schedule.own.map(() => arena.float64(2 * analysis.largestFront).byteOffset),
    };
    return { factorize, room };
  }
}
