/** Smoothed aggregation (Vaněk, Mandel and Brezina 1996), as a preconditioner for CG. */
import { invertLists, type Lists } from '../graph.ts';
import { entryIndex, type SparseMatrix } from '../sparse-matrix.ts';
import { range } from '../vector.ts';
import { Arena, withArena } from '../wasm/heap.ts';
import { threadsFor } from '../wasm/team.ts';
import {
  aggregate,
  fitModes,
  modeCount,
  productPattern,
  rigidModes,
  transposedPattern,
} from './aggregation.ts';
import { CoarsestSolver } from './coarsest.ts';
import { product, runProducts } from './cycle.ts';
import {
  multiplyInto,
  narrow,
  rowCountOf,
  scale,
  type SingleMatrix,
  singleMatrix,
  transposeInto,
} from './single-matrix.ts';
import { largestEigenvalue } from './spectrum.ts';
import { singleVectorKernels } from './vector-kernels.ts';

/** Every level's matrix is scaled to a unit diagonal, so that Jacobi's method needs no division. */
interface Level {
  readonly matrix: SingleMatrix;
  readonly scaling: Float64Array;
  readonly rightSide: Float32Array;
  readonly x: Float32Array;
  readonly work: Float32Array;
}

/** The way from a level to the next. */
interface Coarsening {
  readonly members: Lists;
  readonly tentative: SingleMatrix;
  readonly prolongator: SingleMatrix;
  readonly restrictor: SingleMatrix;
  readonly places: Int32Array;
  /** Of matrix · prolongator. */
  readonly mixedPattern: Lists;
  /** α, β and γ of the three smoothing products. */
  readonly factors: readonly Float32Array[];
}

const COARSEST_UNKNOWNS = 200;
/** Chebyshev's smoother damps the eigenvalues between these multiples of the estimated largest. */
const [LOWEST, HIGHEST] = [0.12, 1.12];

/** Whether an unknown is cut off from all others, as a support leaves it. */
function isDecoupled({ blockSize: b, pattern, values }: SparseMatrix, unknown: number): boolean {
  const [row, i] = [Math.floor(unknown / b), unknown % b];
  for (let k = pattern.start[row]; k < pattern.start[row + 1]; k++)
    for (let j = 0; j < b; j++)
      if (values[(k * b + i) * b + j] !== 0 && pattern.items[k] * b + j !== unknown) return false;
  return true;
}

export class Multigrid {
  private readonly arena = new Arena();
  private readonly size = this.arena.float64(1);
  private readonly matrix: SparseMatrix;
  private readonly levels: Level[] = [];
  private readonly coarsenings: Coarsening[] = [];
  private readonly coarsest: CoarsestSolver;
  private readonly ones: Float64Array;
  private readonly plain: Record<'product' | 'residual' | 'sum', Float32Array>;
  private readonly cycle: Int32Array;
  private readonly threads: number;

  /** Finds the aggregates and all patterns. The matrix has blocks of 1, 2 or 3. */
  constructor(matrix: SparseMatrix) {
    const { arena } = this;
    const { blockSize: b, pattern, size } = matrix;
    this.matrix = matrix;
    this.threads = threadsFor(matrix.values.length);
    try {
      const values = arena.float32(matrix.values.length);
      this.addLevel({ height: b, width: b, columnCount: size / b, pattern, values });
      while (this.levels[this.levels.length - 1].x.length > COARSEST_UNKNOWNS)
        this.coarsen(modeCount(b));
      this.coarsest = new CoarsestSolver(arena, this.levels[this.levels.length - 1].matrix);
      this.ones = arena.float64(Math.max(...this.levels.map(({ x }) => x.length))).fill(1);
      const factors = arena.float32(9);
      factors.set([0, 0, 1, 1, 0, -1, 1, 0, 1]);
      this.plain = { product: factors, residual: factors.subarray(3), sum: factors.subarray(6) };
      this.cycle = arena.copyInt32(this.productsFrom(0).flat());
    } catch (error) {
      arena.dispose();
      throw error;
    }
  }

  /**
   * Computes all levels from the matrix's present values. `places` has three numbers for each block
   * row. Returns false if the matrix shows that it is not positive definite.
   */
  build(places: Float64Array): boolean {
    const { matrix, levels } = this;
    const width = modeCount(matrix.blockSize);
    let modes = rigidModes(places, matrix.blockSize);
    const [{ scaling }] = levels;
    for (let unknown = 0; unknown < matrix.size; unknown++) {
      scaling[unknown] = 1 / Math.sqrt(matrix.values[entryIndex(matrix, unknown, unknown)]);
      if (!(scaling[unknown] < Infinity)) return false;
      if (isDecoupled(matrix, unknown)) modes.fill(0, unknown * width, (unknown + 1) * width);
    }
    narrow(levels[0].matrix, matrix, scaling);
    for (const [k, own] of this.coarsenings.entries()) {
      const factors = levels[k].scaling;
      for (let row = 0; row < factors.length; row++)
        for (let j = 0; j < width; j++) modes[row * width + j] /= factors[row];
      modes = fitModes(own.tentative, own.members, modes);
      if (!this.descend(levels[k], own, levels[k + 1])) return false;
    }
    return this.coarsest.invert();
  }

