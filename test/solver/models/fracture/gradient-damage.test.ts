import { expect, test } from 'vitest';
import { box, gradientDamage, linearElastic, rectangle } from '../../../../solver/index.ts';
import { record } from '../../recorder.ts';

const material = linearElastic({ young: 1000, poisson: 0 });
const TIGHT = { damageTolerance: 1e-7 };
/** All its nodes are held, so that W = 10 everywhere. */
const strip = (options, cells = 7) =>
  gradientDamage(rectangle({ cells: [1, cells], size: [0.1, 1], element: 'triangle' }), {
    material,
    threshold: 1,
    ...options,
  })
    .fix('x0')
    .move('x1', [0.01, 0]);
const bent = (mesh, options) =>
  gradientDamage(mesh, {
    material,
    degradation: '0.01 + z^2',
    threshold: 1,
    gradientWeight: 0.01,
    ...options,
  })
    .fix('x0')
    .move('x1', { y: 0.1 });

test('the total variation keeps a jump, and moves its plateaus by κ over their width', async () => {
  record();
  const state = await strip({ threshold: '2 + 6 * (y > 0.5)', gradientWeight: 0.25 }).solve(TIGHT);
  expect(state.integrity([0, 3 / 7])).toBeCloseTo((2 + 0.5) / 10, 5);
  expect(state.integrity([0, 4 / 7])).toBeCloseTo((8 - 0.5) / 10, 5);
});

test('a bound that varies pulls its neighbours down, as clipping would not', async () => {
  const initial = { integrity: '0.2 + 0.8 * (y > 0.5)' };
  const state = await strip({ threshold: 8, gradientWeight: 0.25, initial }).solve(TIGHT);
  expect(state.integrity([0, 0])).toBeCloseTo(0.2, 12);
  expect(state.integrity([0, 1])).toBeCloseTo(0.75, 5);
});

test('a squared gradient converges to second order', async () => {
  const options = { threshold: '5 + 3 * cos(pi * y)', exponent: 2, gradientWeight: 1 };
  const exact = 0.5 + (3 * Math.cos(Math.PI / 4)) / (10 + Math.PI ** 2);
  const errorWith = async (cells) => {
    const state = await strip(options, cells).solve(TIGHT);
    return Math.abs(state.integrity([0.05, 0.25]) - exact);
  };
  expect(Math.log2((await errorWith(8)) / (await errorWith(16)))).toBeCloseTo(2, 0);
});

test.each([
  ['triangles', 1, 'converged'],
  ['triangles', 3, 1],
  ['tetrahedra', 1, 1],
  ['tetrahedra', 1.5, 1],
])('on %s with r = %d nothing heals, and no energy is gained', async (cells, exponent, passes) => {
  const mesh =
    cells === 'triangles'
      ? rectangle({ cells: 4, element: 'triangle' })
      : box({ cells: 2, element: 'tetra' });
  const body = bent(mesh, { exponent, split: 'volumetric' });
  const loaded = await body.solve({ steps: 4, passes });
  const state = await body.move('x1', { y: 0 }).solve({ steps: 2, passes });
  const before = loaded.nodalIntegrities();
  expect(Math.min(...before)).toBeLessThan(0.7);
  expect(state.nodalIntegrities().every((z, node) => z >= 0 && z <= before[node])).toBe(true);
  expect(state.energies.gained).toBeLessThan(1e-8 * loaded.energies.work);
});

test('bad input is refused', () => {
  expect(() => strip({ threshold: 0 })).toThrow(/threshold must be positive/);
  expect(() => strip({ exponent: 0.5 })).toThrow(/exponent/);
  expect(() => bent(rectangle({ cells: 2 }))).toThrow(/needs linear triangles or tetrahedra/);
});
