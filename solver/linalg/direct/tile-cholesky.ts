/**
 * Cholesky's method for a small matrix that is factorised thousands of times. The factor consists of
 * 6 × 6 tiles, and every product of two is listed beforehand, so one kernel does all the work.
 */
import { findInList, type Lists } from '../graph.ts';
import type { SparseMatrix } from '../sparse-matrix.ts';
import { range } from '../vector.ts';
import { type FunctionBuilder, lazyKernels, type Local } from '../wasm/builder.ts';
import { Arena, withArena } from '../wasm/heap.ts';
import { at, type Code, f64, f64x2, i32 } from '../wasm/instructions.ts';
import { analyse, type Analysis } from './analysis.ts';
import { DirectSolver } from './direct-solver.ts';

export interface Cholesky {
  /** False if the matrix is not positive definite. */
  factorize(): boolean;
  solve(rightSide: Float64Array, solution: Float64Array): void;
  dispose(): void;
}

const SIDE = 6;
const TILE_BYTES = 8 * SIDE * SIDE;
/** Beyond this many multiplications, the multifrontal solver's dense panels and threads are faster. */
const MOST_WORK = 8e7;
const [COLUMNS, PAIRS] = [range(SIDE), range(SIDE / 2)];

/** Tiles are stored by columns. A diagonal one holds the inverses of its pivots. */
const offset = (row: number, column: number): number => 8 * (SIDE * column + row);
const loadColumn = (f: FunctionBuilder, tile: Code, column: number): Local[] =>
  PAIRS.map((pair) => f.vector(f64x2.load(tile, offset(2 * pair, column))));

function storeColumn(f: FunctionBuilder, tile: Code, column: number, values: Code[]): void {
  values.forEach((value, pair) => f.emit(f64x2.store(tile, value, offset(2 * pair, column))));
}

function subtract(f: FunctionBuilder, sums: Local[], column: Code[], factor: Code): void {
  const own = f.vector(factor);
  sums.forEach((sum, pair) => f.set(sum, f64x2.subtractProduct(sum, column[pair], own)));
}

/** tile −= Σ A Bᵀ, in two halves, since a half just fits into the registers. */
function emitUpdate(f: FunctionBuilder, tile: Code, bounds: Code, products: Code): void {
  for (const half of [COLUMNS.slice(0, 3), COLUMNS.slice(3)]) {
    const sums = half.map((column) => loadColumn(f, tile, column));
    f.for(i32.load(bounds), i32.load(bounds, 4), 1, (product) => {
      const [a, b] = [0, 4].map((side) => f.int(i32.load(at(products, product, 8), side)));
      f.for(a, i32.add(a, TILE_BYTES), 8 * SIDE, (source) => {
        const column = loadColumn(f, source, 0);
        half.forEach((row, k) => subtract(f, sums[k], column, f64x2.loadSplat(b, 8 * row)));
        f.advance(b, 8 * SIDE);
      });
    });
    half.forEach((column, k) => storeColumn(f, tile, column, sums[k]));
  }
}

/** tile ← tile L⁻ᵀ, where L is the diagonal tile; that is itself, if none is given. */
function emitDivision(f: FunctionBuilder, tile: Code, diagonal?: Code): void {
  for (const c of COLUMNS) {
    const sums = loadColumn(f, tile, c);
    for (const k of range(c))
      subtract(f, sums, loadColumn(f, tile, k), f64x2.loadSplat(diagonal ?? tile, offset(c, k)));
    const inverse = f.vector(
      diagonal
        ? f64x2.loadSplat(diagonal, offset(c, c))
        : f64x2.div(f64x2.constant(1), f64x2.sqrt(f64x2.splat(f64x2.lane(sums[c >> 1], c & 1)))),
    );
    storeColumn(
      f,
      tile,
      c,
      sums.map((sum) => f64x2.mul(sum, inverse)),
    );
    if (!diagonal) f.emit(f64.store(tile, f64x2.lane(inverse, 0), offset(c, c)));
  }
}

function emitTriangle(f: FunctionBuilder, diagonal: Code, x: Code, isTransposed: boolean): void {
  const solved: [number, Code][] = [];
  for (const i of isTransposed ? COLUMNS.toReversed() : COLUMNS) {
    const rest = solved.reduce(
      (sum, [j, value]) =>
        f64.sub(sum, f64.mul(value, f64.load(diagonal, offset(Math.max(i, j), Math.min(i, j))))),
      f64.load(x, 8 * i),
    );
    const value = f.double(f64.mul(rest, f64.load(diagonal, offset(i, i))));
    f.emit(f64.store(x, value, 8 * i));
    solved.push([i, value]);
  }
}

