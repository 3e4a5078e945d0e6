/** Finds where curves meet. */
import Flatbush from 'flatbush';
import { type Curve, nearestOn, onCurve, polylineOf, tangent } from './curves.ts';
import { type Box, boxOf, cross, distance, minus, type Point } from './plane.ts';

/** Points of which those within a tolerance count as one. */
export class Vertices {
  readonly places: Point[] = [];
  readonly tolerance: number;
  private readonly buckets = new Map<string, number[]>();

  constructor(tolerance: number) {
    this.tolerance = tolerance;
  }

  at(place: Point): number {
    const [x, y] = place.map((value) => value / (2 * this.tolerance));
    for (const i of [Math.floor(x - 0.5), Math.floor(x + 0.5)]) {
      for (const j of [Math.floor(y - 0.5), Math.floor(y + 0.5)]) {
        const found = this.buckets
          .get(`${i} ${j}`)
          ?.find((k) => distance(this.places[k], place) <= this.tolerance);
        if (found !== undefined) return found;
      }
    }
    const key = `${Math.floor(x)} ${Math.floor(y)}`;
    this.buckets.set(key, [...(this.buckets.get(key) ?? []), this.places.length]);
    return this.places.push(place) - 1;
  }
}

export interface Cut {
  readonly t: number;
  readonly vertex: number;
}

/** Newton's method. Where the curves only touch it is slow, and the closest pair counts. */
function meeting(a: Curve, b: Curve, s: number, t: number): { s: number; t: number; gap: number } {
  let best = { s, t, gap: Infinity };
  for (let round = 0, stalls = 0; round < 50 && stalls < 3; round++) {
    const offset = minus(b.at(t), a.at(s));
    const gap = Math.hypot(...offset);
    if (gap < best.gap) best = { s, t, gap };
    else stalls++;
    const [u, v] = [tangent(a, s), tangent(b, t)];
    const determinant = cross(u, v);
    if (gap === 0 || determinant === 0) break;
    [s, t] = [
      onCurve(a, s + cross(offset, v) / determinant),
      onCurve(b, t + cross(offset, u) / determinant),
    ];
  }
  return best;
}

/** For each curve, the vertices on it: its ends, others' ends, the given points, and crossings. */
export function findCuts(
  curves: readonly Curve[],
  points: readonly Point[],
  vertices: Vertices,
): Cut[][] {
  const { tolerance } = vertices;
  const cuts = curves.map((curve) =>
    curve.isClosed ? [] : [0, 1].map((t) => ({ t, vertex: vertices.at(curve.at(t)) })),
  );
  for (const point of points) vertices.at(point);

  const pieces = curves.flatMap((curve, index) => {
    const { steps, points: corners } = polylineOf(curve);
    return steps.slice(1).map((end, k) => {
      const bulge = curve.pieces === 1 ? 0 : 0.05 * distance(corners[k], corners[k + 1]);
      return {
        index,
        k,
        middle: (steps[k] + end) / 2,
        box: boxOf([corners[k], corners[k + 1]], bulge + tolerance),
      };
    });
  });
  const tree = new Flatbush(pieces.length);
  for (const { box } of pieces) tree.add(...box);
  tree.finish();
  const near = (box: Box): typeof pieces => tree.search(...box).map((k) => pieces[k]);

  vertices.places.forEach((place, vertex) => {
    for (const { index, middle } of near(boxOf([place]))) {
      if (cuts[index].some((cut) => cut.vertex === vertex)) continue;
      const t = nearestOn(curves[index], place, middle);
      if (distance(curves[index].at(t), place) <= tolerance) cuts[index].push({ t, vertex });
    }
  });

  const towards = (curve: Curve, from: number, to: number): number =>
    from + (to - from - (curve.isClosed ? Math.round(to - from) : 0)) / 2;
  /** Curves that touch or overlap stay together from a known vertex to the point just found. */
  const isKnown = (a: number, b: number, s: number, t: number): boolean =>
    cuts[a].some((own) =>
      cuts[b].some((other) => {
        if (own.vertex !== other.vertex) return false;
        const halfway = curves[a].at(towards(curves[a], s, own.t));
        const beside = nearestOn(curves[b], halfway, towards(curves[b], t, other.t));
        return (
          distance(halfway, curves[b].at(beside)) <= 2 * tolerance && (a !== b || own !== other)
        );
      }),
    );
  for (const one of pieces) {
    for (const other of near(one.box)) {
      const [a, b] = [one.index, other.index];
      if (b < a || (a === b && other.k <= one.k + 1)) continue;
      const { s, t, gap } = meeting(curves[a], curves[b], one.middle, other.middle);
      if (gap > tolerance || isKnown(a, b, s, t)) continue;
      const place = curves[a].at(s);
      if (a === b && distance(place, curves[a].at(towards(curves[a], s, t))) <= 2 * tolerance)
        continue;
      const vertex = vertices.at(place);
      cuts[a].push({ t: s, vertex });
      cuts[b].push({ t, vertex });
    }
  }
  return cuts.map((own) => own.sort((p, q) => p.t - q.t));
}
