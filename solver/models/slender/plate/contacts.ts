/** Where the flat triangles through a plate's vertices cut each other, and how near they come. */
import { crossProduct, dotProduct, unit } from '../../../linalg/small-matrix.ts';
import { boundingBox } from '../../../mesh/mesh-data.ts';
import { tripleAt } from '../energy/given-fields.ts';

export interface Contacts {
  /** 1 for each triangle that cuts another. */
  readonly isCut: Float64Array;
  /** The least height of a vertex over another triangle, if that is within the reach. */
  readonly gap: number;
}

/** Three rows that take a place to two barycentric coordinates and a height, then the origin. */
function chartOf([a, b, c]: number[][]): number[] {
  const [u, v] = [b, c].map((corner) => corner.map((value, k) => value - a[k]));
  const normal = unit(crossProduct(u, v));
  const [first, second] = [crossProduct(v, normal), crossProduct(normal, u)];
  const area = dotProduct(first, u);
  return [...[...first, ...second].map((value) => value / area), ...normal, ...a];
}

/** Visits the pairs of boxes, six numbers each, that come within `reach` of each other. */
function nearBoxes(
  boxes: Float64Array,
  reach: number,
  visit: (a: number, b: number) => void,
): void {
  const { min, max } = boundingBox(boxes);
  const spans = max.map((high, k) => high - min[k]);
  const axis = spans.indexOf(Math.max(...spans));
  const order = new Int32Array(boxes.length / 6)
    .map((_, k) => k)
    .sort((a, b) => boxes[6 * a + axis] - boxes[6 * b + axis]);
  const isNear = (a: number, b: number, k: number): boolean =>
    boxes[6 * b + k] <= boxes[6 * a + 3 + k] + reach &&
    boxes[6 * a + k] <= boxes[6 * b + 3 + k] + reach;
  order.forEach((a, place) => {
    for (let k = place + 1; k < order.length && isNear(a, order[k], axis); k++)
      if (isNear(a, order[k], (axis + 1) % 3) && isNear(a, order[k], (axis + 2) % 3))
        visit(a, order[k]);
  });
}

const isInside = (u: number, v: number): boolean => u >= -1e-9 && v >= -1e-9 && u + v <= 1 + 1e-9;

/** `triangles` index the `places`. Those that share one are neighbours, and never in contact. */
export function contactsOf(places: Float64Array, triangles: Int32Array, reach: number): Contacts {
  const count = triangles.length / 3;
  const [boxes, charts] = [new Float64Array(6 * count), new Float64Array(12 * count)];
  for (let k = 0; k < count; k++) {
    const corners = [0, 1, 2].map((corner) => tripleAt(places, triangles[3 * k + corner]));
    const { min, max } = boundingBox(corners.flat());
    boxes.set([...min, ...max], 6 * k);
    charts.set(chartOf(corners), 12 * k);
  }
  const isCut = new Float64Array(count);
  const local = new Float64Array(9);
  const roundOff = 1e-9 * reach;
  let gap = Infinity;
  const compare = (own: number, other: number): void => {
    for (let k = 0; k < 9; k++) {
      const place = 3 * triangles[3 * other + ((k / 3) | 0)];
      local[k] = 0;
      for (let c = 0; c < 3; c++)
        local[k] +=
          charts[12 * own + 3 * (k % 3) + c] * (places[place + c] - charts[12 * own + 9 + c]);
    }
    for (let a = 0; a < 9; a += 3) {
      const b = (a + 3) % 9;
      const from = local[a + 2];
      const to = local[b + 2];
      if (isInside(local[a], local[a + 1])) gap = Math.min(gap, Math.abs(from));
      if (from * to > 0 || Math.abs(from - to) < roundOff) continue;
      const t = from / (from - to);
      if (
        isInside(
          local[a] + t * (local[b] - local[a]),
          local[a + 1] + t * (local[b + 1] - local[a + 1]),
        )
      )
        isCut[own] = isCut[other] = 1;
    }
  };
  nearBoxes(boxes, reach, (a, b) => {
    for (let k = 0; k < 9; k++)
      if (triangles[3 * a + (k % 3)] === triangles[3 * b + ((k / 3) | 0)]) return;
    compare(a, b);
    compare(b, a);
  });
  return { isCut, gap: isCut.includes(1) ? 0 : gap <= reach ? gap : Infinity };
}
