/** The tangent-point energy of a curve or a surface, and its gradient, in one pass over the pairs. */
import { requireNonNegative, requireWithin } from '../../../errors.ts';
import { type ChunkJob, planChunks, runChunks } from '../../../linalg/wasm/chunks.ts';
import { Arena } from '../../../linalg/wasm/heap.ts';
import { threadsFor } from '../../../linalg/wasm/team.ts';
import { outputs } from '../../../run/outputs.ts';
import { BUFFER, COLUMN, pairKernel, type PairKind, PATCH, ROW, SUMS } from './pair-kernel.ts';

/** A double integral as Σᵢ outer[i] Σⱼ (inner[j] − removed[i](j)) f(i, j), without j = i. */
export interface PairRule {
  /** The node of each point. Those with an inner weight come first. */
  readonly nodes: Int32Array;
  readonly outer: Float64Array;
  readonly inner: Float64Array;
  readonly removed: readonly ReadonlyMap<number, number>[];
}

const PAIRS_IN_A_GROUP = 50_000;
const MOST_GROUPS = 16;

/** The energy is a barrier only where q is more than twice the dimension. */
export function checkRepulsion(rho: number, q: number, dimension: 1 | 2): void {
  requireNonNegative('rho', rho);
  if (requireWithin('q', q, 2, 32) <= 2 * dimension && rho > 0)
    outputs.warn(
      `With q = ${q} the tangent-point energy stays finite at a crossing, and may not prevent it. Use q > ${2 * dimension}.`,
    );
}

/** Where a point's first number lies in an array that holds `vectors` for each two points. */
const laneOf = (point: number, vectors: number): number => 2 * vectors * (point >> 1) + (point & 1);

export class TangentPoint {
  readonly rule: PairRule;
  /** For each point, the gradient by place and by direction, and its share of the energy. */
  readonly sums: Float64Array;
  private readonly q: number;
  private readonly arena = new Arena();
  private readonly rows: Float64Array;
  private readonly columns: Float64Array;
  private readonly buffers: Float64Array;
  private readonly job: ChunkJob;

  constructor(kind: PairKind, q: number, rule: PairRule) {
    const { arena } = this;
    const { outer, inner } = rule;
    const count = outer.length;
    const [rowCount, blockCount] = [inner.findLastIndex((own) => own > 0) + 1, (count + 1) >> 1];
    // A power of two divides evenly among the usual numbers of threads.
    const wanted = Math.max(1, (rowCount * count) / 2 / PAIRS_IN_A_GROUP);
    const groups = Math.min(MOST_GROUPS, 2 ** Math.round(Math.log2(wanted)));
    [this.rule, this.q] = [rule, q];
    this.sums = arena.float64(SUMS * count);
    this.rows = arena.float64(ROW * count);
    this.columns = arena.float64(2 * COLUMN * blockCount);
    this.buffers = arena.float64(2 * BUFFER * blockCount * groups);
    for (let point = 0; point < count; point++) {
      this.rows[ROW * point + 6] = outer[point];
      this.rows[ROW * point + 7] = inner[point];
      for (let group = 0; group < groups; group++) {
        const first = laneOf(2 * blockCount * group + point, BUFFER);
        this.buffers[first] = inner[point];
        this.buffers[first + 2] = outer[point];
      }
    }
    const arrays = [this.rows, this.sums, this.columns, this.buffers, ...this.nearPairs(rowCount)];
    this.job = {
      module: pairKernel(kind, q),
      plan: planChunks(arena, groups, 1),
      scratch: new Array<number>(Math.min(groups, threadsFor(5 * rowCount * count))).fill(0),
      parameters: [groups, rowCount, blockCount, ...arrays.map((array) => array.byteOffset)],
    };
  }

  /** `places` and `directions` hold three numbers for each node, `stride` numbers apart. */
  evaluate(places: Float64Array, directions: Float64Array, stride: number): number {
    const { rule, rows, columns, buffers, sums, q } = this;
    const count = rule.nodes.length;
    for (let point = 0; point < count; point++) {
      const [source, lane] = [stride * rule.nodes[point], laneOf(point, COLUMN)];
      for (let c = 0; c < 3; c++) {
        columns[lane + 2 * c] = rows[ROW * point + c] = places[source + c];
        columns[lane + 6 + 2 * c] = rows[ROW * point + 3 + c] = directions[source + c];
      }
    }
    sums.fill(0);
    runChunks(this.job);
    for (let first = 4; first < buffers.length; first += 2 * BUFFER * ((count + 1) >> 1))
      for (let point = 0; point < count; point++) {
        const lane = first + laneOf(point, BUFFER);
        for (let k = 0; k < SUMS; k++) {
          sums[SUMS * point + k] += buffers[lane + 2 * k];
          buffers[lane + 2 * k] = 0;
        }
      }
    let energy = 0;
    for (let k = SUMS - 1; k < sums.length; k += SUMS) energy += sums[k] /= q;
    return energy;
  }

  /** The inner integral at each node, as of the last evaluation. */
  density(nodeCount: number): Float64Array {
    const { nodes, outer } = this.rule;
    const density = new Float64Array(nodeCount);
    nodes.forEach((node, k) => (density[node] = this.sums[SUMS * k + SUMS - 1] / outer[k]));
    return density;
  }

  dispose(): void {
    this.arena.dispose();
  }

  /** The weights that the kernel puts in place of the usual ones while it works on a row. */
  private nearPairs(rowCount: number): (Int32Array | Float64Array)[] {
    const { outer, inner, removed } = this.rule;
    const later = Array.from(outer, (_, i) => [i]);
    removed.forEach((own, i) =>
      own.forEach((_, j) => {
        if (j > i) later[i].push(j);
        else if (j < i && !removed[j].has(i)) later[j].push(i);
      }),
    );
    const share = (i: number, j: number): number =>
      i === j || inner[j] === 0 ? 0 : Math.max(0, 1 - (removed[i].get(j) ?? 0) / inner[j]);
    const pairCount = later.reduce((count, own) => count + own.length, 0);
    const [bounds, targets] = [this.arena.int32(3 * rowCount), this.arena.int32(pairCount)];
    const patches = this.arena.float64(PATCH * pairCount);
    for (let i = 0, k = 0; i < rowCount; i++) {
      bounds.set([(i + 1) >> 1, k, k + later[i].length], 3 * i);
      for (const j of later[i]) {
        targets[k] = 8 * laneOf(j, BUFFER);
        const weights = [inner[j] * share(i, j), outer[j] * share(j, i), inner[j], outer[j]];
        patches.set(weights, PATCH * k++);
      }
    }
    return [bounds, targets, patches];
  }
}
