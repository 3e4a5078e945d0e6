import { beforeEach, describe, expect, test } from 'vitest';
import { Equations } from '../../../../../solver/fem/equations.ts';
import { numberUnknowns } from '../../../../../solver/fem/numbering.ts';
import {
  box,
  crystalFracture,
  hexagonalSlipSystems,
  rectangle,
} from '../../../../../solver/index.ts';
import { seededRandom } from '../../../../../solver/linalg/random.ts';
import { distortedGrid } from '../../../grids.ts';
import { expectTangentOfResidual } from '../../../measures.ts';
import { record } from '../../../recorder.ts';
import { ALLOY, cube, scalarBar } from './bar.ts';

beforeEach(() => void record({ records: false }));

const pull = (changes, { rate, ...options }) =>
  cube(changes)
    .move('y1', { y: `${rate} * t` })
    .solve(options);

describe('one element', () => {
  test.each([
    ['latent hardening', { latentRatio: 0.6, hardening: 900, exponent: 7.5, viscosity: 3 }],
    ['a nearly rate-independent flow', { exponent: 200, criticalSlip: 0.2 }],
  ])('follows the scalar equations with %s', async (_, changes) => {
    const load = { rate: 0.1, until: 0.4, steps: 40 };
    const [state, exact] = [await pull(changes, load), scalarBar(changes, load)];
    expect(state.peakReaction('y1').y / exact.peak).toBeCloseTo(1, 6);
    expect(state.reaction('y1').y / exact.stress).toBeCloseTo(1, 6);
    expect(state.integrate('s')).toBeCloseTo(exact.s, 6);
    expect(state.integrate('ep')).toBeCloseTo(exact.ep, 6);
  });

  test('converges with order 1 in time', async () => {
    const values = [];
    for (const steps of [16, 32, 64]) {
      const square = crystalFracture(rectangle({ cells: 1 }), { ...ALLOY, viscosity: 5 });
      square.fix('x0', 'x').fix('y0', 'y').move('y1', { y: 0.04 });
      values.push((await square.solve({ until: 0.4, steps })).integrate('s'));
    }
    expect(Math.log2((values[0] - values[1]) / (values[1] - values[2]))).toBeCloseTo(1, 1);
  });

  test('snaps after little slip, which needs the staggered fallback, and then carries nothing', async () => {
    const load = { rate: 0.1, until: 0.6, steps: 30 };
    const brittle = { toughness: 2, criticalSlip: 0.3 };
    await expect(pull(brittle, { ...load, scheme: 'monolithic', cutBacks: 4 })).rejects.toThrow(
      /did not converge/,
    );
    const state = await pull(brittle, load);
    expect(state.integrate('ep') / 0.3).toBeLessThan(0.3);
    expect(state.reaction('y1').y).toBeLessThan(1e-5 * state.peakReaction('y1').y);
  });

  test('keeps its bulk modulus under pressure when broken, with cubic constants too', async () => {
    const crystal = cube({
      elasticity: { c11: 168.4e3, c12: 121.4e3, c44: 75.4e3 },
      initial: { accumulatedSlip: 0.1 },
      cracks: ['x0', 'x1'],
    });
    const stressAt = async (strain) => {
      for (const axis of 'xyz') crystal.move(`${axis}1`, { [axis]: strain });
      return (await crystal.solve()).reaction('y1').y;
    };
    expect(await stressAt(1e-3)).toBeCloseTo(0, 4);
    expect(await stressAt(-1e-3)).toBeCloseTo(-(168.4 + 2 * 121.4), 6);
  });

  test("slips on a user's one system as the flow rule says", async () => {
    const slipSystems = [{ direction: [2, 0, 0], normal: [0, 3, 0], family: 'easy' }];
    const options = {
      ...ALLOY,
      slipSystems,
      yieldStress: { easy: 100 },
      hardening: 0,
      toughness: 1e12,
    };
    const state = await crystalFracture(rectangle({ cells: 1 }), options)
      .fix('y0')
      .fix('y1', 'y')
      .traction('y1', { x: 80 })
      .solve();
    expect(state.integrate('gamma1')).toBeCloseTo((250 / 100) * 0.8 ** 9, 7);
  });
});

