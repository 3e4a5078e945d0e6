import { beforeEach, expect, test } from 'vitest';
import { plate, rod, torusKnot } from '../../../../solver/index.ts';
import { record } from '../../recorder.ts';
import { fixedSteps, strip } from './checks.ts';

beforeEach(() => void record({ records: false }));
const loaded = (element) => plate(strip(2, 2), { element }).clamp('x0').bodyForce([0, 0, 0.3]);

test.each(['morley', 'kirchhoff'])(
  'with %s, the metric error has order 1, and over 2.5 with BDF2',
  async (element) => {
    const order = async (scheme) => {
      const errors = [];
      for (const steps of [40, 80])
        errors.push(
          (await loaded(element).solve({ scheme, ...fixedSteps(steps, 2 / steps) })).constraintError
            .l1,
        );
      return Math.log2(errors[0] / errors[1]);
    };
    expect(await order('nesterov')).toBeCloseTo(1, 0);
    expect(await order('bdf2')).toBeGreaterThan(2.5);
  },
);

test('all schemes reach the same plate, and never raise the energy that they bound', async () => {
  const energies = [];
  for (const scheme of ['gradient', 'nesterov', 'heavyBall', 'restart', 'bdf2']) {
    const state = await loaded('morley').solve({ scheme, tau: 0.05, safe: false });
    expect([state.converged, state.rises]).toEqual([true, 0]);
    energies.push(state.energy);
  }
  for (const energy of energies) expect(energy / energies[0]).toBeCloseTo(1, 1);
});

test('momentum speeds up a knot too', async () => {
  const knot = () => rod(torusKnot({ windings: 2, lobes: 3, elements: 40 }), { rho: 0.1 });
  const plain = await knot().solve({ tau: 0.02, steps: 2000, tolerance: 0 });
  const fast = await knot().solve({ tau: 0.02, steps: 2000, tolerance: 0, scheme: 'restart' });
  expect(fast.energy).toBeLessThan(plain.energy);
  expect(fast.centreline.determinant).toBe(3);
});

test.each(['morley', 'kirchhoff'])(
  '%s has the exact prestrained energy of a quadratic',
  async (element) => {
    const law = {
      mu: 12,
      lambda: 8,
      prestrain: [
        [4, 1],
        [1, 2],
      ],
    };
    const state = await plate(strip(2, 2), { element, ...law, start: '[x, y, x^2 + 3*x*y]' }).solve(
      { steps: 0 },
    );
    // g⁻¹ D²y = [[1, 6], [10, −3]] / 7
    expect(state.energy).toBeCloseTo((2 * (1 + 120 + 9 + 4 / 4)) / 49, 10);
  },
);

test('a start that breaks the metric gives a warning', async () => {
  const run = record({ records: false });
  await plate(strip(1, 1), { element: 'morley', prestrain: 2 }).solve({ steps: 0 });
  expect(run.warnings()).toEqual([expect.stringMatching(/off by 1.41421 .* never repairs/)]);
});

test.each([
  [() => loaded('morley').solve({ scheme: 'heavyBall', tau: 1, beta: 2 }), /beta · tau < 1/],
  [() => loaded('morley').solve({ scheme: 'nesterov', alpha: 2 }), /alpha must lie between 3/],
  [() => loaded('morley').solve({ solver: 'reduced' }), /must be one of 'multipliers'/],
  [
    () => plate(strip(1, 1), { prestrain: '[[1 - 2*x, 0], [0, 1]]' }).solve(),
    /positive definite, but is not at/,
  ],
  [() => plate(strip(1, 1), { bending: 1, mu: 1 }), /either bending, or mu/],
])('bad input is refused: %#', (make, message) =>
  expect((async () => make())()).rejects.toThrow(message),
);