/** A column's part of the vector, its diagonal tile, and a loop over its other tiles. */
interface ColumnCode {
  own: Code;
  diagonal: Code;
  below: (visit: (tile: Code, x: Code) => void) => void;
}

const kernels = lazyKernels(() => ({
  factorize(f) {
    const p = f.parameters('count', 'start', 'tiles', 'bounds', 'products', 'copies', 'copyCount');
    f.for(0, p.copyCount, 1, (k) => {
      const copy = f.int(at(p.copies, k, 8));
      f.emit(f64.store(i32.load(copy, 4), f64.load(i32.load(copy))));
    });
    f.for(0, p.count, 1, (column) => {
      const first = f.int(i32.load(at(p.start, column, 4)));
      const diagonal = f.int(at(p.tiles, first, TILE_BYTES));
      f.for(first, i32.load(at(p.start, column, 4), 4), 1, (k) => {
        const tile = f.int(at(p.tiles, k, TILE_BYTES));
        emitUpdate(f, tile, f.int(at(p.bounds, k, 4)), p.products);
        f.if(
          i32.eq(k, first),
          () => emitDivision(f, tile),
          () => emitDivision(f, tile, diagonal),
        );
      });
    });
  },
  solve(f) {
    const p = f.parameters('count', 'start', 'tiles', 'rows', 'x');
    const parts = (column: Code): ColumnCode => {
      const first = f.int(i32.load(at(p.start, column, 4)));
      return {
        own: f.int(at(p.x, column, 8 * SIDE)),
        diagonal: f.int(at(p.tiles, first, TILE_BYTES)),
        below: (visit) =>
          f.for(i32.add(first, 1), i32.load(at(p.start, column, 4), 4), 1, (k) =>
            visit(
              f.int(at(p.tiles, k, TILE_BYTES)),
              f.int(at(p.x, i32.load(at(p.rows, k, 4)), 8 * SIDE)),
            ),
          ),
      };
    };
    f.for(0, p.count, 1, (column) => {
      const { own, diagonal, below } = parts(column);
      emitTriangle(f, diagonal, own, false);
      below((tile, x) => {
        const sums = loadColumn(f, x, 0);
        for (const c of COLUMNS)
          subtract(f, sums, loadColumn(f, tile, c), f64x2.loadSplat(own, 8 * c));
        storeColumn(f, x, 0, sums);
      });
    });
    f.forDown(0, p.count, (column) => {
      const { own, diagonal, below } = parts(column);
      const sums = COLUMNS.map(() => f.vector(f64x2.constant(0)));
      below((tile, x) => {
        const known = loadColumn(f, x, 0);
        for (const c of COLUMNS)
          loadColumn(f, tile, c).forEach((entries, pair) =>
            f.set(sums[c], f64x2.addProduct(sums[c], entries, known[pair])),
          );
      });
      sums.forEach((sum, c) =>
        f.emit(f64.store(own, f64.sub(f64.load(own, 8 * c), f64x2.sum(sum)), 8 * c)),
      );
      emitTriangle(f, diagonal, own, true);
    });
  },
}));

/** The rows of the factor's tiles in each column, from the diagonal down. */
function factorPattern(
  { pattern }: SparseMatrix,
  tileOf: (node: number) => number,
  count: number,
): Lists {
  const columns = range(count).map(() => new Set<number>());
  for (let node = 0; node + 1 < pattern.start.length; node++)
    for (let k = pattern.start[node]; k < pattern.start[node + 1]; k++)
      if (tileOf(pattern.items[k]) >= tileOf(node))
        columns[tileOf(node)].add(tileOf(pattern.items[k]));
  const start = new Int32Array(count + 1);
  const items = columns.flatMap((own, column) => {
    const rows = [...own].sort((a, b) => a - b);
    for (const row of rows.slice(1)) columns[rows[1]].add(row);
    start[column + 1] = start[column] + rows.length;
    return rows;
  });
  return { start, items: Int32Array.from(items) };
}

