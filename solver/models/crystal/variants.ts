/** The transformation tensors of a phase's variants. */
import { brief, InputError, requireFinite, requirePositive } from '../../errors.ts';
import {
  determinantOf,
  diagonal,
  distanceBetween,
  IDENTITY,
  type Matrix,
  rotated,
  symmetricEigen,
  symmetrized,
  tabulate,
  transposed,
} from '../../linalg/small-matrix.ts';
import { range } from '../../linalg/vector.ts';

/** A 3×3 or 2×2 matrix by rows, or its diagonal. A 2×2 one leaves z as it is. */
export type VariantTensor = Matrix | readonly number[];

/** A small strain; a symmetric, positive stretch; or any deformation gradient. */
export type TensorKind = 'strain' | 'stretch' | 'deformation';

const SAME = 1e-9;

/** One tensor as a checked 3×3 matrix. */
export function readTensor(name: string, given: VariantTensor, kind: TensorKind): Matrix {
  const size = Array.isArray(given) ? given.length : 0;
  const rows = (typeof given?.[0] === 'number' ? diagonal(given as number[]) : given) as Matrix;
  if (size < 2 || size > 3 || !rows.every((row) => Array.isArray(row) && row.length === size))
    throw new InputError(`${name} must be a 3×3 or 2×2 matrix, or the diagonal of one.`);
  const tensor = tabulate(3, (i, j) => {
    if (i < size && j < size) return requireFinite(`An entry of ${name}`, rows[i][j]);
    return kind === 'strain' ? 0 : IDENTITY[i][j];
  });
  if (kind === 'deformation') {
    if (determinantOf(tensor) > 0) return tensor;
    throw new InputError(
      `${name} must have a positive determinant, not ${brief(determinantOf(tensor))}.`,
    );
  }
  if (distanceBetween(tensor, transposed(tensor)) > SAME)
    throw new InputError(`${name} must be symmetric.`);
  if (kind === 'stretch' && symmetricEigen(tensor).values[0] <= 0)
    throw new InputError(`${name} must be a stretch, with positive eigenvalues near 1.`);
  return symmetrized(tensor);
}

/** The option `variants` of a model. */
export function readVariants(given: readonly VariantTensor[], kind: TensorKind): Matrix[] {
  if (!Array.isArray(given) || given.length === 0)
    throw new InputError(`variants must be a list with the ${kind} of each variant.`);
  return given.map((tensor, k) => readTensor(`The ${kind} of variant ${k + 1}`, tensor, kind));
}

/**
 * The three Bain stretches of a cubic lattice that turns tetragonal. Variant k is stretched by
 * `beta` along axis k, and by `alpha` across it.
 * @example tetragonalVariants(0.922, 1.215)
 */
export function tetragonalVariants(alpha: number, beta: number): Matrix[] {
  const [across, along] = [requirePositive('alpha', alpha), requirePositive('beta', beta)];
  return range(3).map((k) => diagonal(range(3).map((axis) => (axis === k ? along : across))));
}

/** The 24 rotations that map a cube onto itself, the identity first. */
const CUBIC_ROTATIONS: readonly Matrix[] = ['012', '102', '210', '021', '120', '201']
  .flatMap((order) =>
    range(8).map((signs) =>
      tabulate(3, (i, j) => (Number(order[i]) === j ? 1 - 2 * ((signs >> i) & 1) : 0)),
    ),
  )
  .filter((rotation) => determinantOf(rotation) > 0);

/**
 * All the different variants that a cubic parent's symmetry makes of one strain or stretch: 3 if
 * that is tetragonal, 4 if trigonal, 6 if orthorhombic and 12 if monoclinic.
 * @example cubicVariants([[1.04, 0.02, 0], [0.02, 1.04, 0], [0, 0, 0.92]])
 */
export function cubicVariants(first: VariantTensor): Matrix[] {
  if (!Array.isArray(first) || first.length !== 3)
    throw new InputError('cubicVariants needs a 3×3 matrix, or the diagonal of one.');
  const tensor = readTensor('The first variant', first, 'strain');
  const images = CUBIC_ROTATIONS.map((rotation) => rotated(tensor, rotation));
  return images.filter(
    (image, k) => images.findIndex((other) => distanceBetween(image, other) < SAME) === k,
  );
}
