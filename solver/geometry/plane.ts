import { briefPoint, InputError, requireFinite } from '../errors.ts';

export type Point = readonly [x: number, y: number];

export const plus = (a: Point, b: Point, factor = 1): Point => [
  a[0] + factor * b[0],
  a[1] + factor * b[1],
];
export const minus = (a: Point, b: Point): Point => [a[0] - b[0], a[1] - b[1]];
export const dot = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1];
export const cross = (a: Point, b: Point): number => a[0] * b[1] - a[1] * b[0];
export const distance = (a: Point, b: Point): number =>
  Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
export const between = (a: Point, b: Point, share = 0.5): Point =>
  share === 1 ? b : plus(a, minus(b, a), share);
export const leftOf = ([x, y]: Point): Point => [-y, x];
export const direction = ([x, y]: Point): number => Math.atan2(y, x);
/** The signed angle from one vector to another. */
export const turn = (a: Point, b: Point): number => Math.atan2(cross(a, b), dot(a, b));
export const DEGREE = Math.PI / 180;

/** Exact at quarter turns, so that nodes lie exactly on the axes. */
export function polar(length: number, degrees: number): Point {
  const exact = (value: number): number => (degrees % 90 === 0 ? Math.round(value) + 0 : value);
  return [length * exact(Math.cos(degrees * DEGREE)), length * exact(Math.sin(degrees * DEGREE))];
}

export type Box = readonly [minX: number, minY: number, maxX: number, maxY: number];

export function boxOf(points: Iterable<Point>, margin = 0): Box {
  let [minX, minY, maxX, maxY] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    [minX, maxX] = [Math.min(minX, x), Math.max(maxX, x)];
    [minY, maxY] = [Math.min(minY, y), Math.max(maxY, y)];
  }
  return [minX - margin, minY - margin, maxX + margin, maxY + margin];
}

export const extentOf = (box: Box): number => Math.max(box[2] - box[0], box[3] - box[1]);

/** Positive for an anticlockwise polygon. */
export function polygonArea(corners: readonly Point[]): number {
  const arm = (k: number): Point => minus(corners[k % corners.length], corners[0]);
  return corners.reduce((sum, _, k) => sum + cross(arm(k), arm(k + 1)), 0) / 2;
}

export function polygonContains(corners: readonly Point[], [x, y]: Point): boolean {
  let isInside = false;
  corners.forEach((a, k) => {
    const b = corners[(k + 1) % corners.length];
    if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]))
      isInside = !isInside;
  });
  return isInside;
}

export function requirePoint(name: string, given: readonly number[]): Point {
  if (!Array.isArray(given) || given.length !== 2)
    throw new InputError(`${name} must be a list of 2 numbers.`);
  return [requireFinite(`${name}'s x`, given[0]), requireFinite(`${name}'s y`, given[1])];
}

/** A mistake in a drawing, at a place that the sketcher can mark. */
export class GeometryError extends InputError {
  readonly place: Point;

  constructor(problem: string, place: Point, advice = '') {
    super(`${problem} at ${briefPoint(place)}. ${advice}`.trimEnd());
    this.place = place;
  }
}
