import { Backoff } from './backoff.ts';
import {
  cycleCost,
  eliminationCost,
  estimateIterations,
  factorisationCost,
  oldIterationCost,
  substitutionCost,
} from './costs.ts';
import { DirectSolver, type FactorReport } from './direct/direct-solver.ts';
import type { FactorKind } from './direct/factors.ts';
import { IncompleteFactorization } from './iterative/incomplete.ts';
import { conjugateGradients, gmres, type KrylovResult, type Operator } from './iterative/krylov.ts';
import { digitsOf, MultigridSolver } from './multigrid/multigrid-solver.ts';
import { multiply, type SparseMatrix } from './sparse-matrix.ts';
import { fitsInMemory } from './wasm/heap.ts';

export const SOLVER_CHOICES = ['auto', 'direct', 'iterative'] as const;
export type SolverChoice = (typeof SOLVER_CHOICES)[number];

export interface LinearSolverOptions {
  choice?: SolverChoice;
  /** Three numbers for each block row. They improve the ordering of the direct solver. */
  coordinates?: Float64Array;
  /** Says that the matrix is indefinite by design, as with multipliers. */
  saddlePoint?: boolean;
  /** Says that each block row is one node of a scalar field or a displacement, as multigrid needs. */
  isNodal?: boolean;
  /** @internal Says that distant unknowns hardly couple, so that CG needs no coarse levels on any mesh. */
  isLocal?: boolean;
  /** @internal How many solves are to come at least, where that is known. */
  leastSolves?: number;
}

export interface LinearResult extends KrylovResult {
  method: string;
}

const METHOD_NAMES = { cholesky: 'Cholesky', ldlt: 'LDLᵀ', lu: 'LU' };

const FEWEST_UNKNOWNS_TO_ITERATE = 8000;
const MOST_ITERATIONS = 20_000;
const MOST_REFINEMENTS = 30;
/** Across a narrower body, elimination is cheaper than multigrid. */
const LEAST_MULTIGRID_BREADTH = 250;
/** Iterations for a digit that multigrid usually needs, and at which it is doubted and given up. */
const [USUAL_PACE, SLOW_PACE, HOPELESS_PACE] = [2.5, 6, 15];
/** Where a factorisation costs more iterations than this, it is not even analysed unless they fail. */
const MOST_AFFORDABLE = 2000;
/** So many solves make a long run, whose steps are taken to be small. */
const LONG_RUN = 12;
/** Larger matrices are not analysed just because their run is long. */
const MOST_UNKNOWNS_TO_RECONSIDER = 60_000;

/** Solves systems with one pattern and changing values, by whichever method costs least. */
export class LinearSolver {
  /** What the last factorisation found, if it belongs to the present values. */
  report?: FactorReport;
  private readonly matrix: SparseMatrix;
  private readonly options: LinearSolverOptions;
  private iterationBudget = 0;
  /** How many plain iterations cost as much as a factorisation, by a rough guess. */
  private affordable = 0;
  private triesMultigrid = false;
  private multigrid?: MultigridSolver;
  private incomplete?: IncompleteFactorization;
  private incompleteIsCurrent = false;
  private direct?: DirectSolver;
  private kind?: FactorKind;
  /** Iterations spent with old factors since the last factorisation. */
  private staleIterations = 0;
  /** Decimal digits that one iteration with the old factors last gained. */
  private staleRate = Infinity;
  private readonly staleTries = new Backoff();
  /** What the iterative methods have done so far. */
  private readonly tally = { solves: 0, digits: 0, iterations: 0 };

  constructor(matrix: SparseMatrix, options: LinearSolverOptions = {}) {
    this.matrix = matrix;
    this.options = options;
    const { choice = 'auto', saddlePoint, isNodal, isLocal, coordinates } = options;
    // Multigrid's levels take about as much room as the matrix, and incomplete factors half of it.
    const hasRoom = fitsInMemory(matrix.values.byteLength + 150 * matrix.size);
    const suitsMultigrid = Boolean(
      isNodal && coordinates && matrix.symmetric && !saddlePoint && !isLocal && hasRoom,
    );
    const isLarge = matrix.size >= FEWEST_UNKNOWNS_TO_ITERATE;
    if (choice === 'iterative' || (choice === 'auto' && isLocal)) {
      this.iterationBudget = MOST_ITERATIONS;
      this.triesMultigrid = suitsMultigrid && isLarge;
    } else if (choice === 'auto' && !saddlePoint && isLarge) {
      const { affordable, expected, breadth } = estimateIterations(matrix);
      if (affordable > expected) this.iterationBudget = Math.ceil(2 * affordable);
      this.affordable = affordable;
      this.triesMultigrid = suitsMultigrid && breadth >= LEAST_MULTIGRID_BREADTH;
    }
  }

