import { InputError, requireFinite, requireKnownKeys, requirePositive } from '../../errors.ts';
import { firstDependentRow } from '../../linalg/dense.ts';
import { crossProduct, inverted, type Matrix, unit } from '../../linalg/small-matrix.ts';
import { range } from '../../linalg/vector.ts';

function requireMatrix(name: string, matrix: Matrix, rows: number, columns: number): void {
  const fits = (list: unknown, length: number): boolean =>
    Array.isArray(list) && list.length === length;
  if (!fits(matrix, rows) || !matrix.every((row) => fits(row, columns))) {
    throw new InputError(`${name} must be ${rows} lists of ${columns} numbers.`);
  }
  for (const entry of matrix.flat()) requireFinite(`An entry of ${name}`, entry);
}

/** Checks that a stiffness in Voigt's notation is symmetric and positive definite. */
export function voigtStiffness(stiffness: Matrix): Matrix {
  requireMatrix('stiffness', stiffness, 6, 6);
  const largest = Math.max(...stiffness.flat().map(Math.abs));
  for (const i of range(6)) {
    const j = range(6).find((k) => Math.abs(stiffness[i][k] - stiffness[k][i]) > 1e-8 * largest);
    if (j !== undefined)
      throw new InputError(`stiffness is not symmetric in row ${i + 1}, column ${j + 1}.`);
  }
  if (firstDependentRow(stiffness, 0) >= 0) {
    throw new InputError('stiffness is not positive definite: some strain would release energy.');
  }
  return stiffness;
}

/** The rotation whose rows are the material's axes. The second is made normal to the first. */
export function rotationToAxes(
  axes: Matrix = [
    [1, 0, 0],
    [0, 1, 0],
  ],
): Matrix {
  requireMatrix('axes', axes, 2, 3);
  const third = crossProduct(axes[0], axes[1]);
  if (Math.hypot(...third) <= 1e-9 * Math.hypot(...axes[0]) * Math.hypot(...axes[1])) {
    throw new InputError('The two axes must not be parallel or zero.');
  }
  return [axes[0], crossProduct(third, axes[0]), third].map(unit);
}

const fromBlocks = (normal: Matrix, shear: readonly number[]): number[][] =>
  range(6).map((i) =>
    range(6).map((j) => (i < 3 && j < 3 ? normal[i][j] : i === j ? shear[i - 3] : 0)),
  );

/** The 6×6 stiffness of a cubic crystal, for `linearElastic`. */
export function cubicStiffness(constants: { c11: number; c12: number; c44: number }): number[][] {
  requireKnownKeys('cubicStiffness', constants, ['c11', 'c12', 'c44']);
  const [c11, c12, c44] = (['c11', 'c12', 'c44'] as const).map((name) =>
    requireFinite(name, constants[name]),
  );
  return fromBlocks(
    range(3).map((i) => range(3).map((j) => (i === j ? c11 : c12))),
    [c44, c44, c44],
  );
}

const ENGINEERING = ['e1', 'e2', 'e3', 'g23', 'g13', 'g12', 'nu12', 'nu13', 'nu23'] as const;

/**
 * The 6×6 stiffness from engineering constants, for `linearElastic`.
 * `nu12` is the contraction along axis 2 under a stress along axis 1.
 */
export function orthotropicStiffness(
  constants: Record<(typeof ENGINEERING)[number], number>,
): number[][] {
  requireKnownKeys('orthotropicStiffness', constants, ENGINEERING);
  const [e1, e2, e3, g23, g13, g12, nu12, nu13, nu23] = ENGINEERING.map((name, k) =>
    (k < 6 ? requirePositive : requireFinite)(name, constants[name]),
  );
  const compliance = [
    [1 / e1, -nu12 / e1, -nu13 / e1],
    [-nu12 / e1, 1 / e2, -nu23 / e2],
    [-nu13 / e1, -nu23 / e2, 1 / e3],
  ];
  return fromBlocks(inverted(compliance), [g23, g13, g12]);
}
