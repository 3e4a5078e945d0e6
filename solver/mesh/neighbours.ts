import { type CellBlock, CELLS, nodesPerCell } from './cell-types.ts';

export const MOST_SIDES = 6;
export const [OUTER, NO_SIDE] = [-1, -2];

/**
 * The cell across each side of each cell of one dimension, at `MOST_SIDES * cell + side`. A side
 * is known by its three lowest corners, and waits in a list at the lowest until its twin comes.
 */
export function neighboursOf(
  blocks: readonly CellBlock[],
  dimension: number,
  nodeCount: number,
  cellCount: number,
): Int32Array {
  const across = new Int32Array(MOST_SIDES * cellCount).fill(NO_SIDE);
  const heads = new Int32Array(nodeCount).fill(-1);
  const [next, seconds, thirds] = [0, 1, 2].map(() => new Int32Array(across.length));
  const match = (own: number, a: number, b: number, c: number): void => {
    let [before, other] = [-1, heads[a]];
    for (; other >= 0 && (seconds[other] !== b || thirds[other] !== c); other = next[other])
      before = other;
    if (other < 0) {
      across[own] = OUTER;
      seconds[own] = b;
      thirds[own] = c;
      next[own] = heads[a];
      heads[a] = own;
      return;
    }
    across[own] = Math.floor(other / MOST_SIDES);
    across[other] = Math.floor(own / MOST_SIDES);
    if (before < 0) heads[a] = next[other];
    else next[before] = next[other];
  };
  let cell = 0;
  for (const { type, nodes } of blocks) {
    const facets = CELLS[type].dimension === dimension ? CELLS[CELLS[type].shape].facets : [];
    for (let first = 0, width = nodesPerCell(type); first < nodes.length; first += width, cell++) {
      for (let side = 0; side < facets.length; side++) {
        let a = nodeCount;
        let b = nodeCount;
        let c = nodeCount;
        for (const corner of facets[side].nodes) {
          const node = nodes[first + corner];
          if (node === a || node === b || node >= c) continue;
          c = Math.max(b, node);
          b = Math.max(a, Math.min(b, node));
          a = Math.min(a, node);
        }
        // A side that has collapsed, as on an axis, is none.
        if ((dimension === 3 ? c : dimension === 2 ? b : a) < nodeCount)
          match(MOST_SIDES * cell + side, a, b, c);
      }
    }
  }
  return across;
}
