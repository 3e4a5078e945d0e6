/**
 * The lower convex hull of samples at rising places, by Graham's scan in linear time. It skips those
 * that are +∞, writes the indices of the hull's corners, and returns their count.
 */
export function lowerHull(
  places: Float64Array,
  samples: Float64Array,
  count: number,
  corners: Int32Array,
): number {
  let top = 0;
  for (let i = 0; i < count; i++) {
    const value = samples[i];
    if (value === Infinity) continue;
    while (top >= 2) {
      const middle = corners[top - 1];
      const before = corners[top - 2];
      const rise = (samples[middle] - samples[before]) * (places[i] - places[middle]);
      if (rise < (value - samples[middle]) * (places[middle] - places[before])) break;
      top--;
    }
    corners[top++] = i;
  }
  return top;
}
