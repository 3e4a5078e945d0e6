import { beforeEach, expect, test } from 'vitest';
import {
  box,
  conduction,
  expanding,
  linearElastic,
  neoHookean,
  rectangle,
  smallStrainElastic,
  solid,
} from '../../../solver/index.ts';
import { record } from '../recorder.ts';

beforeEach(() => void record());
const strip = (cells = 8) => rectangle({ cells: [cells, 1], element: 'quad9' });

test('layers and convection add up as resistances do', async () => {
  const mesh = box({ cells: [4, 2, 2] }).nameCells('foam', (x) => x > 0.5);
  const state = await conduction(mesh, {
    conductivity: 10,
    materials: { foam: { conductivity: 0.5 } },
  })
    .temperature('x0', 100)
    .convection('x1', { coefficient: 4, ambient: 20 })
    .solve();
  expect(state.heatFlow('x0')).toBeCloseTo(80 / (0.05 + 1 + 0.25), 8);
  expect(state.integrate('4 * (T - 20)', 'x1')).toBeCloseTo(state.heatFlow('x0'), 8);
});

test("a conductivity that depends on the temperature follows Kirchhoff's transform", async () => {
  const state = await conduction(strip(32), { conductivity: '1 + T' })
    .temperature('x0', 0)
    .flux('x1', 4)
    .solve();
  expect(state.temperature([0.5, 0.5])).toBeCloseTo(Math.sqrt(5) - 1, 7);
});

test('a heated wire radiates what it makes', async () => {
  const state = await conduction(strip(), { conductivity: 2, analysis: 'axisymmetric', initial: 1 })
    .source(32)
    .flux('x1', '-T^4')
    .solve();
  expect([state.temperature([1, 0]), state.temperature([0, 0])]).toEqual([
    expect.closeTo(2, 7),
    expect.closeTo(6, 7),
  ]);
});

test('a tensor turns the flux away from the gradient', async () => {
  const body = conduction(rectangle({ cells: 3 }), { conductivity: '[[2, 1], [1, 3]]' });
  for (const edge of ['x0', 'x1', 'y0', 'y1']) body.temperature(edge, 'x');
  expect([...(await body.solve()).nodalFluxes().subarray(0, 2)]).toEqual([
    expect.closeTo(-2, 9),
    expect.closeTo(-1, 9),
  ]);
});

test('time steps are of second order', async () => {
  const error = async (steps) => {
    const bar = conduction(strip(32), { conductivity: 2, capacity: 4, initial: 'sin(pi*x)' })
      .temperature('x0', 0)
      .temperature('x1', 0);
    return (
      (await bar.solve({ until: 0.2, steps })).temperature([0.5, 0]) - Math.exp(-0.1 * Math.PI ** 2)
    );
  };
  expect(Math.log2((await error(20)) / (await error(40)))).toBeCloseTo(2, 0);
});

test('an insulated body keeps the heat that it is given, and a new flux holds at once', async () => {
  const bar = conduction(strip(), { conductivity: 1, capacity: 2 }).flux('x0', 3);
  expect((await bar.solve({ until: 1, steps: 4 })).integrate('2 * T')).toBeCloseTo(3, 8);
  expect((await bar.flux('x0', 1).solve({ until: 2, steps: 4 })).integrate('2 * T')).toBeCloseTo(
    4,
    8,
  );
  expect((await bar.release('x0').solve({ until: 3, steps: 4 })).integrate('2 * T')).toBeCloseTo(
    4,
    8,
  );
});

test('problems without a solution are refused', async () => {
  await expect(conduction(strip(), { conductivity: 1 }).flux('x0', 1).solve()).rejects.toThrow(
    /level of the temperature/,
  );
  expect(() => conduction(strip(), {})).toThrow(/no conductivity/);
  expect(() => conduction(strip(), { conductivity: -1 })).toThrow(/conductivity/);
  await expect(
    conduction(strip(), { conductivity: '1 - T' })
      .temperature('x0', 0)
      .temperature('x1', 3)
      .solve(),
  ).rejects.toThrow(/onductivity/);
});

const cube = (material, options) =>
  solid(box({ cells: 2 }), { material, ...options })
    .fix('x0', 'x')
    .fix('y0', 'y')
    .fix('z0', 'z');
const ELASTIC = { young: 200, poisson: 0.3 };

test.each([
  [linearElastic, false],
  [neoHookean, false],
  [linearElastic, true],
])('a free body expands without stress (%#)', async (law, lockingFree) => {
  const state = await cube(expanding(law(ELASTIC), { coefficient: 1e-4, reference: 20 }), {
    lockingFree,
  })
    .temperature(120)
    .solve();
  expect(state.displacement([1, 1, 1]).x).toBeCloseTo(0.01, 9);
  expect(state.stress([0.5, 0.5, 0.5]).xx).toBeCloseTo(0, 7);
});

test('a held bar follows the history of its temperature', async () => {
  const states = [];
  await conduction(box({ cells: 2 }), { conductivity: 1, capacity: 1 })
    .source(10)
    .solve({ until: 2, steps: 2, onStep: (state) => states.push(state) });
  const forces = [];
  await cube(expanding(linearElastic(ELASTIC), { coefficient: 1e-4 }))
    .fix('x1', 'x')
    .temperature(states)
    .solve({ until: 2, steps: 4, onStep: (state) => forces.push(state.reaction('x1').x) });
  expect(forces).toEqual([5, 10, 15, 20].map((rise) => expect.closeTo(-0.02 * rise, 8)));
});

test("a user's energy may soften with the temperature", async () => {
  const state = await cube(smallStrainElastic('(100 - T)/2 * eps:eps'))
    .temperature(50)
    .traction('x1', { x: 0.5 })
    .solve();
  expect(state.displacement([1, 0, 0]).x).toBeCloseTo(0.01, 9);
});
