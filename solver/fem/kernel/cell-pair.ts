import { emitValues } from '../../formula/emit.ts';
import type { Scalar } from '../../formula/scalar.ts';
import { variables } from '../../formula/tensor.ts';
import { range } from '../../linalg/vector.ts';
import type { FunctionBuilder, Local } from '../../linalg/wasm/builder.ts';
import { at, type Code, f64, f64x2, i32 } from '../../linalg/wasm/instructions.ts';
import { CELLS, nodesPerCell } from '../../mesh/cell-types.ts';
import { slotsOf } from '../space.ts';
import { mapGeometry } from './geometry.ts';
import {
  type COMMON_PARAMETERS,
  type FieldLayout,
  type KernelLayout,
  type ScratchPlan,
  VECTOR_BYTES,
} from './layout.ts';
import { LocalSolver } from './local-solve.ts';

export type CommonParameters = Record<
  (typeof COMMON_PARAMETERS)[number] | 'start' | 'end' | 'scratch',
  Local
>;

/** One quadrature point in two cells. */
export interface Point {
  readonly index: Local;
  /** The code of every variable. */
  readonly known: Map<Scalar, Code>;
  /** The quadrature weight times the cell's measure. */
  readonly weight: Local;
  readonly local?: LocalSolver;
  /** Stores the new value of a variable of the old history. */
  remember(key: Scalar, value: Code): void;
}

/** An item and the next. At an odd end, both are the same. */
export const pairAt = (
  f: FunctionBuilder,
  p: CommonParameters,
  item: Local,
): readonly [Local, Local] => [item, f.int(i32.min(i32.add(item, 1), i32.sub(p.end, 1)))];

/** Emits the part that all element kernels share. Each SIMD lane works on a cell of its own. */
export class CellPair {
  readonly items: readonly [Local, Local];
  private readonly f: FunctionBuilder;
  private readonly p: CommonParameters;
  private readonly layout: KernelLayout;
  private readonly plan: ScratchPlan;
  private readonly coordinates: number;
  private readonly firstPoints: Local[];
  private readonly nodalValues = new Map<FieldLayout, number>();
  private readonly shapes = new Map<FieldLayout, number>();

  constructor(
    f: FunctionBuilder,
    p: CommonParameters,
    layout: KernelLayout,
    plan: ScratchPlan,
    items: readonly [Local, Local],
  ) {
    this.f = f;
    this.p = p;
    this.layout = layout;
    this.items = items;
    this.plan = plan;
    this.firstPoints = layout.usesHistory
      ? this.rows(p.firstPoints, 4).map((row) => f.int(i32.load(row)))
      : [];
    const [nodeCount, { dimension }] = [nodesPerCell(layout.type), layout.space];
    this.coordinates = plan.reserve(nodeCount * dimension);
    this.gather(
      this.rows(p.nodes, 4 * nodeCount),
      0,
      nodeCount,
      p.points,
      24,
      dimension,
      this.coordinates,
    );
    const indices = this.rows(p.indices, 4 * layout.columnCount);
    for (const own of layout.fields) {
      const { basis, field, firstColumn, slots } = own;
      const target = plan.reserve(basis.count * field.components);
      this.gather(indices, firstColumn, basis.count, p.values, 8, field.components, target);
      this.nodalValues.set(own, target);
      this.shapes.set(own, plan.reserve(basis.count * layout.rule.length * slots.length));
    }
  }

  /** The address of each item's row in an array. */
  rows(base: Local, rowBytes: number): Local[] {
    return this.items.map((item) => this.f.int(at(base, item, rowBytes)));
  }

  /** The address of a node's shape slots, which lie point after point. */
  shapeAddress(own: FieldLayout, node: Local): Local {
    const stride = VECTOR_BYTES * this.layout.rule.length * own.slots.length;
    return this.f.int(at(i32.add(this.p.scratch, this.shapes.get(own) ?? 0), node, stride));
  }

  forEachPoint(body: (point: Point) => void): void {
    const { f, p, layout } = this;
    f.for(0, layout.rule.length, 1, (index) => {
      const row = f.int(at(p.table, index, layout.rowBytes));
      const known = new Map<Scalar, Code>(
        layout.problem.parameters.map((key, k) => [key, f64x2.loadSplat(p.parameters, 8 * k)]),
      );
      const { measure, inverseMap } = this.emitGeometry(row, known);
      for (const own of layout.fields) this.emitField(own, index, row, inverseMap, known);
      const remember = this.emitHistory(index, known);
      const system = layout.problem.local;
      const local = system && new LocalSolver(f, p.scratch, this.plan, system, known);
      const weight = f.vector(f64x2.mul(f64x2.loadSplat(row), measure));
      body({ index, known, weight, local, remember });
    });
  }

