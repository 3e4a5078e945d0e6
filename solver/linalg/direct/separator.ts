import type { Lists } from '../graph.ts';

/** Where a vertex lies while its part of the graph is being split. */
export const [OUTSIDE, LEFT, RIGHT, SEPARATOR] = [0, 1, 2, 3];

const FRUITLESS_MOVES = 40;
const MAXIMUM_PASSES = 6;

/** A max-heap of vertices by gain. Entries that have gone stale are skipped by the caller. */
class GainQueue {
  private readonly keys: number[] = [];
  private static readonly VERTEX_RANGE = 2 ** 28;

  push(vertex: number, gain: number): void {
    const { keys } = this;
    const key = gain * GainQueue.VERTEX_RANGE + vertex;
    let place = keys.length;
    for (; place > 0 && keys[(place - 1) >> 1] < key; place = (place - 1) >> 1) {
      keys[place] = keys[(place - 1) >> 1];
    }
    keys[place] = key;
  }

  /** The vertex of highest gain, or −1. */
  pop(): number {
    const { keys } = this;
    const top = keys[0];
    const key = keys.pop();
    if (key === undefined) return -1;
    let place = 0;
    for (let child = 1; child < keys.length; place = child, child = 2 * child + 1) {
      if (child + 1 < keys.length && keys[child + 1] > keys[child]) child++;
      if (keys[child] <= key) break;
      keys[place] = keys[child];
    }
    if (keys.length > 0) keys[place] = key;
    return top - Math.floor(top / GainQueue.VERTEX_RANGE) * GainQueue.VERTEX_RANGE;
  }
}

/** Small separators and even halves are both wanted. `weights` is indexed by side. */
export function splitCost(weights: number[]): number {
  const [left, right] = [weights[LEFT], weights[RIGHT]];
  if (left === 0 || right === 0) return Infinity;
  return ((weights[SEPARATOR] + 0.01) * (left + right)) / Math.sqrt(left * right);
}

/** Thins vertex separators by Fiduccia–Mattheyses moves, towards each side in turn. */
export class SeparatorRefiner {
  private readonly graph: Lists;
  private readonly weight: Int32Array;
  private readonly side: Uint8Array;
  private readonly gain: Int32Array;

  constructor(graph: Lists, weight: Int32Array, side: Uint8Array) {
    this.graph = graph;
    this.weight = weight;
    this.side = side;
    this.gain = new Int32Array(weight.length);
  }

  refine(vertices: Int32Array, weights: number[]): void {
    let towards = weights[LEFT] < weights[RIGHT] ? LEFT : RIGHT;
    for (let pass = 0, failures = 0; pass < MAXIMUM_PASSES && failures < 2; pass++) {
      failures = this.pass(vertices, weights, towards) ? 0 : failures + 1;
      towards = LEFT + RIGHT - towards;
    }
  }

  private pass(vertices: Int32Array, weights: number[], towards: number): boolean {
    const { side, weight, gain } = this;
    const { start, items } = this.graph;
    const away = LEFT + RIGHT - towards;
    const queue = new GainQueue();
    const enqueue = (vertex: number): void => {
      gain[vertex] = weight[vertex];
      for (let k = start[vertex]; k < start[vertex + 1]; k++) {
        if (side[items[k]] === away) gain[vertex] -= weight[items[k]];
      }
      queue.push(vertex, gain[vertex]);
    };
    const shift = (vertex: number, to: number): void => {
      weights[side[vertex]] -= weight[vertex];
      weights[(side[vertex] = to)] += weight[vertex];
    };
    for (let k = 0; k < vertices.length; k++) {
      if (side[vertices[k]] === SEPARATOR) enqueue(vertices[k]);
    }

    const history: number[] = [];
    let [bestCost, bestLength] = [splitCost(weights), 0];
    const patience = Math.min(FRUITLESS_MOVES, vertices.length >> 4);
    for (let fruitless = 0, vertex; fruitless <= patience && (vertex = queue.pop()) >= 0;) {
      if (side[vertex] !== SEPARATOR) continue;
      history.push(vertex);
      shift(vertex, towards);
      for (let k = start[vertex]; k < start[vertex + 1]; k++) {
        const pulled = items[k];
        if (side[pulled] !== away) continue;
        history.push(pulled);
        shift(pulled, SEPARATOR);
        for (let m = start[pulled]; m < start[pulled + 1]; m++) {
          const other = items[m];
          if (side[other] !== SEPARATOR || other === pulled) continue;
          queue.push(other, (gain[other] += weight[pulled]));
        }
        enqueue(pulled);
      }
      const cost = splitCost(weights);
      if (cost < bestCost) [bestCost, bestLength, fruitless] = [cost, history.length, 0];
      else fruitless++;
    }
    for (const vertex of history.slice(bestLength).reverse()) {
      shift(vertex, side[vertex] === SEPARATOR ? away : SEPARATOR);
    }
    return bestLength > 0;
  }
}
