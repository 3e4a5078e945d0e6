/** The unit normal that marks a rod's cross-section. */
import { brief, InputError, requireFinite } from '../../../errors.ts';
import { crossProduct, dotProduct, unit } from '../../../linalg/small-matrix.ts';
import { type GivenField, type GivenFields, tripleAt } from '../energy/given-fields.ts';
import type { Centreline } from './centreline.ts';
import { alongCurve } from './curves.ts';

/** Carries a normal from one unit tangent to the next by the least rotation. */
function transported(normal: number[], from: number[], to: number[]): number[] {
  const share = dotProduct(normal, to) / (1 + dotProduct(from, to));
  return unit(normal.map((value, k) => value - share * (from[k] + to[k])));
}

const angleAbout = (tangent: number[], from: number[], to: number[]): number =>
  Math.atan2(dotProduct(crossProduct(from, to), tangent), dotProduct(from, to));

/** A director that twists evenly. On a closed curve it also takes up the least angle that closes it. */
export function twistedDirector(line: Centreline, turns: number): Float64Array {
  const { tangents, stations, closed, length } = line;
  if (!Number.isInteger(requireFinite('turns', turns)) && closed)
    throw new InputError(`A closed rod needs a whole number of turns, not ${turns}.`);
  if (3 * Math.abs(turns) * line.longestElement > length)
    throw new InputError(`${turns} turns need at least three elements each.`);
  const [first] = tangents;
  const across = Math.abs(first[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0];
  const normals = [unit(crossProduct(across, first))];
  const carry = (k: number): number[] =>
    transported(normals[k - 1], tangents[k - 1], tangents[k % tangents.length]);
  for (let k = 1; k < tangents.length; k++) normals.push(carry(k));
  const whole =
    2 * Math.PI * turns + (closed ? angleAbout(first, carry(tangents.length), normals[0]) : 0);
  return Float64Array.from(
    normals.flatMap((normal, k) => {
      const [angle, binormal] = [(whole * stations[k]) / length, crossProduct(tangents[k], normal)];
      return normal.map((value, c) => Math.cos(angle) * value + Math.sin(angle) * binormal[c]);
    }),
  );
}

/** The part of a given vector that is normal to the rod. */
export function givenDirector(
  line: Centreline,
  fields: GivenFields,
  given: GivenField,
): Float64Array {
  const { stations } = line;
  const { values } = fields.at('director', given, [3], alongCurve(stations));
  return Float64Array.from(
    line.tangents.flatMap((tangent, k) => {
      const vector = tripleAt(values, k);
      const normal = crossProduct(crossProduct(tangent, vector), tangent);
      if (Math.hypot(...normal) > 1e-6 * Math.hypot(...vector)) return unit(normal);
      throw new InputError(`The director lies along the rod at s = ${brief(stations[k])}.`);
    }),
  );
}

/** The angle by which the director turns about the rod, for each element and per length. */
export function twistRates(line: Centreline, director: Float64Array): Float64Array {
  const tangents = line.tangents.map(unit);
  return line.lengths.map((h, k) => {
    const next = (k + 1) % line.nodeCount;
    const carried = transported(tripleAt(director, k), tangents[k], tangents[next]);
    return angleAbout(tangents[next], carried, tripleAt(director, next)) / h;
  });
}