test('plane strain, with its paired slips, equals a slab of bricks', async () => {
  const options = { ...ALLOY, orientation: 10, latentRatio: 0.5, viscosity: 1 };
  const plate = distortedGrid('quad', 2);
  const slab = crystalFracture(
    plate.extrude({ height: 1, layers: 1 }).nameNodes('all', () => true),
    options,
  ).fix('all', 'z');
  const states = [];
  for (const body of [crystalFracture(plate, options), slab])
    states.push(await body.fix('y0').move('y1', { y: 0.02 }).solve({ until: 0.2, steps: 4 }));
  expect(states[0].integrate('1 - s')).toBeGreaterThan(0.05);
  for (const name of ['s', 'ep', 'gamma1', 'gamma3', 'gamma8', 'gamma11'])
    expect(states[0].integrate(name)).toBeCloseTo(states[1].integrate(name), 7);
});

test('each grain behaves as it does alone', async () => {
  const options = { ...ALLOY, elasticity: { c11: 168.4e3, c12: 121.4e3, c44: 75.4e3 } };
  const cell = rectangle({ cells: 1 });
  const force = async (mesh, lattices) =>
    (
      await crystalFracture(mesh, { ...options, ...lattices })
        .fix('y0')
        .move('y1', { y: 0.02 })
        .solve({ steps: 3 })
    ).reaction('y1').y;
  const pair = cell.merge(cell.translate([2, 0])).nameCells('turned', (x) => x > 1.5);
  const alone = (await force(cell, {})) + (await force(cell, { orientation: 30 }));
  expect((await force(pair, { orientations: { turned: 30 } })) / alone).toBeCloseTo(1, 7);
});

const soft = {
  ...{ yieldStress: 1, hardening: 5, exponent: 5, flowRate: 0.05 },
  ...{ toughness: 0.02, length: 0.3, criticalSlip: 0.05, viscosity: 0.1 },
};
test.each([
  ['hexahedron', { orientation: { zyz: [20, 30, 40] }, latentRatio: 0.4 }],
  ['quad', { slipSystems: hexagonalSlipSystems(1.6, ['prismatic']), lockingFree: true }],
  ['triangle', { orientation: 10, analysis: 'planeStress' }],
])('the tangent matches finite differences on a %s', (element, options) => {
  const elasticity = { c11: 170, c12: 120, c44: 75 };
  const { body, problem } = crystalFracture(distortedGrid(element, 2), {
    elasticity,
    ...soft,
    ...options,
  });
  const numbering = numberUnknowns(body.space, []);
  const equations = new Equations(body.space, numbering, body.parts, new Int32Array(), {
    choice: 'direct',
  });
  equations.parameters = new Map([...problem.solution.parameters, [body.duration, 0.3]]);
  equations.history.set(problem.solution.history);
  const random = seededRandom(7);
  const shaken = () =>
    equations.values.map((_, k) =>
      k < body.integrity.offset ? 0.02 * (random() - 0.5) : 0.6 + 0.3 * random(),
    );
  equations.values.set(shaken());
  expect(equations.evaluate()).toBeUndefined();
  equations.history.set(equations.latest);
  expectTangentOfResidual(equations, shaken());
  equations.dispose();
});

test.each([
  [{ exponent: 1 }, /exponent/],
  [{ latentRatio: 1.4 }, /latentRatio/],
  [{ toughness: 0 }, /toughness must be positive/],
  [{ viscosity: -1 }, /viscosity/],
  [{ lenght: 1 }, /length/],
  [{ yieldStress: { basal: 1 } }, /\{111\}/],
  [{ slipSystems: [] }, /number of slip systems/],
  [{ initial: { integrity: '2 * x' } }, /between 0 and 1, but is 2 at \(1, 0, 0\)/],
  [{ cracks: 'x0' }, /list of regions/],
  [{ cracks: ['notch'] }, /notch/],
])('refuses %j', (changes, message) => {
  expect(() => crystalFracture(box({ cells: 1 }), { ...ALLOY, ...changes })).toThrow(message);
});