  private gather(
    rows: Local[],
    firstColumn: number,
    nodeCount: number,
    source: Local,
    stride: number,
    components: number,
    target: number,
  ): void {
    const { f, p } = this;
    f.times(nodeCount, (node) => {
      const [first, second] = rows.map((row) =>
        f.int(at(source, i32.load(at(row, node, 4), 4 * firstColumn), stride)),
      );
      const place = f.int(at(p.scratch, node, VECTOR_BYTES * components));
      for (const c of range(components)) {
        f.emit(f64x2.store(place, f64x2.gather(first, second, 8 * c), target + VECTOR_BYTES * c));
      }
    });
  }

  private emitGeometry(
    row: Local,
    known: Map<Scalar, Code>,
  ): { measure: Local; inverseMap: Local[] } {
    const { f, p, layout } = this;
    const { dimension, position, normal } = layout.space;
    const own = CELLS[layout.type].dimension;
    const interpolate = (axis: number, entry: number): Local =>
      f.vector(
        f64x2.dot(
          range(nodesPerCell(layout.type)).map((node) => [
            f64x2.load(p.scratch, this.coordinates + VECTOR_BYTES * (node * dimension + axis)),
            f64x2.loadSplat(row, 8 + node * layout.entryBytes + 8 * entry),
          ]),
        ),
      );
    position.forEach((key, axis) => layout.used.has(key) && known.set(key, interpolate(axis, 0)));
    const jacobian = variables([dimension, own]);
    const entries = new Map(
      jacobian.entries.map((key, k) => [key, interpolate(Math.floor(k / own), 1 + (k % own))]),
    );
    const geometry = mapGeometry(jacobian);
    const [measure, ...rest] = emitValues(
      f,
      [geometry.measure, ...geometry.normal, ...geometry.inverseMap.entries],
      entries,
    );
    normal.forEach((key, axis) =>
      known.set(key, geometry.normal.length ? rest[axis] : f64x2.constant(0)),
    );
    return { measure, inverseMap: rest.slice(geometry.normal.length) };
  }

  /** Stores the field's shape slots at this point, and interpolates its variables. */
  private emitField(
    own: FieldLayout,
    point: Local,
    row: Local,
    inverseMap: Local[],
    known: Map<Scalar, Code>,
  ): void {
    const { f, p, layout } = this;
    const { field, basis, slots } = own;
    const { dimension } = layout.space;
    const axes = range(CELLS[layout.type].dimension);
    const sums = range(field.components).flatMap((component) =>
      slots.flatMap((slot, k) => {
        const key = slotsOf(field, component)[slot];
        if (!layout.used.has(key)) return [];
        const sum = f.vector(f64x2.constant(0));
        known.set(key, sum);
        return [{ component, k, sum }];
      }),
    );
    f.times(basis.count, (node) => {
      const entry = f.int(at(row, node, layout.entryBytes));
      const tabulated = (k: number): Code => f64x2.loadSplat(entry, own.tableOffset + 8 * k);
      const target = f.int(at(this.shapeAddress(own, node), point, VECTOR_BYTES * slots.length));
      const shapes = slots.map((slot, k) => {
        const isGradient = slot >= 1 && slot <= dimension;
        const shape = f.vector(
          isGradient
            ? f64x2.dot(axes.map((r) => [tabulated(1 + r), inverseMap[r * dimension + slot - 1]]))
            : tabulated(slot && axes.length + 1),
        );
        f.emit(f64x2.store(target, shape, VECTOR_BYTES * k));
        return shape;
      });
      const values = f.int(at(p.scratch, node, VECTOR_BYTES * field.components));
      for (const { component, k, sum } of sums) {
        const value = f64x2.load(
          values,
          (this.nodalValues.get(own) ?? 0) + VECTOR_BYTES * component,
        );
        f.set(sum, f64x2.addProduct(sum, value, shapes[k]));
      }
    });
  }

  /** Loads what the point remembers, and returns a function that stores a number for the step's end. */
  private emitHistory(point: Local, known: Map<Scalar, Code>): Point['remember'] {
    const { f, p, layout } = this;
    const { old, latest, width } = layout.space.history;
    const [before, after] = [p.history, p.latest].map((base) =>
      this.firstPoints.map((first) => f.int(at(base, i32.add(first, point), 8 * width))),
    );
    const load = (keys: readonly Scalar[], [first, second]: Local[]): void =>
      keys.forEach((key, k) => {
        if (layout.used.has(key)) known.set(key, f.vector(f64x2.gather(first, second, 8 * k)));
      });
    load(old, before);
    load(latest, after);
    return (key, value) =>
      after.forEach((row, lane) =>
        f.emit(f64.store(row, f64x2.lane(value, lane), 8 * old.indexOf(key))),
      );
  }
}
