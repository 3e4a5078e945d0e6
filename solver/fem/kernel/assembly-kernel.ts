import { emitExpressions } from '../../formula/emit.ts';
import { ONE, type Scalar, ZERO } from '../../formula/scalar.ts';
import { range } from '../../linalg/vector.ts';
import {
  compileModule,
  type FunctionBuilder,
  type Local,
  type Module,
} from '../../linalg/wasm/builder.ts';
import { at, type Code, f64, f64x2, i32 } from '../../linalg/wasm/instructions.ts';
import type { Form } from '../form.ts';
import { CellPair, type CommonParameters, pairAt } from './cell-pair.ts';
import {
  COMMON_PARAMETERS,
  type FieldLayout,
  type KernelLayout,
  ScratchPlan,
  VECTOR_BYTES,
} from './layout.ts';

export interface Kernel {
  readonly module: Module<'run'>;
  readonly scratchBytes: number;
}

const UNSOLVED = 1;
export const INADMISSIBLE = 2;

/**
 * `forces` takes the residual and `faults` the worst fault of each item, or 0.
 * Each item's row of `positions` holds, for each node of its sought fields, the bytes from one
 * matrix row to the next, and then the address of the block for each pair of those nodes.
 */
const OWN_PARAMETERS = ['forces', 'faults', 'positions'] as const;
type Parameters = CommonParameters & Record<(typeof OWN_PARAMETERS)[number], Local>;

export const assemblyParameters = (f: FunctionBuilder): Parameters =>
  f.parameters('start', 'end', 'scratch', ...COMMON_PARAMETERS, ...OWN_PARAMETERS);

export const positionsPerItem = ({ soughtCount }: KernelLayout): number =>
  soughtCount * (soughtCount + 1);

/** The form's slots for one component of a field, each with its place among the field's shapes. */
export const formSlotsOf = (
  form: Form,
  own: FieldLayout,
  component: number,
): { slot: number; shape: number }[] =>
  form.slots.flatMap((candidate, slot) =>
    candidate.field.value === own.field.value && candidate.component === component
      ? [{ slot, shape: own.slots.indexOf(candidate.index) }]
      : [],
  );

/** First stores weighted fluxes and tangents for all points, then contracts them with shapes. */
class AssemblyEmitter {
  private readonly f: FunctionBuilder;
  private readonly p: Parameters;
  private readonly layout: KernelLayout;
  private readonly form: Form;
  private readonly plan: ScratchPlan;
  private readonly pair: CellPair;
  private readonly stored: Map<Scalar, number>;
  private readonly firstStored: number;
  private readonly withTangent: boolean;

  constructor(
    f: FunctionBuilder,
    p: Parameters,
    layout: KernelLayout,
    form: Form,
    plan: ScratchPlan,
    item: Local,
    withTangent: boolean,
  ) {
    this.f = f;
    this.p = p;
    this.layout = layout;
    this.form = form;
    this.plan = plan;
    this.withTangent = withTangent;
    this.pair = new CellPair(f, p, layout, plan, pairAt(f, p, item));
    const distinct = new Set([...form.flux, ...(withTangent ? form.tangent.flat() : [])]);
    distinct.delete(ZERO);
    this.stored = new Map([...distinct].map((expression, k) => [expression, k]));
    this.firstStored = plan.reserve(distinct.size * layout.rule.length);
  }

  emitPoints(): void {
    const { f, p, pair, stored } = this;
    const [first, second] = pair.items;
    const lanes = f.vector(f64x2.constant(1));
    f.if(i32.eq(first, second), () => f.set(lanes, f64x2.pair(f64.constant(1), f64.constant(0))));
    const faults = f.vector(f64x2.constant(0));
    const blame = (lanes: Code, fault: number): Local =>
      f.set(faults, f64x2.max(faults, f64x2.and(lanes, f64x2.constant(fault))));
    const { admissible = ONE, updates = new Map<Scalar, Scalar>(), sensitivities } = this.form;
    const remembered = [...updates.keys()];
    pair.forEachPoint(({ index, known, weight, local, remember }) => {
      const factor = f.vector(f64x2.mul(weight, lanes));
      const target = this.storedRow(index);
      if (local) blame(local.unsolved, UNSOLVED);
      if (sensitivities && this.withTangent) local?.emitSensitivities(sensitivities);
      emitExpressions(f, [...stored.keys(), admissible, ...updates.values()], known, (k, value) => {
        if (k > stored.size) remember(remembered[k - stored.size - 1], value);
        else if (k === stored.size) blame(f64x2.le(value, f64x2.constant(0)), INADMISSIBLE);
        else f.emit(f64x2.store(target, f64x2.mul(value, factor), VECTOR_BYTES * k));
      });
    });
    pair.rows(p.faults, 8).forEach((row, lane) => f.emit(f64.store(row, f64x2.lane(faults, lane))));
  }

  emitResidual(own: FieldLayout): void {
    const { f, p, form, layout } = this;
    const components = range(own.field.components).filter((c) =>
      formSlotsOf(form, own, c).some(({ slot }) => form.flux[slot] !== ZERO),
    );
    const indices = this.pair.rows(p.indices, 4 * layout.columnCount);
    f.for(0, own.basis.count, 1, (node) => {
      const sums = components.map(() => f.vector(f64x2.constant(0)));
      this.forEachShape(own, node, (point, shapes) => {
        const row = this.storedRow(point);
        components.forEach((c, k) => {
          const terms = formSlotsOf(form, own, c).flatMap(({ slot, shape }) =>
            this.term(row, form.flux[slot], shapes[shape]),
          );
          f.set(sums[k], f64x2.add(sums[k], f64x2.dot(terms)));
        });
      });
      indices.forEach((row, lane) => {
        const target = f.int(at(p.forces, i32.load(at(row, node, 4), 4 * own.firstColumn), 8));
        components.forEach((c, k) => this.accumulate(target, 8 * c, sums[k], lane));
      });
    });
  }

