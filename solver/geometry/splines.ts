import { InputError } from '../errors.ts';
import { range } from '../linalg/vector.ts';
import type { Curve } from './curves.ts';
import { distance, GeometryError, minus, plus, type Point } from './plane.ts';

const PIECES_PER_SPAN = 6;

/** The last span from `first` to `last` that starts at or before u. */
function spanAt(knots: readonly number[], u: number, first: number, last: number): number {
  while (first < last) {
    const middle = (first + last + 1) >> 1;
    if (knots[middle] <= u) first = middle;
    else last = middle - 1;
  }
  return first;
}

/** The cubic spline through points, by chord length: natural at its ends, or closed. */
export function splineThrough(given: readonly Point[], isClosed = false): Curve {
  if (given.length < (isClosed ? 3 : 2))
    throw new InputError(`A spline needs at least ${isClosed ? 3 : 2} points.`);
  const points = isClosed ? [...given, given[0]] : given;
  const spans = points.length - 1;
  const lengths = range(spans).map((k) => distance(points[k], points[k + 1]));
  if (lengths.includes(0))
    throw new GeometryError('A spline has the same point twice', points[lengths.indexOf(0)]);
  const knots = [0];
  for (const length of lengths) knots.push(knots[knots.length - 1] + length);
  const slope = (k: number): Point => plus([0, 0], minus(points[k + 1], points[k]), 1 / lengths[k]);
  // The second derivatives. Each sweep at least halves the error, as the diagonal dominates.
  const bends = points.map((): Point => [0, 0]);
  for (let sweep = 0; sweep < 55; sweep++) {
    for (let k = isClosed ? 0 : 1; k < spans; k++) {
      const before = (k + spans - 1) % spans;
      const kink = plus([0, 0], minus(slope(k), slope(before)), 6);
      const rest = plus(plus(kink, bends[before], -lengths[before]), bends[k + 1], -lengths[k]);
      bends[k] = plus([0, 0], rest, 0.5 / (lengths[before] + lengths[k]));
      bends[spans] = bends[0];
    }
  }
  return {
    at(t) {
      if (t === 1) return points[spans];
      const u = (isClosed ? t - Math.floor(t) : t) * knots[spans];
      const k = spanAt(knots, u, 0, spans - 1);
      const b = (u - knots[k]) / lengths[k];
      const weight = (share: number): number => ((share ** 3 - share) * lengths[k] ** 2) / 6;
      return plus(
        plus(plus(points[k], slope(k), u - knots[k]), bends[k], weight(1 - b)),
        bends[k + 1],
        weight(b),
      );
    },
    pieces: PIECES_PER_SPAN * spans,
    isClosed,
  };
}

/**
 * A rational B-spline by de Boor's algorithm, as one curve for each stretch between the knots where
 * it may have a corner. A control point is x, y and its weight.
 */
export function nurbs(
  degree: number,
  knots: readonly number[],
  controls: readonly (readonly number[])[],
): Curve[] {
  const count = controls.length;
  if (!Number.isInteger(degree) || degree < 1 || degree > 25 || count <= degree) {
    throw new InputError(`A spline of degree ${degree} cannot have ${count} control points.`);
  }
  if (
    knots.length !== count + degree + 1 ||
    knots.some((knot, k) => knot < knots[k - 1]) ||
    knots[degree] === knots[count]
  ) {
    throw new InputError(`This spline needs ${count + degree + 1} knots in rising order.`);
  }
  if (controls.some(([, , weight = 1]) => weight <= 0))
    throw new InputError("A spline's weights must be positive.");
  const weighted = controls.map(([x, y, weight = 1]) => [x * weight, y * weight, weight]);
  const stretches: number[][] = [];
  for (let span = degree; span < count; span++) {
    if (knots[span] === knots[span + 1]) continue;
    if (stretches.length === 0 || knots[span - degree + 1] === knots[span]) stretches.push([]);
    stretches[stretches.length - 1].push(span);
  }
  return stretches.map((spans) => ({
    at(t) {
      // Equal steps in t for each span, so that short spans are not missed.
      const k = Math.min(spans.length - 1, Math.max(0, Math.floor(t * spans.length)));
      const span = spans[k];
      const u = knots[span] + (t * spans.length - k) * (knots[span + 1] - knots[span]);
      const d = weighted.slice(span - degree, span + 1);
      for (let r = 1; r <= degree; r++) {
        for (let j = degree; j >= r; j--) {
          const low = knots[j + span - degree];
          const alpha = (u - low) / (knots[j + 1 + span - r] - low);
          d[j] = d[j].map((value, axis) => (1 - alpha) * d[j - 1][axis] + alpha * value);
        }
      }
      return [d[degree][0] / d[degree][2], d[degree][1] / d[degree][2]];
    },
    pieces: degree === 1 ? 1 : PIECES_PER_SPAN * spans.length,
  }));
}
