import { beforeEach, expect, test } from 'vitest';
import { fitShockViscosities, plateImpact, shockRiemann } from '../../../../solver/index.ts';
import { range } from '../../../../solver/linalg/vector.ts';
import { lowDensityPhase } from '../../../../solver/models/shock/material.ts';
import {
  nodeAt,
  nodeCount,
  sampledDomain,
  spacing,
} from '../../../../solver/models/shock/viscous/domains.ts';
import { StepEquations } from '../../../../solver/models/shock/viscous/equations.ts';
import { ThetaStepper } from '../../../../solver/models/shock/viscous/stepper.ts';
import { revised } from '../../../../solver/models/shock/viscous/topology.ts';
import { record } from '../../recorder.ts';
import {
  distance,
  endTime,
  integral,
  material,
  momentumGain,
  pressureOf,
  shot,
  thickness,
  viscosity,
} from './materials.ts';

beforeEach(() => void record({ records: false }));
const viscous = { solver: 'viscous', viscosity, endTime, shows: 'nothing' };
const ld = lowDensityPhase(material, 'target');
const hd = ld.other;

test('the Jacobian of five domains with every kind of interface matches differences', () => {
  const domains = [
    [ld, 'forward', -2e7],
    [hd, 'contact', 0],
    [ld, 'backward', 1e7],
    [hd, 'forward', 3e7],
    [ld, 'contact', 0],
  ].map(([phase, kind, flux], d) => {
    const volume = (m) => phase.volume(11e9 + 1e9 * Math.sin(5 * m));
    return {
      ...sampledDomain(phase, [d, d + 1], 6, volume, (m) => 300 * Math.cos(3 * m)),
      kind,
      flux,
    };
  });
  const step = {
    time: 0,
    length: 4e-9,
    theta: 0.55,
    viscosity: (m) => 500 + 100 * m,
    impedance: 4e7,
  };
  const equations = new StepEquations(domains, step);
  const { size } = equations;
  const y = equations.old.map((value, k) => value * (1 + 0.01 * Math.sin(k)));
  const entries = range(y.length).map(() => new Float64Array(y.length));
  const columns = range(4).map(() => new Float64Array(size));
  const add = (row, column, value) => {
    if (Math.max(row, column) < size) expect(Math.abs(row - column)).toBeLessThanOrEqual(4);
    entries[column][row] += value;
  };
  equations.evaluate(y, new Float64Array(y.length), { clear() {}, add, band: { add }, columns });
  columns.forEach((column, k) => column.forEach((value, row) => add(row, size + k, value)));
  entries.forEach((column, k) => {
    const scale = k >= size ? 1e7 : Math.abs(y[k]) < 1e-3 ? 1e-6 : 100;
    const [up, down] = [1, -1].map((sign) => {
      const residual = new Float64Array(y.length);
      equations.evaluate(y.with(k, y[k] + sign * 1e-4 * scale), residual);
      return residual;
    });
    column.forEach((value, row) =>
      expect(value * scale).toBeCloseTo((up[row] - down[row]) / 2e-4, 4),
    );
  });
});

test('the jump conditions and the critical pressure hold at each step, through all three types', () => {
  const [precursor, front] = shot(1000).waves;
  const uniform = (phase, ends, { density, velocity }) =>
    sampledDomain(
      phase,
      ends,
      60,
      () => 1 / density,
      () => velocity,
    );
  const ahead = uniform(ld, [0, 10], precursor.behind);
  // A smooth release comes from the right.
  range(20).forEach((k) => (ahead.values[81 + 2 * k] = ld.volume(13e9 * (1 - (k + 1) / 20))));
  let domains = [
    { ...uniform(hd, [-30, 0], front.behind), kind: 'forward', flux: 7870 * front.speed },
    ahead,
  ];
  const [stepper, kinds, mu] = [new ThetaStepper(1e-6), [], 1270];
  for (let k = 0; k < 200; k++) {
    const step = { time: 0, length: 2e-9, theta: 0.55, viscosity: () => mu, impedance: 4e7 };
    const [left, right] = (domains = stepper.advance(domains, step));
    const [a, b] = [nodeAt(left, nodeCount(left) - 1), nodeAt(right, 0)];
    const stressA = a.p - (mu * (left.values.at(-1) - left.values.at(-3))) / (spacing(left) * a.v);
    const stressB = b.p - (mu * (right.values[2] - right.values[0])) / (spacing(right) * b.v);
    expect(Math.abs(left.flux * (a.v - b.v) + a.u - b.u) / 1000).toBeLessThan(1e-8);
    expect(Math.abs(left.flux * (a.u - b.u) - stressA + stressB) / 13e9).toBeLessThan(1e-8);
    const miss = { forward: b.p / 13e9 - 1, contact: left.flux, backward: a.p / 9.8e9 - 1 };
    expect(Math.abs(miss[left.kind])).toBeLessThan(1e-8);
    if (left.kind !== kinds.at(-1)) kinds.push(left.kind);
  }
  expect(kinds).toEqual(['forward', 'contact', 'backward']);
});

