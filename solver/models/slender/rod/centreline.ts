import { briefPoint, InputError, requireCount, requirePositive } from '../../../errors.ts';
import { largest, total } from '../../../linalg/lists.ts';
import { unit } from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import { tripleAt } from '../energy/given-fields.ts';
import { knotDeterminant } from './determinant.ts';
import { smallestDistance } from './distances.ts';

/** The cubic Hermite functions on an element of length h, and their first two derivatives. */
export function hermite(t: number, h: number): number[][] {
  const [square, cube] = [t * t, t * t * t];
  return [
    [
      1 - 3 * square + 2 * cube,
      h * (t - 2 * square + cube),
      3 * square - 2 * cube,
      h * (cube - square),
    ],
    [(6 * (square - t)) / h, 1 - 4 * t + 3 * square, (6 * (t - square)) / h, 3 * square - 2 * t],
    [(12 * t - 6) / h ** 2, (6 * t - 4) / h, (6 - 12 * t) / h ** 2, (6 * t - 2) / h],
  ];
}

/** A cubic curve, parametrised by arc length at its nodes. It never changes. */
export class Centreline {
  /** The place and the tangent of each node: six numbers. */
  readonly values: Float64Array;
  /** Of the elements. A closed curve has as many as nodes, and an open one has one less. */
  readonly lengths: Float64Array;

  constructor(values: Float64Array, lengths: Float64Array) {
    this.values = values;
    this.lengths = lengths;
  }

  get nodeCount(): number {
    return this.values.length / 6;
  }

  get closed(): boolean {
    return this.lengths.length === this.nodeCount;
  }

  /** The length at rest. */
  get length(): number {
    return total(this.lengths);
  }

  get longestElement(): number {
    return largest(this.lengths);
  }

  get places(): number[][] {
    return range(this.nodeCount).map((node) => tripleAt(this.values, 2 * node));
  }

  get tangents(): number[][] {
    return range(this.nodeCount).map((node) => tripleAt(this.values, 2 * node + 1));
  }

  /** The arc length at each node. */
  get stations(): Float64Array {
    const stations = new Float64Array(this.nodeCount);
    for (let k = 1; k < stations.length; k++) stations[k] = stations[k - 1] + this.lengths[k - 1];
    return stations;
  }

  /** The length of the cubic curve over that at rest, less 1. */
  get lengthError(): number {
    const speed = (element: number, t: number): number => Math.hypot(...this.at(element, t, 1));
    const simpson = this.lengths.map(
      (h, k) => (h * (speed(k, 0) + 4 * speed(k, 0.5) + speed(k, 1))) / 6,
    );
    return total(simpson) / this.length - 1;
  }

  /** The least distance between strands that are half as far again apart along the curve. */
  get gap(): number {
    return smallestDistance(this, 1.5);
  }

  /** A knot invariant: 1 for the unknot, 3 for the trefoil. Open ends are joined far outside. */
  get determinant(): number {
    return knotDeterminant(this.places, this.closed);
  }

  /** The place, or its first or second derivative, a share t along an element. */
  at(element: number, t: number, derivative: 0 | 1 | 2 = 0): number[] {
    const { values } = this;
    const [a, b, c, d] = hermite(t, this.lengths[element])[derivative];
    const [i, j] = [6 * element, 6 * ((element + 1) % this.nodeCount)];
    return [0, 1, 2].map(
      (k) => a * values[i + k] + b * values[i + 3 + k] + c * values[j + k] + d * values[j + 3 + k],
    );
  }

  scale(factor: number): Centreline {
    requirePositive('The scale', factor);
    return new Centreline(
      this.values.map((value, k) => (k % 6 < 3 ? factor * value : value)),
      this.lengths.map((h) => factor * h),
    );
  }

  /** The same curve with elements of equal length. */
  resample(elements: number): Centreline {
    const parts = Math.ceil((16 * requireCount('elements', elements)) / this.lengths.length);
    const locate = (k: number): [number, number] => {
      const element = Math.min(Math.floor(k / parts), this.lengths.length - 1);
      return [element, k / parts - element];
    };
    const pieces = range(parts * this.lengths.length).map((k) => {
      const [element, t] = locate(k + 0.5);
      return (Math.hypot(...this.at(element, t, 1)) * this.lengths[element]) / parts;
    });
    const h = total(pieces) / elements;
    let [piece, before] = [0, 0];
    const spots = range(elements + Number(!this.closed)).map((node) => {
      while (piece < pieces.length - 1 && before + pieces[piece] < node * h)
        before += pieces[piece++];
      return locate(piece + (node * h - before) / pieces[piece]);
    });
    return centreline(
      spots.map((spot) => this.at(...spot)),
      spots.map((spot) => this.at(...spot, 1)),
      range(elements).map(() => h),
    );
  }
}

/** Checks the nodes, and scales their tangents to length 1. */
export function centreline(
  places: readonly number[][],
  tangents: readonly number[][],
  lengths: readonly number[],
): Centreline {
  if (lengths.length === places.length && places.length < 4)
    throw new InputError('A closed curve needs at least 4 elements.');
  const least = (1e-10 * total(lengths)) / lengths.length;
  places.forEach((place, k) => {
    if (!(Math.hypot(...tangents[k]) > 0) || lengths[k] <= least)
      throw new InputError(
        `The curve stands still or turns back at ${briefPoint(place)}, so it has no tangent there.`,
      );
  });
  return new Centreline(
    Float64Array.from(places.flatMap((place, k) => [...place, ...unit(tangents[k])])),
    Float64Array.from(lengths),
  );
}
