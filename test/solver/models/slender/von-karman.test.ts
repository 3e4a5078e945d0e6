import { beforeEach, expect, test } from 'vitest';
import { rectangle, vonKarmanPlate } from '../../../../solver/index.ts';
import { record } from '../../recorder.ts';

beforeEach(() => void record({ records: false }));
const square = (cells) => rectangle({ cells, element: 'triangle' });
const wrinkled = (poisson) =>
  vonKarmanPlate(square(8), {
    gamma: 0.01,
    poisson,
    prestrain: '[[0, x / 50], [0, 0.01]]',
    start: { u: '[0, -y / 10]', w: 'x^2 * (1 - x)^2 * sin(4 * pi * y) / 2' },
  }).clamp('x0');

test.each([0, 0.3])('each step keeps the energy law, with Poisson ratio %f', async (poisson) => {
  const state = await wrinkled(poisson)
    .bodyForce([0.01, 0, 1e-4])
    .solve({ steps: 25, tolerance: 0 });
  expect(state.breach).toBeLessThan(1e-12);
  expect(state.energy).toBeLessThan(state.startEnergy / 2);
  expect(state.tau).toBeGreaterThan(100);
});

test("a simply supported steel plate sags as in Navier's series, and its supports carry the load", async () => {
  const steel = { young: 210e3, poisson: 0.3, thickness: 2 };
  const state = await vonKarmanPlate(rectangle({ size: 400, cells: 16 }), steel)
    .fix('boundary', 'w')
    .bodyForce([0, 0, 1e-5])
    .solve();
  const rigidity = (210e3 * 2 ** 3) / 12 / (1 - 0.3 ** 2);
  expect(
    state.displacement([200, 200]).z / ((0.00406235 * 1e-5 * 400 ** 4) / rigidity),
  ).toBeCloseTo(1, 1.7);
  expect(state.reaction('boundary').z).toBeCloseTo(-1.6, 3);
});

test('a stretched sheet narrows by its Poisson ratio', async () => {
  const run = record({ records: false });
  const state = await vonKarmanPlate(square(2), { young: 100, poisson: 0.25, thickness: 0.1 })
    .fix('x0', 'ux')
    .fix('y0', 'uy')
    .fix('x1', { ux: 0.01 })
    .solve();
  expect(state.displacement([1, 1]).y).toBeCloseTo(-0.0025, 8);
  expect(state.reaction('x1').x).toBeCloseTo(0.1, 7);
  expect(run.warnings()).toEqual([expect.stringMatching(/exactly flat/)]);
});

test('a seeded imperfection lets a compressed plate buckle', async () => {
  const pressed = () =>
    vonKarmanPlate(square(6), { gamma: 0.02, start: { u: '-0.01 * X' } }).clamp('boundary');
  const [flat, buckled] = [await pressed().solve(), await pressed().solve({ imperfection: 1e-3 })];
  expect(flat.largestDeflection).toBe(0);
  expect(buckled.energy).toBeLessThan(flat.energy);
  expect(buckled.largestDeflection).toBeGreaterThan(0.02);
  expect(buckled.converged).toBe(true);
});

test.each([
  [() => vonKarmanPlate(square(2), {}), /either gamma, or thickness and young/],
  [() => vonKarmanPlate(square(2), { gamma: 1 }).fix('x0', 'v'), /must be one of/],
  [() => vonKarmanPlate(square(2), { gamma: 1 }).fix('x0', 'w').solve(), /rise or tilt freely/],
  [() => vonKarmanPlate(square(2), { gamma: 1 }).fix('x0', 'ux').solve(), /slide or turn/],
  [() => vonKarmanPlate(square(2), { gamma: 1, prestrain: '1 / x' }), /not finite at \(0, 0\)/],
  [
    () => wrinkled(0).solve({ adaptive: false, tau: 1e5, maxIterations: 1 }),
    /stopped at step 1: Newton/,
  ],
])('bad input is refused: %#', (make, message) =>
  expect((async () => make())()).rejects.toThrow(message),
);
