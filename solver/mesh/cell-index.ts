import Flatbush from 'flatbush';
import type { Topology } from './topology.ts';

/** Finds cells by their extent in x and y. */
export class CellIndex {
  private readonly cells: Int32Array;
  private readonly tree: Flatbush;

  constructor(points: Float64Array, topology: Topology, cells = topology.bodyCells) {
    this.cells = cells;
    this.tree = new Flatbush(cells.length);
    for (const cell of cells) {
      const [xs, ys] = [0, 1].map((axis) =>
        Array.from(topology.nodesOf(cell), (node) => points[3 * node + axis]),
      );
      this.tree.add(Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys));
    }
    this.tree.finish();
  }

  /** The cells whose boxes meet the box around some places. */
  around(places: readonly (readonly number[])[], margin = 0): number[] {
    const [xs, ys] = [0, 1].map((axis) => places.map((place) => place[axis]));
    const [low, high] = [Math.min, Math.max].map((pick) => [pick(...xs), pick(...ys)]);
    return this.tree
      .search(low[0] - margin, low[1] - margin, high[0] + margin, high[1] + margin)
      .map((k) => this.cells[k]);
  }

  /** The cells whose boxes are nearest to a place, of those that pass a test. */
  nearest([x, y]: readonly number[], count: number, test?: (cell: number) => boolean): number[] {
    return this.tree
      .neighbors(x, y, count, Infinity, test && ((k) => test(this.cells[k])))
      .map((k) => this.cells[k]);
  }
}
