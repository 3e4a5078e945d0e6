import { type BoundingBox, diagonalOf } from '../mesh/mesh-data.ts';

/** Centres and scales places before they become single precision, so that any unit works. */
export interface Placement {
  readonly size: number;
  readonly centre: readonly number[];
  /** The length along each axis that becomes 1. */
  readonly lengths: readonly number[];
  /** `shift` has `width` entries for each place, and is added `factor` times. */
  scale(
    points: ArrayLike<number>,
    shift?: Float64Array,
    width?: number,
    factor?: number,
  ): Float32Array;
  unscale(place: ArrayLike<number>): number[];
}

/** A diagram becomes a square, whatever its two units are. */
export function placementOf(box: BoundingBox, isDiagram = false): Placement {
  const size = diagonalOf(box) || 1;
  const centre = box.min.map((low, axis) => (low + box.max[axis]) / 2);
  const lengths = box.min.map(
    (low, axis) => (isDiagram && Math.SQRT2 * (box.max[axis] - low)) || size,
  );
  return {
    size,
    centre,
    lengths,
    scale(others, shift, width = 0, factor = 1) {
      const places = new Float32Array(others.length);
      for (let item = 0; 3 * item < places.length; item++) {
        for (let axis = 0; axis < 3; axis++) {
          const moved = shift && axis < width ? factor * shift[item * width + axis] : 0;
          places[3 * item + axis] =
            (others[3 * item + axis] - centre[axis] + moved) / lengths[axis];
        }
      }
      return places;
    },
    unscale: (place) => centre.map((middle, axis) => middle + lengths[axis] * place[axis]),
  };
}
