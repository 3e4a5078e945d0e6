import { range } from '../../linalg/vector.ts';
import type { FunctionBuilder, Local } from '../../linalg/wasm/builder.ts';
import { at, type Code, f64x2, i32, type Int } from '../../linalg/wasm/instructions.ts';
import { type ScratchPlan, VECTOR_BYTES } from './layout.ts';

/** A small system [A | B] in scratch memory, one in each SIMD lane, and the code that solves it. */
export class LaneSystem {
  private readonly f: FunctionBuilder;
  private readonly first: Local;
  private readonly size: number;
  private readonly columns: number;

  constructor(f: FunctionBuilder, scratch: Local, plan: ScratchPlan, size: number, sides: number) {
    this.f = f;
    this.size = size;
    this.columns = size + sides;
    this.first = f.int(i32.add(scratch, plan.reserve(size * this.columns)));
  }

  /** Stores an entry, counted row by row through [A | B]. */
  store(index: number, value: Code): void {
    this.f.emit(f64x2.store(this.first, value, VECTOR_BYTES * index));
  }

  /** An entry of A⁻¹B, once `solve` has run. */
  solution(row: number, side: number): Code {
    return f64x2.load(this.first, VECTOR_BYTES * (row * this.columns + this.size + side));
  }

  /** Gauss's elimination, with each lane's own row pivoting. */
  solve(): void {
    const { f, size, columns } = this;
    const rowAt = (index: Int): Local => f.int(at(this.first, index, VECTOR_BYTES * columns));
    const entry = (row: Local, column: Int): Code => at(row, column, VECTOR_BYTES);
    const load = (row: Local, column: Int): Code => f64x2.load(entry(row, column));
    const store = (row: Local, column: Int, value: Code): void =>
      f.emit(f64x2.store(entry(row, column), value));
    const subtract = (row: Local, pivot: Local, k: Local, firstColumn: Int): void => {
      const factor = f.vector(load(row, k));
      f.if(f64x2.anyTrue(f64x2.ne(factor, f64x2.constant(0))), () =>
        f.for(firstColumn, columns, 1, (j) =>
          store(row, j, f64x2.subtractProduct(load(row, j), factor, load(pivot, j))),
        ),
      );
    };

    f.for(0, size, 1, (k) => {
      const [pivot, next] = [rowAt(k), f.int(i32.add(k, 1))];
      f.for(next, size, 1, (i) => {
        const row = rowAt(i);
        const isLarger = f.vector(f64x2.lt(f64x2.abs(load(pivot, k)), f64x2.abs(load(row, k))));
        f.if(f64x2.anyTrue(isLarger), () =>
          f.for(k, columns, 1, (j) => {
            const pair = [f.vector(load(pivot, j)), f.vector(load(row, j))];
            for (const side of range(2))
              store([pivot, row][side], j, f64x2.select(pair[1 - side], pair[side], isLarger));
          }),
        );
      });
      const reciprocal = f.vector(f64x2.div(f64x2.constant(1), load(pivot, k)));
      f.for(next, columns, 1, (j) => store(pivot, j, f64x2.mul(load(pivot, j), reciprocal)));
      f.for(next, size, 1, (i) => subtract(rowAt(i), pivot, k, next));
    });
    f.forDown(1, size, (k) => {
      const pivot = rowAt(k);
      f.for(0, k, 1, (i) => subtract(rowAt(i), pivot, k, size));
    });
  }
}
