/** Keys that pictures, charts and sketches share. */

/** Steps to the right and downwards. */
export const ARROWS = new Map([
  ['ArrowLeft', [-1, 0]],
  ['ArrowRight', [1, 0]],
  ['ArrowUp', [0, -1]],
  ['ArrowDown', [0, 1]],
]);

/** Factors on the length that is in view. */
export const ZOOMS = new Map([
  ['+', 0.8],
  ['=', 0.8],
  ['-', 1.25],
]);
