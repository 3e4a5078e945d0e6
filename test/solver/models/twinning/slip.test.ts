import { expect, test } from 'vitest';
import { box, rectangle, twinKinematics, twinningCrystal } from '../../../../solver/index.ts';
import {
  combined,
  distanceBetween,
  dyad,
  IDENTITY,
  multiplied,
  transposed,
} from '../../../../solver/linalg/small-matrix.ts';
import { record } from '../../recorder.ts';
import { MAGNESIUM } from './magnesium.ts';
import { tangentError } from '../tangent-error.ts';

const crystal = (options = {}, mesh = rectangle({ cells: 1 })) =>
  twinningCrystal(mesh, { ...MAGNESIUM, ...options });
const square = rectangle({ size: 20, cells: 4 });
const nuclei = [{ centre: [7.5, 7.5], radius: [5, 3], orientation: 30 }];

test('the stretch and rotation of hexagonal and cubic twins are the published ones', () => {
  const magnesium = twinKinematics({ cOverA: 1.624 });
  expect(magnesium.elongation).toBeCloseTo(1.066534, 6);
  expect(magnesium.shear).toBeCloseTo(0.128917, 6);
  expect(Math.log(magnesium.stretch[1][1])).toBeCloseTo(0.064414, 6);
  expect(magnesium.angle).toBeCloseTo(3.688, 3);
  const r = Math.SQRT2;
  const over = (n, rows) => rows.map((row) => row.map((entry) => entry / n));
  const R = over(6, [
    [2 * r + 3, 2 * r - 3, -r],
    [2 * r - 3, 2 * r + 3, -r],
    [r, r, 4 * r],
  ]);
  for (const [mode, U, rotation] of [
    [
      'fcc',
      over(2, [
        [r + 1, r - 1, 0],
        [r - 1, r + 1, 0],
        [0, 0, r],
      ]),
      R,
    ],
    [
      'bcc',
      over(4, [
        [r + 2, r - 2, 0],
        [r - 2, r + 2, 0],
        [0, 0, 4 * r],
      ]),
      transposed(R),
    ],
  ]) {
    const own = twinKinematics(mode);
    expect(distanceBetween(own.stretch, U)).toBeLessThan(1e-12);
    expect(distanceBetween(own.rotation, rotation)).toBeLessThan(1e-12);
    expect(own.angle).toBeCloseTo(19.47, 2);
  }
});

test.each([{ cOverA: 1.624 }, { cOverA: 1.856 }, 'fcc', 'bcc'])(
  'the conjugate shear of %o is RᵀU',
  (mode) => {
    const { systems, rotation, stretch } = twinKinematics(mode);
    const { shear, direction, normal } = systems[1];
    const F = combined(IDENTITY, shear, dyad(direction, normal));
    expect(distanceBetween(F, multiplied(transposed(rotation), stretch))).toBeLessThan(1e-12);
  },
);

test('the unsymmetric tangent is the derivative of the residual, and volume and bounds are kept', async () => {
  record();
  const strengths = { twin: 15, basal: 15, pyramidal: 150 };
  const state = await crystal({ nuclei, strengths }, square)
    .deform({ rate: 10, angle: 30 })
    .solve({ until: 1e-3, steps: 2 });
  const { term, duration, mean } = state.body;
  const F = [0.99, 0.01, 0, 1.01];
  const parameters = new Map([[duration, 1e-3], ...mean.map((key, k) => [key, F[k]])]);
  expect(term.form.symmetric).toBe(false);
  expect(tangentError(state, [term], parameters)).toBeLessThan(1e-6);
  expect(Math.min(...Object.values(state.slips))).toBeGreaterThan(1e-4);
  expect(state.integrate('abs(det(F) / det(Fe) - 1) + (eta < 0) + (eta > 1)')).toBeLessThan(1e-9);
});

test('work is stored or dissipated, and both kinematics agree under single slip', async () => {
  record();
  const states = [];
  let [work, last] = [0, { power: 0, time: 0 }];
  const onStep = ({ time, meanStress: { xx, yy, xy } }) => {
    const power = 0.01 * (yy - xx + xy);
    work += ((power + last.power) / 2) * (time - last.time);
    last = { power, time };
  };
  for (const kinematics of ['additive', 'multiplicative']) {
    const cell = crystal({ kinematics }).deform([
      [-0.01, 0.01],
      [0, 0.01],
    ]);
    states.push(
      await cell.solve({ until: 2, steps: 50, onStep: states.length ? undefined : onStep }),
    );
  }
  expect(Object.values(states[0].energies).reduce((a, b) => a + b) / work).toBeCloseTo(1, 2);
  expect(states[0].twinFraction).toBeGreaterThan(0.1);
  expect(states[1].twinFraction / states[0].twinFraction).toBeCloseTo(1, 2);
  expect(states[1].slip / states[0].slip).toBeCloseTo(1, 1);
});

