/** The duality gap as a bound of the error, and the cells that it asks to refine. */
import { dual, type VariationProblem } from './discretisation.ts';
import { type IterationOptions, minimise } from './minimise.ts';
import { squaredDistances } from './projection.ts';

export const BOUNDED_AT = ['corners', 'centres'] as const;
export type BoundedAt = (typeof BOUNDED_AT)[number];

export interface ErrorBound {
  /** I(z_h) − D(p_h), which is never below α/2 ‖z − z_h‖². */
  readonly gap: number;
  /** What that allows for ‖z − z_h‖. */
  readonly error: number;
  /** Each cell's share of the gap. */
  readonly indicators: Float64Array;
  /** For each cell, by how much |p| exceeded 1 before it was scaled. */
  readonly excess: Float64Array;
}

/**
 * For a continuous z_h given at the corners, and a Raviart–Thomas field p with |p| ≤ 1 everywhere:
 * α/2 ‖z − z_h‖² ≤ ∫ |∇z_h| − ∇z_h · p + ‖div p − α (z_h − g)‖² / 2α.
 * It holds however inexactly either was computed.
 */
export async function boundError(
  problem: VariationProblem,
  atCorners: Float64Array,
  boundedAt: BoundedAt,
  options: IterationOptions,
): Promise<ErrorBound> {
  const { simplices, data, alpha } = problem;
  const { corners, dimension, slopes, volumes } = simplices;
  const discrete = dual(problem, boundedAt);
  const { unknowns } = await minimise('dual', problem, discrete, options);

  // The length of an affine field is largest at a corner.
  const cornerValues = discrete.space.atCorners();
  const unscaled = cornerValues.apply(unknowns);
  const excess = volumes.map((_, cell) => {
    let largest = 1;
    for (let k = cell * corners; k < (cell + 1) * corners; k++)
      largest = Math.max(largest, cornerValues.length(unscaled, k));
    return largest - 1;
  });
  const gamma = 1 + excess.reduce((a, b) => Math.max(a, b));
  const p = unknowns.map((flux) => flux / gamma);

  const [means, divergence] = [discrete.space.means(), discrete.space.divergence()].map(
    (operator) => operator.apply(p),
  );
  const shifted = atCorners.map((z, k) => z - divergence[Math.floor(k / corners)] / alpha);
  const indicators = squaredDistances(simplices, data, shifted).map((distance, cell) => {
    let [squared, product] = [0, 0];
    for (let axis = 0; axis < dimension; axis++) {
      let slope = 0;
      for (let k = cell * corners; k < (cell + 1) * corners; k++)
        slope += atCorners[k] * slopes[k * dimension + axis];
      squared += slope ** 2;
      product += slope * means[cell * dimension + axis];
    }
    return volumes[cell] * Math.max(0, Math.sqrt(squared) - product) + (alpha / 2) * distance;
  });
  const gap = indicators.reduce((a, b) => a + b);
  return { gap, error: Math.sqrt((2 * gap) / alpha), indicators, excess };
}

/** Dörfler's marking: the fewest cells that hold a share of the gap. */
export function markCells({ gap, indicators }: ErrorBound, share: number): Int32Array {
  const order = Int32Array.from(indicators.keys()).sort((a, b) => indicators[b] - indicators[a]);
  let count = 0;
  for (let sum = 0; count < order.length && sum < share * gap; count++)
    sum += indicators[order[count]];
  return order.subarray(0, count);
}