  /** Call this after the matrix's values have changed. */
  invalidate(): void {
    this.report = undefined;
    this.incompleteIsCurrent = false;
    this.multigrid?.invalidate();
  }

  /** Solves to a residual of `tolerance` times the right side. */
  solve(rightSide: Float64Array, x: Float64Array, tolerance: number): LinearResult {
    const isAnnounced = this.tally.solves === 0 && (this.options.leastSolves ?? 0) >= LONG_RUN;
    if (this.triesMultigrid && isAnnounced) this.reconsider(USUAL_PACE);
    if (this.triesMultigrid && !this.report) {
      const result = this.solveByMultigrid(rightSide, x, tolerance);
      if (result.converged) return this.count(result, tolerance);
    }
    if (this.iterationBudget > 0 && !this.report) {
      const result = this.solveIteratively(rightSide, x, tolerance);
      if (result.converged) return this.count(result, tolerance);
      if (this.options.choice === 'iterative') return result;
      if (!fitsInMemory(this.directSolver.bytes(this.firstKind))) {
        const triedAll = this.iterationBudget >= MOST_ITERATIONS;
        this.iterationBudget = MOST_ITERATIONS;
        return triedAll ? result : this.solveIteratively(rightSide, x, tolerance);
      }
      this.iterationBudget = 0;
      this.incomplete?.dispose();
    }
    return (
      this.solveWithOldFactors(rightSide, x, tolerance) ??
      this.solveDirectly(rightSide, x, tolerance)
    );
  }

  /** The number of negative eigenvalues, where the solves so far suggest that there may be some. */
  countNegativeEigenvalues(): number {
    return this.kind === 'ldlt' ? (this.report ?? this.factorize()).negativePivots : 0;
  }

  /** Tries Cholesky's factors of a symmetric matrix. If they exist, the next solves use them. */
  isPositiveDefinite(): boolean {
    const report = this.directSolver.factorize('cholesky');
    [this.kind, this.report] = report.succeeded ? ['cholesky', report] : [];
    [this.staleIterations, this.staleRate] = [0, Infinity];
    return report.succeeded;
  }

  dispose(): void {
    this.multigrid?.dispose();
    this.incomplete?.dispose();
    this.direct?.dispose();
  }

  private get directSolver(): DirectSolver {
    return (this.direct ??= new DirectSolver(this.matrix, this.options.coordinates));
  }

  private get firstKind(): FactorKind {
    if (!this.matrix.symmetric) return 'lu';
    return this.options.saddlePoint ? 'ldlt' : 'cholesky';
  }

  private iterate(
    isDefinite: boolean,
    precondition: Operator,
    limits: { tolerance: number; maximumIterations: number },
    vectors: [rightSide: Float64Array, x: Float64Array],
  ): KrylovResult {
    const product: Operator = (x, target) => multiply(this.matrix, x, target);
    const method = isDefinite ? conjugateGradients : gmres;
    return method({ multiply: product, precondition, ...limits }, ...vectors);
  }

  private solveByMultigrid(b: Float64Array, x: Float64Array, tolerance: number): LinearResult {
    const { choice, coordinates = new Float64Array() } = this.options;
    const multigrid = (this.multigrid ??= new MultigridSolver(this.matrix, coordinates));
    const digits = digitsOf(tolerance);
    const limit =
      choice === 'iterative'
        ? MOST_ITERATIONS
        : Math.ceil(Math.max(HOPELESS_PACE * digits, this.affordable));
    const result = multigrid.solve(b, x, tolerance, limit);
    const mayEliminate = choice !== 'iterative';
    if (!result.converged || (mayEliminate && this.isEliminationCheaper(multigrid, digits))) {
      this.triesMultigrid = false;
      multigrid.dispose();
      this.multigrid = undefined;
      if (mayEliminate && fitsInMemory(this.directSolver.bytes(this.firstKind)))
        this.iterationBudget = 0;
      else this.iterationBudget = MOST_ITERATIONS;
    }
    return { ...result, method: 'multigrid CG' };
  }

