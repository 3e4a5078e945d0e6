/** The same option has the same name, shape and checks in every model. */
import { describe, expect, test } from 'vitest';
import * as lamella from '../../../solver/index.ts';

const mesh = lamella.rectangle({ cells: 2, element: 'triangle' });
const elasticity = { young: 100, poisson: 0.3 };
const material = lamella.linearElastic(elasticity);
const boundary = { width: 2, energy: 1, mobility: 1 };
const stretches = [
  [1.05, 0.95],
  [0.95, 1.05],
];
const diffuse = { elasticity, interfaceEnergy: 1, interfaceLength: 1 };
const plastic = lamella.vonMises({ ...elasticity, yieldStress: 1 });
const strains = stretches.map((own) => own.map((stretch) => stretch - 1));

/** Each with its options, and one that only its own solve takes. */
// prettier-ignore
const BODIES = {
  adaptivePlasticity: [{ material: plastic }, 'errorTolerance'],
  crystalFracture: [{ elasticity, yieldStress: 1, exponent: 3, flowRate: 1, toughness: 1, length: 1, criticalSlip: 1 }, 'scheme'],
  gradientDamage: [{ material, threshold: 1 }, 'damageTolerance'],
  micromorphicMartensite: [{ ...diffuse, variants: stretches, mobility: 1 }, 'largestChange'],
  multiphaseMartensite: [{ elasticity, variants: stretches, interface: boundary, twinBoundary: boundary }, 'largestChange'],
  phaseFieldFracture: [{ material, toughness: 1, length: 1 }, 'passes'],
  softeningMartensite: [{ elasticity, variants: strains, interaction: 0.01, mobility: 1 }, 'until'],
  thermoplasticContact: [{ material: lamella.thermoplastic(elasticity) }, 'nesting'],
  twinningCrystal: [{ ...diffuse, twin: { cOverA: 1.6 }, strengths: { twin: 1 }, twinSpeed: 1 }, 'stable'],
};
const make = (name, more = {}) => lamella[name](mesh, { ...BODIES[name][0], ...more });
const MARTENSITES = Object.keys(BODIES).filter((name) => name.endsWith('Martensite'));

describe.each(Object.keys(BODIES))('%s', (name) => {
  test('refuses a misspelt option, and lists its own', async () => {
    expect(() => make(name, { colour: 1 })).toThrow(`${name} does not take 'colour'`);
    const listing = new RegExp(`solve does not take 'step'.*'${BODIES[name][1]}'`);
    await expect(make(name).fix('x0').solve({ step: 2 })).rejects.toThrow(listing);
  });

  test('refuses to go back in time, and to solve a loose body', async () => {
    await expect(make(name).fix('x0').solve({ until: -1 })).rejects.toThrow(/until must lie after/);
    await expect(make(name).fix('x0', 'x').solve()).rejects.toThrow(/free to move along y/);
  });
});

test.each([...MARTENSITES, 'crystalFracture', 'twinningCrystal'])('%s checks its seed', (name) => {
  expect(() => make(name, { seed: '7' })).toThrow('seed must be a whole number, but is "7"');
});

test.each([
  ['micromorphicMartensite', 'prototype'],
  ['multiphaseMartensite', 'mechanics'],
  ['softeningMartensite', 'stressFreeNuclei'],
  ['thermoplasticContact', 'lockingFree'],
  ['twinningCrystal', 'keepNuclei'],
])("%s does not take the text 'false' as true", (name, flag) => {
  expect(() => make(name, { [flag]: 'false' })).toThrow(`${flag} must be true or false`);
});

test.each(MARTENSITES)('%s lists austenite first, and integrates by region', async (name) => {
  const halves = mesh.nameCells('left', (x) => x < 0.5);
  const nuclei = [{ region: 'left', variant: 2, fraction: 0.1 }];
  const state = await lamella[name](halves, { ...BODIES[name][0], nuclei })
    .fix('x0')
    .solve({ until: 1e-6, steps: 1 });
  const [austenite, first, second] = state.fractions;
  expect(austenite + first + second).toBeCloseTo(1, 9);
  expect(austenite).toBeGreaterThan(0.9);
  expect(second).toBeGreaterThan(0.04);
  expect(state.mean('x', 'left')).toBeCloseTo(0.25, 9);
});

test.each(['micromorphicMartensite', 'multiphaseMartensite'])(
  '%s takes one variantElasticity, or one for each variant',
  (name) => {
    const turned = { elasticity: { c11: 200, c12: 140, c44: 110 }, orientation: 45 };
    for (const variantElasticity of [turned, turned.elasticity, [turned, elasticity]])
      expect(() => make(name, { variantElasticity })).not.toThrow();
    expect(() => make(name, { variantElasticity: [turned] })).toThrow(/or 2: one for each/);
  },
);

test.each(['gradientDamage', 'phaseFieldFracture'])('%s refuses a plastic material', (name) => {
  expect(() => make(name, { material: plastic })).toThrow(/need a linear elastic material/);
});
