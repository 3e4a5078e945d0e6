import { resolve } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import {
  braidKnot,
  curveAlong,
  curveThrough,
  loadCurve,
  namedKnot,
  parametricCurve,
  rod,
  torusKnot,
} from '../../../../solver/index.ts';
import { withArena } from '../../../../solver/linalg/wasm/heap.ts';
import { createWorkspace } from '../../../../solver/models/slender/energy/point-energy.ts';
import { rodRepulsion } from '../../../../solver/models/slender/rod/repulsion.ts';
import { record } from '../../recorder.ts';
import { distance, expectGradient, fixedSteps } from './checks.ts';

beforeEach(() => void record({ records: false }));
const trefoil = (elements) => torusKnot({ windings: 2, lobes: 3, elements });
const circle = (radius, elements) =>
  parametricCurve(`${radius} * [cos(2*pi*s), sin(2*pi*s), 0]`, { closed: true, elements });

/** From the table of Alexander determinants in KymoKnot (Tubiana and others), which numbers 10_83 and 10_86 the other way round. */
const DETERMINANTS = {
  3: '3',
  4: '5',
  5: '5 7',
  6: '9 11 13',
  7: '7 11 13 15 17 19 21',
  8: '13 17 17 19 21 23 23 25 25 27 27 29 29 31 33 35 37 45 3 9 15',
  9: `9 15 19 21 23 27 29 31 31 33 33 35 37 37 39 39 39 41 41 41 43 43 45 45 47 47 49 51 51 53 55 59
    61 69 27 37 45 57 55 75 49 7 13 17 23 9 27 27 25`,
  10: `17 23 25 27 33 37 43 29 39 45 43 47 53 57 43 47 41 55 51 35 45 49 59 55 65 61 71 53 63 67 57
    69 65 37 49 51 53 59 61 75 71 81 73 79 89 31 41 49 59 53 67 59 73 47 61 65 79 65 75 85 33 45 57
    51 63 75 63 57 87 67 77 73 83 63 81 57 63 69 61 71 85 63 83 87 57 85 81 101 99 77 73 89 67 71 91
    93 87 81 81 65 85 73 75 77 91 75 93 63 85 83 77 87 111 93 109 95 103 97 101 105 115 105 121 1 11
    19 29 11 25 17 31 5 19 23 37 15 25 35 3 9 21 15 27 39 3 33 27 31 41 29 43 11 1 13 25 35 49 45 39
    21 5 35 51 45 39`,
};

test('every knot of the table has its published determinant', () => {
  for (const [crossings, list] of Object.entries(DETERMINANTS)) {
    const expected = list.split(/\s+/).map(Number);
    const knots = expected.map((_, k) => namedKnot(`${crossings}_${k + 1}`, { elements: 160 }));
    expect(knots.map(({ determinant }) => determinant)).toEqual(expected);
    expect(() => namedKnot(`${crossings}_${expected.length + 1}`)).toThrow(/10_1 to 10_165/);
  }
  expect(torusKnot({ windings: 2, lobes: 7 }).determinant).toBe(7);
  expect(circle(1, 20).determinant).toBe(1);
});

test.each([
  [3, 1],
  [3.9, 1],
  [6, 3],
])('the repulsion with q = %f has its closed form, scaling and gradient', (q, strip) =>
  withArena((arena) => {
    const energyOf = (line, checksGradient) => {
      const work = createWorkspace(arena, line.values.length);
      const term = rodRepulsion(work, line, { rho: 1, q, strip });
      if (checksGradient) expectGradient(work, term, line.values);
      work.values.set(line.values);
      const energy = term.evaluate();
      term.dispose();
      return energy;
    };
    const exact = ((4 * Math.PI) ** 2 * (1 - (2 * strip + 1) / 401)) / (q * 4 ** q);
    expect(energyOf(circle(2, 401)) / exact).toBeCloseTo(1, 9);
    expect(energyOf(trefoil(31).scale(3)) / energyOf(trefoil(31), true)).toBeCloseTo(
      3 ** (2 - q),
      11,
    );
    expect(energyOf(parametricCurve('[s, s^2, sin(5*s)]', { elements: 9 }), true)).toBeGreaterThan(
      0,
    );
    expect(energyOf(curveAlong([1, 2, 3], { length: 1 }))).toBeLessThan(1e-12);
  }),
);

test('all linear solvers take the same steps', async () => {
  const run = async (solver) => {
    const wire = rod(trefoil(24), { rho: 0.1, metric: 2 }).confine({
      shape: 'cylinder-x',
      radius: [1, 2, 1.5],
      centre: [0, 0.5, 0],
    });
    return (await wire.solve({ ...fixedSteps(5, 0.01), solver })).centreline.places;
  };
  const direct = await run('reduced');
  for (const solver of ['saddle', 'multipliers', 'diagonal', 'incomplete'])
    expect(distance(await run(solver), direct)).toBeLessThan(1e-7);
});

