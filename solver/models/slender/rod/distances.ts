/** Distances within the polygon through a rod's nodes. Each node has six numbers, its place first. */

const clamped = (t: number): number => Math.min(1, Math.max(0, t));

/** Between the segments from a to b and from c to d, given as offsets into `y`. */
function segmentDistance(y: Float64Array, a: number, b: number, c: number, d: number): number {
  let [uu, uv, vv, uw, vw] = [0, 0, 0, 0, 0];
  for (let k = 0; k < 3; k++) {
    const u = y[b + k] - y[a + k];
    const v = y[d + k] - y[c + k];
    const w = y[a + k] - y[c + k];
    uu += u * u;
    uv += u * v;
    vv += v * v;
    uw += u * w;
    vw += v * w;
  }
  const skew = uu * vv - uv * uv;
  const first = skew > 1e-14 * uu * vv ? clamped((uv * vw - vv * uw) / skew) : 0;
  const t = clamped((uv * first + vw) / vv);
  const s = clamped((uv * t - uw) / uu);
  let square = 0;
  for (let k = 0; k < 3; k++)
    square += (y[a + k] + s * (y[b + k] - y[a + k]) - y[c + k] - t * (y[d + k] - y[c + k])) ** 2;
  return Math.sqrt(square);
}

function nodeDistance(y: Float64Array, a: number, b: number): number {
  return Math.sqrt((y[a] - y[b]) ** 2 + (y[a + 1] - y[b + 1]) ** 2 + (y[a + 2] - y[b + 2]) ** 2);
}

interface Polygon {
  readonly values: Float64Array;
  readonly lengths: Float64Array;
}

export const chords = ({ values, lengths }: Polygon): Float64Array =>
  lengths.map((_, k) => nodeDistance(values, 6 * k, (6 * k + 6) % values.length));

/** Among segments that share no node, and between which lies `detour` times their distance of rod. */
export function smallestDistance(polygon: Polygon, detour: number): number {
  const { values, lengths } = polygon;
  const count = lengths.length;
  const isClosed = 6 * count === values.length;
  const sides = chords(polygon);
  const longest = sides.reduce((a, b) => Math.max(a, b));
  const stations = new Float64Array(count + 1);
  for (let k = 0; k < count; k++) stations[k + 1] = stations[k] + sides[k];
  let best = Infinity;
  for (let i = 0; i < count; i++)
    for (let j = i + 2; j < count - Number(isClosed && i === 0); j++) {
      const spare = nodeDistance(values, 6 * i, 6 * j) - sides[i] - longest - best;
      if (spare > 0) {
        // The next nodes cannot have come much nearer.
        j += Math.floor(spare / longest);
        continue;
      }
      const distance = segmentDistance(
        values,
        6 * i,
        6 * i + 6,
        6 * j,
        (6 * j + 6) % values.length,
      );
      const around = isClosed ? stations[count] - stations[j + 1] + stations[i] : Infinity;
      const between = Math.min(stations[j] - stations[i + 1], around);
      if (distance < best && between >= detour * distance) best = distance;
    }
  return best;
}

export function largestMotion(from: Float64Array, to: Float64Array, nodeCount: number): number {
  let most = 0;
  for (let k = 0; k < 6 * nodeCount; k += 6) {
    const square =
      (to[k] - from[k]) ** 2 + (to[k + 1] - from[k + 1]) ** 2 + (to[k + 2] - from[k + 2]) ** 2;
    if (square > most) most = square;
  }
  return Math.sqrt(most);
}
