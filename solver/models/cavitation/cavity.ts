/** What both methods say of the cavity's shape. */
import { meanOf } from '../../linalg/lists.ts';
import { outputs } from '../../run/outputs.ts';
import { wrapped } from './maps.ts';

export interface Cavity {
  /** The mean, least and largest distance of the outline's nodes from their centre. */
  readonly radius: number;
  readonly leastRadius: number;
  readonly largestRadius: number;
  readonly centre: readonly number[];
  readonly area: number;
  /** The mean angle by which the outline has turned, anticlockwise in radians. */
  readonly twist: number;
  readonly outline: readonly (readonly number[])[];
}

/** From the nodes around a cavity in their order, and their undeformed angles. */
export function cavityOf(outline: readonly number[][], angles: readonly number[]): Cavity {
  const centre = [0, 1].map((axis) => meanOf(outline.map((place) => place[axis])));
  const offsets = outline.map(([x, y]) => [x - centre[0], y - centre[1]]);
  const radii = offsets.map(([x, y]) => Math.hypot(x, y));
  const turned = offsets.map(([x, y]) => Math.atan2(y, x));
  // Sectors, unlike triangles, add up to a circle exactly.
  const sectors = radii.map((own, k) => {
    const next = (k + 1) % radii.length;
    return (own * radii[next] * wrapped(turned[next] - turned[k])) / 2;
  });
  return {
    radius: meanOf(radii),
    leastRadius: Math.min(...radii),
    largestRadius: Math.max(...radii),
    centre,
    area: sectors.length * meanOf(sectors),
    twist: meanOf(turned.map((own, k) => (radii[k] > 0 ? wrapped(own - angles[k]) : 0))),
    outline,
  };
}

/** An open cavity squeezes a layer to the square of its thickness. */
export function warnOfThinLayer(layers: number, grading: number): void {
  const thickness = layers ** -grading;
  if (thickness < 1e-7)
    outputs.warn(
      `The first layer is only ${thickness.toExponential(1)} of the radius, so rounding will swamp its stretch. Take less grading.`,
    );
}
