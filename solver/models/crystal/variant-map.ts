import { range } from '../../linalg/vector.ts';
import type { FrameField } from '../../run/events.ts';
import { labelField } from '../../run/frame-fields.ts';

/** 'variant 1', 'variant 2' and so on. */
export const variantNames = (count: number): string[] =>
  range(count).map((k) => `variant ${k + 1}`);

/**
 * The frame field `variant`: the parent phase where the variants together make less than half,
 * and else the variant with the largest share. `fractions` holds one array for each variant.
 */
export function variantMap(
  fractions: readonly ArrayLike<number>[],
  location: FrameField['location'],
  categories = ['austenite', ...variantNames(fractions.length)],
): FrameField {
  const values = new Float64Array(fractions[0].length).map((_, site) => {
    let [total, largest] = [0, 0];
    for (let k = 0; k < fractions.length; k++) {
      total += fractions[k][site];
      if (fractions[k][site] > fractions[largest][site]) largest = k;
    }
    return total < 0.5 ? 0 : largest + 1;
  });
  return labelField('variant', values, categories, location);
}
