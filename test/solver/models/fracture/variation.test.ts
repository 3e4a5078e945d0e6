import { describe, expect, test } from 'vitest';
import { box, rectangle, totalVariation } from '../../../../solver/index.ts';
import { shrink } from '../../../../solver/models/fracture/variation/penalties.ts';
import { record } from '../../recorder.ts';

const square = (cells, half = 1) =>
  rectangle({ cells, size: 2 * half, origin: [-half, -half], element: 'triangle' });
const cube = (cells) => box({ cells, size: 2, origin: [-1, -1, -1], element: 'tetra' });
const DISC = { data: 'x^2 + y^2 + z^2 < 0.25', alpha: 10, boundary: 'zero' };
const TIGHT = { tolerance: 1e-7 };

describe.each([
  ['triangles', square(4)],
  ['tetrahedra', cube(2)],
])('on %s', (_, mesh) => {
  // Each half moves towards the other by the jump's area over α times its own volume.
  test.each([
    ['P0', undefined],
    ['dG', { jumpExponent: 1 }],
  ])('%s finds the exact minimiser for a step between free sides', async (element, sides) => {
    record();
    const problem = totalVariation(mesh, { data: 'x > 0', alpha: 5, element, sides });
    expect((await problem.solve(TIGHT)).error('0.2 + 0.6 * (x > 0)')).toBeLessThan(1e-5);
  });

  test.each(['zero', 'free', ['x0', 'y1']])('CR and RT are dual with %s', async (boundary) => {
    const [primal, dual] = [
      await totalVariation(mesh, { ...DISC, data: 'x > y/2', boundary, element: 'CR' }).solve(
        TIGHT,
      ),
      await totalVariation(mesh, { ...DISC, data: 'x > y/2', boundary, element: 'RT' }).solve(
        TIGHT,
      ),
    ];
    expect(primal.energy).toBeCloseTo(dual.energy, 5);
    expect(primal.error({ values: dual.means(), location: 'cell' })).toBeLessThan(1e-4);
  });

  test('dG becomes CR as its jumps get stiff', async () => {
    const [sides, own] = [{ jumpScale: 1e-3 }, { ...DISC, data: 'x > y/2' }];
    const stiff = await totalVariation(mesh, { ...own, element: 'dG', sides }).solve();
    const limit = await totalVariation(mesh, { ...own, element: 'CR' }).solve();
    expect(stiff.energy / limit.energy).toBeCloseTo(1, 3);
  });
});

test('the averages of dG weigh as their formula says', async () => {
  // A constant c costs β² c²/2 on each side, and the sides of 2 × 2 cells are this long in all.
  const length = 12 + 4 * Math.SQRT2;
  const sides = { averageScale: 0.01 };
  const state = await totalVariation(square(2), {
    data: 1,
    alpha: 1e3,
    element: 'dG',
    sides,
  }).solve(TIGHT);
  expect(state.energy / ((1e-4 / 2) * length)).toBeCloseTo(1, 3);
});

test.each([0, 0.5, 1])('the primal-dual metric %d leads to the same minimiser', async (metric) => {
  const problem = totalVariation(square(6), DISC);
  const values = (await problem.solve({ solver: 'primalDual', metric })).nodalValues();
  expect((await problem.solve(TIGHT)).error({ values, location: 'point' })).toBeLessThan(2e-3);
});

test.each([0.01, 1, 1e4])('the flow loses energy with the step %d', async (step) => {
  const { flow } = await totalVariation(square(6), DISC).solve({ solver: 'flow', step });
  expect(flow.dissipated).toBeGreaterThan(0);
  expect(flow.energy + flow.dissipated).toBeLessThanOrEqual(flow.start);
});

test.each([
  ['P1', 'admm'],
  ['P1', 'flow'],
  ['dG', 'primalDual'],
  ['RT', 'primalDual'],
  ['RT', 'admm'],
])('%s with %s does not depend on the units', async (element, solver) => {
  const [length, height] = [64, 256];
  const plain = await totalVariation(square(6), { ...DISC, element }).solve({ solver });
  const scaled = await totalVariation(square(6, length), {
    ...DISC,
    element,
    data: (x, y) => height * Number(Math.hypot(x, y) < length / 2),
    alpha: 10 / (length * height),
  }).solve({ solver });
  expect(scaled.energy / (length * height)).toBeCloseTo(plain.energy, 6);
  expect(scaled.iterations).toBe(plain.iterations);
});

test.each(['corners', 'centres'])('the bound by %s holds for a rough solve', async (errorBound) => {
  const state = await totalVariation(square(8), DISC).solve({ errorBound, tolerance: 0.1 });
  expect(state.bound.error).toBeGreaterThan(state.error(`0.6 * (${DISC.data})`));
  expect(state.energy - state.bound.gap).toBeLessThan(0.8 * Math.PI);
});

test('the bound holds for a ball, and refinement lowers it', async () => {
  const bounds = [];
  const onMesh = (state) => {
    bounds.push(state.bound.error);
    expect(state.bound.error).toBeGreaterThan(state.error(`0.7 * (${DISC.data})`));
  };
  const problem = totalVariation(cube(3), { ...DISC, alpha: 20 });
  await problem.solve({ refinements: 1, tolerance: 1e-2, onMesh });
  expect(bounds[1]).toBeLessThan(bounds[0]);
});

test('local refinement beats a uniform mesh with more unknowns', async () => {
  const state = await totalVariation(square(8), DISC).solve({ refinements: 4, tolerance: 1e-2 });
  expect(state.unknowns).toBeLessThan(31 ** 2);
  expect(state.error(`0.6 * (${DISC.data})`)).toBeLessThan(0.109);
});

test.each([1, 1.1, 1.5, 2, 4, 10])('shrinking with the exponent %d solves its equation', (r) => {
  for (const length of [0.5, 3, 1e4]) {
    const s = shrink(length, 0.3, r);
    expect((s + 0.3 * s ** (r - 1)) / length).toBeCloseTo(1, 10);
  }
});

test.each([
  [{ alpha: 0 }, {}, /alpha must be positive/],
  [{ data: 'log(x)' }, {}, /data is NaN or infinite near/],
  [{ data: undefined }, {}, /data must be a finite number/],
  [{ data: { values: [1], location: 'cell' } }, {}, /has 1 values, but the mesh has 32 cells/],
  [{ boundary: ['rim'] }, {}, /rim/],
  [{ sides: {} }, {}, /belongs to the element 'dG'/],
  [{ element: 'CR' }, { refinements: 1 }, /need the continuous element/],
  [{ element: 'RT' }, { solver: 'flow' }, /Take 'admm'/],
  [{}, { solver: 'primalDual', step: 10 }, /stable up to a step/],
  [{}, { maxIterations: 3 }, /did not converge: after 3 iterations/],
])('%o with %o is refused', async (options, solving, message) => {
  const run = async () => totalVariation(square(4), { ...DISC, ...options }).solve(solving);
  await expect(run()).rejects.toThrow(message);
});

test('quads are refused, and P0 warns', async () => {
  expect(() => totalVariation(rectangle({ cells: 2 }), DISC)).toThrow(/needs linear triangles/);
  const { warnings } = record();
  await totalVariation(square(2), { ...DISC, element: 'P0' }).solve();
  expect(warnings()).toEqual([expect.stringMatching(/wrong solution/)]);
});
