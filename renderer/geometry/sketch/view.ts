/** The part of the plane that the sketcher shows, and what lies under the pointer. */
import {
  type Box,
  distance,
  faceAt,
  type Layout,
  nearestOn,
  OUTSIDE,
  type Point,
  polylineOf,
  boxOf,
} from '../../../main/api/shared/sketch.ts';
import type { Item } from './changes.ts';
import { tidy } from './dimensions.ts';

export interface View {
  readonly centre: Point;
  /** Pixels for each unit of length. */
  readonly scale: number;
  readonly width: number;
  readonly height: number;
}

const REACH = 8;

export const toScreen = ({ centre, scale, width, height }: View, [x, y]: Point): Point => [
  width / 2 + (x - centre[0]) * scale,
  height / 2 - (y - centre[1]) * scale,
];

export const toWorld = ({ centre, scale, width, height }: View, [x, y]: Point): Point => [
  centre[0] + (x - width / 2) / scale,
  centre[1] - (y - height / 2) / scale,
];

export function extentBox({ figure }: Layout): Box {
  const points = [
    ...figure.strokes.flatMap(({ curve }) => polylineOf(curve).points),
    ...figure.places.values(),
  ];
  return figure.strokes.length > 0 ? boxOf(points) : [0, 0, 100, 60];
}

export function fitted(view: View, [minX, minY, maxX, maxY]: Box): View {
  const scale = 0.8 * Math.min(view.width / (maxX - minX), view.height / (maxY - minY));
  return {
    ...view,
    centre: [(minX + maxX) / 2, (minY + maxY) / 2],
    scale: Number.isFinite(scale) && scale > 0 ? scale : 1,
  };
}

/** Zooms so that the place under a pixel stays there. */
export function zoomed(view: View, factor: number, pixel: Point): View {
  const next = { ...view, scale: view.scale * factor };
  const [before, after] = [toWorld(view, pixel), toWorld(next, pixel)];
  return {
    ...next,
    centre: [view.centre[0] + before[0] - after[0], view.centre[1] + before[1] - after[1]],
  };
}

/** The least round length that spans some pixels. */
export function roundStep({ scale }: View, pixels: number): number {
  const decade = 10 ** Math.floor(Math.log10(pixels / scale));
  return decade * ([1, 2, 5].find((factor) => factor * decade * scale >= pixels) ?? 10);
}

function nearest<T>(
  view: View,
  place: Point,
  candidates: Iterable<T>,
  placeOf: (candidate: T) => Point,
): T | undefined {
  let [best, least]: [T | undefined, number] = [undefined, REACH / view.scale];
  for (const candidate of candidates) {
    const gap = distance(place, placeOf(candidate));
    if (gap < least) [best, least] = [candidate, gap];
  }
  return best;
}

export function itemAt(
  view: View,
  { figure, arrangement }: Layout,
  place: Point,
): Item | undefined {
  const point = nearest(view, place, figure.places, ([, own]) => own);
  if (point) return { kind: 'point', key: point[0] };
  const stroke = nearest(view, place, figure.strokes, ({ curve }) =>
    curve.at(nearestOn(curve, place)),
  );
  if (stroke) return { kind: 'edge', key: stroke.key };
  const face = arrangement ? faceAt(arrangement, place) : OUTSIDE;
  return face === OUTSIDE ? undefined : { kind: 'area', key: face };
}

export interface Snap {
  place: Point;
  point?: string;
  to: 'point' | 'crossing' | 'middle' | 'edge' | 'grid';
}

/** While a point is dragged, it and the edges are no targets, since they move with it. */
export function snap(
  view: View,
  { figure, arrangement }: Layout,
  place: Point,
  dragged?: string,
): Snap {
  const others = [...figure.places].filter(([key]) => key !== dragged);
  const point = nearest(view, place, others, ([, own]) => own);
  if (point) return { place: point[1], point: point[0], to: 'point' };
  const strokes = dragged === undefined ? figure.strokes : [];
  const crossing = nearest(
    view,
    place,
    (dragged === undefined && arrangement?.vertices.places) || [],
    (own) => own,
  );
  if (crossing) return { place: crossing, to: 'crossing' };
  const middle = nearest(
    view,
    place,
    strokes.map(({ curve }) => curve.at(0.5)),
    (own) => own,
  );
  if (middle) return { place: middle, to: 'middle' };
  const step = roundStep(view, REACH);
  // In line with a point, or else on the grid.
  const [x, y] = [0, 1].map(
    (axis) =>
      others.find(([, own]) => Math.abs(own[axis] - place[axis]) * view.scale < REACH / 2)?.[1][
        axis
      ] ?? tidy(step * Math.round(place[axis] / step)),
  );
  const there = others.find(([, own]) => own[0] === x && own[1] === y);
  if (there) return { place: there[1], point: there[0], to: 'point' };
  const stroke = nearest(view, place, strokes, ({ curve }) => curve.at(nearestOn(curve, place)));
  return stroke
    ? { place: stroke.curve.at(nearestOn(stroke.curve, [x, y])), to: 'edge' }
    : { place: [x, y], to: 'grid' };
}