  /** K[a i, b j] = Σ over points and slots of G[a k] D[i k, j l] G[b l]. */
  emitTangent(test: FieldLayout, trial: FieldLayout): void {
    const { f, p, form, layout } = this;
    const entries = range(test.field.components).flatMap((i) =>
      range(trial.field.components).flatMap((j) => {
        const columns = formSlotsOf(form, trial, j).filter(({ slot }) =>
          formSlotsOf(form, test, i).some((row) => form.tangent[row.slot][slot] !== ZERO),
        );
        return columns.length > 0 ? [{ i, j, columns }] : [];
      }),
    );
    const halves = entries.flatMap(({ i, columns }, entry) =>
      columns.map((column) => ({ i, entry, ...column })),
    );
    if (halves.length === 0) return;
    const halfBytes = VECTOR_BYTES * halves.length;
    const firstHalf = this.plan.reserve(halves.length * layout.rule.length);
    const halfRow = (point: Local): Local => f.int(at(p.scratch, point, halfBytes));
    const positions = this.pair.rows(p.positions, 4 * positionsPerItem(layout));
    const n = layout.soughtCount;

    const scatter = (row: Local, column: Local, sums: Local[], transposed: boolean): void =>
      positions.forEach((own, lane) => {
        const stride = f.int(i32.load(at(own, row, 4)));
        const block = f.int(i32.load(at(at(own, row, 4 * n), column, 4), 4 * n));
        const starts = new Map<number, Local>([[0, block]]);
        entries.forEach(({ i, j }, k) => {
          const [r, c] = transposed ? [j, i] : [i, j];
          const start = starts.get(r) ?? f.int(at(block, stride, r));
          starts.set(r, start);
          this.accumulate(start, 8 * c, sums[k], lane);
        });
      });

    f.for(0, test.basis.count, 1, (a) => {
      this.forEachShape(test, a, (point, shapes) => {
        const [source, target] = [this.storedRow(point), halfRow(point)];
        halves.forEach(({ i, slot }, k) => {
          const terms = formSlotsOf(form, test, i).flatMap((row) =>
            this.term(source, form.tangent[row.slot][slot], shapes[row.shape]),
          );
          f.emit(f64x2.store(target, f64x2.dot(terms), firstHalf + VECTOR_BYTES * k));
        });
      });
      f.for(form.symmetric && test === trial ? a : 0, trial.basis.count, 1, (b) => {
        const sums = entries.map(() => f.vector(f64x2.constant(0)));
        this.forEachShape(trial, b, (point, shapes) => {
          const source = halfRow(point);
          halves.forEach(({ entry, shape }, k) => {
            const half = f64x2.load(source, firstHalf + VECTOR_BYTES * k);
            f.set(sums[entry], f64x2.addProduct(sums[entry], half, shapes[shape]));
          });
        });
        const row = f.int(i32.add(a, test.firstSought));
        const column = f.int(i32.add(b, trial.firstSought));
        scatter(row, column, sums, false);
        if (form.symmetric) f.if(i32.lt(row, column), () => scatter(column, row, sums, true));
      });
    });
  }

  private forEachShape(
    own: FieldLayout,
    node: Local,
    body: (point: Local, shapes: Local[]) => void,
  ): void {
    const { f } = this;
    const address = this.pair.shapeAddress(own, node);
    f.times(this.layout.rule.length, (point) => {
      body(
        point,
        own.slots.map((_, k) => f.vector(f64x2.load(address, VECTOR_BYTES * k))),
      );
      f.advance(address, VECTOR_BYTES * own.slots.length);
    });
  }

  private storedRow(point: Local): Local {
    const first = i32.add(this.p.scratch, this.firstStored);
    return this.f.int(at(first, point, VECTOR_BYTES * this.stored.size));
  }

  private term(row: Local, expression: Scalar, shape: Local): [Code, Code][] {
    const place = this.stored.get(expression);
    return place === undefined ? [] : [[f64x2.load(row, VECTOR_BYTES * place), shape]];
  }

  private accumulate(address: Local, offset: number, sum: Local, lane: number): void {
    this.f.emit(
      f64.store(address, f64.add(f64.load(address, offset), f64x2.lane(sum, lane)), offset),
    );
  }
}

/** Compiles a kernel that adds a form's residual, and perhaps its tangent, for a range of items. */
export function compileAssemblyKernel(
  layout: KernelLayout,
  form: Form,
  withTangent: boolean,
): Kernel {
  const plan = new ScratchPlan();
  const module = compileModule({
    run(f) {
      const p = assemblyParameters(f);
      f.for(p.start, p.end, 2, (item) => {
        const emitter = new AssemblyEmitter(f, p, layout, form, plan, item, withTangent);
        emitter.emitPoints();
        const solved = layout.fields.filter(({ field }) => !field.isGiven);
        solved.forEach((test, k) => {
          emitter.emitResidual(test);
          if (!withTangent) return;
          for (const trial of solved.slice(form.symmetric ? k : 0))
            emitter.emitTangent(test, trial);
        });
      });
    },
  });
  return { module, scratchBytes: plan.bytes };
}
