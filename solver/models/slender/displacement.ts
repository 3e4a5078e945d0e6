import type { FrameField } from '../../run/events.ts';
import { vectorField } from '../../run/frame-fields.ts';

export const displacementField = (places: Float64Array, rest: Float64Array): FrameField =>
  vectorField(
    'displacement',
    places.map((value, k) => value - rest[k]),
  );
