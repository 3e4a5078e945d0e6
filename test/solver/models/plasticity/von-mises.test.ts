import { beforeEach, describe, expect, test } from 'vitest';
import { Equations } from '../../../../solver/fem/equations.ts';
import { numberUnknowns } from '../../../../solver/fem/numbering.ts';
import {
  box,
  expanding,
  inelastic,
  primalPlasticity,
  rectangle,
  ring,
  solid,
  vonMises,
} from '../../../../solver/index.ts';
import { seededRandom } from '../../../../solver/linalg/random.ts';
import { distortedGrid } from '../../grids.ts';
import { expectTangentOfResidual } from '../../measures.ts';
import { record } from '../../recorder.ts';

beforeEach(() => void record());

const elastic = { young: 200, poisson: 0.3 };
const steel = (more) => vonMises({ ...elastic, yieldStress: 1, ...more });

const BARS = {
  '3d': (material) =>
    solid(box({ cells: 1 }), { material })
      .fix('x0', 'x')
      .fix('z0', 'z'),
  planeStress: (material) =>
    solid(rectangle({ cells: 1 }), { material, analysis: 'planeStress' }).fix('x0', 'x'),
  axisymmetric: (material) =>
    solid(rectangle({ cells: 1 }), { material, analysis: 'axisymmetric' }),
};

/** The stresses of a bar that is taken through the strains, a stage for each. */
async function pull(material, strains, analysis = '3d', steps = 2) {
  const [bar, stresses] = [BARS[analysis](material).fix('y0', 'y'), []];
  for (const y of strains) {
    const state = await bar.move('y1', { y }).solve({ steps, tolerance: 1e-11 });
    stresses.push(state.stress([0.5, 0.5, 0]).yy);
  }
  return stresses;
}

const expectAll = (values, references, digits = 8) =>
  references.forEach((reference, k) => expect(values[k]).toBeCloseTo(reference, digits));

describe('a bar', () => {
  test.each(Object.keys(BARS))('cycles with mixed hardening in %s', async (analysis) => {
    const [E, H, K] = [200, 12, 30];
    // The return map in one dimension.
    let [plastic, q] = [0, 0];
    const strains = [0.02, -0.02, 0.03, 0.029];
    const expected = strains.map((strain) => {
      const trial = E * (strain - plastic) - K * plastic;
      const flow = Math.max(0, Math.abs(trial) - 1 - H * q) / (E + H + K);
      [plastic, q] = [plastic + Math.sign(trial) * flow, q + flow];
      return E * (strain - plastic);
    });
    const material = steel({ hardening: H, kinematicHardening: K });
    expectAll(await pull(material, strains, analysis), expected);
  });

  test('follows a table across its corners in one step, and stays level beyond it', async () => {
    const yieldStress = [
      [0, 1],
      [0.01, 1],
      [0.012, 2],
      [0.05, 2.2],
    ];
    const strains = [0.005 + 0.005, 0.031 + 2.1 / 200, 0.2];
    expectAll(await pull(steel({ yieldStress }), strains, '3d', 1), [1, 2.1, 2.2]);
  });

  test("follows Ludwik's law, whose slope starts endless", async () => {
    const material = steel({ yieldStress: '1 + K * q^0.3', constants: { K: 2 } });
    const stresses = [1e-5, 0.04].map((q) => [q, 1 + 2 * q ** 0.3]);
    const strains = stresses.map(([q, stress]) => q + stress / 200);
    expectAll(await pull(material, strains, 'planeStress'), [stresses[0][1], stresses[1][1]]);
  });

  test('that is heated between walls yields, and is left in tension', async () => {
    const material = expanding(steel({ yieldStress: '1 - T / 200' }), { coefficient: 5e-5 });
    const bar = BARS['3d'](material).fix('y0', 'y').fix('y1', 'y');
    const hot = await bar.temperature(100).solve({ steps: 4 });
    const cold = await bar.temperature(0).solve({ steps: 4 });
    expectAll([hot.reaction('y1').y, cold.reaction('y1').y], [-0.5, 0.5], 7);
  });
});

test('a tube in plane strain collapses at the limit pressure', async () => {
  const tube = (pressure) => {
    const mesh = ring({ inner: 1, outer: 2, degrees: 90, cells: 8, element: 'quad' });
    return solid(mesh, { material: steel(), lockingFree: true })
      .fix('start', 'y')
      .fix('end', 'x')
      .pressure('inner', (pressure * 2 * Math.LN2) / Math.sqrt(3))
      .solve({ steps: 5, cutBacks: 2 });
  };
  expect((await tube(0.99)).variable('q', [1, 0])[0]).toBeGreaterThan(0.005);
  await expect(tube(1.02)).rejects.toThrow(/more than the body can carry/);
});

