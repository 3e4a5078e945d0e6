/** Carries nodal values and point history from one mesh of linear triangles to another. */
import { CellIndex } from '../mesh/cell-index.ts';
import type { Space } from './space.ts';

type Place = readonly number[];

/** A space, where its nodes are now, and for each cell a label that the transfer does not cross. */
export interface Placed {
  readonly space: Space;
  readonly places: Float64Array;
  readonly labels: ArrayLike<number>;
}

const CANDIDATES = 12;

const cross = (o: Place, a: Place, b: Place): number =>
  (a[0] - o[0]) * (b[1] - o[1]) - (a[1] - o[1]) * (b[0] - o[0]);

const cornersOf = ({ space, places }: Placed, cell: number): Place[] =>
  Array.from(space.mesh.topology.nodesOf(cell), (node) => [places[3 * node], places[3 * node + 1]]);

/** The barycentric coordinates of a triangle's point nearest to a place. */
function nearestIn(
  corners: readonly Place[],
  place: Place,
): { weights: number[]; distance: number } {
  const [a, b, c] = corners;
  const weights = [cross(place, b, c), cross(place, c, a), cross(place, a, b)].map(
    (area) => area / cross(a, b, c),
  );
  if (weights.every((weight) => weight >= 0)) return { weights, distance: 0 };
  const onEdges = corners.map((from, k) => {
    const [dx, dy] = corners[(k + 1) % 3].map((value, axis) => value - from[axis]);
    const [x, y] = [place[0] - from[0], place[1] - from[1]];
    const share = Math.min(1, Math.max(0, (x * dx + y * dy) / (dx * dx + dy * dy)));
    return {
      weights: corners.map((_, j) => (j === k ? 1 - share : j === (k + 1) % 3 ? share : 0)),
      distance: Math.hypot(x - share * dx, y - share * dy),
    };
  });
  return onEdges.reduce((best, own) => (own.distance < best.distance ? own : best));
}

/** The area that two triangles share, by Sutherland and Hodgman's clipping. */
function overlap(first: readonly Place[], second: readonly Place[]): number {
  const polygon = second.reduce((rest, from, k) => {
    const heights = rest.map((place) => cross(from, second[(k + 1) % 3], place));
    return rest.flatMap((place, j) => {
      const next = (j + 1) % rest.length;
      const share = heights[j] / (heights[j] - heights[next]);
      const cut =
        heights[j] * heights[next] < 0
          ? [place.map((value, c) => value + share * (rest[next][c] - value))]
          : [];
      return heights[j] >= 0 ? [place, ...cut] : cut;
    });
  }, first);
  return polygon
    .slice(2)
    .reduce((area, place, k) => area + cross(polygon[0], polygon[k + 1], place) / 2, 0);
}

export class Transfer {
  private readonly from: Placed;
  private readonly to: Placed;
  private readonly index: CellIndex;
  /** For each corner of each new cell, an old cell and weights in it. */
  private readonly origins: { cell: number; weights: number[] }[][] = [];

  constructor(from: Placed, to: Placed) {
    this.from = from;
    this.to = to;
    this.index = new CellIndex(from.places, from.space.mesh.topology);
    const { topology, nodeCount } = to.space.mesh;
    const known = new Map<number, { cell: number; weights: number[] }>();
    for (const cell of topology.bodyCells) {
      this.origins[cell] = cornersOf(to, cell).map((place, k) => {
        const key = to.labels[cell] * nodeCount + topology.nodesOf(cell)[k];
        const origin = known.get(key) ?? this.locate(place, to.labels[cell]);
        known.set(key, origin);
        return origin;
      });
    }
  }

  /** Interpolates the values of all fields. */
  values(old: Float64Array): Float64Array {
    const values = new Float64Array(this.to.space.valueCount);
    this.to.space.fields.forEach((field, k) => {
      const source = this.from.space.fields[k];
      const own = this.to.space.valuesOf(field, values);
      this.interpolate(
        this.from.space.valuesOf(source, old),
        own,
        field.components,
        source.connectivity,
        field.connectivity,
      );
    });
    return values;
  }

  /** Interpolates `width` numbers for each node of the mesh. */
  nodal(old: Float64Array, width: number): Float64Array {
    const [before, after] = [this.from.space.mesh, this.to.space.mesh];
    const values = new Float64Array(after.nodeCount * width);
    this.interpolate(old, values, width, before.topology.nodes.items, after.topology.nodes.items);
    return values;
  }

  /** A cell that has stayed keeps its points' numbers; a new one takes the mean of what it covers. */
  history(old: Float64Array): Float64Array {
    const { from, to } = this;
    const { width, firstPoint, length } = to.space.history;
    const { bodyCells } = to.space.mesh.topology;
    const [history, perCell] = [new Float64Array(length), length / bodyCells.length];
    const rowOf = (cell: number): Float64Array =>
      old.subarray(from.space.history.firstPoint[cell] * width).subarray(0, perCell);
    for (const cell of bodyCells) {
      const corners = cornersOf(to, cell);
      const own = history.subarray(firstPoint[cell] * width).subarray(0, perCell);
      const near = this.index
        .around(corners)
        .filter((other) => from.labels[other] === to.labels[cell]);
      const same = near.find((other) =>
        cornersOf(from, other).every(([x, y], k) => x === corners[k][0] && y === corners[k][1]),
      );
      if (same !== undefined) {
        own.set(rowOf(same));
        continue;
      }
      const covered = near
        .map((other) => [other, overlap(corners, cornersOf(from, other))])
        .filter(([, area]) => area > 0);
      const sources = covered.length > 0 ? covered : [[this.origins[cell][0].cell, 1]];
      const total = (sources.reduce((sum, [, area]) => sum + area, 0) * perCell) / width;
      for (const [other, area] of sources)
        rowOf(other).forEach((value, k) => (own[k % width] += (value * area) / total));
      for (let k = width; k < perCell; k++) own[k] = own[k - width];
    }
    return history;
  }

  private locate(place: Place, label: number): { cell: number; weights: number[] } {
    return this.index
      .nearest(place, CANDIDATES, (cell) => this.from.labels[cell] === label)
      .map((cell) => ({ cell, ...nearestIn(cornersOf(this.from, cell), place) }))
      .reduce((best, own) => (own.distance < best.distance ? own : best));
  }

  private interpolate(
    old: Float64Array,
    values: Float64Array,
    width: number,
    oldNodes: Int32Array,
    nodes: Int32Array,
  ): void {
    const [oldStart, start] = [this.from, this.to].map(
      ({ space }) => space.mesh.topology.nodes.start,
    );
    this.origins.forEach((corners, cell) =>
      corners.forEach(({ cell: source, weights }, k) => {
        for (let c = 0; c < width; c++)
          values[nodes[start[cell] + k] * width + c] = weights.reduce(
            (sum, weight, j) => sum + weight * old[oldNodes[oldStart[source] + j] * width + c],
            0,
          );
      }),
    );
  }
}
