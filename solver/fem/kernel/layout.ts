import { reachable, type Scalar } from '../../formula/scalar.ts';
import { range } from '../../linalg/vector.ts';
import { CELLS, type CellType } from '../../mesh/cell-types.ts';
import { allSlots, type PointProblem, type Slot } from '../form.ts';
import { localExpressions } from '../local-system.ts';
import { type Rule, ruleFor } from '../quadrature.ts';
import { type Basis, basisOf, referenceCentre } from '../../mesh/shape-functions.ts';
import { type Field, fieldBasis, type Space } from '../space.ts';

export const VECTOR_BYTES = 16;

/** The addresses that every element kernel takes, after its range and scratch memory. */
export const COMMON_PARAMETERS = [
  'table',
  'points',
  'nodes',
  'indices',
  'values',
  'parameters',
  'firstPoints',
  'history',
  'latest',
] as const;

export interface FieldLayout {
  readonly field: Field;
  readonly basis: Basis;
  /** The column of its first node, among the nodes of all fields. */
  readonly firstColumn: number;
  /** The same among the nodes of the fields that are not given. */
  readonly firstSought: number;
  /** The shape slots that are needed: value, then the gradient, then the value at the centre. */
  readonly slots: readonly number[];
  /** Bytes into a quadrature point's row of the table. */
  readonly tableOffset: number;
}

/** What an element kernel reads: its cell type, its fields and its table of shape functions. */
export interface KernelLayout {
  readonly space: Space;
  readonly type: CellType;
  readonly problem: PointProblem;
  readonly rule: Rule;
  readonly fields: readonly FieldLayout[];
  readonly columnCount: number;
  readonly soughtCount: number;
  /** The variables that the kernel's expressions use. */
  readonly used: ReadonlySet<Scalar>;
  readonly usesHistory: boolean;
  /** For each point: its weight; then for each basis and node, value, derivatives and centre. */
  readonly table: Float64Array;
  readonly rowBytes: number;
  readonly entryBytes: number;
}

export function layOutKernel(
  space: Space,
  type: CellType,
  problem: PointProblem,
  expressions: readonly Scalar[],
  tested: readonly Slot[] = [],
): KernelLayout {
  const used = new Set(reachable([...expressions, ...localExpressions(problem.local)]));
  const needed = [...tested, ...allSlots(space).filter((slot) => used.has(slot.variable))];
  const { dimension } = CELLS[type];
  const entryBytes = 8 * (dimension + 2);
  const bases = [basisOf(type)];
  const offsetOf = (index: number): number =>
    bases.slice(0, index).reduce((bytes, basis) => bytes + basis.count * entryBytes, 8);
  let [columnCount, soughtCount] = [0, 0];
  const fields = space.fields.flatMap((field): FieldLayout[] => {
    const indices = needed
      .filter((slot) => slot.field.value === field.value)
      .map((slot) => slot.index);
    if (indices.length === 0) return [];
    const basis = fieldBasis(field, type);
    if (!bases.includes(basis)) bases.push(basis);
    const [firstColumn, firstSought] = [columnCount, soughtCount];
    columnCount += basis.count;
    if (!field.isGiven) soughtCount += basis.count;
    const slots = [...new Set(indices)].sort();
    return [
      {
        field,
        basis,
        firstColumn,
        firstSought,
        slots,
        tableOffset: offsetOf(bases.indexOf(basis)),
      },
    ];
  });

  const { old, latest, accuracy } = space.history;
  const usesHistory = [...old, ...latest].some((key) => used.has(key));
  if (usesHistory && dimension < space.dimension) throw new Error('Only cells have a history.');
  const rule = ruleFor(type, usesHistory ? accuracy : problem.accuracy);
  const entries = (basis: Basis, point: readonly number[]): number[] => {
    const columns = [
      basis.values(point),
      ...range(dimension).map((axis) => basis.derivatives(point, axis)),
      basis.values(referenceCentre(type)),
    ];
    return range(basis.count).flatMap((node) => columns.map((column) => column[node]));
  };
  const table = Float64Array.from(
    rule.flatMap(({ point, weight }) => [
      weight,
      ...bases.flatMap((basis) => entries(basis, point)),
    ]),
  );
  const rowBytes = offsetOf(bases.length);
  return {
    space,
    type,
    problem,
    rule,
    fields,
    columnCount,
    soughtCount,
    used,
    usesHistory,
    table,
    rowBytes,
    entryBytes,
  };
}

/** Hands out a thread's scratch memory, in vectors. */
export class ScratchPlan {
  bytes = 0;

  reserve(vectors: number): number {
    return (this.bytes += vectors * VECTOR_BYTES) - vectors * VECTOR_BYTES;
  }
}
