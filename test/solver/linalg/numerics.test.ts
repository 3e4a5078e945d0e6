import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BorderedMatrix } from '../../../solver/linalg/banded.ts';
import { solveDense } from '../../../solver/linalg/dense.ts';
import { leastSquares } from '../../../solver/linalg/least-squares.ts';
import { bracketedRoot } from '../../../solver/linalg/roots.ts';
import { range } from '../../../solver/linalg/vector.ts';
import { EventQueue } from '../../../solver/models/shock/event-queue.ts';

test.each([0, 1, 3])(
  'a band with a zero diagonal and %i border rows solves as a dense matrix',
  (border) => {
    const [size, reach] = [30, 3];
    const matrix = new BorderedMatrix(size, reach, border);
    const dense = range(size + border).map((i) =>
      range(size + border).map((j) => {
        const isThere = Math.max(i, j) >= size || (i !== j && Math.abs(i - j) <= reach - (i % 2));
        const value = isThere ? Math.sin(1 + i * i + 7 * j * (i + j)) : 0;
        if (isThere) matrix.add(i, j, value);
        return value;
      }),
    );
    const x = Float64Array.from(dense, (_, k) => Math.cos(k));
    const expected = solveDense(
      dense,
      Array.from(x, (value) => [value]),
    );
    expect(matrix.factorize()).toBe(true);
    matrix.solve(x);
    expected.forEach(([value], k) => expect(x[k]).toBeCloseTo(value, 8));
    matrix.clear();
    expect(matrix.factorize()).toBe(false);
  },
);

test('roots are found to round-off, beside a square root too, and a bad bracket is refused', () => {
  expect(bracketedRoot((x) => x ** 3 - 2, 0, 10)).toBeCloseTo(Math.cbrt(2), 14);
  expect(bracketedRoot((x) => Math.sqrt(x - 1) - 1e-4, 1, 9)).toBeCloseTo(1 + 1e-8, 14);
  expect(() => bracketedRoot((x) => x * x + 1, -1, 1)).toThrow(/bracketed/);
});

test("least squares cross Rosenbrock's valley, and say when they have not", async () => {
  const valley = async ([x, y]) => Float64Array.of(10 * (y - x * x), 1 - x);
  const settings = { difference: 1e-7, tolerance: 1e-9, longestStep: 1, maxIterations: 100 };
  const fit = await leastSquares(valley, [-1.2, 1], settings);
  expect(fit.hasConverged).toBe(true);
  for (const value of fit.parameters) expect(value).toBeCloseTo(1, 6);
  const short = await leastSquares(valley, [-1.2, 1], { ...settings, maxIterations: 2 });
  const flat = await leastSquares(async () => Float64Array.of(1, 1), [0], settings);
  expect([short.hasConverged, flat.hasConverged]).toEqual([false, false]);
});

test('the event queue sorts', () => {
  const sorts = (times) => {
    const queue = new EventQueue();
    for (const time of times) queue.push({ time });
    expect(times.map(() => queue.pop().time)).toEqual(times.toSorted((a, b) => a - b));
    expect(queue.pop()).toBeUndefined();
  };
  fc.assert(fc.property(fc.array(fc.nat(50), { maxLength: 60 }), sorts), { seed: 1 });
});
