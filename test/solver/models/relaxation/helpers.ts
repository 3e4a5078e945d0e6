import { expect } from 'vitest';
import { seededRandom } from '../../../../solver/linalg/random.ts';

/** Seeded matrices whose entries lie within `spread` of those of `centre`. */
export function randomMatrices(count, centre, spread) {
  const random = seededRandom(7);
  return Array.from({ length: count }, () =>
    centre.map((row) => row.map((entry) => entry + spread * (2 * random() - 1))),
  );
}

export function expectClose(actual, expected, digits) {
  const [own, wanted] = [actual.flat(), expected.flat()];
  expect(own).toHaveLength(wanted.length);
  own.forEach((entry, k) => expect(entry).toBeCloseTo(wanted[k], digits));
}

/** ∂f/∂F by central differences, entry by entry. */
export const differences = (f, F, step = 1e-6) =>
  F.flatMap((row, i) =>
    row.map((entry, j) => {
      const [high, low] = [step, -step].map((own) => f(F.with(i, row.with(j, entry + own))));
      return (high - low) / (2 * step);
    }),
  );
