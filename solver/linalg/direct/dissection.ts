import { breadthFirst, type Lists } from '../graph.ts';
import { LEFT, OUTSIDE, RIGHT, SEPARATOR, SeparatorRefiner, splitCost } from './separator.ts';

/** Parts with at most this many unknowns become one dense front. */
const LEAF_WEIGHT = 20;
/** Smaller parts are cut along the axes alone, where there are coordinates. */
const SEARCH_FROM = 1500;
const REFINE_FROM = 48;

/** An elimination order in runs (the fronts), children before their parent. */
export interface Dissection {
  order: Int32Array;
  frontEnd: number[];
  parent: number[];
}

/** The value that would stand in the middle if the keys were sorted. Reorders them. */
function median(keys: Float64Array): number {
  const middle = keys.length >> 1;
  for (let low = 0, high = keys.length - 1; low < high;) {
    const pivot = keys[middle];
    let [i, j] = [low, high];
    while (i <= j) {
      while (keys[i] < pivot) i++;
      while (keys[j] > pivot) j--;
      if (i > j) break;
      const swapped = keys[i];
      keys[i++] = keys[j];
      keys[j--] = swapped;
    }
    if (j < middle) low = i;
    if (middle < i) high = j;
  }
  return keys[middle];
}

class Dissector {
  readonly result: Dissection;
  private readonly graph: Lists;
  private readonly weight: Int32Array;
  private readonly coordinates: Float64Array | undefined;
  private readonly refiner: SeparatorRefiner;
  private readonly side: Uint8Array;
  private readonly bestSide: Uint8Array;
  private readonly keys: Float64Array;
  private readonly sortedKeys: Float64Array;
  private readonly distance: Int32Array;
  private readonly queue: Int32Array;

  constructor(graph: Lists, weight: Int32Array, coordinates: Float64Array | undefined) {
    const count = weight.length;
    this.graph = graph;
    this.weight = weight;
    this.coordinates = coordinates;
    this.side = new Uint8Array(count);
    this.bestSide = new Uint8Array(count);
    this.keys = new Float64Array(count);
    this.sortedKeys = new Float64Array(count);
    this.distance = new Int32Array(count);
    this.queue = new Int32Array(count);
    this.refiner = new SeparatorRefiner(graph, weight, this.side);
    this.result = { order: weight.map((_, vertex) => vertex), frontEnd: [], parent: [] };
  }

  /** Orders `order[low..high)` and returns the fronts that still lack a parent. */
  dissect(low: number, high: number): number[] {
    const { order, frontEnd, parent } = this.result;
    const vertices = order.subarray(low, high);
    let total = 0;
    for (let k = 0; k < vertices.length; k++) total += this.weight[vertices[k]];
    let children: number[] = [];
    if (total > LEAF_WEIGHT && this.split(vertices)) {
      const [leftEnd, rightEnd] = this.sortBySide(vertices).map((end) => low + end);
      children = [...this.dissect(low, leftEnd), ...this.dissect(leftEnd, rightEnd)];
      if (rightEnd === high) return children;
    }
    for (const child of children) parent[child] = parent.length;
    frontEnd.push(high);
    return [parent.push(-1) - 1];
  }

  /** Tries several cuts and leaves the best in `side`. False where none separates anything. */
  private split(vertices: Int32Array): boolean {
    const { coordinates, keys, side, bestSide } = this;
    let best: number[] = [0, 0, 0, 0];
    const consider = (): void => {
      const weights = this.cutAtMedian(vertices);
      if (!weights) return;
      if (vertices.length >= SEARCH_FROM) this.refiner.refine(vertices, weights);
      if (splitCost(weights) >= splitCost(best)) return;
      best = weights;
      for (let k = 0; k < vertices.length; k++) bestSide[k] = side[vertices[k]];
    };
    for (let axis = 0; coordinates && axis < 3; axis++) {
      for (let k = 0; k < vertices.length; k++) keys[k] = coordinates[3 * vertices[k] + axis];
      consider();
    }
    if (vertices.length >= SEARCH_FROM || splitCost(best) === Infinity) {
      this.measureDistances(vertices, this.measureDistances(vertices, vertices[0]));
      consider();
    }
    const found = splitCost(best) < Infinity;
    for (let k = 0; k < vertices.length; k++) side[vertices[k]] = found ? bestSide[k] : OUTSIDE;
    if (found && vertices.length >= REFINE_FROM) this.refiner.refine(vertices, best);
    return found;
  }

  /** Sets the keys to the order of a breadth-first search, and returns the farthest vertex. */
  private measureDistances(vertices: Int32Array, root: number): number {
    const { distance, queue, keys } = this;
    for (let k = 0; k < vertices.length; k++) distance[vertices[k]] = -1;
    let end = breadthFirst(this.graph, root, distance, queue);
    const farthest = queue[end - 1];
    for (let k = 0; end < vertices.length; k++) {
      if (distance[vertices[k]] < 0)
        end = breadthFirst(this.graph, vertices[k], distance, queue, end);
    }
    for (let k = 0; k < end; k++) distance[queue[k]] = k;
    for (let k = 0; k < end; k++) keys[k] = distance[vertices[k]];
    return farthest;
  }

  /** Splits at the median key, and returns the weight of each side. */
  private cutAtMedian(vertices: Int32Array): number[] | undefined {
    const { keys, side, weight } = this;
    const { start, items } = this.graph;
    const count = vertices.length;
    const sorted = this.sortedKeys.subarray(0, count);
    sorted.set(keys.subarray(0, count));
    const middle = median(sorted);
    // Nodes of one grid plane differ by round-off, and must stay together.
    const threshold = middle - 1e-10 * Math.abs(middle);
    const weights = [0, 0, 0, 0];
    for (let k = 0; k < count; k++) {
      const vertex = vertices[k];
      weights[(side[vertex] = keys[k] < threshold ? LEFT : RIGHT)] += weight[vertex];
    }
    if (weights[LEFT] === 0) return undefined;
    for (let k = 0; k < count; k++) {
      const vertex = vertices[k];
      if (side[vertex] !== RIGHT) continue;
      for (let m = start[vertex]; m < start[vertex + 1]; m++) {
        if (side[items[m]] !== LEFT) continue;
        side[vertex] = SEPARATOR;
        weights[RIGHT] -= weight[vertex];
        weights[SEPARATOR] += weight[vertex];
        break;
      }
    }
    return weights;
  }

  /** Moves the left part first and the separator last, and returns where the parts end. */
  private sortBySide(vertices: Int32Array): number[] {
    const { queue, side } = this;
    let length = 0;
    const ends = [LEFT, RIGHT, SEPARATOR].map((wanted) => {
      for (let k = 0; k < vertices.length; k++) {
        if (side[vertices[k]] === wanted) queue[length++] = vertices[k];
      }
      return length;
    });
    for (let k = 0; k < length; k++) side[(vertices[k] = queue[k])] = OUTSIDE;
    return ends;
  }
}

/** Nested dissection by coordinates (three for each vertex, if known) and by graph distance. */
export function nestedDissection(
  graph: Lists,
  weight: Int32Array,
  coordinates?: Float64Array,
): Dissection {
  const dissector = new Dissector(graph, weight, coordinates);
  if (weight.length > 0) dissector.dissect(0, weight.length);
  return dissector.result;
}