test('a shock settles to the profile that quadrature gives', async () => {
  const phase = { ...material.ld, critical: undefined };
  const impact = plateImpact({ material: { ld: phase }, speed: 1200, thickness });
  const [{ speed, behind }] = impact.waves;
  const options = {
    viscosity: 300,
    theta: 0.5,
    start: 0.05,
    flyerDepth: 1e-3,
    nodes: 1500,
    samples: 1,
  };
  const run = await impact.solve({ ...viscous, ...options, endTime: (0.9 * thickness) / speed });
  // p(v) − μ v̇/v lies on the Rayleigh line.
  const [v0, v1, flux] = [1 / 7870, 1 / behind.density, 7870 * speed];
  const slowness = (v) => 300 / (v * (flux ** 2 * (v0 - v) - pressureOf(phase, v)));
  const middle = run.profile.filter(
    ({ velocity }) => Math.abs(velocity / behind.velocity - 0.5) < 0.4,
  );
  const [a, b] = [middle[0], middle.at(-1)];
  expect(1 / a.density).toBeGreaterThan(v1);
  expect(
    (b.depth - a.depth) / speed / integral(slowness, 1 / a.density, 1 / b.density),
  ).toBeCloseTo(1, 2);
});

test('three domains conserve momentum, and give the record of the cut flyer', async () => {
  const whole = await shot(1000).solve({ ...viscous, nodes: 300 });
  const cut = await shot(1000).solve({ ...viscous, nodes: 300, flyerDepth: 0.3 * thickness });
  expect(Math.abs(momentumGain(whole, 1000))).toBeLessThan(2e-3);
  expect(distance(whole, cut)).toBeLessThan(1);
});

test('the record tends to the ideal one as the viscosities fall', async () => {
  const ideal = await shot(1300).solve({ endTime, solver: 'characteristics', shows: 'nothing' });
  const errors = [];
  for (const mu of [1600, 400])
    errors.push(distance(await shot(1300).solve({ ...viscous, viscosity: mu, nodes: 400 }), ideal));
  expect(errors[1]).toBeLessThan(0.6 * errors[0]);
});

const boundariesIn = ({ profile }) =>
  profile.filter(({ phase }, k) => k > 0 && phase !== profile[k - 1].phase).length;

test('an HD layer that is consumed is deleted, as in the ideal model', async () => {
  const [impact, long] = [shot(750), 5e-6];
  const ideal = await impact.solve({ endTime: long, solver: 'characteristics', shows: 'nothing' });
  const run = await impact.solve({ ...viscous, viscosity: 400, nodes: 300, endTime: long });
  expect([boundariesIn(ideal), boundariesIn(run)]).toEqual([0, 0]);
  expect(run.boundary.at(-1).time / ideal.boundary.at(-1).time).toBeCloseTo(1, 1);
  expect(Math.abs(momentumGain(run, 750))).toBeLessThan(5e-3);
});

test('a layer is created where a collision passes the critical pressure', () => {
  const impact = (velocity) =>
    sampledDomain(
      ld,
      [-20, 20],
      401,
      () => ld.volume(12e9),
      (m) => -velocity * Math.tanh(m),
    );
  const rules = { thinnest: 0.05, overshoot: 0.1, widestCell: 0.2, nodes: 200 };
  const run = (velocity) => {
    let domains = [impact(velocity)];
    const stepper = new ThetaStepper(1e-6);
    const step = { time: 0, length: 1e-9, theta: 0.55, viscosity: () => 300, impedance: 4e7 };
    for (let k = 0; k < 300; k++) domains = stepper.advance(revised(domains, rules), step);
    return domains;
  };
  expect(run(20)).toHaveLength(1);
  const domains = run(200);
  const state = (velocity) => ({ phase: 'LD', pressure: 12e9, velocity });
  const front = shockRiemann(material, state(200), state(-200)).at(-2);
  expect(domains.map(({ phase }) => phase.name)).toEqual(['LD', 'HD', 'LD']);
  expect(domains[1].flux / (7870 * front.speed)).toBeCloseTo(1, 1);
});

test('a front that barely moves is solved, and the sharp start nucleates nothing', async () => {
  const run = await shot(652.41).solve({ ...viscous, endTime: 1.6e-6 });
  expect(Math.max(...run.boundary.map(({ depth }) => depth))).toBeLessThan(thickness / 100);
  expect(run.velocityAt(1.6e-6) / 652).toBeCloseTo(1, 1);
});

test('an overdriven front is refused, and a coarse grid or a short flyer gets a warning', async () => {
  await expect(shot(2400).solve(viscous)).rejects.toThrow(/overdriven/);
  const run = record({ records: false });
  await shot(1000).solve({
    ...viscous,
    nodes: 60,
    flyerDepth: 1e-3,
    endTime: 4e-6,
    shows: 'charts',
  });
  expect(run.warnings().join()).toMatch(/Péclet.*Raise flyerDepth/);
});

test('a fit to two records finds the viscosities that made them, or says that it has not', async () => {
  const scheme = { nodes: 80, theta: 0.55, flyerDepth: 0.3 * thickness, timeStep: 1e-8 };
  const times = range(150).map((k) => 1e-6 + k * 1e-8);
  const shots = [];
  for (const impact of [shot(1000), shot(1300)]) {
    const run = await impact.solve({
      ...viscous,
      ...scheme,
      viscosity: [400, 1500],
      samples: 8,
      endTime: times.at(-1),
    });
    shots.push({
      impact,
      times,
      velocities: times.map((time) => run.velocityAt(time)).with(3, NaN),
    });
  }
  const options = { ...scheme, viscosity: [900, 700] };
  const { viscosity: found } = await fitShockViscosities(shots, options);
  expect(found[0] / 400).toBeCloseTo(1, 2);
  expect(found[1] / 1500).toBeCloseTo(1, 2);
  await expect(fitShockViscosities(shots, { ...options, maxIterations: 1 })).rejects.toThrow(
    /not converged/,
  );
  const inMicroseconds = [{ ...shots[0], times: times.map((time) => time * 1e6) }];
  await expect(fitShockViscosities(inMicroseconds, options)).rejects.toThrow(/model's unit/);
});
