/**
 * Visits all pairs of points, of three coordinates each, that differ by at most the tolerance.
 * Such points are neighbours in their height along a skew direction, so sorting finds them.
 */
export function closePairs(
  points: ArrayLike<number>,
  tolerance: number,
  visit: (a: number, b: number) => void,
): void {
  const heights = new Float64Array(points.length / 3).map(
    (_, k) =>
      0.53772913 * points[3 * k] + 0.31883467 * points[3 * k + 1] + 0.14343619 * points[3 * k + 2],
  );
  const order = new Int32Array(heights.length)
    .map((_, k) => k)
    .sort((a, b) => heights[a] - heights[b]);
  const isClose = (a: number, b: number, axis: number): boolean =>
    Math.abs(points[3 * a + axis] - points[3 * b + axis]) <= tolerance;
  order.forEach((a, place) => {
    for (let k = place + 1; k < order.length && heights[order[k]] <= heights[a] + tolerance; k++) {
      const b = order[k];
      if (isClose(a, b, 0) && isClose(a, b, 1) && isClose(a, b, 2))
        visit(Math.min(a, b), Math.max(a, b));
    }
  });
}
