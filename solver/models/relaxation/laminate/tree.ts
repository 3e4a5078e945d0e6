/**
 * A laminate's tree as a row of numbers, so that a quadrature point can keep it. A link is a place
 * in the row that holds the place of a split, or 0 for a leaf. The root's link is place 0.
 */

/** A split turns F into F + s R, for one s < 0 and one s > 0. */
export const [DIRECTION, MINUS, PLUS, MINUS_LINK, PLUS_LINK] = [0, 1, 2, 3, 4];
export const SPLIT_WIDTH = 5;
export const ROOT = 0;

export const treeLength = (depth: number): number => 1 + SPLIT_WIDTH * (2 ** depth - 1);

/** The share of a split's volume that its plus phase takes. */
export const plusFraction = (tree: Float64Array, split: number): number =>
  tree[split + MINUS] / (tree[split + MINUS] - tree[split + PLUS]);

export function depthOf(tree: Float64Array, link = ROOT): number {
  const split = tree[link];
  if (split === 0) return 0;
  return 1 + Math.max(depthOf(tree, split + MINUS_LINK), depthOf(tree, split + PLUS_LINK));
}

/** target = F + s R, for the direction with this index. */
export function shift(
  target: Float64Array,
  F: Float64Array,
  s: number,
  directions: Float64Array,
  direction: number,
): void {
  const size = target.length;
  for (let k = 0; k < size; k++) target[k] = F[k] + s * directions[direction * size + k];
}