/** For each tile, the addresses of the pairs of tiles whose products it loses. */
function listProducts(arena: Arena, factor: Lists, tiles: Float64Array): [Int32Array, Int32Array] {
  const { start, items } = factor;
  const forEach = (visit: (target: number, a: number, b: number) => void): void => {
    for (let column = 0; column + 1 < start.length; column++)
      for (let b = start[column] + 1; b < start[column + 1]; b++)
        for (let a = b, target = start[items[b]]; a < start[column + 1]; a++) {
          while (items[target] < items[a]) target++;
          visit(target, a, b);
        }
  };
  const bounds = arena.int32(items.length + 1);
  forEach((target) => bounds[target + 1]++);
  for (let k = 0; k < items.length; k++) bounds[k + 1] += bounds[k];
  const [products, next, base] = [
    arena.int32(2 * bounds[items.length]),
    bounds.slice(),
    tiles.byteOffset,
  ];
  forEach((target, a, b) => {
    products[2 * next[target]] = base + TILE_BYTES * a;
    products[2 * next[target]++ + 1] = base + TILE_BYTES * b;
  });
  return [bounds, products];
}

/** A tile takes whole nodes of one front. What is left of it is filled up from the identity. */
function slotsOf({ order, firstPivot }: Analysis, blockSize: number): Int32Array {
  const used = blockSize * Math.floor(SIDE / blockSize);
  const slotOf = new Int32Array(order.length);
  for (let front = 0, tile = 0; front + 1 < firstPivot.length; front++) {
    const own = order.subarray(firstPivot[front], firstPivot[front + 1]);
    own.forEach(
      (unknown, k) => (slotOf[unknown] = SIDE * (tile + Math.floor(k / used)) + (k % used)),
    );
    tile += Math.ceil(own.length / used);
  }
  return slotOf;
}

function tileCholesky(matrix: SparseMatrix, slotOf: Int32Array): Cholesky {
  const { size, blockSize: b, pattern, values } = matrix;
  const arena = new Arena();
  const count = 1 + Math.floor(slotOf.reduce((most, slot) => Math.max(most, slot)) / SIDE);
  const factor = factorPattern(matrix, (node) => Math.floor(slotOf[b * node] / SIDE), count);
  const tiles = arena.float64(SIDE * SIDE * factor.items.length);
  const [x, one] = [arena.float64(SIDE * count), arena.copyFloat64([1])];
  const entryOf = (row: number, column: number): number =>
    SIDE * (SIDE * findInList(factor, (column / SIDE) | 0, (row / SIDE) | 0) + (column % SIDE)) +
    (row % SIDE);
  const pivots = Int32Array.from(x, (_, slot) => entryOf(slot, slot));
  const list = Array.from(pivots).flatMap((entry) => [
    one.byteOffset,
    tiles.byteOffset + 8 * entry,
  ]);
  for (let node = 0; b * node < size; node++)
    for (let k = pattern.start[node]; k < pattern.start[node + 1]; k++)
      for (let entry = 0; entry < b * b; entry++) {
        const row = slotOf[b * node + ((entry / b) | 0)];
        const column = slotOf[b * pattern.items[k] + (entry % b)];
        if (row >= column)
          list.push(
            values.byteOffset + 8 * (k * b * b + entry),
            tiles.byteOffset + 8 * entryOf(row, column),
          );
      }
  const [start, rows, copies] = [factor.start, factor.items, list].map(
    (own) => arena.copyInt32(own).byteOffset,
  );
  const [bounds, products] = listProducts(arena, factor, tiles).map((own) => own.byteOffset);
  const copyCount = list.length / 2;
  return {
    factorize() {
      tiles.fill(0);
      kernels().factorize(count, start, tiles.byteOffset, bounds, products, copies, copyCount);
      for (let k = 0; k < pivots.length; k++) if (!(tiles[pivots[k]] < Infinity)) return false;
      return true;
    },
    solve(rightSide, solution) {
      for (let k = 0; k < size; k++) x[slotOf[k]] = rightSide[k];
      kernels().solve(count, start, tiles.byteOffset, rows, x.byteOffset);
      for (let k = 0; k < size; k++) solution[k] = x[slotOf[k]];
      x.fill(0);
    },
    dispose: () => arena.dispose(),
  };
}

/** Tiles for a small matrix, and fronts for a large one. */
export function repeatedCholesky(matrix: SparseMatrix, coordinates?: Float64Array): Cholesky {
  const slotOf = withArena((arena) => {
    const analysis = analyse(arena, matrix, coordinates);
    return analysis.work < MOST_WORK && matrix.blockSize <= SIDE
      ? slotsOf(analysis, matrix.blockSize)
      : undefined;
  });
  if (slotOf) return tileCholesky(matrix, slotOf);
  const direct = new DirectSolver(matrix, coordinates);
  return {
    factorize: () => direct.factorize('cholesky').succeeded,
    solve: (rightSide, solution) => direct.solve(rightSide, solution),
    dispose: () => direct.dispose(),
  };
}