  /** x ≈ A⁻¹·rightSide, for the matrix of the last build. Both vectors belong to an arena. */
  solve(rightSide: Float64Array, x: Float64Array): void {
    const [{ scaling, rightSide: narrowed, x: found }] = this.levels;
    const kernels = singleVectorKernels();
    // Dividing by the size keeps single precision in range, whatever the units.
    const factors = [scaling.byteOffset, this.size.byteOffset];
    kernels.narrow(x.length, narrowed.byteOffset, rightSide.byteOffset, ...factors);
    runProducts(this.cycle, this.threads);
    kernels.widen(x.length, x.byteOffset, found.byteOffset, ...factors);
  }

  dispose(): void {
    this.arena.dispose();
  }

  private addLevel(matrix: SingleMatrix): void {
    const size = rowCountOf(matrix) * matrix.height;
    const [rightSide, x, work] = range(3).map(() => this.arena.float32(size));
    this.levels.push({ matrix, scaling: this.arena.float64(size), rightSide, x, work });
  }

  private coarsen(width: number): void {
    const { arena } = this;
    const { matrix } = this.levels[this.levels.length - 1];
    const [rows, { height }] = [rowCountOf(matrix), matrix];
    const grouped = aggregate(matrix.pattern);
    // Vertices without neighbours would never become fewer, so they are grouped as they come.
    const isStuck = grouped.count > 0.75 * rows;
    const groupOf = isStuck ? grouped.groupOf.map((_, row) => row >> 3) : grouped.groupOf;
    const count = isStuck ? ((rows - 1) >> 3) + 1 : grouped.count;
    const single = { start: new Int32Array(rows + 1).map((_, row) => row), items: groupOf };
    const shape = { height, width, columnCount: count };
    const prolongator = singleMatrix(arena, productPattern(matrix.pattern, single, count), shape);
    const { pattern, places } = transposedPattern(prolongator.pattern, count);
    const mixedPattern = productPattern(matrix.pattern, prolongator.pattern, count);
    this.coarsenings.push({
      members: invertLists(single, count),
      tentative: singleMatrix(arena, single, shape),
      prolongator,
      restrictor: singleMatrix(arena, pattern, { height: width, width: height, columnCount: rows }),
      places: arena.copyInt32(places),
      mixedPattern,
      factors: range(3).map(() => arena.float32(3)),
    });
    this.addLevel(
      singleMatrix(arena, productPattern(pattern, mixedPattern, count), {
        ...shape,
        height: width,
      }),
    );
  }

  /** Leaves the level's solution in its `x`. Two Chebyshev steps come before and after the coarse correction. */
  private productsFrom(k: number): number[][] {
    const { matrix, rightSide: b, x, work } = this.levels[k];
    const { plain } = this;
    if (k === this.coarsenings.length)
      return [product(x, plain.product, [b, b], this.coarsest.inverse, b)];
    const [{ prolongator, restrictor, factors }, next] = [this.coarsenings[k], this.levels[k + 1]];
    return [
      product(x, factors[0], [b, b], matrix, b),
      product(work, plain.residual, [b, b], matrix, x),
      product(next.rightSide, plain.product, [b, b], restrictor, work),
      ...this.productsFrom(k + 1),
      product(x, plain.sum, [x, b], prolongator, next.x),
      product(work, factors[1], [x, b], matrix, x),
      product(x, factors[2], [work, b], matrix, work),
    ];
  }

  /** P = (I − 4A/3λ)·T, and the next matrix PᵀAP. */
  private descend(level: Level, own: Coarsening, next: Level): boolean {
    const { tentative, prolongator, restrictor, factors } = own;
    const largest = largestEigenvalue(level.matrix);
    const [first, second] = [1, -1].map(
      (sign) => 2 / (largest * (HIGHEST + LOWEST + (sign * (HIGHEST - LOWEST)) / Math.SQRT2)),
    );
    factors[0].set([first + second, 0, -first * second]);
    factors[1].set([1, second, -second]);
    factors[2].set([1, first, -first]);

    // The multiple −3λ/4 of P serves as well, and needs only the diagonal blocks changed.
    multiplyInto(prolongator, level.matrix, tentative);
    const [area, { start, items }] = [tentative.height * tentative.width, prolongator.pattern];
    const weight = -0.75 * largest;
    for (let row = 0; row + 1 < start.length; row++) {
      const k = items.indexOf(tentative.pattern.items[row], start[row]);
      for (let n = 0; n < area; n++)
        prolongator.values[k * area + n] += weight * tentative.values[row * area + n];
    }
    transposeInto(restrictor, prolongator, own.places, this.ones);
    withArena((arena) => {
      const mixed = singleMatrix(arena, own.mixedPattern, prolongator);
      multiplyInto(mixed, level.matrix, prolongator);
      multiplyInto(next.matrix, restrictor, mixed);
    });

    const { height, pattern, values } = next.matrix;
    for (let unknown = 0; unknown < next.scaling.length; unknown++) {
      const row = Math.floor(unknown / height);
      const k =
        pattern.items.indexOf(row, pattern.start[row]) * height * height +
        (unknown % height) * (height + 1);
      // A mode that was dropped has left an empty row.
      if (values[k] === 0) values[k] = 1;
      if (!(values[k] > 0)) return false;
      next.scaling[unknown] = 1 / Math.sqrt(values[k]);
    }
    scale(next.matrix, next.scaling, next.scaling);
    scale(prolongator, this.ones, next.scaling);
    scale(restrictor, next.scaling, this.ones);
    return true;
  }
}
