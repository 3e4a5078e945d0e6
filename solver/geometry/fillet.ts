import { brief } from '../errors.ts';
import type { Stroke } from './arrangement.ts';
import { arc, type Curve, lengthOf, part, tangent } from './curves.ts';
import {
  cross,
  DEGREE,
  distance,
  GeometryError,
  leftOf,
  minus,
  plus,
  type Point,
  turn,
} from './plane.ts';

/** Where a circle touches two curves that start in one corner: Newton's method on their offsets. */
function touchingPoints(
  a: Curve,
  b: Curve,
  radius: number,
  corner: Point,
): { s: number; t: number; centre: Point } {
  const angle = turn(tangent(a, 0), tangent(b, 0));
  if (Math.abs(Math.sin(angle)) < 1e-4)
    throw new GeometryError('There is no corner to round', corner);
  const offset = (curve: Curve, by: number): Curve => ({
    at(t) {
      const along = tangent(curve, t);
      return plus(curve.at(t), leftOf(along), by / Math.hypot(...along));
    },
    pieces: curve.pieces,
  });
  const [p, q] = [offset(a, Math.sign(angle) * radius), offset(b, -Math.sign(angle) * radius)];
  const setBack = radius / Math.tan(Math.abs(angle) / 2);
  let [s, t] = [a, b].map((curve) => Math.min(1, setBack / lengthOf(curve)));
  for (let round = 0; round < 30; round++) {
    const [gap, u, v] = [minus(q.at(t), p.at(s)), tangent(p, s), tangent(q, t)];
    [s, t] = [s + cross(gap, v) / cross(u, v), t + cross(gap, u) / cross(u, v)];
  }
  const fits =
    [s, t].every((value) => value > 0 && value < 1 + 1e-9) &&
    distance(p.at(s), q.at(t)) < 1e-7 * radius;
  if (!fits) throw new GeometryError(`A fillet of radius ${brief(radius)} does not fit`, corner);
  return { s, t, centre: p.at(s) };
}

/** Rounds the corner where two strokes end. `describe` makes a stroke of the arc. */
export function roundCorner<S extends Stroke>(
  strokes: readonly S[],
  corner: Point,
  radius: number,
  tolerance: number,
  describe: (curve: Curve, neighbours: S[]) => S,
): S[] {
  const legs = strokes.flatMap((stroke) =>
    (stroke.curve.isClosed || stroke.isSlit ? [] : [0, 1])
      .filter((end) => distance(stroke.curve.at(end), corner) <= tolerance)
      .map((end) => ({ stroke, end, curve: part(stroke.curve, end, 1 - end) })),
  );
  if (legs.length !== 2 || legs[0].stroke === legs[1].stroke) {
    throw new GeometryError(
      `A fillet needs the ends of two curves, but there are ${legs.length}`,
      corner,
    );
  }
  const { s, t, centre } = touchingPoints(legs[0].curve, legs[1].curve, radius, corner);
  const [from, to] = [legs[0].curve.at(s), legs[1].curve.at(t)];
  const trimmed = strokes.flatMap((stroke) => {
    const k = legs.findIndex((leg) => leg.stroke === stroke);
    if (k < 0) return [stroke];
    const cut = [s, t][k];
    if (cut > 1 - 1e-9) return [];
    return [
      {
        ...stroke,
        curve: legs[k].end === 0 ? part(stroke.curve, cut, 1) : part(stroke.curve, 0, 1 - cut),
      },
    ];
  });
  const rounding = arc(from, to, turn(minus(from, centre), minus(to, centre)) / DEGREE);
  return [
    ...trimmed,
    describe(
      rounding,
      legs.map(({ stroke }) => stroke),
    ),
  ];
}
