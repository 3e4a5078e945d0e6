/** Arrows and other marks made of lines, in the scene's own scale. */
import { combine, normalsTo, type Vector3 } from './camera.ts';
import type { Layer } from './layer.ts';

export const vectorAt = (values: ArrayLike<number>, item: number): Vector3 => [
  values[3 * item],
  values[3 * item + 1],
  values[3 * item + 2],
];

/** The items that are left when only one is kept in each cube of a grid. */
export function thinOut(places: Float32Array, spacing: number): number[] {
  const cubes = new Map<string, number>();
  for (let item = places.length / 3 - 1; item >= 0; item--)
    cubes.set(
      vectorAt(places, item)
        .map((value) => Math.round(value / spacing))
        .join(),
      item,
    );
  return [...cubes.values()];
}

/** The rim of a cone that ends in a tip: two corners in a plane picture, and four in space. */
function rimOf(tip: Vector3, axis: Vector3, slimness: number, isFlat: boolean): Vector3[] {
  const [first, second] = normalsTo(axis);
  const radius = slimness * Math.hypot(...axis);
  const spokes: [number, Vector3][] = isFlat
    ? [
        [radius, first],
        [-radius, first],
      ]
    : [
        [radius, first],
        [radius, second],
        [-radius, first],
        [-radius, second],
      ];
  return spokes.map((spoke) => combine([1, tip], [-1, axis], spoke));
}

export function arrow(tail: Vector3, vector: Vector3, isFlat: boolean): Vector3[] {
  const tip = combine([1, tail], [1, vector]);
  return [
    tail,
    tip,
    ...rimOf(tip, combine([0.3, vector]), 0.4, isFlat).flatMap((corner) => [tip, corner]),
  ];
}

export function cone(tip: Vector3, axis: Vector3, isFlat: boolean): Vector3[] {
  return rimOf(tip, axis, 0.5, isFlat).flatMap((corner, k, rim) => [
    tip,
    corner,
    corner,
    rim[(k + 1) % rim.length],
  ]);
}

/** A layer of lines between each two of the ends. */
export function lineLayer(ends: readonly Vector3[], colour: string, size = 1.5): Layer {
  return {
    places: Float32Array.from(ends.flat()),
    width: 2,
    vertices: Int32Array.from(ends.keys()),
    colour,
    size,
    lift: 3,
  };
}