test.each([
  [false, 93.688],
  [true, 86.312],
])(
  'a rank-one twin (conjugate: %s) is free of stress under its own shear',
  async (conjugate, angle) => {
    record();
    const { shear, direction, normal } = twinKinematics(MAGNESIUM.twin).systems[Number(conjugate)];
    const L = [0, 1].map((i) => [0, 1].map((j) => shear * direction[i] * normal[j]));
    const options = {
      mixing: 'rankOne',
      conjugate,
      strengths: {},
      nuclei: [{ where: () => true }],
    };
    const state = await crystal(options).deform(L).solve({ steps: 1 });
    expect(state.meanStress.vonMises).toBeLessThan(1e-8);
    expect(state.latticeAngle([0.5, 0.5])).toBeCloseTo(angle, 3);
  },
);

test('a flat boundary has the energy Γ, less the share of the penalty, and the width πℓ', async () => {
  record();
  const twin = { direction: [0, 1, 0], normal: [1, 0, 0], shear: 1e-7 };
  const options = {
    twin,
    strengths: { twin: 15 },
    keepNuclei: false,
    nuclei: [{ where: (x) => x < 15 }],
  };
  const strip = crystal(
    { ...options, twinSpeed: 1e-3 },
    rectangle({ size: [30, 1], cells: [60, 1] }),
  );
  const state = await strip.fix('boundary').solve({ until: 0.03, steps: 3, largestChange: 1 });
  expect(state.energies.interface / 150).toBeCloseTo(0.9927, 2);
  expect((8 * state.integrate('eta * (1 - eta)')) / (5 * Math.PI)).toBeCloseTo(1, 1);
});

test('a run goes on from the mean deformation of the one that it starts from', async () => {
  const run = record();
  const cell = crystal().deform({ rate: 1 });
  await cell.solve({ until: 0.01, steps: 4 });
  const start = { source: 'run 1', state: run.of('checkpoint').at(-1).state };
  const staged = await cell.deform({ rate: 1, angle: 90 }).solve({ until: 0.02, steps: 4 });
  record({ start });
  const next = await crystal().deform({ rate: 1, angle: 90 }).solve({ until: 0.01, steps: 4 });
  expect(next.meanDeformation.flat()).toEqual(
    staged.meanDeformation.flat().map((entry) => expect.closeTo(entry, 12)),
  );
  expect(next.meanStress.vonMises / staged.meanStress.vonMises).toBeCloseTo(1, 5);
  record({ start });
  await expect(crystal().fix('boundary').solve()).rejects.toThrow(/run 1 .* periodic cell.*deform/);
});

test('χ jumps between grains', async () => {
  record();
  const mesh = square.nameCells('right', (x) => x > 10);
  const cell = crystal({ nuclei: [{ region: 'right' }], orientations: { right: 20 } }, mesh);
  await cell.deform({ rate: 1 }).solve({ until: 0.002, steps: 1 });
  const whole = await cell.deform({ rate: 1, angle: 90 }).solve({ until: 0.004, steps: 3 });
  expect(whole.twinFractions).toEqual({ 'the rest': 0, right: expect.closeTo(1, 12) });
  expect(whole.fractionAt([10.01, 5]) - whole.fractionAt([9.99, 5])).toBeCloseTo(1, 6);
  const [right, left] = [20, 0].map((x) => whole.displacement([x, 5]).x);
  expect(right - left).toBeCloseTo(20 * Math.expm1(-0.001 * Math.sqrt(3)), 10);
});

test('bad input is named', async () => {
  record();
  for (const [options, message] of [
    [{ twin: 'fcc' }, /x–y plane/],
    [{ twin: { cOverA: Math.sqrt(3) } }, /no shear/],
    [{ strengths: { prismatic: 40 } }, /prismatic/],
    [{ strengths: { twin: 15 }, kinematics: 'multiplicative' }, /one slip system/],
    [{ slipRate: undefined }, /slipRate/],
    [{ couplingPenalty: 70 }, /must exceed 76/],
    [{ orientation: { bunge: [0, 30, 0] } }, /about z alone/],
    [{ nuclei: [{ centre: [5, 5], radius: 1 }] }, /Nucleus 1 holds no/],
  ])
    expect(() => crystal(options)).toThrow(message);
  expect(() => crystal({}, box({ cells: 1 }))).toThrow(/2D mesh/);
  const cell = crystal();
  expect(() => cell.deform([[1, 0]])).toThrow(/two rows of two/);
  await expect(cell.deform({ rate: 1 }).solve({ stable: true })).rejects.toThrow(/no slip/);
});
