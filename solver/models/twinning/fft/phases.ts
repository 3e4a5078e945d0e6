/** The matrix and the inclusions: their stiffness, and their transformation Fi. */
import { briefPoint, InputError, requireKnownKeys, requirePositive } from '../../../errors.ts';
import {
  combined,
  determinantOf,
  diagonal,
  distanceBetween,
  type Matrix,
  matrixFunction,
  rotated,
  symmetricEigen,
  symmetrized,
} from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import { type Elasticity, rotatedStiffness, stiffnessOf } from '../../crystal/elasticity.ts';
import { latticeRotation, type Orientation } from '../../crystal/orientation.ts';
import { readTensor, type VariantTensor } from '../../crystal/variants.ts';
import { paint, type VoxelGrid, type VoxelShape } from './shapes.ts';

/** A stretch in all directions, a matrix by rows, or its diagonal. */
type UniformTransformation = number | VariantTensor;

/** Fi, in the cell's axes: uniform, a function of the place, or nine numbers for each voxel. */
export type Transformation =
  | UniformTransformation
  | ((x: number, y: number, z: number) => UniformTransformation)
  | { voxels: ArrayLike<number> };

export interface Inclusion {
  shape: VoxelShape;
  /** The default is none, Fi = I. */
  transformation?: Transformation;
  /** The defaults are the matrix's. */
  elasticity?: Elasticity;
  orientation?: Orientation;
}

export interface PhaseOptions {
  /** The stiffness of the matrix, in its lattice's axes. */
  elasticity: Elasticity;
  orientation?: Orientation;
  /** That of the matrix. */
  transformation?: Transformation;
  /** Where they overlap, the later one counts. */
  inclusions?: readonly Inclusion[];
}

export interface Phases {
  /** For each voxel, 0 in the matrix and k in inclusion k. */
  readonly labels: Float64Array;
  /** For each phase, 6×6 in the cell's axes. */
  readonly stiffnesses: readonly Matrix[];
  /** The medium whose Green's operator the fixed point uses. */
  readonly reference: Matrix;
  /** Fi of each phase; or, if any of them varies, each of its nine entries for all voxels. */
  readonly transformations: { byPhase: readonly Matrix[] } | { byVoxel: readonly Float64Array[] };
}

export const phaseName = (phase: number): string => (phase ? `inclusion ${phase}` : 'matrix');

export const varies = (given?: Transformation): boolean =>
  typeof given === 'function' || (typeof given === 'object' && given !== null && 'voxels' in given);

export const byRows = (entries: ArrayLike<number>, first = 0): number[][] =>
  range(3).map((i) => range(3).map((j) => entries[first + 3 * i + j]));

function readUniform(name: string, given: UniformTransformation): Matrix {
  return typeof given === 'number'
    ? diagonal(range(3).fill(requirePositive(name, given)))
    : readTensor(name, given, 'deformation');
}

function transformationField(
  grid: VoxelGrid,
  name: string,
  given: Transformation,
): (voxel: number) => Matrix {
  if (!varies(given)) {
    const uniform = readUniform(name, given as UniformTransformation);
    return () => uniform;
  }
  const voxels = (given as { voxels: ArrayLike<number> }).voxels;
  if (typeof given !== 'function') grid.requireData(name, voxels, 9);
  return (voxel) => {
    const value =
      typeof given === 'function' ? given(...grid.centreOf(voxel)) : byRows(voxels, 9 * voxel);
    // The full check is slow, and mostly there to say what is wrong.
    const rows = value as Matrix;
    const isWhole = rows?.length === 3 && rows.every((row) => row?.length === 3);
    if (isWhole && determinantOf(rows) > 0) return rows;
    try {
      return readUniform(name, value);
    } catch (error) {
      const place = briefPoint(grid.centreOf(voxel));
      throw error instanceof InputError ? new InputError(`At ${place}: ${error.message}`) : error;
    }
  };
}

function readTransformations(
  grid: VoxelGrid,
  given: readonly Transformation[],
  labels: Float64Array,
): Phases['transformations'] {
  const fields = given.map((own, phase) =>
    transformationField(
      grid,
      `The transformation of ${phase ? '' : 'the '}${phaseName(phase)}`,
      own,
    ),
  );
  if (!given.some(varies)) return { byPhase: fields.map((field) => field(0)) };
  const byVoxel = range(9).map(() => new Float64Array(grid.count));
  for (let voxel = 0; voxel < grid.count; voxel++) {
    const rows = fields[labels[voxel]](voxel);
    for (let k = 0; k < 9; k++) byVoxel[k][voxel] = rows[Math.floor(k / 3)][k % 3];
  }
  return { byVoxel };
}

/** The phases' mean stiffness, scaled to lie midway between the softest and the stiffest. */
function midwayMedium(stiffnesses: readonly Matrix[]): Matrix {
  const total = stiffnesses.reduce((sum, own) => combined(sum, 1, own));
  const inverseRoot = matrixFunction(total, (modulus) => modulus ** -0.5);
  const ratios = stiffnesses.flatMap(
    (own) => symmetricEigen(symmetrized(rotated(own, inverseRoot))).values,
  );
  const midway =
    (ratios.reduce((a, b) => Math.min(a, b)) + ratios.reduce((a, b) => Math.max(a, b))) / 2;
  return total.map((row) => row.map((entry) => midway * entry));
}

export function readPhases(grid: VoxelGrid, options: PhaseOptions): Phases {
  const { inclusions = [] } = options;
  const labels = new Float64Array(grid.count);
  inclusions.forEach((inclusion: Inclusion, k) => {
    const keys = ['shape', 'transformation', 'elasticity', 'orientation'];
    requireKnownKeys(`Inclusion ${k + 1}`, inclusion, keys);
    paint(grid, phaseName(k + 1), inclusion.shape, labels, k + 1);
  });
  const all = [options, ...inclusions];
  const stiffnesses = all.map((own, phase) => {
    try {
      return rotatedStiffness(
        stiffnessOf(own.elasticity ?? options.elasticity),
        latticeRotation(own.orientation ?? options.orientation),
      );
    } catch (error) {
      if (!phase || !(error instanceof InputError)) throw error;
      throw new InputError(`Inclusion ${phase}: ${error.message}`);
    }
  });
  const hasContrast = stiffnesses.some((own) => distanceBetween(own, stiffnesses[0]) > 0);
  const transformations = all.map(({ transformation = 1 }) => transformation);
  return {
    labels,
    stiffnesses,
    reference: hasContrast ? midwayMedium(stiffnesses) : stiffnesses[0],
    transformations: readTransformations(grid, transformations, labels),
  };
}
