import { beforeEach, expect, test } from 'vitest';
import {
  box,
  curveAlong,
  harmonicMap,
  parametricCurve,
  plate,
  rectangle,
  rod,
  shape,
} from '../../../../solver/index.ts';
import { record } from '../../recorder.ts';
import { distance, fixedSteps, strip } from './checks.ts';

beforeEach(() => void record({ records: false }));
const straight = (elements) => curveAlong([1, 0, 0], { length: 2, elements });
const ring = parametricCurve('[cos(s), sin(s), 0.1 * sin(2*s)]', {
  range: [0, 2 * Math.PI],
  closed: true,
  elements: 16,
});

test('the energy of a twisted rod converges with order 2', async () => {
  const errorOf = async (elements) => {
    const state = await rod(straight(elements), { torsion: 0.7, turns: 1.25 }).solve({ steps: 0 });
    expect(state.turns).toBeCloseTo(1.25, 12);
    return state.energy - (0.7 * (2.5 * Math.PI) ** 2) / 4;
  };
  expect(Math.log2((await errorOf(20)) / (await errorOf(40)))).toBeCloseTo(2, 1);
});

test('a cantilever sags under small loads as beam theory says', async () => {
  const beam = rod(straight(8), { bending: 3, metric: 'H2' }).clamp('start');
  const state = await beam
    .force('end', [0, 1e-3, 0])
    .bodyForce([0, 0, 1e-3])
    .solve({ tau: 1, tolerance: 1e-9 });
  const [, y, z] = state.centreline.places[8];
  expect([y / (8e-3 / 9), z / (16e-3 / 24)]).toEqual([expect.closeTo(1, 4), expect.closeTo(1, 4)]);
});

test.each([
  ['a twisted ring', () => rod(ring, { torsion: 0.8, turns: 3 })],
  ['a plate', () => plate(strip(2, 2)).clamp('x0').bodyForce([0, 0.3, '0.2 * x'])],
  [
    'a harmonic map',
    () => harmonicMap(rectangle({ cells: 5, element: 'triangle' })).fix('boundary'),
  ],
])('%s keeps the energy law at any step, with each solver', async (_, make) => {
  const energies = [];
  for (const solver of ['reduced', 'saddle', 'diagonal', 'incomplete']) {
    const state = await make().solve({ ...fixedSteps(4, 10), solver });
    expect(state.energy + state.dissipation).toBeLessThan(state.startEnergy);
    energies.push(state.energy);
  }
  for (const energy of energies) expect(energy / energies[0]).toBeCloseTo(1, 5);
});

test('an imperfection takes a compressed rod off its saddle', async () => {
  const run = record({ records: false });
  const column = () => rod(straight(8), { metric: 'H2' }).clamp('start').force('end', [-1, 0, 0]);
  const flat = await column().solve({ tolerance: 1e-6 });
  expect(run.warnings()).toEqual([expect.stringMatching(/may be a saddle/)]);
  const buckled = await column().solve({ tau: 0.1, tolerance: 1e-4, imperfection: 0.01 });
  expect(buckled.energy).toBeLessThan(flat.energy - 0.1);
});

test('a drawn outline with a hole takes the curvature of its layers', async () => {
  const mesh = shape
    .rectangle({ size: [2, 1] })
    .subtract(shape.circle({ centre: [1, 0.5], radius: 0.2 }))
    .mesh({ size: 0.3, curveAngle: 45 });
  const state = await plate(mesh, {
    curvature: [
      [0.2, 0],
      [0, 0],
    ],
  })
    .clamp('x0')
    .solve({ tau: 0.1 });
  expect(state.converged).toBe(true);
  expect(state.placeAt([2, 0.5])[2] / ((1 - Math.cos(0.4)) / 0.2)).toBeCloseTo(1, 1);
});

test('a step limit never looks like convergence', async () => {
  const run = record({ records: false });
  const state = await harmonicMap(box({ cells: 3, element: 'tetra' }))
    .fix('boundary')
    .solve({ steps: 2 });
  expect([state.converged, state.ending]).toEqual([false, 'step limit']);
  expect(run.warnings().join()).toMatch(/has not converged in 2 steps/);
});

test.each([
  [() => rod(ring, { torsion: 1 }), /torsion must be less than bending/],
  [() => rod(ring, { torsion: 0.5, turns: 0.5 }), /whole number of turns/],
  [() => rod(straight(4), { torsion: 0.5, director: [1, 0, 0] }), /lies along the rod at s = 0/],
  [() => rod(straight(4)).bodyForce([0, 0, 1]).solve(), /carry the rod away/],
  [() => rod(straight(4)).solve({ tua: 1 }), /does not take 'tua'/],
  [() => plate(box({ cells: 1 })), /mesh in the x–y plane/],
  [() => plate(strip(1, 1)).clamp('left'), /no region 'left'/],
  [() => plate(strip(1, 1), { start: '[x, y]' }).solve(), /The start must be/],
  [() => harmonicMap(box({ cells: 1 })), /linear triangles or tetrahedra/],
  [() => harmonicMap(box({ cells: 1, element: 'tetra' })).fix('x0', 'X'), /is zero at \(0, 0, 0\)/],
])('bad input is refused: %#', (make, message) =>
  expect((async () => make())()).rejects.toThrow(message),
);

test('a clamp can be given its place and frame', async () => {
  const tilted = { place: '[0.8 * x, y, 0.6 * x + 0.1]' };
  const state = await plate(strip(1, 2))
    .clamp('x0', tilted)
    .solve({ tau: 0.1, steps: 3, tolerance: 0 });
  expect(distance([state.placeAt([0, 0.5])], [[0, 0.5, 0.1]])).toBeLessThan(1e-15);
});
