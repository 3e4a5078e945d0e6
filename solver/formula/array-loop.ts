/** Evaluates expressions for every item of some arrays, such as voxels, on all threads. */
import { range } from '../linalg/vector.ts';
import { compileModule, type FunctionBuilder, type Local } from '../linalg/wasm/builder.ts';
import { type ChunkPlan, planChunks, runChunks } from '../linalg/wasm/chunks.ts';
import { type Arena, withArena } from '../linalg/wasm/heap.ts';
import { at, type Code, f64, f64x2, i32 } from '../linalg/wasm/instructions.ts';
import { threadsFor } from '../linalg/wasm/team.ts';
import { emitExpressions } from './emit.ts';
import { reachable, type Scalar, variable } from './scalar.ts';

/** Where the loop is, as byte offsets into arrays of doubles. */
interface Position {
  readonly item: Local;
  readonly row: Local;
  readonly column: Local;
}

export type Write = readonly [target: Float64Array, value: Scalar];

/** Writes its values, and returns its sums over all items. They do not depend on the threads. */
export type LoopKernel = () => number[];

const ITEMS_IN_A_CHUNK = 2048;

/**
 * Items come in rows of an even length, of which the last may be cut short. All arrays must lie on
 * the heap, and outlive the kernels.
 */
export class ArrayLoop {
  private readonly count: number;
  private readonly rowLength: number;
  private readonly plan: ChunkPlan;
  private readonly sources = new Map<Scalar, (position: Position) => Code>();

  constructor(arena: Arena, count: number, rowLength = ITEMS_IN_A_CHUNK) {
    [this.count, this.rowLength] = [count, rowLength];
    const rows = Math.ceil(count / rowLength);
    this.plan = planChunks(arena, rows, Math.ceil(ITEMS_IN_A_CHUNK / rowLength));
  }

  /** The item's own entry of an array. */
  item({ byteOffset }: Float64Array): Scalar {
    return this.source(({ item }) => f64x2.load(item, byteOffset));
  }

  /** The entry for the item's row. */
  row({ byteOffset }: Float64Array): Scalar {
    return this.source(({ row }) => f64x2.loadSplat(row, byteOffset));
  }

  /** The entry for the item's place in its row. */
  column({ byteOffset }: Float64Array): Scalar {
    return this.source(({ column }) => f64x2.load(column, byteOffset));
  }

  /** Numbers that all items share, and that may change between calls. */
  shared({ byteOffset, length }: Float64Array): Scalar[] {
    return range(length).map((k) => this.source(() => f64x2.loadSplat(0, byteOffset + 8 * k)));
  }

  /** The row of a table that the item's entry of `labels` names. */
  lookUp(labels: Float64Array, table: Float64Array, width: number): Scalar[] {
    const rowOf = (item: Local, lane: number): Code =>
      i32.mul(i32.truncate(f64.load(item, labels.byteOffset + 8 * lane)), 8 * width);
    return range(width).map((k) =>
      this.source(({ item }) =>
        f64x2.gather(rowOf(item, 0), rowOf(item, 1), table.byteOffset + 8 * k),
      ),
    );
  }

  /** An item's inputs are all read before anything is written, so a kernel can work in place. */
  compile(writes: readonly Write[], sums: readonly Scalar[] = []): LoopKernel {
    const { plan } = this;
    const module = compileModule({ run: (f) => this.emitChunk(f, writes, sums) });
    const work = this.count * reachable([...writes.map(([, value]) => value), ...sums]).length;
    const scratch = range(threadsFor(work / 4)).fill(0);
    return () =>
      withArena((arena) => {
        const parts = arena.float64(plan.order.length * sums.length);
        runChunks({ module, plan, scratch, parameters: [parts.byteOffset] });
        const totals = sums.map(() => 0);
        for (let k = 0; k < parts.length; k++) totals[k % sums.length] += parts[k];
        return totals;
      });
  }

  private source(load: (position: Position) => Code): Scalar {
    const input = variable();
    this.sources.set(input, load);
    return input;
  }

  private emitChunk(f: FunctionBuilder, writes: readonly Write[], sums: readonly Scalar[]): void {
    const { start, end, parts } = f.parameters('start', 'end', 'scratch', 'parts');
    const [rowBytes, allBytes] = [8 * this.rowLength, 8 * this.count];
    const expressions = [...writes.map(([, value]) => value), ...sums];
    const totals = sums.map(() => f.vector(f64x2.constant(0)));
    f.for(i32.mul(start, 8), i32.mul(end, 8), 8, (row) => {
      const first = f.int(i32.mul(row, this.rowLength));
      f.for(0, i32.min(rowBytes, i32.sub(allBytes, first)), 16, (column) => {
        const item = f.int(i32.add(first, column));
        const known = new Map<Scalar, Code>();
        for (const node of reachable(expressions)) {
          const load = this.sources.get(node);
          if (load) known.set(node, f.vector(load({ item, row, column })));
        }
        // With an odd count, the last vector has a lane in the heap's spare room.
        const counted = (value: Code): Code =>
          this.count % 2
            ? i32.select(
                f64x2.pair(f64x2.lane(value, 0), f64.constant(0)),
                value,
                i32.eq(item, allBytes - 8),
              )
            : value;
        const receive = (k: number, value: Code): void => {
          const total = totals[k - writes.length];
          if (k < writes.length) f.emit(f64x2.store(item, value, writes[k][0].byteOffset));
          else f.set(total, f64x2.add(total, counted(value)));
        };
        emitExpressions(f, expressions, known, receive, true);
      });
    });
    const own = f.int(at(parts, i32.div(start, this.plan.chunkSize), 8 * sums.length));
    totals.forEach((total, k) => f.emit(f64.store(own, f64x2.sum(total), 8 * k)));
  }
}
