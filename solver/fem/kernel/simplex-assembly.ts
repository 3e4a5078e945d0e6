/** Assembly without loops over points or nodes, for linear triangles and tetrahedra. */
import { emitValues } from '../../formula/emit.ts';
import { apply, max, mul, ONE, type Scalar, sum, times, ZERO } from '../../formula/scalar.ts';
import { range } from '../../linalg/vector.ts';
import { compileModule, type FunctionBuilder, type Local } from '../../linalg/wasm/builder.ts';
import { at, f64, f64x2, i32 } from '../../linalg/wasm/instructions.ts';
import type { Form } from '../form.ts';
import {
  assemblyParameters,
  formSlotsOf,
  INADMISSIBLE,
  type Kernel,
  positionsPerItem,
} from './assembly-kernel.ts';
import { pairAt } from './cell-pair.ts';
import type { FieldLayout, KernelLayout } from './layout.ts';
import { type Shape, Simplex } from './simplex.ts';

/** A node of a sought field. For each component it lists the form's slots, with their shapes. */
interface FieldNode {
  readonly column: number;
  readonly components: readonly (readonly { slot: number; shape: Shape }[])[];
}

const nodesOf = (simplex: Simplex, form: Form, own: FieldLayout): FieldNode[] =>
  range(own.basis.count).map((node) => ({
    column: own.firstColumn + node,
    components: range(own.field.components).map((c) =>
      formSlotsOf(form, own, c).map(({ slot, shape }) => ({
        slot,
        shape: simplex.shape(own, node, own.slots[shape]),
      })),
    ),
  }));

/** For each node, its forces. */
function forcesOf(simplex: Simplex, form: Form, nodes: readonly FieldNode[]): Scalar[][] {
  const flux = simplex.atPoints(form.flux);
  return nodes.map(({ components }) =>
    components.map((slots) =>
      sum(slots.map(({ slot, shape }) => mul(shape.factor, simplex.integral(flux[slot], shape)))),
    ),
  );
}

/** For each pair of nodes, the rows of its block. */
function blocksOf(simplex: Simplex, form: Form, nodes: readonly FieldNode[]): Scalar[][][][] {
  const tangent = simplex.atPoints(form.tangent.flat());
  const entry = (a: number, i: number, b: number, j: number): Scalar => {
    if (form.symmetric && (a > b || (a === b && i > j))) return entry(b, j, a, i);
    const terms = nodes[b].components[j].map((trial) => {
      const halves = nodes[a].components[i].map(({ slot, shape }) => {
        const values = tangent[slot * form.slots.length + trial.slot];
        return mul(shape.factor, simplex.integral(values, shape, trial.shape));
      });
      return mul(sum(halves), trial.shape.factor);
    });
    return sum(terms);
  };
  return nodes.map((test, a) =>
    nodes.map((trial, b) =>
      test.components.map((_, i) => trial.components.map((_, j) => entry(a, i, b, j))),
    ),
  );
}

/** Adds one lane of some values to consecutive numbers. */
function accumulate(f: FunctionBuilder, address: Local, values: Local[], lane: number): void {
  for (let k = 0; k < values.length; k += 2) {
    if (k + 1 < values.length) {
      const pair = f64x2.lanes(values[k], values[k + 1], lane);
      f.emit(f64x2.store(address, f64x2.add(f64x2.load(address, 8 * k), pair), 8 * k));
    } else {
      const total = f64.add(f64.load(address, 8 * k), f64x2.lane(values[k], lane));
      f.emit(f64.store(address, total, 8 * k));
    }
  }
}

/** Takes the parameters of `compileAssemblyKernel`'s kernel, and does the same. */
export function compileSimplexKernel(
  layout: KernelLayout,
  form: Form,
  withTangent: boolean,
): Kernel {
  const simplex = new Simplex(layout);
  const nodes = layout.fields.flatMap((own) =>
    own.field.isGiven ? [] : nodesOf(simplex, form, own),
  );
  const forces = forcesOf(simplex, form, nodes);
  const blocks = withTangent ? blocksOf(simplex, form, nodes) : [];
  const [margins] = simplex.atPoints([form.admissible ?? ONE]);
  const fault = times(
    INADMISSIBLE,
    margins.map((own) => apply('lessOrEqual', own, ZERO)).reduce(max),
  );
  const expressions = [...new Set([fault, ...forces.flat(), ...blocks.flat(3)])];
  const module = compileModule({
    run(f) {
      const p = assemblyParameters(f);
      f.for(p.start, p.end, 2, (start) => {
        const [first, second] = pairAt(f, p, start);
        const locals = emitValues(f, expressions, simplex.load(f, p, [first, second]));
        const localOf = (value: Scalar): Local => locals[expressions.indexOf(value)];
        const scatter = (item: Local, lane: number): void => {
          if (form.admissible)
            f.emit(f64.store(at(p.faults, item, 8), f64x2.lane(localOf(fault), lane)));
          const indices = f.int(at(p.indices, item, 4 * layout.columnCount));
          nodes.forEach(({ column }, a) => {
            const target = f.int(at(p.forces, i32.load(indices, 4 * column), 8));
            accumulate(f, target, forces[a].map(localOf), lane);
          });
          const positions = f.int(at(p.positions, item, 4 * positionsPerItem(layout)));
          blocks.forEach((row, a) => {
            const stride = f.int(i32.load(positions, 4 * a));
            row.forEach((block, b) => {
              const target = f.int(i32.load(positions, 4 * ((a + 1) * nodes.length + b)));
              for (const entries of block) {
                accumulate(f, target, entries.map(localOf), lane);
                f.advance(target, stride);
              }
            });
          });
        };
        scatter(first, 0);
        f.if(i32.lt(first, second), () => scatter(second, 1));
      });
    },
  });
  return { module, scratchBytes: 0 };
}