test('a step adds the square of its change to the error of each tangent', async () => {
  const line = trefoil(24);
  const { centreline } = await rod(line, { rho: 0.1 }).solve(fixedSteps(1, 0.5));
  centreline.tangents.forEach((tangent, k) => {
    const change = Math.hypot(...tangent.map((value, c) => value - line.tangents[k][c]));
    expect(Math.hypot(...tangent) ** 2 - 1).toBeCloseTo(change ** 2, 12);
  });
});

test.each(['ellipsoid', 'box'])('the energy law holds in a %s at a huge step', async (shape) => {
  const helix = parametricCurve('[2*sin(9*s), 2*cos(9*s), 3*s]', { elements: 20 });
  const wire = rod(helix)
    .fix('start')
    .clamp('end')
    .confine({ shape, radius: [1, 1.5, 3] });
  const { energy, startEnergy, dissipation, rises, centreline } = await wire.solve(
    fixedSteps(20, 100),
  );
  expect(rises).toBe(0);
  expect(energy + dissipation).toBeLessThan(startEnergy);
  expect(centreline.places[0]).toEqual(helix.places[0]);
  expect(centreline.tangents[0]).not.toEqual(helix.tangents[0]);
  expect(distance([centreline.tangents[20]], [helix.tangents[20]])).toBe(0);
});

test('safe steps keep the knot where fixed ones blow up', async () => {
  const run = record({ records: false });
  const law = { bending: 10, rho: 100 };
  const safe = await rod(trefoil(60), law).solve({ tau: 1, steps: 200, tolerance: 0 });
  expect([safe.rises, safe.centreline.determinant, run.warnings()]).toEqual([0, 3, []]);
  expect(safe.rejected).toBeGreaterThan(0);
  await rod(trefoil(60), law).solve(fixedSteps(5, 1));
  expect(run.warnings().join()).toMatch(/the constraint is off by .* near s = /);
  expect(run.warnings().join()).toMatch(/The energy rose/);
});

test('a pushed rod resists with the drag of its whole length, and a pulled one ends tight', async () => {
  const line = curveAlong([1, 0, 0], { length: 2, elements: 8 });
  const pushed = await rod(line).clamp('start', { speed: 0.5 }).solve({ tau: 1e-3, steps: 300 });
  expect(pushed.centreline.places[0][0]).toBeCloseTo(0.15, 12);
  expect(pushed.reaction('start').x).toBeCloseTo(2 * 0.5, 2);
  const pulled = await rod(line).clamp('start').clamp('end', { speed: 1 }).solve({ tau: 0.001 });
  expect([pulled.ending, pulled.converged]).toEqual(['tight', false]);
});

test('a file of points gives a closed curve with central tangents', async () => {
  const { places } = circle(1, 12);
  const file = (text) =>
    record({ storedFiles: new Map([[resolve('knot.txt'), Buffer.from(text)]]) });
  file(`# ring\r\nx,y,z\r\n${[...places, places[0]].join('\r\n')}\r\n`);
  const line = await loadCurve('knot.txt');
  expect(line.closed).toBe(true);
  expect(distance(line.tangents, circle(1, 12).tangents)).toBeLessThan(1e-12);
  expect(line.resample(50).length).toBeCloseTo(2 * Math.PI, 1);
  file('0 0 0\n1 0 zero\n');
  await expect(loadCurve('knot.txt')).rejects.toThrow(/knot.txt: Line 2/);
});

test.each([
  [() => torusKnot({ windings: 2, lobes: 4 }), /no common divisor/],
  [() => torusKnot({ windings: 2, lobes: 3, majorRadius: 1 }), /must exceed/],
  [() => braidKnot('AA'), /link of several loops/],
  [() => braidKnot('A1'), /consists of letters/],
  [() => parametricCurve('[s, 0, 0]', { closed: true }), /not closed/],
  [() => parametricCurve('[s^2, 0, 0]'), /stands still or turns back at \(0, 0, 0\)/],
  [() => curveThrough([[0, 0, 0]]), /at least 2 points/],
  [() => rod(trefoil(9)).confine({ shape: 'cone', radius: 1 }), /shape must be one of/],
  [() => rod(trefoil(9), { rho: -1 }).solve(), /rho must not be negative/],
  [
    () =>
      rod(parametricCurve('[sin(2*pi*s), sin(4*pi*s), 0]', { closed: true }), { rho: 1 }).solve(),
    /passes through itself/,
  ],
])('bad input is refused: %#', (make, message) =>
  expect((async () => make())()).rejects.toThrow(message),
);
