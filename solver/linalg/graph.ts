/** Lists of integers in one array: list `i` is `items[start[i]]` up to `items[start[i + 1]]`. */
export interface Lists {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

export const listAt = ({ start, items }: Lists, index: number): Int32Array =>
  items.subarray(start[index], start[index + 1]);

/** For each of `count` items, the lists that hold it, in rising order. */
export function invertLists({ start, items }: Lists, count: number): Lists {
  const inverted = { start: new Int32Array(count + 1), items: new Int32Array(items.length) };
  for (let k = 0; k < items.length; k++) inverted.start[items[k] + 1]++;
  for (let i = 0; i < count; i++) inverted.start[i + 1] += inverted.start[i];
  const next = inverted.start.slice();
  for (let list = 0; list + 1 < start.length; list++) {
    for (let k = start[list]; k < start[list + 1]; k++) inverted.items[next[items[k]]++] = list;
  }
  return inverted;
}

/** The graph that joins all vertices of each clique. Every vertex lists itself; lists are sorted. */
export function cliqueGraph(cliques: Lists, vertexCount: number): Lists {
  const cliquesAt = invertLists(cliques, vertexCount);
  const start = new Int32Array(vertexCount + 1);
  const seenBy = new Int32Array(vertexCount).fill(-1);
  let items = new Int32Array(4 * vertexCount);
  let length = 0;
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    if (length + vertexCount > items.length) {
      const larger = new Int32Array(2 * items.length);
      larger.set(items);
      items = larger;
    }
    seenBy[vertex] = items[length++] = vertex;
    for (let k = cliquesAt.start[vertex]; k < cliquesAt.start[vertex + 1]; k++) {
      const clique = cliquesAt.items[k];
      for (let m = cliques.start[clique]; m < cliques.start[clique + 1]; m++) {
        const other = cliques.items[m];
        if (seenBy[other] === vertex) continue;
        seenBy[other] = vertex;
        items[length++] = other;
      }
    }
    start[vertex + 1] = length;
  }
  // The graph is symmetric, so inverting it sorts its lists.
  return invertLists({ start, items: items.subarray(0, length) }, vertexCount);
}

/**
 * Breadth-first search from `root` through vertices whose `distance` is −1. It fills in their
 * distances, writes them to `queue` from `offset` on, and returns the end of what it wrote.
 */
export function breadthFirst(
  { start, items }: Lists,
  root: number,
  distance: Int32Array,
  queue: Int32Array,
  offset = 0,
): number {
  let end = offset;
  queue[end++] = root;
  distance[root] = 0;
  for (let head = offset; head < end; head++) {
    const vertex = queue[head];
    for (let k = start[vertex]; k < start[vertex + 1]; k++) {
      if (distance[items[k]] !== -1) continue;
      distance[items[k]] = distance[vertex] + 1;
      queue[end++] = items[k];
    }
  }
  return end;
}

/** Orders vertices by their distance from a far end of their component, which keeps neighbours close. */
export function levelOrder(graph: Lists): { order: Int32Array; level: Int32Array } {
  const count = graph.start.length - 1;
  const order = new Int32Array(count);
  const level = new Int32Array(count).fill(-1);
  for (let vertex = 0, done = 0; vertex < count; vertex++) {
    if (level[vertex] >= 0) continue;
    const end = breadthFirst(graph, vertex, level, order, done);
    for (let k = done; k < end; k++) level[order[k]] = -1;
    done = breadthFirst(graph, order[end - 1], level, order, done);
  }
  return { order, level };
}

/** The same graph with vertex `order[k]` renamed `k`, and sorted lists. */
export function renumber(graph: Lists, order: Int32Array): Lists {
  const newName = invertPermutation(order);
  const start = new Int32Array(order.length + 1);
  const items = new Int32Array(graph.items.length);
  for (let k = 0, length = 0; k < order.length; k++) {
    for (let m = graph.start[order[k]]; m < graph.start[order[k] + 1]; m++) {
      items[length++] = newName[graph.items[m]];
    }
    start[k + 1] = length;
  }
  return invertLists({ start, items }, order.length);
}

export function invertPermutation(order: Int32Array): Int32Array {
  const inverse = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) inverse[order[k]] = k;
  return inverse;
}

/** The place of `item` in the sorted list `index`, which must hold it. */
export function findInList({ start, items }: Lists, index: number, item: number): number {
  let [low, high] = [start[index], start[index + 1] - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (items[middle] < item) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Sets of integers that can be merged. The smallest member names its set. */
export class DisjointSets {
  private readonly parent: Int32Array;

  constructor(count: number) {
    this.parent = new Int32Array(count).map((_, index) => index);
  }

  find(member: number): number {
    const { parent } = this;
    while (parent[member] !== member) member = parent[member] = parent[parent[member]];
    return member;
  }

  join(a: number, b: number): void {
    const [first, second] = [this.find(a), this.find(b)];
    this.parent[Math.max(first, second)] = Math.min(first, second);
  }
}
