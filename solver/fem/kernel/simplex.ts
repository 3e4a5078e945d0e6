/**
 * A linear triangle or tetrahedron, written out as expressions of its nodes. Its gradients are the
 * same at all points, so the graph computes whatever follows from them only once.
 */
import { mul, ONE, type Scalar, substitute, sum, times, ZERO } from '../../formula/scalar.ts';
import { entryAt, matrix, type Tensor, variables } from '../../formula/tensor.ts';
import { range } from '../../linalg/vector.ts';
import type { FunctionBuilder, Local } from '../../linalg/wasm/builder.ts';
import { at, type Code, f64x2, i32 } from '../../linalg/wasm/instructions.ts';
import { type Basis, basisOf, referenceCentre } from '../../mesh/shape-functions.ts';
import { slotsOf } from '../space.ts';
import type { CommonParameters } from './cell-pair.ts';
import { mapGeometry } from './geometry.ts';
import type { FieldLayout, KernelLayout } from './layout.ts';

/** Fewer cells do not repay the longer code, and more operations at a point would make it too long. */
const [FEWEST_CELLS, MOST_OPERATIONS] = [2000, 600];

export function isWorthWritingOut(layout: KernelLayout, cellCount: number): boolean {
  const { type, space, problem, usesHistory, used, rule } = layout;
  return (
    type === (space.dimension === 2 ? 'triangle' : 'tetra') &&
    cellCount >= FEWEST_CELLS &&
    used.size <= MOST_OPERATIONS &&
    rule.length <= space.dimension + 1 &&
    !usesHistory &&
    !problem.local
  );
}

/** A slot of a shape function: a factor that belongs to the cell, times a number for each point. */
export interface Shape {
  readonly factor: Scalar;
  readonly numbers: readonly number[];
}

export class Simplex {
  readonly measure: Scalar;
  private readonly layout: KernelLayout;
  private readonly corners: Tensor;
  private readonly inverseMap: Tensor;
  /** For each field, a row of variables for each node. */
  private readonly nodal: Map<FieldLayout, Tensor>;

  constructor(layout: KernelLayout) {
    const { dimension } = layout.space;
    this.layout = layout;
    this.corners = variables([dimension + 1, dimension]);
    this.nodal = new Map(
      layout.fields.map((own) => [own, variables([own.basis.count, own.field.components])]),
    );
    const jacobian = matrix(dimension, dimension, (axis, r) =>
      combination(this.slopes(basisOf(layout.type), r), this.corners, axis),
    );
    ({ measure: this.measure, inverseMap: this.inverseMap } = mapGeometry(jacobian));
  }

  /** The slots are the value, then the gradient, then the value at the centre. */
  shape({ basis }: FieldLayout, node: number, slot: number): Shape {
    const { rule, space, type } = this.layout;
    if (slot === 0 || slot > space.dimension) {
      const places = rule.map(({ point }) => (slot === 0 ? point : referenceCentre(type)));
      return { factor: ONE, numbers: places.map((place) => basis.values(place)[node]) };
    }
    const terms = range(space.dimension).map((r) =>
      times(this.slopes(basis, r)[node], entryAt(this.inverseMap, r, slot - 1)),
    );
    return { factor: sum(terms), numbers: rule.map(() => 1) };
  }

  /** For each expression, its value at each point. */
  atPoints(expressions: readonly Scalar[]): Scalar[][] {
    const rows = this.layout.rule.map((_, q) => {
      const meanings = this.meaningsAt(q);
      return substitute(expressions, [...meanings.keys()], [...meanings.values()]);
    });
    return expressions.map((_, k) => rows.map((row) => row[k]));
  }

  /** The integral of values at the points, times the numbers of some shapes. */
  integral(values: readonly Scalar[], ...shapes: Shape[]): Scalar {
    const weights = new Map<Scalar, number>();
    this.layout.rule.forEach(({ weight }, q) => {
      const own = shapes.reduce((product, { numbers }) => product * numbers[q], weight);
      weights.set(values[q], (weights.get(values[q]) ?? 0) + own);
    });
    return mul(this.measure, sum([...weights].map(([value, weight]) => times(weight, value))));
  }

  /** Loads the nodes of two cells, and gives the code of all variables. */
  load(f: FunctionBuilder, p: CommonParameters, items: readonly Local[]): Map<Scalar, Code> {
    const { layout, corners } = this;
    const known = new Map<Scalar, Code>(
      layout.problem.parameters.map((key, k) => [key, f64x2.loadSplat(p.parameters, 8 * k)]),
    );
    const gather = (
      keys: Tensor,
      rows: Local[],
      column: number,
      base: Local,
      stride: number,
    ): void => {
      const [count, width] = keys.shape;
      for (const node of range(count)) {
        const [first, second] = rows.map((row) =>
          f.int(at(base, i32.load(row, 4 * (column + node)), stride)),
        );
        for (const c of range(width))
          known.set(entryAt(keys, node, c), f.vector(f64x2.gather(first, second, 8 * c)));
      }
    };
    const rowsOf = (base: Local, width: number): Local[] =>
      items.map((item) => f.int(at(base, item, 4 * width)));
    gather(corners, rowsOf(p.nodes, corners.shape[0]), 0, p.points, 24);
    const indices = rowsOf(p.indices, layout.columnCount);
    for (const [own, keys] of this.nodal) gather(keys, indices, own.firstColumn, p.values, 8);
    return known;
  }

  private slopes(basis: Basis, axis: number): number[] {
    return basis.derivatives(referenceCentre(this.layout.type), axis);
  }

  private meaningsAt(q: number): Map<Scalar, Scalar> {
    const { space, rule, type } = this.layout;
    const weights = basisOf(type).values(rule[q].point);
    const meanings = new Map<Scalar, Scalar>([
      ...space.position.map(
        (key, axis) => [key, combination(weights, this.corners, axis)] as const,
      ),
      ...space.normal.map((key) => [key, ZERO] as const),
    ]);
    for (const [own, keys] of this.nodal) {
      for (const slot of own.slots) {
        const shapes = range(own.basis.count).map((node) => this.shape(own, node, slot));
        for (const c of range(own.field.components)) {
          const terms = shapes.map(({ factor, numbers }, node) =>
            times(numbers[q], mul(factor, entryAt(keys, node, c))),
          );
          meanings.set(slotsOf(own.field, c)[slot], sum(terms));
        }
      }
    }
    return meanings;
  }
}

const combination = (weights: readonly number[], rows: Tensor, column: number): Scalar =>
  sum(weights.map((weight, row) => times(weight, entryAt(rows, row, column))));
