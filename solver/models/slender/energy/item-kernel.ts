/** Compiles expressions into a SIMD loop over items that read and write scattered places. */
import { emitExpressions } from '../../../formula/emit.ts';
import { reachable, type Scalar, ZERO } from '../../../formula/scalar.ts';
import { compileModule, instantiate } from '../../../linalg/wasm/builder.ts';
import type { Arena } from '../../../linalg/wasm/heap.ts';
import { at, type Code, f64, f64x2, i32 } from '../../../linalg/wasm/instructions.ts';

/** Consecutive numbers of an array on the shared heap. */
export interface Port {
  readonly array: Float64Array;
  /** Variables for an input, expressions for an output. */
  readonly values: readonly Scalar[];
  /** Where an item's numbers start. By default the items follow each other. */
  readonly offset?: (item: number) => number;
  /** Whether an output adds to what is there. */
  readonly adds?: boolean;
}

export function itemKernel(
  arena: Arena,
  count: number,
  allInputs: readonly Port[],
  allOutputs: readonly Port[],
): () => void {
  const outputs = allOutputs.filter(({ adds, values }) => !adds || values.some((v) => v !== ZERO));
  const needed = new Set(reachable(outputs.flatMap(({ values }) => values)));
  const inputs = allInputs.filter(({ values }) => values.some((value) => needed.has(value)));
  const ports = [...inputs, ...outputs];
  const evenCount = count + (count % 2);
  const addresses = arena.int32(evenCount * ports.length);
  ports.forEach(({ array, values, offset = (item) => item * values.length }, p) => {
    for (let item = 0; item < count; item++)
      addresses[item * ports.length + p] = array.byteOffset + 8 * offset(item);
    // The spare lane of an odd count works on scratch memory.
    if (evenCount > count)
      addresses[count * ports.length + p] = arena.float64(values.length).byteOffset;
  });

  const { run } = instantiate(
    compileModule({
      run(f) {
        const p = f.parameters('addresses', 'count');
        f.for(0, p.count, 2, (item) => {
          const row = f.int(at(p.addresses, item, 4 * ports.length));
          const lanesOf = (port: number): Code[] =>
            [0, 1].map((lane) => f.int(i32.load(row, 4 * (lane * ports.length + port))));
          const known = new Map<Scalar, Code>();
          inputs.forEach(({ values }, port) => {
            const [first, second] = lanesOf(port);
            values.forEach((value, k) => {
              if (needed.has(value)) known.set(value, f.vector(f64x2.gather(first, second, 8 * k)));
            });
          });
          const targets = outputs.flatMap(({ values, adds }, port) => {
            const lanes = lanesOf(inputs.length + port);
            return values
              .map((value, k) => ({ value, adds, lanes, offset: 8 * k }))
              .filter(({ value }) => !adds || value !== ZERO);
          });
          const expressions = targets.map(({ value }) => value);
          emitExpressions(f, expressions, known, (k, value) => {
            const { adds, lanes, offset } = targets[k];
            lanes.forEach((address, lane) => {
              const own = f64x2.lane(value, lane);
              const result = adds ? f64.add(f64.load(address, offset), own) : own;
              f.emit(f64.store(address, result, offset));
            });
          });
        });
      },
    }),
  );
  return () => run(addresses.byteOffset, evenCount);
}
