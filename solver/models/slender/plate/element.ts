/** What a plate needs from its finite element. */
import type { Points } from '../energy/points.ts';
import type { Constraint } from '../flow/constraint.ts';

/** The derivatives of the deformation y at a point. `y12` is the second derivative of `y1`. */
export const DERIVATIVES = ['y1', 'y2', 'y11', 'y12', 'y21', 'y22'] as const;

export const HESSIAN_SQUARED = 'dot(y11, y11) + dot(y12, y12) + dot(y21, y21) + dot(y22, y22)';

/** Gives some numbers for each of some places, which have three coordinates. */
export type Sampler = (places: Float64Array) => Float64Array;

/** A deformation: three numbers for its place, and six for its two derivatives. */
export interface Surface {
  readonly place: Sampler;
  readonly slopes: Sampler;
}

export interface PlateElement {
  /** The number of scalar unknowns at a node, and a place for each node. */
  readonly perNode: number;
  readonly coordinates: Float64Array;
  /** The unknown that is each vertex's place. */
  readonly placeDofs: Int32Array;
  /** Three points in each triangle: for the bending energy, and for the spontaneous curvature. */
  readonly bendingPoints: Points;
  curvaturePoints(): Points;
  /** Points that know `y`. */
  loadPoints(): Points;
  interpolate(surface: Surface): Float64Array;
  /** The unknowns that a clamp holds beyond the places. */
  slopeDofs(region: string): number[];
  /** ∇yᵀ∇y = g, where the sampler gives g's four entries. Its errors are Frobenius norms. */
  constraint(metric: Sampler): Constraint;
  /** Where each group of the constraint lies, and how its errors are drawn. */
  readonly groupPlaces: Float64Array;
  drawErrors(errors: Float64Array): [Float64Array, 'point' | 'cell'];
}

/** The equations for g₁₁, g₂₂ and √2 g₁₂, as pairs of axes and a factor. */
export const METRIC_ROWS = [
  [0, 0, 1],
  [1, 1, 1],
  [0, 1, Math.SQRT2],
] as const;
