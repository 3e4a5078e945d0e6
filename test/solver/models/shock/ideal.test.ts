import { beforeEach, expect, test } from 'vitest';
import { plateImpact } from '../../../../solver/index.ts';
import { record } from '../../recorder.ts';
import {
  distance,
  endTime,
  material,
  momentumGain,
  shot,
  thickness,
  viscosity,
} from './materials.ts';

beforeEach(() => void record({ records: false }));
const quiet = { endTime, shows: 'nothing' };

test.each([
  ['fronts', 1e-6],
  ['characteristics', 1e-4],
  ['godunov', 1e-4],
])('%s conserves momentum and volume in every regime', async (solver, tolerance) => {
  for (const speed of [500, 1000, 1300, 2400]) {
    const run = await shot(speed).solve({ ...quiet, solver, endTime: 4e-6 });
    expect(Math.abs(momentumGain(run, speed))).toBeLessThan(tolerance);
    // Summed back from the free surface, the volumes must end where the flyer has got to.
    const travel = run.stateAt(-0.1).position + 0.1;
    expect(Math.abs(travel / (speed * 4e-6) - 1)).toBeLessThan(
      solver === 'godunov' ? 3e-3 : tolerance,
    );
  }
});

test('characteristic tracking converges in the size of its jumps, and Godunov converges to it', async () => {
  const impact = shot(1300);
  const fans = (fanJumps) =>
    impact.solve({ ...quiet, solver: 'characteristics', fanJumps, weakest: 1e-7 });
  const exact = await fans(640);
  expect(distance(await fans(80), exact)).toBeLessThan(distance(await fans(20), exact) / 3);
  const errors = [];
  for (const cells of [50, 200])
    errors.push(distance(await impact.solve({ ...quiet, solver: 'godunov', cells }), exact));
  // A first-order scheme smears nearly linear waves like √h, and shocks like h.
  expect(Math.log(errors[0] / errors[1]) / Math.log(4)).toBeGreaterThan(0.5);
});

test('no Godunov cell has a volume between the phases, and none nucleates behind the precursor', async () => {
  const { profile } = await shot(1000).solve({ ...quiet, solver: 'godunov', endTime: 1.2e-6 });
  for (const { phase, pressure } of profile)
    expect(phase ? 9.8e9 - pressure : pressure - 1.02 * 13e9).toBeLessThan(0);
  expect(profile.filter(({ phase }, k) => k > 0 && phase !== profile[k - 1].phase)).toHaveLength(2);
});

test('layers that form where two releases cross vanish again, though waves bounce in them without end', async () => {
  const flyer = { ld: { density: 16600, soundSpeed: 3400, slope: 1.2 } };
  const run = await shot(2400, { flyer }).solve({ ...quiet, solver: 'characteristics' });
  expect(run.profile.every(({ phase }) => phase === 0)).toBe(true);
  expect(Math.abs(momentumGain(run, 2400, 16600))).toBeLessThan(1e-3);
});

test('a gauge sees the precursor and the front pass, and moves with the material', async () => {
  const impact = shot(1000);
  const gauge = (await impact.solve({ ...quiet, endTime: 1.2e-6, gauges: [0, 2e-3] })).gauge(2e-3);
  for (const { time, pressure, position } of gauge) {
    const passed = impact.waves.filter(({ speed }) => speed * time > 2e-3);
    const moved = passed.map(
      ({ speed, ahead, behind }) => (behind.velocity - ahead.velocity) * (time - 2e-3 / speed),
    );
    expect(pressure).toBe(passed.at(-1)?.behind.pressure ?? 0);
    expect(position).toBeCloseTo(
      moved.reduce((a, b) => a + b, 2e-3),
      12,
    );
  }
  expect(gauge.at(-1).phase).toBe(1);
});

test.each([
  { solver: 'characteristics' },
  { solver: 'godunov', cells: 40 },
  { solver: 'viscous', nodes: 60 },
])('$solver gives the same in mm, µs and GPa', async (options) => {
  const scaled = ({ density, soundSpeed, slope, critical }) => ({
    density: density / 1e3,
    soundSpeed: soundSpeed / 1e3,
    slope,
    critical: critical / 1e9,
  });
  const other = plateImpact({
    material: { ld: scaled(material.ld), hd: scaled(material.hd) },
    speed: 1,
    thickness: 6.3,
  });
  const viscous = (unit) =>
    options.solver === 'viscous' && { viscosity: viscosity.map((mu) => mu / unit) };
  const a = await shot(1000).solve({ ...quiet, ...options, ...viscous(1) });
  const b = await other.solve({ ...quiet, ...options, ...viscous(1e3), endTime: 2.6 });
  expect(1e3 * b.velocityAt(2.2)).toBeCloseTo(a.velocityAt(2.2e-6), 2);
});

test.each([
  [{ endTime: 0 }, /endTime must be positive/],
  [{ endTime, solver: 'exact' }, /solver must be one of/],
  [{ endTime, viscosity }, /'fronts' does not take 'viscosity'/],
  [{ endTime, solver: 'viscous' }, /needs a viscosity/],
  [{ endTime, solver: 'viscous', viscosity, theta: 0.3 }, /theta must lie between/],
  [{ endTime, gauges: [2 * thickness] }, /beyond the free surface/],
])('bad options are refused: %#', async (options, message) => {
  await expect(shot(1000).solve(options)).rejects.toThrow(message);
});
