// Dense kernels on column-major blocks. "Packed" data lies in strips of four rows: a strip holds
// its four numbers of column 0, then of column 1, and so on. Strides are in bytes.
import { range } from '../vector.ts';
import { type FunctionBuilder, lazyKernels, type Local } from '../wasm/builder.ts';
import { at, type Code, f64, f64x2, i32, int } from '../wasm/instructions.ts';
import { SMALLEST_POSITIVE } from './pivot-block.ts';

/** Rows updated in one sweep, so that their packed strips stay in the cache. */
const ROW_BLOCK = 192;

/** A 4×4 tile in registers: for each column, its upper and lower pair of rows. */
type Tile = Local[][];

const newTile = (f: FunctionBuilder, value: (column: number, half: number) => Code): Tile =>
  range(4).map((column) => range(2).map((half) => f.vector(value(column, half))));

/** tile −= A·Bᵀ for two packed strips, over their first `depth` columns. */
function subtractStrips(f: FunctionBuilder, tile: Tile, a: Code, b: Code, depth: Code): void {
  const [left, right] = [f.int(a), f.int(b)];
  const end = f.int(at(left, depth, 32));
  f.while(i32.ltUnsigned(left, end), () => {
    const halves = range(2).map((half) => f.vector(f64x2.load(left, 16 * half)));
    tile.forEach((sums, column) => {
      const factor = f.vector(f64x2.loadSplat(right, 8 * column));
      sums.forEach((sum, half) => f.set(sum, f64x2.subtractProduct(sum, halves[half], factor)));
    });
    f.advance(left, 32);
    f.advance(right, 32);
  });
}

/** Stores four rows of a column, or only the first `rows` of them. */
function storeRows(f: FunctionBuilder, address: Code, halves: Code[], rows: Code): void {
  halves.forEach((value, half) =>
    f.if(
      i32.ge(rows, 2 * half + 2),
      () => f.emit(f64x2.store(address, value, 16 * half)),
      () =>
        f.if(i32.ge(rows, 2 * half + 1), () =>
          f.emit(f64.store(address, f64x2.lane(value, 0), 16 * half)),
        ),
    ),
  );
}

/** Packs rows `[first, last)` of a block, taking its columns in the given order. */
function pack(f: FunctionBuilder): void {
  const p = f.parameters('packed', 'strip', 'block', 'stride', 'first', 'last', 'width', 'order');
  f.for(0, p.width, 1, (column) => {
    const source = f.int(at(p.block, i32.load(at(p.order, column, 4)), p.stride));
    const target = f.int(at(at(p.packed, column, 32), p.first, p.strip));
    f.for(p.first, p.last, 4, (row) => {
      for (const offset of [0, 16]) {
        f.emit(f64x2.store(target, f64x2.load(at(source, row, 8), offset), offset));
      }
      f.advance(target, i32.mul(p.strip, 4));
    });
  });
}

function unpack(f: FunctionBuilder): void {
  const p = f.parameters('packed', 'strip', 'block', 'stride', 'first', 'last', 'width');
  f.for(0, p.width, 1, (column) => {
    const source = f.int(at(at(p.packed, column, 32), p.first, p.strip));
    const target = f.int(at(p.block, column, p.stride));
    f.for(p.first, p.last, 4, (row) => {
      const halves = [f64x2.load(source), f64x2.load(source, 16)];
      storeRows(f, f.int(at(target, row, 8)), halves, f.int(i32.sub(p.last, row)));
      f.advance(source, i32.mul(p.strip, 4));
    });
  });
}

/** Cholesky's factor of a diagonal block, with reciprocals on its diagonal. Sets `failure` if there is none. */
function cholesky(f: FunctionBuilder): void {
  const p = f.parameters('block', 'stride', 'width', 'failure');
  f.for(0, p.width, 1, (c) => {
    const own = f.int(at(p.block, c, p.stride));
    f.for(c, p.width, 4, (row) => {
      const target = f.int(at(own, row, 8));
      const sums = range(2).map((half) => f.vector(f64x2.load(target, 16 * half)));
      const earlier = f.int(p.block);
      f.for(0, c, 1, () => {
        const factor = f.vector(f64x2.loadSplat(at(earlier, c, 8)));
        sums.forEach((sum, half) =>
          f.set(
            sum,
            f64x2.subtractProduct(sum, f64x2.load(at(earlier, row, 8), 16 * half), factor),
          ),
        );
        f.advance(earlier, p.stride);
      });
      storeRows(f, target, sums, f.int(i32.sub(p.width, row)));
    });
    const pivot = f.double(f64.load(at(own, c, 8)));
    f.if(i32.not(f64.lt(f64.constant(SMALLEST_POSITIVE), pivot)), () =>
      f.emit(i32.store(p.failure, int(1))),
    );
    const reciprocal = f.double(f64.div(f64.constant(1), f64.sqrt(pivot)));
    f.emit(f64.store(at(own, c, 8), reciprocal));
    f.for(i32.add(c, 1), p.width, 1, (row) =>
      f.emit(f64.store(at(own, row, 8), f64.mul(f64.load(at(own, row, 8)), reciprocal))),
    );
  });
}

