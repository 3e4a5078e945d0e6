/** A stored energy W(F) that need not be convex, and may be +∞. */
import { InputError, requireCount, requireKnownKeys } from '../../errors.ts';
import { withConstants } from '../../fem/place-formula.ts';
import { type Constants, evaluate, type Scope } from '../../formula/evaluate.ts';
import { constant, type Scalar, select, variable, ZERO } from '../../formula/scalar.ts';
import {
  asScalar,
  determinant,
  identity,
  matrix,
  product,
  scalar,
  type Tensor,
  transpose,
} from '../../formula/tensor.ts';
import type { Matrix } from '../../linalg/small-matrix.ts';
import { range } from '../../linalg/vector.ts';
import { instantiate } from '../../linalg/wasm/builder.ts';
import { withArena } from '../../linalg/wasm/heap.ts';
import { Derivatives, type DerivativesSetup } from './derivatives.ts';
import { derivativesKernel, type EnergyExpression, type Kernel, valuesKernel } from './kernels.ts';
import { lineKernel } from './line-kernel.ts';
import { singularExpressions } from './singular-values.ts';

export interface EnergyOptions {
  /** F is a square matrix of this size, or has these rows and columns. The default is 2. */
  dimension?: number | readonly [number, number];
  constants?: Constants;
  /** A condition such as `'J > 0'`. Elsewhere the energy is +∞, as it is where it gives no number. */
  where?: string;
  /** The formula of the relaxed energy, if it is known. It becomes `exact`. */
  exact?: string;
  /** The matrices of least energy, for pictures of the nearest one. */
  wells?: readonly Matrix[];
}

/** An energy, or an approximation of its envelope. */
export interface Landscape {
  /** The energy that it belongs to. */
  readonly energy: EnergyDensity;
  /** The values at many matrices, whose entries follow one another row by row. */
  values(matrices: Float64Array): Float64Array;
}

/** @internal */
export interface EnergyDefinition {
  readonly rows: number;
  readonly columns: number;
  build(F: Tensor, memory: Scalar): Scalar;
  /** The value of `memory`, unless a point of a body has its own. */
  readonly memory?: number;
  /** Says that it is +∞ unless det F > 0. */
  readonly needsVolume?: boolean;
  /** Says that it has no narrow wells. */
  readonly isSmooth?: boolean;
  /** Says that it is written in singular values, whose second derivatives fail where they meet. */
  readonly isSpectral: boolean;
  readonly exact?: EnergyDensity;
  readonly wells?: readonly Matrix[];
}

const COMPILERS = { values: valuesKernel, line: lineKernel, derivatives: derivativesKernel };

export const toRows = (entries: ArrayLike<number>, columns: number): number[][] =>
  range(entries.length / columns).map((i) => range(columns).map((j) => entries[i * columns + j]));

export const briefMatrix = (entries: ArrayLike<number>, columns: number): string =>
  JSON.stringify(toRows(entries, columns), (_, item: unknown) =>
    typeof item === 'number' ? Number(item.toPrecision(4)) : item,
  ).replaceAll(',', ', ');

export class EnergyDensity implements Landscape {
  readonly rows: number;
  readonly columns: number;
  /** @internal */
  readonly definition: EnergyDefinition;
  private readonly kernels = new Map<string, Kernel>();

  /** @internal */
  constructor(definition: EnergyDefinition) {
    this.definition = definition;
    this.rows = definition.rows;
    this.columns = definition.columns;
    // Reading the formula now reports a mistake at the line that made it.
    this.expression(false);
  }

  get energy(): this {
    return this;
  }

  /** The relaxed energy in closed form, where one was given. */
  get exact(): EnergyDensity {
    if (this.definition.exact) return this.definition.exact;
    throw new InputError('This energy has no closed-form envelope. Give one as exact.');
  }

  /** @internal The count of F's entries. */
  get size(): number {
    return this.rows * this.columns;
  }

  value(F: Matrix): number {
    return this.values(this.flatten(F))[0];
  }

  values(matrices: Float64Array): Float64Array {
    return withArena((arena) => {
      const count = matrices.length / this.size;
      const [source, target] = [arena.float64(1 + matrices.length), arena.float64(count)];
      source[0] = this.definition.memory ?? 0;
      source.set(matrices, 1);
      instantiate(this.kernel('values')).run(source.byteOffset, target.byteOffset, count);
      return target.slice();
    });
  }

  /** ∂W/∂F */
  stress(F: Matrix): number[][] {
    return this.withDerivatives((derivatives) => {
      derivatives.compute(this.flatten(F));
      return toRows(derivatives.stress, this.columns);
    });
  }

