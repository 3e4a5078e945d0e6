import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import {
  box,
  doubleWellEnergy,
  energyDensity,
  kohnStrangEnergy,
  loadEnvelopeTable,
  minimizeEnergy,
  rankOneEnvelope,
  rectangle,
} from '../../../../solver/index.ts';
import { dyad } from '../../../../solver/linalg/small-matrix.ts';
import { rankOneDirections } from '../../../../solver/models/relaxation/directions.ts';
import { record } from '../../recorder.ts';
import { diag } from './cases.ts';
import { expectClose, randomMatrices } from './helpers.ts';

const energy = kohnStrangEnergy();
const largestDifference = (a, b) => a.reduce((most, x, k) => Math.max(most, Math.abs(x - b[k])), 0);

test('a table lies between envelope and energy, never rises, and ends convex on its lines', async () => {
  record();
  const options = { radius: 1, points: 9, directions: 2 };
  const [first, table] = [
    await rankOneEnvelope(energy, { ...options, sweeps: 1 }),
    await rankOneEnvelope(energy, options),
  ];
  expect([first.converged, table.converged]).toEqual([false, true]);
  expect(table.nodes.every((value, k) => value <= first.nodes[k])).toBe(true);
  expect(table.excessOver(energy.exact).least).toBeGreaterThan(-1e-12);
  expect(table.excessOver(energy).most).toBeLessThan(1e-12);
  let least = Infinity;
  for (const [a, n] of rankOneDirections(2, energy)) {
    const steps = dyad(a, n).flat();
    const stride = steps.reduce((sum, step) => 9 * sum + step);
    table.nodes.forEach((value, point) => {
      const place = (axis) => (Math.floor(point / 9 ** (3 - axis)) % 9) - 4;
      if (steps.every((step, axis) => Math.abs(place(axis)) + Math.abs(step) <= 4))
        least = Math.min(
          least,
          table.nodes[point - stride] - 2 * value + table.nodes[point + stride],
        );
    });
  }
  expect(least).toBeGreaterThan(-1e-10);
});

test('every order, and any count of threads, gives the same table', async () => {
  record();
  const nodesFor = async (options) =>
    (await rankOneEnvelope(energy, { radius: 1, points: 5, ...options })).nodes;
  const plain = await nodesFor({});
  for (const options of [
    { order: 'points' },
    { order: 'random', seed: 3 },
    { order: 'random', draws: 1 },
  ])
    expect(largestDifference(await nodesFor(options), plain)).toBeLessThan(1e-9);
  onTestFinished(() => vi.unstubAllEnvs());
  const [tables, directions] = [[], rankOneDirections(1, energy).slice(5, 8)];
  for (const threads of ['1', '2']) {
    vi.stubEnv('LAMELLA_THREADS', threads);
    tables.push(await nodesFor({ points: 27, sweeps: 2, directions }));
  }
  expect(largestDifference(...tables)).toBe(0);
});

test.each([[[1, 2]], [[2, 3]], [[3, 1]]])(
  'a %j matrix has the envelope of a double well',
  async (dimension) => {
    record();
    const table = await rankOneEnvelope(doubleWellEnergy({ dimension }), { radius: 1, points: 5 });
    expect(table.excessOver(table.energy.exact).least).toBeGreaterThan(-1e-12);
    expect(table.nodes[table.nodes.length >> 1]).toBe(0);
  },
);

test('infinite values are bridged, and a diagonal table falls back on the energy', async () => {
  const { warnings } = record();
  const ring = energyDensity('F:F', { where: 'abs(F.xx) >= 1' });
  const table = await rankOneEnvelope(ring, { radius: 2, points: 9, diagonal: true });
  expect([table.directionCount, table.value(diag(0.2, 0.5))]).toEqual([2, 1.25]);
  expect(
    table.value([
      [1, 1],
      [0, 0],
    ]),
  ).toBe(2);
  expect(warnings()).toEqual([expect.stringMatching(/outside the table/)]);
});

