/** The fields of frames, as models make them. */
import type { FrameField } from './events.ts';

type Location = FrameField['location'];

export const AXES = ['x', 'y', 'z'] as const;

/** The entries of a symmetric tensor that a frame lists: four in 2D, and six in 3D. */
export const tensorComponents = (dimension: number): string[] =>
  ['xx', 'yy', 'zz', 'xy', 'yz', 'xz'].slice(0, 2 * dimension);

export const scalarField = (
  name: string,
  values: Float64Array,
  location: Location = 'point',
): FrameField => ({ name, location, kind: 'scalar', components: [], values });

/** Its values are places in `categories`. */
export const labelField = (
  name: string,
  values: Float64Array,
  categories: readonly string[],
  location: Location = 'cell',
): FrameField => ({ ...scalarField(name, values, location), categories: [...categories] });

export const vectorField = (
  name: string,
  values: Float64Array,
  dimension = 3,
  location: Location = 'point',
): FrameField => ({ name, location, kind: 'vector', components: AXES.slice(0, dimension), values });

export const tensorField = (
  name: string,
  values: Float64Array,
  dimension: number,
  location: Location = 'point',
): FrameField => ({
  name,
  location,
  kind: 'tensor',
  components: tensorComponents(dimension),
  values,
});
