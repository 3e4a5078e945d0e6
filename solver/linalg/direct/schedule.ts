import { listAt } from '../graph.ts';
import { FreeList } from '../wasm/free-list.ts';
import type { Arena } from '../wasm/heap.ts';
import { type Analysis, borderSize } from './analysis.ts';

/** Which thread eliminates which fronts, and where their update matrices wait for the parent. */
export interface Schedule {
  /** For each thread, the fronts of its own subtrees. */
  own: Int32Array[];
  /** The fronts above those subtrees, which all threads eliminate together. */
  shared: Int32Array;
  updateStart: Float64Array;
  updateEntries: number;
}

const TOLERATED_IMBALANCE = 1.05;
const SUBTREES_PER_THREAD = 8;

/** Splits the heaviest subtree until the subtrees can be dealt out evenly. */
function dealSubtrees(analysis: Analysis, threads: number): { hands: number[][]; top: number[] } {
  const { children, frontWork } = analysis;
  const subtreeWork = frontWork.slice();
  for (let front = 0; front < frontWork.length; front++) {
    for (const child of listAt(children, front)) subtreeWork[front] += subtreeWork[child];
  }
  const subtrees = [...analysis.roots];
  const top: number[] = [];
  for (;;) {
    subtrees.sort((a, b) => subtreeWork[b] - subtreeWork[a]);
    const hands = Array.from({ length: threads }, (): number[] => []);
    const loads = hands.map(() => 0);
    for (const root of subtrees) {
      const lightest = loads.indexOf(Math.min(...loads));
      hands[lightest].push(root);
      loads[lightest] += subtreeWork[root];
    }
    const mean = loads.reduce((a, b) => a + b) / threads;
    const isEven = Math.max(...loads) <= TOLERATED_IMBALANCE * mean;
    if (isEven || top.length >= SUBTREES_PER_THREAD * threads) return { hands, top };
    const [heaviest] = subtrees.splice(0, 1);
    top.push(heaviest);
    subtrees.push(...listAt(children, heaviest));
  }
}

export function scheduleFronts(arena: Arena, analysis: Analysis, threads: number): Schedule {
  const { children } = analysis;
  const { hands, top } = dealSubtrees(analysis, threads);
  const withDescendants = (roots: number[]): number[] => {
    const fronts = [...roots];
    for (const front of fronts) for (const child of listAt(children, front)) fronts.push(child);
    return fronts;
  };
  const own = hands.map((roots) => arena.copyInt32(withDescendants(roots)).sort());
  const shared = arena.copyInt32(top).sort();

  // Plays the allocations through, each list of fronts in an address range of its own.
  const updateStart = arena.float64(analysis.frontWork.length);
  let base = 0;
  for (const fronts of [...own, shared]) {
    const space = new FreeList();
    for (const front of fronts) {
      updateStart[front] = base + space.allocate(borderSize(analysis, front) ** 2);
      for (const child of listAt(children, front)) {
        if (updateStart[child] < base) continue;
        space.release(updateStart[child] - base, borderSize(analysis, child) ** 2);
      }
    }
    base += space.peak + 8;
  }
  return { own, shared, updateStart, updateEntries: base };
}
