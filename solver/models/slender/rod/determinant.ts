/** The determinant of a knot, |Δ(−1)|, from the colouring matrix of a projection. */
import { total } from '../../../linalg/lists.ts';
import { applied, crossProduct, unit } from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';

/** A view close to the z axis, from which no symmetric curve looks degenerate. */
const TOWARDS = unit([0.0531729, 0.0318347, 1]);
const RIGHT = unit(crossProduct([0.137, 1, 0], TOWARDS));
const VIEW = [RIGHT, crossProduct(TOWARDS, RIGHT), TOWARDS];

/** Leads both ends straight away from the centre, and joins them far outside. */
function closure(places: readonly number[][]): number[][] {
  const centre = range(3).map((k) => total(places.map((place) => place[k])) / places.length);
  const offsets = places.map((place) => place.map((value, k) => value - centre[k]));
  const radius = 4 * offsets.reduce((most, own) => Math.max(most, Math.hypot(...own)), 0);
  const [last, first] = [offsets[offsets.length - 1], offsets[0]].map((end) =>
    unit(end.map((value, k) => value + 1e-9 * radius * RIGHT[k])),
  );
  const middle = unit(last.map((value, k) => value + first[k] + 0.01 * VIEW[1][k]));
  return [...offsets, ...[last, middle, first].map((own) => own.map((value) => radius * value))];
}

/** Where along the polygon each crossing is passed, above and below. */
function crossingsOf(points: readonly number[][]): { over: number; under: number }[] {
  const found = [];
  const count = points.length;
  for (let i = 0; i < count; i++)
    for (let j = i + 2; j < count - Number(i === 0); j++) {
      const a = points[i];
      const b = points[i + 1];
      const c = points[j];
      const d = points[(j + 1) % count];
      const area = (b[0] - a[0]) * (d[1] - c[1]) - (b[1] - a[1]) * (d[0] - c[0]);
      const s = ((c[0] - a[0]) * (d[1] - c[1]) - (c[1] - a[1]) * (d[0] - c[0])) / area;
      const t = ((c[0] - a[0]) * (b[1] - a[1]) - (c[1] - a[1]) * (b[0] - a[0])) / area;
      if (!(s >= 0 && s < 1 && t >= 0 && t < 1)) continue;
      const isAbove = a[2] + s * (b[2] - a[2]) > c[2] + t * (d[2] - c[2]);
      found.push(isAbove ? { over: i + s, under: j + t } : { over: j + t, under: i + s });
    }
  return found;
}

/** Bareiss's elimination keeps all entries whole. */
function absoluteDeterminant(matrix: bigint[][]): number {
  let previous = 1n;
  for (let k = 0; k < matrix.length; k++) {
    const pivot = matrix.findIndex((row, r) => r >= k && row[k] !== 0n);
    if (pivot < 0) return 0;
    [matrix[k], matrix[pivot]] = [matrix[pivot], matrix[k]];
    for (const row of matrix.slice(k + 1))
      for (let c = k + 1; c < row.length; c++)
        row[c] = (row[c] * matrix[k][k] - row[k] * matrix[k][c]) / previous;
    previous = matrix[k][k];
  }
  return Math.abs(Number(previous));
}

export function knotDeterminant(places: readonly number[][], isClosed: boolean): number {
  const points = (isClosed ? places : closure(places)).map((place) => applied(VIEW, place));
  const crossings = crossingsOf(points).sort((a, b) => a.under - b.under);
  // Arc k ends where it passes under crossing k.
  const rows = crossings.map(({ over }, k) => {
    const row = crossings.map(() => 0n);
    const above = crossings.findIndex(({ under }) => under > over);
    row[Math.max(above, 0)] += 2n;
    row[k]--;
    row[(k + 1) % row.length]--;
    return row.slice(1);
  });
  return absoluteDeterminant(rows.slice(1));
}
