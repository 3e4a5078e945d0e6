import { range } from '../linalg/vector.ts';
import {
  between,
  type Box,
  boxOf,
  DEGREE,
  distance,
  dot,
  leftOf,
  minus,
  plus,
  type Point,
  polar,
  turn,
} from './plane.ts';

/** A plane curve for t from 0 to 1. It goes on smoothly a little beyond its ends. */
export interface Curve {
  at(t: number): Point;
  /** Equal steps in t that miss none of its bends; 1 for a straight line. */
  readonly pieces: number;
  /** Whether it repeats with period 1. */
  readonly isClosed?: boolean;
}

export const line = (from: Point, to: Point): Curve => ({
  at: (t) => between(from, to, t),
  pieces: 1,
});

/** An ellipse whose first axis is turned by `angle`, between two of its parameters in degrees. */
export function ellipse(
  centre: Point,
  [a, b]: Point,
  angle = 0,
  start = 0,
  end = start + 360,
): Curve {
  const axis = polar(1, angle);
  return {
    at(t) {
      const [cos, sin] = polar(1, start + t * (end - start));
      return plus(plus(centre, axis, a * cos), leftOf(axis), b * sin);
    },
    pieces: 2 + Math.ceil(Math.abs(end - start) / 30),
    isClosed: Math.abs(end - start) === 360,
  };
}

/** A circular arc that turns by `degrees`, anticlockwise if positive. */
export function arc(from: Point, to: Point, degrees: number): Curve {
  if (Math.abs(degrees) < 1e-9) return line(from, to);
  const chord = minus(to, from);
  return {
    // By chords from the start, since the centre of a flat arc is far away and inexact.
    at(t) {
      if (t === 1) return to;
      const ratio = Math.sin((t * degrees * DEGREE) / 2) / Math.sin((degrees * DEGREE) / 2);
      const [along, across] = polar(ratio, ((t - 1) * degrees) / 2);
      return plus(plus(from, chord, along), leftOf(chord), across);
    },
    pieces: 2 + Math.ceil(Math.abs(degrees) / 30),
  };
}

/** The turn, in degrees, of the arc through three points. */
export const turnThrough = (from: Point, through: Point, to: Point): number =>
  (2 * turn(minus(through, from), minus(to, through))) / DEGREE;

/** The turn of the shorter arc with a radius, or NaN if the radius cannot span the ends. */
export function turnOfRadius(from: Point, to: Point, radius: number): number {
  const sine = distance(from, to) / (2 * radius);
  return (2 * Math.asin(Math.abs(sine - 1) < 1e-9 ? 1 : sine)) / DEGREE;
}

/** A stretch of a curve, reversed if `end` is less than `start`. */
export function part(curve: Curve, start: number, end: number): Curve {
  const pieces =
    curve.pieces === 1 ? 1 : Math.max(2, Math.ceil(curve.pieces * Math.abs(end - start)));
  return { at: (t) => curve.at(t === 1 ? end : start + t * (end - start)), pieces };
}

export function tangent(curve: Curve, t: number): Point {
  const step = curve.pieces === 1 ? 0.5 : 1e-4 / curve.pieces;
  return plus([0, 0], minus(curve.at(t + step), curve.at(t - step)), 0.5 / step);
}

export interface Polyline {
  readonly steps: number[];
  readonly points: Point[];
}

const polylines = new WeakMap<Curve, Polyline>();

/** Points between which the curve turns by about 4° at most. */
export function polylineOf(curve: Curve): Polyline {
  const known = polylines.get(curve);
  if (known) return known;
  const [steps, points] = [[0], [curve.at(0)]];
  const reach = (end: number, depth: number): void => {
    const middle = (steps[steps.length - 1] + end) / 2;
    const [a, b, c] = [points[points.length - 1], curve.at(middle), curve.at(end)];
    if (curve.pieces > 1 && depth < 8 && Math.abs(turn(minus(b, a), minus(c, b))) > 2 * DEGREE) {
      reach(middle, depth + 1);
      reach(end, depth + 1);
    } else {
      steps.push(end);
      points.push(c);
    }
  };
  for (const k of range(curve.pieces)) reach((k + 1) / curve.pieces, 0);
  polylines.set(curve, { steps, points });
  return { steps, points };
}

export function lengthOf(curve: Curve): number {
  const { points } = polylineOf(curve);
  return points.slice(1).reduce((sum, point, k) => sum + distance(point, points[k]), 0);
}

/** Where a function with a single valley between two values is least, by ternary search. */
function lowest(height: (t: number) => number, low: number, high: number): number {
  for (let round = 0; round < 50; round++) {
    const third = (high - low) / 3;
    if (height(low + third) < height(high - third)) high -= third;
    else low += third;
  }
  return (low + high) / 2;
}

export const onCurve = (curve: Curve, t: number): number =>
  curve.isClosed ? t - Math.floor(t) : Math.min(1, Math.max(0, t));

/** The t of the point nearest to a place: of all, or of those around a guess. */
export function nearestOn(curve: Curve, place: Point, guess?: number): number {
  let t = guess ?? 0;
  if (guess === undefined) {
    const { steps, points } = polylineOf(curve);
    let least = Infinity;
    for (let k = 1; k < steps.length; k++) {
      const chord = minus(points[k], points[k - 1]);
      const share = Math.min(
        1,
        Math.max(0, dot(minus(place, points[k - 1]), chord) / dot(chord, chord)),
      );
      const gap = distance(place, between(points[k - 1], points[k], share));
      if (gap < least) [least, t] = [gap, steps[k - 1] + share * (steps[k] - steps[k - 1])];
    }
  }
  let gap = distance(place, curve.at(t));
  for (let round = 0; round < 12; round++) {
    const along = tangent(curve, t);
    const next = onCurve(curve, t + dot(minus(place, curve.at(t)), along) / dot(along, along));
    const nextGap = distance(place, curve.at(next));
    if (!(nextGap < gap)) break;
    [t, gap] = [next, nextGap];
  }
  return t;
}

/** The box of the curves themselves, which reaches beyond that of their polylines. */
export function exactBox(curves: readonly Curve[]): Box {
  return boxOf(
    curves.flatMap((curve) => {
      const { steps, points } = polylineOf(curve);
      const extremes = (curve.pieces === 1 ? [] : [0, 90, 180, 270]).flatMap((degrees) => {
        const height = (t: number): number => dot(curve.at(t), polar(1, degrees));
        const heights = steps.map(height);
        return range(steps.length)
          .filter((k) => !(heights[k - 1] < heights[k] || heights[k + 1] < heights[k]))
          .map((k) => curve.at(lowest(height, steps[k - 1] ?? 0, steps[k + 1] ?? 1)));
      });
      return [...points, ...extremes];
    }),
  );
}