test('the interpolant is exact for a multilinear function, about any centre', async () => {
  record();
  const bilinear = energyDensity('J + F.xy');
  const table = await rankOneEnvelope(bilinear, {
    radius: 1,
    points: 3,
    centre: diag(1, 2),
    directions: 'auto',
  });
  for (const F of randomMatrices(5, diag(1, 2), 1))
    expect(table.value(F)).toBeCloseTo(bilinear.value(F), 12);
});

test('a small box and too few sweeps give warnings', async () => {
  const { warnings } = record();
  await rankOneEnvelope(doubleWellEnergy(), { radius: 1.5, points: 7 });
  expect(warnings()).toEqual([]);
  await rankOneEnvelope(doubleWellEnergy(), { radius: 0.3, points: 5, maxSweeps: 1 });
  expect(warnings()).toEqual([
    expect.stringMatching(/not converged/),
    expect.stringMatching(/cuts short/),
  ]);
});

test('a stored table comes back, but not for another energy or from a damaged file', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'lamella-table-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  record({ folder });
  const table = await rankOneEnvelope(energy, { radius: 1, points: 5, window: 0.5 });
  table.save('a.envelope');
  const loaded = await loadEnvelopeTable('a.envelope', kohnStrangEnergy());
  expect([[...loaded.nodes], loaded.error]).toEqual([[...table.nodes], table.error]);
  await expect(loadEnvelopeTable('a.envelope', doubleWellEnergy())).rejects.toThrow(
    /another energy/,
  );
  writeFileSync(join(folder, 'cut'), readFileSync(join(folder, 'a.envelope')).subarray(0, -8));
  await expect(loadEnvelopeTable('cut', energy)).rejects.toThrow(/damaged/);
  writeFileSync(join(folder, 'text'), 'no\ntable');
  await expect(loadEnvelopeTable('text', energy)).rejects.toThrow(/no table/);
  expect(() => table.save('missing/a')).toThrow(/does not exist/);
});

test('the search finds a harmonic map at second order in the energy', async () => {
  record();
  const dirichlet = energyDensity('F:F', { dimension: [1, 2] });
  const errorAt = async (cells) => {
    const mesh = rectangle({ cells, element: 'triangle' });
    return (await minimizeEnergy(mesh, { energy: dirichlet, boundary: 'x*y' })).energy - 2 / 3;
  };
  expect(Math.log2((await errorAt(4)) / (await errorAt(8)))).toBeCloseTo(2, 2);
});

test('the search works on tetrahedra, with data on two faces', async () => {
  record();
  const { gradients } = await minimizeEnergy(box({ cells: 2, element: 'tetra' }), {
    energy: energyDensity('F:F', { dimension: 3 }),
    boundary: { x0: '[0, 0, 0]', x1: '[0.3, 0, 0.1]' },
  });
  expectClose([...gradients.subarray(0, 9)], [0.3, 0, 0, 0, 0, 0, 0.1, 0, 0], 4);
});

const triangles = rectangle({ cells: 2, element: 'triangle' });
test.each([
  [() => rankOneEnvelope(energy, { radius: 1, points: 8 }), /odd/],
  [() => rankOneEnvelope(energy, { radius: 1, points: 5, window: 2 }), /window/],
  [
    () => rankOneEnvelope(doubleWellEnergy({ dimension: 3 }), { radius: 1, points: 11 }),
    /memory.*11\^9/,
  ],
  [() => rankOneEnvelope(energyDensity('log(-1 - F:F)'), { radius: 1, points: 3 }), /every point/],
  [() => minimizeEnergy(rectangle({ cells: 2 }), { energy, boundary: 'X' }), /linear triangles/],
  [() => minimizeEnergy(triangles, { energy, boundary: 'X / x' }), /not finite at \(0/],
  [() => minimizeEnergy(triangles, { energy, boundary: { top: 'X' } }), /'y1'/],
  [
    () => minimizeEnergy(triangles, { energy: energyDensity('-F:F'), boundary: 'X' }),
    /no lower bound/,
  ],
])('bad input is refused: %#', async (action, message) => {
  record();
  await expect(action()).rejects.toThrow(message);
});
