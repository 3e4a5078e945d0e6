/** An energy as WebAssembly: at many matrices, along a line, and with its derivatives. */
import { gradient, jacobian } from '../../formula/differentiate.ts';
import { emitExpressions } from '../../formula/emit.ts';
import { constant, less, type Scalar, select } from '../../formula/scalar.ts';
import { compileModule, type Module } from '../../linalg/wasm/builder.ts';
import { at, type Code, f64, f64x2, i32 } from '../../linalg/wasm/instructions.ts';

export type Kernel = Module<'run'>;

/** An energy in the variables of a matrix's entries, and of one number that the point remembers. */
export interface EnergyExpression {
  readonly entries: readonly Scalar[];
  readonly memory: Scalar;
  readonly value: Scalar;
}

/** What is not a number lies outside the energy's domain. */
export const extended = (value: Scalar): Scalar =>
  select(less(constant(-Infinity), value), value, constant(Infinity));

/** `run(source, target, count)`, where the memory comes first in `source`, and then the matrices. */
export function valuesKernel({ entries, memory, value }: EnergyExpression): Kernel {
  const bytes = 8 * entries.length;
  return compileModule({
    run(f) {
      const { source, target, count } = f.parameters('source', 'target', 'count');
      const known = new Map<Scalar, Code>([[memory, f.vector(f64x2.loadSplat(source))]]);
      f.for(0, count, 2, (point) => {
        const first = f.int(at(source, point, bytes));
        const second = f.int(at(source, i32.min(i32.add(point, 1), i32.sub(count, 1)), bytes));
        entries.forEach((entry, k) =>
          known.set(entry, f.vector(f64x2.gather(first, second, 8 + 8 * k))),
        );
        const store = (_: number, W: Code): void => f.emit(f64x2.store(at(target, point, 8), W));
        emitExpressions(f, [extended(value)], known, store, true);
      });
    },
  });
}

/** `run(source, target)` takes the memory and one matrix, and gives W, ∂W and ∂²W in a row. */
export function derivativesKernel({ entries, memory, value }: EnergyExpression): Kernel {
  const stress = gradient(value, entries);
  const tangent = jacobian(stress, entries).flatMap((row, i, all) =>
    row.map((entry, j) => (j < i ? all[j][i] : entry)),
  );
  return compileModule({
    run(f) {
      const { source, target } = f.parameters('source', 'target');
      const known = new Map(
        [memory, ...entries].map((entry, k) => [entry, f.vector(f64x2.loadSplat(source, 8 * k))]),
      );
      const store = (k: number, result: Code): void =>
        f.emit(f64.store(target, f64x2.lane(result, 0), 8 * k));
      emitExpressions(f, [extended(value), ...stress, ...tangent], known, store, true);
    },
  });
}