const maxwell = inelastic({
  variables: { ev: 'symmetric' },
  energy: 'e = dev(eps) - ev; K/2 * tr(eps)^2 + mu * e:e',
  evolution: { ev: 'ev - ev_old - dt * dev(sigma) / (2*eta)' },
  constants: { K: 100, mu: 30, eta: 15 },
});
const finiteMaxwell = inelastic({
  strain: 'finite',
  variables: { A: 'symmetric' },
  initial: {
    A: [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ],
  },
  energy: '(C : inv(A) - 3 - log(det(C) / det(A))) / 2 + log(J)^2',
  evolution: { A: 'A - A_old - dt * (C - A)' },
});

describe("a user's own law", () => {
  test('relaxes with first order in time', async () => {
    const errors = [];
    for (const steps of [16, 32]) {
      const cube = solid(box({ cells: 1 }), { material: maxwell });
      const state = await cube.move('boundary', ['0.01 * y * t', 0, 0]).solve({ steps });
      errors.push(state.stress([0, 0, 0]).xy - 0.15 * (1 - Math.exp(-2)));
    }
    expect(errors[0] / errors[1]).toBeCloseTo(2, 1);
  });

  test('can be plasticity itself', async () => {
    const material = inelastic({
      variables: { p: 'symmetric' },
      energy: 'e = eps - p; 50 * tr(e)^2 + 80 * e:e',
      evolution: {
        p: `s = dev(eps) - p_old; size = sqrt(s:s + 1e-30)
          p - p_old - max(0, 1 - sqrt(2/3) / (160 * size)) * s`,
      },
    });
    expectAll(await pull(material, [0.02, -0.01]), [1, -1]);
  });
});

const hardening = steel({ yieldStress: '0.2 + sqrt(q + 0.01)', kinematicHardening: 9 });
test.each([
  ['hexahedron', { material: hardening }],
  ['quad', { material: hardening, analysis: 'planeStress' }],
  ['quad', { material: hardening, analysis: 'axisymmetric', lockingFree: true }],
  ['triangle', { material: primalPlasticity({ ...elastic, yieldStress: 1, dimension: 2 }) }],
  ['quad', { material: maxwell, analysis: 'planeStress' }],
  ['quad', { material: finiteMaxwell }],
])('tangent %# matches finite differences on %s, after a first step', (element, options) => {
  const mesh = distortedGrid(element, 2).map((x, y, z) => [x + 1, y, z]);
  const { body, problem } = solid(mesh, options);
  const numbering = numberUnknowns(body.space, []);
  const equations = new Equations(body.space, numbering, body.parts, new Int32Array(), {
    choice: 'direct',
  });
  equations.parameters = new Map([...problem.solution.parameters, [body.duration, 0.3]]);
  equations.history.set(problem.solution.history);
  const random = seededRandom(7);
  const shaken = () => equations.values.map(() => 0.02 * (random() - 0.5));
  equations.values.set(shaken());
  expect(equations.evaluate()).toBeUndefined();
  expect(equations.latest).not.toEqual(equations.history);
  equations.history.set(equations.latest);
  expectTangentOfResidual(equations, shaken());
  equations.dispose();
});

const law = { variables: { a: 'scalar' }, energy: 'eps:eps + a^2', evolution: { a: 'a - a_old' } };
test.each([
  [() => steel({ yieldStress: 0 }), /yieldStress must be positive/],
  [() => steel({ yieldStress: undefined }), /yieldStress/],
  [() => steel({ hardening: -1 }), /hardening/],
  [() => steel({ yieldStress: [[0.002, 1]] }), /plastic strain, not total/],
  [() => steel({ yield: 1 }), /yieldStress/],
  [() => steel({ yieldStress: '1 + p' }), /'p'/],
  [() => inelastic({ ...law, evolution: {} }), /no formula for 'a'/],
  [() => inelastic({ ...law, variables: { F: 'scalar' } }), /cannot be called 'F'/],
  [() => inelastic({ ...law, initial: { a: [1, 2] } }), /initial 'a'/],
  [() => BARS['3d'](primalPlasticity({ ...elastic, yieldStress: 1, dimension: 2 })), /2D mesh/],
])('bad input %# is named', (make, message) => expect(make).toThrow(message));
