import { beforeEach, expect, test } from 'vitest';
import {
  cavityRing,
  normEnergy,
  planeEnergy,
  radialCavity,
  rectangle,
} from '../../../../solver/index.ts';
import { record } from '../../recorder.ts';

let run;
beforeEach(() => void (run = record({ records: false })));

const h = '(d - 1)^2 / 2 + 1 / d';
const energy = normEnergy({ kappa: 2 / 3, p: 1.5, h });
const ring = (more = {}) => cavityRing({ energy, flaw: 0.1, layers: 2, sectors: 12, ...more });
const plain = ring();
const charted = (title) =>
  run
    .of('curve')
    .filter(({ chart }) => chart.startsWith(title))
    .map(({ y }) => y[0]);

test('the weights add up to the ring, and the cavity is round and does not twist', async () => {
  const state = await plain.solve({ boundary: 2 });
  expect(Math.abs(state.integrate('1') - Math.PI * 0.99)).toBeLessThan(1e-13);
  const { leastRadius, largestRadius, twist, area } = state.cavity;
  expect(largestRadius - leastRadius).toBeLessThan(0.01);
  expect(twist).toBeCloseTo(0, 10);
  expect(area + state.integrate('J')).toBeCloseTo(4 * Math.PI, 2);
});

test("with a user's energy, the error against the radial equation falls at the third order", async () => {
  const own = planeEnergy('mu * (v1^1.3 + v2^1.3) + (J - 1)^2 - log(J)', { mu: 0.4 });
  const exact = radialCavity(own).solve({ stretch: 1.8, flaw: 0.3 });
  const [coarse, fine] = await Array.fromAsync([3, 6], async (layers) => {
    const body = ring({ energy: own, flaw: 0.3, layers, sectors: 6 * layers });
    return (await body.solve({ boundary: 1.8 })).distanceFrom(exact);
  });
  expect(Math.log2(coarse / fine)).toBeGreaterThan(2.7);
  expect(fine).toBeLessThan(1e-3);
});

test.each(['newton', 'picard'])('every step of %s lowers the energy', async (solver) => {
  const state = await plain.solve({ boundary: 2, start: 2, solver, tolerance: 1e-4 });
  const energies = charted('Energy');
  expect(energies.length).toBeGreaterThan(3);
  expect(energies).toEqual(energies.toSorted((a, b) => b - a));
  expect(state.radius).toBeCloseTo((await plain.solve({ boundary: 2 })).radius, 3);
});

test("Newton's steps converge quadratically", async () => {
  await plain.solve({ boundary: 2, tolerance: 1e-10 });
  const [before, after] = charted('Residual').filter((residual) => residual < 1e-2);
  expect(after).toBeLessThan(20 * before ** 2);
});

test('a boundary may be given in any form, and an earlier state is a start', async () => {
  const first = await plain.solve({ boundary: 1.9 });
  const turned = await plain.solve({ boundary: { radius: 2, angle: 'theta + 0.5' } });
  const moved = await plain.solve({ boundary: '[2*x + 3, 2*y]' });
  const next = await plain.solve({ boundary: 2, start: first });
  expect(turned.cavity.twist).toBeCloseTo(0.5, 8);
  expect(moved.cavity.centre[0]).toBeCloseTo(3, 8);
  for (const { energy: own } of [turned, moved]) expect(own).toBeCloseTo(next.energy, 9);
});

test('a dead load lowers the energy by its work', async () => {
  const size = 1e-4;
  const free = await plain.solve({ boundary: 2 });
  const loads = { bodyForce: ['s * x', 's * y'], traction: ['-s * N.x', '-s * N.y'] };
  const loaded = await ring({ ...loads, constants: { s: size } }).solve({ boundary: 2 });
  const work = free.integrate('dot(X, u)') + 2 * Math.PI * 0.1 * free.radius;
  expect((free.energy - loaded.energy) / size / work).toBeCloseTo(1, 3);
});

test('outlines may be formulas, and the flaw may lie off the centre', async () => {
  const shape = { outer: '1 + 0.1 * cos(2 * theta)', flaw: [0.2, 0.1], flawCentre: [0.1, 0] };
  const state = await ring({ ...shape, sectors: 24 }).solve({ boundary: 1.6 });
  expect(state.integrate('1')).toBeCloseTo(Math.PI * (1.005 - 0.02), 8);
  expect(state.integrate('x')).toBeCloseTo(-Math.PI * 0.02 * 0.1, 8);
  expect(state.cavity.area + state.integrate('J')).toBeCloseTo(1.6 ** 2 * Math.PI * 1.005, 1);
});

test('straight triangles keep the flaw shut where curved ones open it', async () => {
  const mesh = { flaw: 0.01, layers: 6, sectors: 16, grading: 1, pattern: 'staggered' };
  const straight = ring({ ...mesh, element: 'straight' });
  expect((await straight.solve({ boundary: 2 })).radius).toBeLessThan(0.05);
  await expect(straight.solve({ boundary: 2, start: { cavity: 1.365 } })).rejects.toThrow(
    'det F ≤ 0',
  );
});

test('frames have closed quadratic cells, with their middle nodes on the circles', async () => {
  run = record();
  const state = await plain.solve({ boundary: 2 });
  const [{ points, blocks }] = run.of('mesh');
  expect([points.length / 3, blocks[0].type]).toEqual([5 * 24, 'triangle6']);
  const radii = Array.from({ length: 120 }, (_, k) => Math.hypot(points[3 * k], points[3 * k + 1]));
  expect(new Set(radii.map((r) => r.toFixed(12))).size).toBe(5);
  expect(run.of('frame').at(-1).time).toBe(state.iterations);
});

test('what cannot be trusted gives a warning or an error', async () => {
  ring({ energy: normEnergy({ kappa: 1, p: 2, h }) });
  await ring({ flaw: 1e-10, layers: 8, sectors: 40, grading: 1 }).solve({ boundary: 2 });
  expect(run.warnings().join()).toMatch(/grows as \|F\|\^2.*Between the quadrature points/);
  await expect(plain.solve({ boundary: 2, maxIterations: 1 })).rejects.toThrow('did not converge');
  await expect(plain.solve({ boundary: '[x, -y]' })).rejects.toThrow('det F ≤ 0');
  await expect(plain.solve({ boundary: '[log(x), y]' })).rejects.toThrow('not finite at');
});

test.each([
  [{ flaw: 0 }, /flaw must be positive/],
  [{ flaw: 0.5, flawCentre: [0.7, 0] }, /inside the outer edge/],
  [{ sectors: 3 }, /at least 4/],
  [{ energy: 'F:F' }, /must come from planeEnergy/],
  [{ mesh: rectangle({ cells: 2 }) }, /either mesh, or layers/],
  [
    { layers: undefined, sectors: undefined, mesh: rectangle({ cells: 2, element: 'triangle' }) },
    /between two circles/,
  ],
])('bad input is refused: %#', (options, message) => expect(() => ring(options)).toThrow(message));
