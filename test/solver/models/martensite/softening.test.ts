import { beforeEach, expect, test } from 'vitest';
import { constant } from '../../../../solver/formula/scalar.ts';
import { box, cubicVariants, rectangle, softeningMartensite } from '../../../../solver/index.ts';
import { seededRandom } from '../../../../solver/linalg/random.ts';
import { range } from '../../../../solver/linalg/vector.ts';
import { latticeRotation } from '../../../../solver/models/crystal/orientation.ts';
import { readMaterial } from '../../../../solver/models/martensite/softening/material.ts';
import {
  latticeOf,
  layOutRow,
  PointLaw,
} from '../../../../solver/models/martensite/softening/point-law.ts';
import { record } from '../../recorder.ts';

let run;
beforeEach(() => void (run = record({ records: false })));

const LAW = {
  elasticity: { young: 2e5, poisson: 0.3 },
  variants: [[0.1, -0.1]],
  interaction: 0.1,
  threshold: 0.2,
  mobility: 10,
};
const PAIR = [
  [0.1, -0.1],
  [-0.1, 0.1],
];
const square = rectangle({ cells: 1, element: 'triangle' }).namePoint('pin', [0, 0]);
const pulled = (options, stress, mesh = square) =>
  softeningMartensite(mesh, { ...LAW, ...options })
    .fix('x0', 'x')
    .fix('pin', 'y')
    .traction('x1', { x: `${stress} * (t >= 0)` });

/** A point of six variants in a turned lattice, and a function that takes one step from a state. */
function pointOf(options, step) {
  const variants = cubicVariants([
    [0.04, 0.02, 0],
    [0.02, 0.04, 0],
    [0, 0, -0.08],
  ]);
  const given = { ...LAW, elasticity: { young: 300, poisson: 0.3 }, variants, ...options };
  const material = readMaterial(given, (_, value) => constant(value));
  const [n, row] = [variants.length + 1, layOutRow(variants.length, 6)];
  const lattice = latticeOf(material, latticeRotation({ bunge: [10, 20, 30] }), range(6), false);
  const law = Object.assign(new PointLaw(material, row, range(6)), { step });
  const update = (old, strain) => {
    const next = new Float64Array(row.width);
    law.strain.set(strain);
    law.update(lattice, old, next, 0);
    return next;
  };
  return { n, row, update, rest: new Float64Array(row.width).fill(1, 0, 1) };
}

test.each([
  ['A', 0.01],
  ['B', 0.01],
  ['C', 0.01],
  ['B', 1000],
])(
  'model %s with steps of %d keeps the fractions in the simplex, and dissipates',
  (model, step) => {
    const { n, row, update, rest } = pointOf(
      { model, variantInteraction: 0.01, variantThreshold: 0.05 },
      step,
    );
    const random = seededRandom(1);
    let [old, emptied] = [rest, 0];
    for (let k = 0; k < 300; k++) {
      const next = update(
        old,
        range(6).map(() => 0.1 * (random() - 0.5)),
      );
      const fractions = [...next.subarray(0, n)];
      expect(Math.abs(fractions.reduce((a, b) => a + b) - 1)).toBeLessThan(1e-12);
      expect(Math.min(...fractions)).toBeGreaterThanOrEqual(0);
      expect(next[row.dissipated] - old[row.dissipated]).toBeGreaterThan(-1e-12);
      emptied += fractions.filter((c, i) => c === 0 && old[i] > 0).length;
      old = next;
    }
    expect(emptied).toBeGreaterThan(10);
  },
);

test.each([0.5, 1])('the tangent with alpha = %d is the derivative of the stress', (alpha) => {
  const { row, update, rest } = pointOf(
    { alpha, variantInteraction: (i, j) => 0.002 * (i + j) },
    0.01,
  );
  const random = seededRandom(2);
  let old = rest;
  for (let round = 0; round < 20; round++) {
    const strain = range(6).map(() => 0.1 * (random() - 0.5));
    const next = update(old, strain);
    for (let k = 0, at = row.tangent; k < 6; k++) {
      const [up, down] = [1e-7, -1e-7].map((h) => update(old, strain.with(k, strain[k] + h)));
      for (let l = 0; l <= k; l++)
        expect(
          Math.abs((up[row.stress + l] - down[row.stress + l]) / 2e-7 - next[at++]),
        ).toBeLessThan(1e-6 * 300);
    }
    old = next;
  }
});

test.each([
  [1, 1],
  [0.5, 2],
])('alpha = %d has order %d', async (alpha, order) => {
  const errorOf = async (steps) =>
    (await pulled({ alpha }, 3.5).solve({ until: 0.5, steps })).mean('c') - Math.expm1(1) / 4;
  expect(Math.log2((await errorOf(20)) / (await errorOf(40)))).toBeCloseTo(order, 1);
});

