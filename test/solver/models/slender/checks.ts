import { expect } from 'vitest';
import { rectangle } from '../../../../solver/index.ts';
import { seededRandom } from '../../../../solver/linalg/random.ts';
import { sumTerms } from '../../../../solver/models/slender/energy/point-energy.ts';

export const strip = (length, cells) =>
  rectangle({ size: [length, 1], cells: [length * cells, cells], element: 'triangle' });

export const fixedSteps = (steps, tau) => ({ steps, tau, tolerance: 0, safe: false });

export const distance = (a, b) => {
  const others = b.flat();
  return Math.max(...a.flat().map((value, k) => Math.abs(value - others[k])));
};

/** Compares a term's gradient with central differences, along a random direction. */
export function expectGradient(work, term, values) {
  const random = seededRandom(5);
  const direction = values.map(() => random() - 0.5);
  const at = (step) =>
    sumTerms(
      work,
      [term],
      values.map((value, k) => value + step * direction[k]),
    )[term.name];
  const difference = (at(1e-6) - at(-1e-6)) / 2e-6;
  at(0);
  const slope = direction.reduce((sum, value, k) => sum + value * work.gradient[k], 0);
  expect(slope / difference).toBeCloseTo(1, 6);
}
