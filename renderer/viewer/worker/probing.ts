/** From a pixel to a place in the body at rest, and from there to a mark in the picture. */
import {
  displacementOf,
  type Picture,
  type Placement,
  type Projection,
  siteAt,
  type Subject,
  triangleAt,
  valueAt,
} from '../../../main/api/shared/post.ts';

export interface Shown extends Subject {
  placement: Placement;
  picture: Picture;
  warp?: number;
}

export interface Mark {
  at: Float32Array;
  /** A number, or the name of its category. */
  value?: number | string;
}

const SNAP_PIXELS = 7;

/** Near a node, it is the node. */
export function placeAt(
  { body, placement, picture: { sheet } }: Shown,
  project: Projection,
  [x, y]: readonly number[],
): number[] | undefined {
  const pixels = project(sheet.places);
  const hit = triangleAt(pixels, sheet.triangles, [x, y]);
  if (!hit) return undefined;
  const corners = [0, 1, 2].map((k) => sheet.triangles[3 * hit.triangle + k]);
  const near = corners.findIndex(
    (k) => Math.hypot(pixels[3 * k] - x, pixels[3 * k + 1] - y) < SNAP_PIXELS,
  );
  const weights = near < 0 ? hit.weights : corners.map((_, k) => Number(k === near));
  const rest = [0, 1, 2].map((axis) =>
    corners.reduce((sum, vertex, k) => sum + weights[k] * sheet.rest[3 * vertex + axis], 0),
  );
  const steps = body.placement.lengths.map((length) => 10 ** Math.floor(Math.log10(length) - 5));
  const place = placement
    .unscale(rest)
    .map((value, k) => Number((steps[k] * Math.round(value / steps[k])).toPrecision(12)));
  return siteAt(body, place, sheet.cellOf[hit.triangle])?.place;
}

export function markAt(
  { body, frame, values, placement, picture, warp }: Shown,
  place: readonly number[],
): Mark | undefined {
  const site = siteAt(body, place);
  if (!site) return undefined;
  const displacement = displacementOf(frame.fields);
  const width = displacement?.values.length ? displacement.components.length : 0;
  const shift = new Float64Array(width).map((_, axis) =>
    site.weights.reduce(
      (sum, weight, a) => sum + weight * (displacement?.values[site.nodes[a] * width + axis] ?? 0),
      0,
    ),
  );
  const value = values && valueAt(values, site);
  const at = placement.scale(site.place, shift, width, warp);
  at[2] += picture.liftOf(value ?? NaN);
  return { at, value: value === undefined ? undefined : (values?.categories?.[value] ?? value) };
}
