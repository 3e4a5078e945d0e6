import { expect, test } from 'vitest';
import { seededRandom } from '../../../solver/linalg/random.ts';
import { compileModule, instantiate } from '../../../solver/linalg/wasm/builder.ts';
import { emitExp, emitLog } from '../../../solver/linalg/wasm/elementary.ts';
import { withArena } from '../../../solver/linalg/wasm/heap.ts';
import { at, f64x2 } from '../../../solver/linalg/wasm/instructions.ts';

function apply(emit, values) {
  const module = compileModule({
    run(f) {
      const { data } = f.parameters('data');
      f.for(0, values.length, 2, (k) =>
        f.emit(f64x2.store(at(data, k, 8), emit(f, f64x2.load(at(data, k, 8))))),
      );
    },
  });
  return withArena((arena) => {
    const data = arena.copyFloat64(values);
    instantiate(module).run(data.byteOffset);
    return [...data];
  });
}

test('exp and log in SIMD agree with the library to a few units in the last place', () => {
  const random = seededRandom(3);
  const exponents = Array.from({ length: 4000 }, () => 700 * (2 * random() - 1) ** 9);
  for (const [emit, exact, values] of [
    [emitExp, Math.exp, exponents],
    [emitLog, Math.log, exponents.map(Math.exp).filter((x) => x !== 1)],
  ]) {
    const errors = apply(emit, values).map((y, k) => Math.abs(y / exact(values[k]) - 1));
    expect(Math.max(...errors)).toBeLessThan(1e-15);
  }
});

test('they keep the special values', () => {
  const special = [0, -Infinity, Infinity, NaN, -800, 1e300];
  expect(apply(emitExp, special)).toEqual(special.map(Math.exp));
  const others = [0, -0, 1, -1, Infinity, -Infinity, NaN];
  expect(apply(emitLog, others)).toEqual(others.map(Math.log));
});
