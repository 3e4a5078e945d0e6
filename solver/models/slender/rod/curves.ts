/** Centrelines from formulas, tangents, points and files. */
import {
  briefPoint,
  InputError,
  requireCount,
  requireFinite,
  requireKnownKeys,
  requirePositive,
} from '../../../errors.ts';
import { quadratureRule } from '../../../fem/quadrature.ts';
import type { Constants } from '../../../formula/evaluate.ts';
import { difference, distanceOf, total } from '../../../linalg/lists.ts';
import { unit } from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import { requireVector } from '../../../mesh/transforms.ts';
import { loadPoints } from '../../../run/inputs.ts';
import { requireBoolean } from '../../../stepping/options.ts';
import { type GivenField, GivenFields, tripleAt } from '../energy/given-fields.ts';
import { type Centreline, centreline } from './centreline.ts';

const MOST_ELEMENTS = 200_000;

export function elementCount(elements: number): number {
  if (requireCount('elements', elements) <= MOST_ELEMENTS) return elements;
  throw new InputError(`A curve has at most ${MOST_ELEMENTS} elements, not ${elements}.`);
}

/** The places at which formulas of `s` are sampled. */
export const alongCurve = (stations: ArrayLike<number>): Float64Array =>
  Float64Array.from(Array.from(stations).flatMap((s) => [s, 0, 0]));

export interface ParametricCurveOptions {
  /** They are equal in `s`. The default is 100. */
  elements?: number;
  /** The first and last `s`. The default is [0, 1]. */
  range?: readonly [number, number];
  closed?: boolean;
  constants?: Constants;
}

/**
 * A curve whose place is a formula of `s`. The trapezoidal rule gives the lengths of its elements.
 * @example parametricCurve('[sin(6*pi*s), cos(6*pi*s), 2*s]', { elements: 50 })
 */
export function parametricCurve(
  place: GivenField,
  options: ParametricCurveOptions = {},
): Centreline {
  requireKnownKeys('parametricCurve', options, ['elements', 'range', 'closed', 'constants']);
  const elements = elementCount(options.elements ?? 100);
  const [from, to] = [0, 1].map((k) =>
    requireFinite('An end of range', (options.range ?? [0, 1])[k]),
  );
  const step = requirePositive('The length of range', to - from) / elements;
  const given = new GivenFields(1, options.constants);
  const entries = given.read('The curve', place, [3]);
  const stations = alongCurve(range(elements + 1).map((k) => from + k * step));
  const [places, tangents] = [entries, given.derivative(entries, 0)].map((own, k) => {
    const values = given.sample(k ? "The curve's tangent" : 'The curve', own, stations);
    return range(elements + 1).map((node) => tripleAt(values, node));
  });
  const speeds = tangents.map((tangent) => Math.hypot(...tangent));
  const lengths = range(elements).map((k) => (step * (speeds[k] + speeds[k + 1])) / 2);
  if (!requireBoolean('closed', options.closed ?? false))
    return centreline(places, tangents, lengths);
  if (distanceOf(places[0], places[elements]) > 1e-6 * total(lengths))
    throw new InputError(
      `The curve is not closed: it runs from ${briefPoint(places[0])} to ${briefPoint(places[elements])}.`,
    );
  return centreline(places.slice(0, -1), tangents.slice(0, -1), lengths);
}

/**
 * An open curve from the origin, whose direction is a formula of the arc length `s`.
 * @example curveAlong('[cos(s^2), sin(s^2), 0]', { length: 3 })
 */
export function curveAlong(
  direction: GivenField,
  options: { length: number; elements?: number; constants?: Constants },
): Centreline {
  requireKnownKeys('curveAlong', options, ['length', 'elements', 'constants']);
  const elements = elementCount(options.elements ?? 100);
  const h = requirePositive('length', options.length) / elements;
  const given = new GivenFields(1, options.constants);
  const sample = (stations: number[]): number[][] => {
    const { values } = given.at('The direction', direction, [3], alongCurve(stations));
    return stations.map((_, k) => unit(tripleAt(values, k)));
  };
  const rule = quadratureRule('line', 7);
  const inner = sample(range(elements).flatMap((k) => rule.map(({ point }) => h * (k + point[0]))));
  const places = [[0, 0, 0]];
  for (const k of range(elements))
    places.push(
      places[k].map(
        (value, c) =>
          value + h * total(rule.map(({ weight }, p) => weight * inner[k * rule.length + p][c])),
      ),
    );
  const lengths = range(elements).map(() => h);
  return centreline(places, sample(places.map((_, k) => k * h)), lengths);
}

export interface CurveThroughOptions {
  /** By default a curve is closed if its last point repeats the first. */
  closed?: boolean;
  /** Replaces the points by this many equal elements. */
  elements?: number;
}

/** A curve with a node at each point. Central differences give its tangents. */
export function curveThrough(
  points: readonly (readonly number[])[],
  options: CurveThroughOptions = {},
): Centreline {
  requireKnownKeys('curveThrough', options, ['closed', 'elements']);
  if (!(points?.length >= 2)) throw new InputError('A curve needs a list of at least 2 points.');
  const places = points.map((point, k) => [...requireVector(`Point ${k + 1}`, point)]);
  const distance = (i: number, j: number): number => distanceOf(places[i], places[j]);
  const repeats = distance(0, places.length - 1) <= 1e-9 * distance(0, 1);
  const closed = requireBoolean('closed', options.closed ?? repeats);
  if (closed && repeats) places.pop();
  const count = places.length;
  const at = (k: number): number[] =>
    places[closed ? (k + count) % count : Math.min(count - 1, Math.max(0, k))];
  const line = centreline(
    places,
    places.map((_, k) => difference(at(k + 1), at(k - 1))),
    range(count - Number(!closed)).map((k) => distance(k, (k + 1) % count)),
  );
  return options.elements === undefined ? line : line.resample(elementCount(options.elements));
}

/** Reads a curve from a table's columns x, y and z, or its only three. # starts a comment line. */
export async function loadCurve(
  path: string,
  options: CurveThroughOptions = {},
): Promise<Centreline> {
  return curveThrough(await loadPoints(path), options);
}
