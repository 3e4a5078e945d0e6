import type { Space } from '../../fem/space.ts';
import { constant, div, type Scalar, times, ZERO } from '../../formula/scalar.ts';
import { matrix, type Tensor } from '../../formula/tensor.ts';

export const ANALYSES = ['3d', 'planeStrain', 'planeStress', 'axisymmetric'] as const;
export type Analysis = (typeof ANALYSES)[number];

/** How the displacement, a space's first field, strains a three-dimensional body. */
export interface Kinematics {
  readonly analysis: Analysis;
  /** ∇u as a 3×3 tensor. In plane stress its last entry is still to be found. */
  readonly displacementGradient: Tensor;
  /** Turns an integral over the mesh into one over the body. */
  readonly weight: Scalar;
}

export function kinematicsOf(space: Space, analysis: Analysis, thickness: number): Kinematics {
  const [{ value, gradient }] = space.fields;
  const [radius] = space.position;
  const isRevolved = analysis === 'axisymmetric';
  const displacementGradient = matrix(3, 3, (i, j) => {
    if (i < space.dimension && j < space.dimension) return gradient[i][j];
    return i === j && isRevolved ? div(value[0], radius) : ZERO;
  });
  return {
    analysis,
    displacementGradient,
    weight: isRevolved ? times(2 * Math.PI, radius) : constant(thickness),
  };
}
