import { compileModule, instantiate } from '../linalg/wasm/builder.ts';
import { withArena } from '../linalg/wasm/heap.ts';
import { at, f64, f64x2 } from '../linalg/wasm/instructions.ts';
import { emitExpressions } from './emit.ts';
import type { Scalar } from './scalar.ts';

/** Maps rows of inputs, one row a point, to rows of outputs. */
export type PointFunction = (rows: ArrayLike<number>) => Float64Array;

export function compilePointFunction(
  inputs: readonly Scalar[],
  outputs: readonly Scalar[],
): PointFunction {
  const [inputBytes, outputBytes] = [8 * inputs.length, 8 * outputs.length];
  const module = compileModule({
    run(f) {
      const { source, target, count } = f.parameters('source', 'target', 'count');
      f.for(0, count, 2, (point) => {
        const first = f.int(at(source, point, inputBytes));
        const second = f.int(at(first, 1, inputBytes));
        const known = new Map(
          inputs.map((input, k) => [input, f.vector(f64x2.gather(first, second, 8 * k))]),
        );
        const row = f.int(at(target, point, outputBytes));
        emitExpressions(f, outputs, known, (k, value) => {
          f.emit(f64.store(row, f64x2.lane(value, 0), 8 * k));
          f.emit(f64.store(row, f64x2.lane(value, 1), outputBytes + 8 * k));
        });
      });
    },
  });
  return (rows) =>
    withArena((arena) => {
      const count = inputs.length === 0 ? 1 : rows.length / inputs.length;
      // One spare row takes the second lane of an odd count.
      const source = arena.float64((count + 1) * inputs.length);
      const target = arena.float64((count + 1) * outputs.length);
      source.set(rows);
      instantiate(module).run(source.byteOffset, target.byteOffset, count);
      return target.slice(0, count * outputs.length);
    });
}