  /** Multigrid loses where it converges slowly, or where one matrix is solved again and again. */
  private isEliminationCheaper(
    { pace, repeats, iterations }: MultigridSolver,
    digits: number,
  ): boolean {
    const isRepeated = repeats > 3;
    if ((pace < SLOW_PACE && !isRepeated) || this.affordable > MOST_AFFORDABLE) return false;
    const { matrix, directSolver: direct } = this;
    const forEachDigit = isRepeated
      ? substitutionCost(direct) / digits
      : eliminationCost(matrix, direct, 'largeSteps');
    return (
      forEachDigit < cycleCost(matrix) * pace &&
      factorisationCost(direct, 'cholesky') < 2 * cycleCost(matrix) * iterations &&
      fitsInMemory(direct.bytes(this.firstKind))
    );
  }

  /** Books an iterative solve. */
  private count(result: LinearResult, tolerance: number): LinearResult {
    const { tally } = this;
    tally.digits += digitsOf(tolerance);
    tally.iterations += result.iterations;
    if (++tally.solves % LONG_RUN === 0) this.reconsider(tally.iterations / tally.digits);
    return result;
  }

  /** Turns to elimination, if that serves a long run better than iterations at this pace. */
  private reconsider(pace: number): void {
    const { matrix } = this;
    if (this.options.choice === 'iterative' || this.firstKind !== 'cholesky') return;
    if (matrix.size < FEWEST_UNKNOWNS_TO_ITERATE || matrix.size > MOST_UNKNOWNS_TO_RECONSIDER)
      return;
    if (this.affordable > MOST_AFFORDABLE) return;
    if (eliminationCost(matrix, this.directSolver, 'smallSteps') >= cycleCost(matrix) * pace)
      return;
    for (const method of [this.multigrid, this.incomplete]) method?.dispose();
    this.multigrid = this.incomplete = undefined;
    [this.triesMultigrid, this.iterationBudget] = [false, 0];
  }

  private solveIteratively(b: Float64Array, x: Float64Array, tolerance: number): LinearResult {
    const incomplete = (this.incomplete ??= new IncompleteFactorization(this.matrix));
    const isDefinite = this.firstKind === 'cholesky';
    const method = isDefinite ? 'CG' : 'GMRES';
    this.incompleteIsCurrent ||= incomplete.factorize();
    if (!this.incompleteIsCurrent) return { converged: false, iterations: 0, method };
    const limits = {
      tolerance,
      maximumIterations: Math.min(this.iterationBudget, MOST_ITERATIONS),
    };
    return {
      ...this.iterate(isDefinite, (r, z) => incomplete.solve(r, z), limits, [b, x]),
      method,
    };
  }

  /** Old factors precondition the new matrix until that has cost about as much as renewing them. */
  private solveWithOldFactors(
    b: Float64Array,
    x: Float64Array,
    tolerance: number,
  ): LinearResult | undefined {
    const { direct, kind } = this;
    if (!direct || !kind || this.report) return undefined;
    const affordable =
      factorisationCost(direct, kind) / oldIterationCost(this.matrix, direct, kind);
    const digits = -Math.log10(tolerance);
    if (affordable < 3 || digits / this.staleRate > affordable) return undefined;
    if (this.staleIterations > 2 * affordable || !this.staleTries.isDue()) return undefined;
    const limits = { tolerance, maximumIterations: Math.ceil(affordable) };
    const result = this.iterate(kind === 'cholesky', (r, z) => direct.precondition(r, z), limits, [
      b,
      x,
    ]);
    this.staleIterations += result.iterations - 1;
    this.staleRate = digits / result.iterations;
    this.staleTries.record(result.converged);
    return result.converged
      ? { ...result, method: `old ${METHOD_NAMES[kind]} factors` }
      : undefined;
  }

  private factorize(): FactorReport {
    this.kind = this.firstKind;
    this.report = this.directSolver.factorize(this.kind);
    if (!this.report.succeeded) this.report = this.directSolver.factorize((this.kind = 'ldlt'));
    this.staleIterations = 0;
    this.staleRate = Infinity;
    return this.report;
  }

  private solveDirectly(b: Float64Array, x: Float64Array, tolerance: number): LinearResult {
    if (!this.report) this.factorize();
    const { directSolver: direct, kind = this.firstKind } = this;
    const method = METHOD_NAMES[kind];
    if (kind === 'cholesky') {
      direct.solve(b, x);
      return { converged: true, iterations: 1, method };
    }
    // Pivoting within panels is not always stable, so the residual is checked and refined.
    const limits = { tolerance: Math.min(tolerance, 1e-8), maximumIterations: MOST_REFINEMENTS };
    return { ...this.iterate(false, (r, z) => direct.solve(r, z), limits, [b, x]), method };
  }
}
