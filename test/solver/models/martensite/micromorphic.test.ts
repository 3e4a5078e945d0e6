import { expect, test } from 'vitest';
import { box, micromorphicMartensite, rectangle } from '../../../../solver/index.ts';
import { record } from '../../recorder.ts';
import { tangentError } from '../tangent-error.ts';

const ALLOY = {
  variants: [[1.05, 0.95]],
  elasticity: { c11: 142e3, c12: 126e3, c44: 96e3 },
  interfaceEnergy: 400,
  interfaceLength: 4,
  mobility: 1,
};
const PAIR = {
  variants: [
    [1.05, 0.95],
    [0.95, 1.05],
  ],
  threshold: 5,
  initial: 'random',
};
const square = rectangle({ size: 9, cells: 3 });
const alloy = (options = {}, mesh = square) =>
  micromorphicMartensite(mesh, { ...ALLOY, ...options });

test.each([
  ['at the points', { ...PAIR, orientation: 20 }],
  ['at the nodes', { formulation: 'conventional', threshold: 5, initial: (x) => [0.3 + x / 30] }],
])('with η %s, the tangent is the derivative of the residual', async (_, options) => {
  record();
  const crystal = alloy(options).fix('boundary');
  const state = await crystal.solve({ until: 1e-4, steps: 1 });
  const { parts, frequency, chemical } = state.body;
  const parameters = new Map([[frequency, 1e3], ...chemical.map((key) => [key, 10])]);
  expect(tangentError(state, parts, parameters)).toBeLessThan(1e-6);
});

test('relaxation turns free energy into dissipation, at first order in the step', async () => {
  const imbalances = [];
  for (const steps of [8, 16]) {
    record();
    const crystal = alloy({ threshold: 5, initial: [0.3] }, rectangle({ cells: 1 }));
    const first = await crystal.fix('boundary').solve({ until: 1e-9, steps: 1 });
    const { energies } = await crystal.solve({ until: 1e-3, steps, tolerance: 1e-10 });
    imbalances.push((first.energies.total - energies.total) / energies.dissipated - 1);
  }
  expect(Math.abs(imbalances[1])).toBeLessThan(0.02);
  expect(imbalances[0] / imbalances[1]).toBeCloseTo(2, 1);
});

test('a brick held along z behaves as the plane body does', async () => {
  record();
  const options = { initial: [0.4], elasticity: { young: 1e4, poisson: 0.3 } };
  const states = [];
  for (const mesh of [rectangle({ cells: 1 }), box({ cells: 1 })])
    states.push(await alloy(options, mesh).fix('boundary').solve({ until: 1e-3, steps: 2 }));
  expect(states[0].fractions[1]).toBeLessThan(0.39);
  expect(states[1].fractions[1]).toBeCloseTo(states[0].fractions[1], 9);
});

test('an indented state can start another body', async () => {
  record();
  const whole = await alloy({ nuclei: [{ centre: [4.5, 9], radius: 3 }] })
    .fix('y0')
    .indenter('y1', { radius: 9, centre: [4.5, 18] })
    .moveIndenter({ y: -0.5 })
    .solve({ until: 0.002, steps: 4 });
  const next = await alloy({ initial: whole }).fix('y0').solve({ until: 1e-9, steps: 1 });
  expect(next.transformed / whole.transformed).toBeCloseTo(1, 4);
});

test('bad input is named, and a coarse mesh is warned of', async () => {
  const run = record();
  for (const [options, message] of [
    [{ mobility: [1, 1, 1] }, /one number, or 2/],
    [
      {
        interfaceEnergy: [
          [0, 1],
          [2, 0],
        ],
      },
      /symmetric/,
    ],
    [{ couplingPenalty: 100 }, /must exceed 127/],
    [{ ...PAIR, threshold: [0, 0, 1] }, /for one at most/],
    [{ ...PAIR, prototype: true }, /one variant/],
    [{ kappa: 1 }, /kappa/],
    [{ initial: 'random' }, /pairs the variants/],
    [{ initial: [1.5] }, /at most 1/],
    [{ chemicalEnergy: 'x' }, /t alone/],
  ])
    expect(() => alloy(options)).toThrow(message);
  await expect(alloy({ interfaceLength: 2 }).solve()).rejects.toThrow(/support|free/);
  expect(run.warnings()).toEqual([expect.stringMatching(/larger than the interface length 2/)]);
});