test('alpha = 0 takes the rates at the start of the step, and warns of long steps', async () => {
  const state = await pulled({ alpha: 0 }, 3.5).solve({ until: 0.2, steps: 2 });
  expect(state.mean('c')).toBeCloseTo(0.05 + 0.1 * (0.5 + 2 * 0.05), 8);
  expect(run.warnings()).toEqual([expect.stringMatching(/may be unstable/)]);
});

test('one variant turns into another at its own rate, with no austenite between', async () => {
  const nuclei = [{ region: 'body', variant: 2 }];
  const options = { variants: PAIR, nuclei, variantThreshold: 0.05, variantMobility: 3 };
  const { fractions } = await pulled(options, 1).solve({ until: 1, steps: 5 });
  expect(fractions[0]).toBe(0);
  expect(fractions[1]).toBeCloseTo(3 * (0.2 - 0.05), 8);
});

test('a free 3D body transforms on cooling and reverts on heating', async () => {
  const cube = box({ cells: 1, element: 'tetra' });
  const body = softeningMartensite(cube, {
    ...LAW,
    variants: [[0.1, -0.05, -0.05]],
    thermalEnergy: '0.01 * (T - 300)',
    initialTemperature: 300,
  })
    .fix('x0', 'x')
    .fix('y0', 'y')
    .fix('z0', 'z');
  expect((await body.temperature(271).solve({ until: 1, steps: 3 })).mean('c')).toBe(0);
  const cold = await body.temperature(200).solve({ until: 4, steps: 10 });
  expect(cold.mean('c')).toBeCloseTo(1, 12);
  expect(cold.displacement([1, 1, 1]).z).toBeCloseTo(-0.05, 9);
  expect((await body.temperature(329).solve({ until: 5, steps: 3 })).mean('c')).toBeCloseTo(1, 12);
  expect((await body.temperature(400).solve({ until: 8, steps: 10 })).mean('c')).toBe(0);
});

test('a nucleus is free of stress, unless it is to misfit', async () => {
  const energyOf = async (stressFreeNuclei) => {
    const options = { ...LAW, mobility: 0, nuclei: [{ region: 'body' }], stressFreeNuclei };
    return (await softeningMartensite(square, options).fix('body').solve({ steps: 1 })).energies
      .elastic;
  };
  expect(await energyOf(true)).toBe(0);
  expect(await energyOf(false)).toBeCloseTo((0.02 * 2e5) / 2.6, 8);
});

test.each([
  [{ interaction: 0 }, /softens only above 0/],
  [{ interaction: 1001 }, /snaps back/],
])('%j is warned of', (options, message) => {
  softeningMartensite(square, { ...LAW, ...options });
  expect(run.warnings()).toEqual([expect.stringMatching(message)]);
});

test.each([
  [{ variants: [[1.1, 0.9]] }, /small strains/],
  [{ variants: undefined }, /variants must be a list/],
  [{ elasticity: undefined }, /elasticity/],
  [{ mobility: undefined }, /mobility/],
  [{ threshold: '0.2 - x' }, /threshold of variant 1 must not be negative.* in /],
  [{ model: 'D' }, /model/],
  [{ alpha: 2 }, /alpha/],
  [{ analysis: '3d' }, /does not fit/],
  [{ randomNuclei: { count: 3 } }, /count of randomNuclei/],
  [{ young: 1 }, /young/],
])('bad input %# is refused', (options, message) => {
  expect(() => softeningMartensite(square, { ...LAW, ...options })).toThrow(message);
});

test('a stage without supports, or too long for safe steps, is refused', async () => {
  await expect(softeningMartensite(square, LAW).solve()).rejects.toThrow(/not supported/);
  await expect(pulled({}, 1).solve({ until: 1e6 })).rejects.toThrow(/Load faster, or give steps/);
});

test('the slope of the Gibbs energy is minus the driving force', async () => {
  const alloy = (more) =>
    softeningMartensite(rectangle({ cells: 1 }), {
      elasticity: { young: 100, poisson: 0.3 },
      variants: [[0.05, -0.05]],
      interaction: 0.01,
      mobility: 1,
      ...more,
    });
  const body = alloy({ thermalEnergy: '0.001 * T', initialTemperature: 5 });
  const state = await body.move('body', ['0.01 * x', 0]).solve({ until: 2 });
  const [c, xx, yy, zz, force] = ['c1', 'sigma.xx', 'sigma.yy', 'sigma.zz', 'X1'].map((name) =>
    state.mean(name),
  );
  const gibbs = body.gibbsEnergy({ stress: [xx, yy, zz] });
  expect(c).toBeGreaterThan(0.01);
  expect((gibbs(c + 0.01) - gibbs(c - 0.01)) / 0.02).toBeCloseTo(-force, 10);
  const graded = alloy({ interaction: '0.01 + x' });
  expect(() => graded.gibbsEnergy({ stress: [0, 0] })).toThrow(/interaction varies/);
});