  /** @internal Labels each matrix by its nearest well, if the energy names its wells. */
  nearestWells(matrices: Float64Array): { values: Float64Array; categories: string[] } | undefined {
    const wells = this.definition.wells?.map((well) => well.flat());
    if (!wells) return undefined;
    const values = Float64Array.from(range(matrices.length / this.size), (k) => {
      const distances = wells.map((well) =>
        Math.hypot(...well.map((entry, j) => entry - matrices[k * this.size + j])),
      );
      return distances.indexOf(Math.min(...distances));
    });
    return { values, categories: wells.map((_, k) => `Well ${k + 1}`) };
  }

  /** @internal */
  get derivativesSetup(): DerivativesSetup {
    const { size, definition } = this;
    return { kernel: this.kernel('derivatives'), size, isSpectral: definition.isSpectral };
  }

  /** @internal */
  withDerivatives<Result>(work: (derivatives: Derivatives) => Result): Result {
    const { size, definition, derivativesSetup: setup } = this;
    return withArena((arena) => {
      const derivatives = new Derivatives(setup, arena.float64(Derivatives.scratchLength(size)));
      derivatives.remember(definition.memory ?? 0);
      return work(derivatives);
    });
  }

  /** @internal Checks a user's matrix, and gives its entries. */
  flatten(F: Matrix, name = 'F'): Float64Array {
    const { rows, columns } = this;
    const fits = (row: unknown): boolean =>
      Array.isArray(row) && row.length === columns && row.every(Number.isFinite);
    if (Array.isArray(F) && F.length === rows && F.every(fits)) return Float64Array.from(F.flat());
    throw new InputError(
      `${name} must be ${rows} rows of ${columns} finite numbers, but is ${JSON.stringify(F)}.`,
    );
  }

  /** @internal With `isDiagonal`, the kernel knows only the diagonal entries. */
  kernel(kind: keyof typeof COMPILERS, isDiagonal = false): Kernel {
    const key = `${kind} ${isDiagonal}`;
    const kernel = this.kernels.get(key) ?? COMPILERS[kind](this.expression(isDiagonal));
    this.kernels.set(key, kernel);
    return kernel;
  }

  private expression(isDiagonal: boolean): EnergyExpression {
    const F = matrix(this.rows, this.columns, (i, j) =>
      isDiagonal && i !== j ? ZERO : variable(),
    );
    const memory = variable();
    const entries = F.entries.filter((entry) => entry !== ZERO);
    return { entries, memory, value: this.definition.build(F, memory) };
  }
}

export function requireEnergy(owner: string, energy: unknown): EnergyDensity {
  if (energy instanceof EnergyDensity) return energy;
  throw new InputError(`${owner} needs an energy from energyDensity, damageEnergy or the like.`);
}

export const usesSingularValues = (source: string): boolean => /\bs[123]\b/.test(source);

/** Reads a scalar formula of the matrix F. */
export function matrixFormula(source: string, F: Tensor, constants: Constants): Scalar {
  const [rows, columns] = F.shape;
  const derived: Record<string, Tensor> = { C: product(transpose(F), F), I: identity(columns) };
  if (rows === columns) derived.J = scalar(determinant(F));
  if (rows === columns && rows > 1 && usesSingularValues(source))
    singularExpressions(F).forEach((value, k) => (derived[`s${k + 1}`] = scalar(value)));
  const scope: Scope = { ...derived, ...withConstants({ F }, constants) };
  return asScalar(evaluate(source, scope, []));
}

/**
 * An energy from a formula of `F`, `C` = FᵀF, `J` = det F and the signed singular values
 * `s1` ≥ `s2` ≥ |`s3`|. In two dimensions F is 2×2, and `s2` carries the sign.
 * @example energyDensity('(F:F - 1)^2', { dimension: 3 })
 * @example energyDensity('log(s1)^2 + log(s2)^2', { where: 'J > 0' })
 */
export function energyDensity(source: string, options: EnergyOptions = {}): EnergyDensity {
  requireKnownKeys('energyDensity', options, ['dimension', 'constants', 'where', 'exact', 'wells']);
  const { dimension = 2, constants = {}, where, exact, wells } = options;
  const extents: unknown[] = Array.isArray(dimension) ? dimension : [dimension, dimension];
  const [rows, columns] = [0, 1].map((k) => requireCount('dimension', extents[k]));
  if (Math.max(rows, columns) > 3)
    throw new InputError(`F can be at most 3×3, but dimension makes it ${rows}×${columns}.`);
  const energy = new EnergyDensity({
    rows,
    columns,
    isSpectral: usesSingularValues(source),
    wells,
    exact: exact === undefined ? undefined : energyDensity(exact, { dimension, constants }),
    build(F) {
      const value = matrixFormula(source, F, constants);
      if (where === undefined) return value;
      return select(matrixFormula(where, F, constants), value, constant(Infinity));
    },
  });
  for (const well of wells ?? []) energy.flatten(well, 'A well');
  return energy;
}
