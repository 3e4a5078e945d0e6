/** Finds what lies under the pointer, from the same places that are drawn. */
import { type Camera, rightOf, type Viewport } from './camera.ts';

/** Gives for each place its pixel's x and y, and its height towards the viewer. */
export type Projection = (places: Float32Array) => Float64Array;

/** A click, or a box from `from` to `to`. */
export interface Pick {
  readonly from: readonly [number, number];
  readonly to: readonly [number, number];
  readonly isBox: boolean;
  readonly adds: boolean;
  readonly project: Projection;
}

export function projection(camera: Camera, { width, height }: Viewport): Projection {
  const axes = [rightOf(camera), camera.up, camera.back];
  const scale = height / (2 * camera.halfHeight);
  const [factors, offsets] = [
    [scale * (camera.stretch ?? 1), -scale, 1],
    [width / 2, height / 2, 0],
  ];
  const [x0, y0, z0] = camera.target;
  return (places) => {
    const pixels = new Float64Array(places.length);
    axes.forEach(([x, y, z], axis) => {
      for (let k = 0; k < places.length; k += 3)
        pixels[k + axis] =
          offsets[axis] +
          factors[axis] *
            (x * (places[k] - x0) + y * (places[k + 1] - y0) + z * (places[k + 2] - z0));
    });
    return pixels;
  };
}

/** The nearest triangle at a pixel, and the weights of its corners there. */
export function triangleAt(
  pixels: Float64Array,
  triangles: Int32Array,
  [x, y]: readonly number[],
): { triangle: number; weights: number[] } | undefined {
  let [found, highest]: [ReturnType<typeof triangleAt>, number] = [undefined, -Infinity];
  const area = (a: number, b: number): number =>
    (pixels[a] - x) * (pixels[b + 1] - y) - (pixels[a + 1] - y) * (pixels[b] - x);
  for (let k = 0; k < triangles.length; k += 3) {
    const [a, b, c] = [3 * triangles[k], 3 * triangles[k + 1], 3 * triangles[k + 2]];
    const [u, v, w] = [area(b, c), area(c, a), area(a, b)];
    const total = u + v + w;
    if (total === 0 || u * total < 0 || v * total < 0 || w * total < 0) continue;
    const height = (u * pixels[a + 2] + v * pixels[b + 2] + w * pixels[c + 2]) / total;
    if (height > highest)
      [found, highest] = [{ triangle: k / 3, weights: [u / total, v / total, w / total] }, height];
  }
  return found;
}

/** The distance in pixels from a pixel to the segment between two vertices. */
export function distanceToSegment(
  pixels: Float64Array,
  a: number,
  b: number,
  [x, y]: readonly number[],
): number {
  const [dx, dy, px, py] = [
    pixels[3 * b] - pixels[3 * a],
    pixels[3 * b + 1] - pixels[3 * a + 1],
    x - pixels[3 * a],
    y - pixels[3 * a + 1],
  ];
  const share = Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(px - share * dx, py - share * dy);
}