/** X ← X·T⁻ᵀ, for a packed lower triangle T that holds the reciprocals of its diagonal. */
function solveTriangle(f: FunctionBuilder): void {
  const p = f.parameters('packed', 'strip', 'first', 'last', 'width', 'triangle');
  f.for(p.first, p.last, 4, (row) => {
    const strip = f.int(at(p.packed, row, p.strip));
    f.for(0, p.width, 4, (column) => {
      const x = f.int(at(strip, column, 32));
      const triangleStrip = f.int(at(p.triangle, column, p.strip));
      const tile = newTile(f, (c, half) => f64x2.load(x, 32 * c + 16 * half));
      subtractStrips(f, tile, strip, triangleStrip, column);
      const corner = f.int(at(triangleStrip, column, 32));
      tile.forEach((sums, c) =>
        sums.forEach((sum, half) => {
          const entry = (l: number): Code => f64x2.loadSplat(corner, 32 * l + 8 * c);
          for (const l of range(c)) f.set(sum, f64x2.subtractProduct(sum, tile[l][half], entry(l)));
          f.set(sum, f64x2.mul(sum, entry(c)));
          f.emit(f64x2.store(x, sum, 32 * c + 16 * half));
        }),
      );
    });
  });
}

/** target = source·T for a tridiagonal T, given as (above, diagonal, below) for each column. */
function multiplyTridiagonal(f: FunctionBuilder): void {
  const p = f.parameters('target', 'strip', 'first', 'last', 'width', 'source', 'bands');
  f.for(p.first, p.last, 4, (row) => {
    const [source, target] = [p.source, p.target].map((base) => f.int(at(base, row, p.strip)));
    f.for(0, p.width, 1, (column) => {
      const neighbours = [
        i32.max(i32.sub(column, 1), 0),
        column,
        i32.min(i32.add(column, 1), i32.sub(p.width, 1)),
      ].map((index) => f.int(at(source, index, 32)));
      const bands = f.int(at(p.bands, column, 24));
      for (const offset of [0, 16]) {
        const value = f64x2.dot(
          neighbours.map((x, k) => [f64x2.load(x, offset), f64x2.loadSplat(bands, 8 * k)]),
        );
        f.emit(f64x2.store(at(target, column, 32), value, offset));
      }
    });
  });
}

/** C −= A·Bᵀ for packed A and B, in every `step`th tile column; with `lower`, below the diagonal only. */
function update(f: FunctionBuilder): void {
  // prettier-ignore
  const p = f.parameters('c', 'stride', 'rows', 'columns', 'a', 'b', 'strip', 'width', 'lower', 'first', 'step');
  f.for(0, p.rows, ROW_BLOCK, (top) => {
    const bottom = f.int(i32.min(i32.add(top, ROW_BLOCK), p.rows));
    f.for(i32.mul(p.first, 4), p.columns, i32.mul(p.step, 4), (column) => {
      const columnsLeft = f.int(i32.sub(p.columns, column));
      f.for(i32.max(top, i32.mul(column, p.lower)), bottom, 4, (row) => {
        const tile = newTile(f, () => f64x2.constant(0));
        subtractStrips(f, tile, at(p.a, row, p.strip), at(p.b, column, p.strip), p.width);
        const target = f.int(at(at(p.c, column, p.stride), row, 8));
        const rowsLeft = f.int(i32.sub(p.rows, row));
        const updated = (sums: Local[]): Code[] =>
          sums.map((sum, half) => f64x2.add(f64x2.load(target, 16 * half), sum));
        f.if(
          i32.and(i32.ge(rowsLeft, 4), i32.ge(columnsLeft, 4)),
          () =>
            tile.forEach((sums) => {
              updated(sums).forEach((value, half) => f.emit(f64x2.store(target, value, 16 * half)));
              f.advance(target, p.stride);
            }),
          () =>
            tile.forEach((sums, c) => {
              f.if(i32.lt(c, columnsLeft), () => storeRows(f, target, updated(sums), rowsLeft));
              f.advance(target, p.stride);
            }),
        );
      });
    });
  });
}

/** Zeroes every `step`th column from `first` on, from its diagonal down. */
function clearLower(f: FunctionBuilder): void {
  const p = f.parameters('block', 'rows', 'columns', 'first', 'step');
  f.for(p.first, p.columns, p.step, (column) => {
    const base = f.int(at(p.block, i32.mul(column, p.rows), 8));
    f.emit(f64.store(at(base, column, 8), f64.constant(0)));
    const firstPair = i32.add(column, i32.and(i32.sub(p.rows, column), 1));
    f.for(firstPair, p.rows, 2, (row) => f.emit(f64x2.store(at(base, row, 8), f64x2.constant(0))));
  });
}

/** Adds every `step`th column of a child's update matrix to the parent's panel and update matrix. */
function extendAdd(f: FunctionBuilder): void {
  // prettier-ignore
  const p = f.parameters('child', 'childSize', 'rowInParent', 'panel', 'size', 'pivots', 'update', 'first', 'step');
  const rest = f.int(i32.sub(p.size, p.pivots));
  f.for(p.first, p.childSize, p.step, (column) => {
    const to = f.int(i32.load(at(p.rowInParent, column, 4)));
    const inPanel = at(p.panel, i32.mul(to, p.size), 8);
    const inUpdate = at(p.update, i32.sub(i32.mul(i32.sub(to, p.pivots), rest), p.pivots), 8);
    const base = f.int(i32.select(inPanel, inUpdate, i32.lt(to, p.pivots)));
    const source = f.int(at(p.child, i32.mul(column, p.childSize), 8));
    f.for(column, p.childSize, 1, (row) => {
      const target = f.int(at(base, i32.load(at(p.rowInParent, row, 4)), 8));
      f.emit(f64.store(target, f64.add(f64.load(target), f64.load(at(source, row, 8)))));
    });
  });
}

export const panelKernels = lazyKernels(() => ({
  pack,
  unpack,
  cholesky,
  solveTriangle,
  multiplyTridiagonal,
  update,
  clearLower,
  extendAdd,
}));
