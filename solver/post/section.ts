import type { Topology } from '../mesh/topology.ts';
import { latticeOf } from './lattice.ts';
import { crossing, numbersAt, type Sheet, SheetBuilder, type Vertices } from './sheet.ts';

/** The surface inside a solid where a level at the nodes is zero, by marching tetrahedra. */
export function section(
  topology: Topology,
  nodes: Vertices,
  levels: Float64Array,
  divisions: number,
  isShown?: Uint8Array,
): Sheet {
  const builder = new SheetBuilder();
  const { start, items } = topology.nodes;
  for (let cell = 0; cell < topology.cellCount; cell++) {
    let [low, high] = [Infinity, -Infinity];
    for (let k = start[cell]; k < start[cell + 1]; k++) {
      low = Math.min(low, levels[items[k]]);
      high = Math.max(high, levels[items[k]]);
    }
    // A quadratic level can pass zero between nodes that are all on one side.
    const slack = start[cell + 1] - start[cell] > 8 ? (high - low) / 4 : 0;
    if (!(low - slack <= 0 && high + slack > 0) || isShown?.[cell] === 0) continue;
    const { weights, simplices } = latticeOf(topology.reference(cell).type, divisions);
    const own = Array.from(topology.nodesOf(cell), (node) => [
      ...numbersAt(nodes, node),
      levels[node],
    ]);
    const points = weights.map((blend) =>
      own[0].map((_, c) =>
        blend.reduce((sum, weight, k) => (weight === 0 ? sum : sum + weight * own[k][c]), 0),
      ),
    );
    const cut = (a: number, b: number): number =>
      builder.vertex(crossing(points[a], points[b], points[a][7], points[b][7]).slice(0, 7));
    for (const corners of simplices) {
      const [below, above] = [true, false].map((side) =>
        corners.filter((point) => points[point][7] <= 0 === side),
      );
      const cuts = below.flatMap((a) => above.map((b) => cut(a, b)));
      builder.polygon(cuts.length === 4 ? [cuts[0], cuts[1], cuts[3], cuts[2]] : cuts, cell);
    }
  }
  return builder.finish();
}
