import { beforeEach, expect, test } from 'vitest';
import { Equations } from '../../../../solver/fem/equations.ts';
import { numberUnknowns } from '../../../../solver/fem/numbering.ts';
import {
  box,
  conduction,
  rectangle,
  thermoplastic,
  thermoplasticContact,
} from '../../../../solver/index.ts';
import { seededRandom } from '../../../../solver/linalg/random.ts';
import { ContactBody } from '../../../../solver/models/plasticity/contact/body.ts';
import { expectTangentOfResidual } from '../../measures.ts';
import { record } from '../../recorder.ts';

beforeEach(() => void record());

const hot = thermoplastic({
  lambda: '20 - T/200',
  mu: [
    [0, 15],
    [1000, 10],
  ],
  yieldStress: '(0.3 + q) * (1 - T/2000)',
  expansion: '1e-5 + 1e-9 * T',
  highPressure: { kappa: -0.2, D: 3 },
});
const square = rectangle({ cells: 1 });
const centre = [0.5, 0.5];

test.each([
  ['axisymmetric', rectangle({ cells: 2, element: 'triangle' })],
  ['planeStress', square],
  ['3d', box({ cells: 1 })],
])('the %s tangent is the derivative of the residual', (analysis, mesh) => {
  const body = new ContactBody(mesh, { material: hot, analysis });
  const { space, parts, stepped } = body;
  const terms = parts.map(({ domain, forms }) => ({ domain, form: forms.tangent }));
  const equations = new Equations(space, numberUnknowns(space, []), terms, new Int32Array(), {});
  equations.parameters = new Map([[body.mayYield, 1]]);
  const random = seededRandom(3);
  const values = body.virginValues().map(() => 0.03 * (random() - 0.5));
  space.valuesOf(stepped[1].now, values).fill(200);
  // A stress from an earlier step makes the path cross the yield surface, and then turn on it.
  equations.history.forEach((_, k) => (equations.history[k] = k % 9 === 3 ? 0.003 : 0));
  expectTangentOfResidual(equations, values);
  expect(equations.latest.some((value, k) => k % 9 === 6 && value > 1e-3)).toBe(true);
  equations.dispose();
});

test.each([
  [square, {}],
  [box({ cells: 1 }), { z: '-0.02 * z' }],
])('a rigid rotation turns the stress and changes nothing else', async (mesh, rest) => {
  const place = mesh.dimension === 2 ? centre : [...centre, 0.5];
  const body = thermoplasticContact(mesh, { material: hot });
  const [u, v] = ['(1.05 * x + 0.1 * y)', '(0.9 * y)'];
  const before = await body
    .move('boundary', { x: `${u} - x`, y: `${v} - y`, ...rest })
    .solve({ steps: 2 });
  const [c, s] = ['cos', 'sin'].map((name) => `${name}((t - 1) * pi/2)`);
  const after = await body
    .move('boundary', { x: `${c}*${u} - ${s}*${v} - x`, y: `${s}*${u} + ${c}*${v} - y` })
    .solve({ steps: 3, tolerance: 1e-13 });
  const [a, b] = [before.stress(place), after.stress(place)];
  expect(before.variable('q', place)[0]).toBeGreaterThan(0.05);
  expect(after.variable('q', place)[0]).toBeCloseTo(before.variable('q', place)[0], 11);
  for (const [turned, first] of [
    [b.xx, a.yy],
    [b.yy, a.xx],
    [b.xy, -a.xy],
    [b.zz, a.zz],
  ])
    expect(Math.abs(turned - first)).toBeLessThan(1e-10 * Math.abs(a.yy));
});

/** The rate law, integrated by many small explicit steps with a radial return. */
function slowly(steps) {
  let [xx, yy, xy, v, q] = [0, 0, 0, 0, 0];
  let mean, mu;
  for (let k = 0; k < steps; k++) {
    const [t, dt] = [(k + 0.5) / steps, 1 / steps];
    // F = [[1, 0.3t], [0, 1 − 0.1t]]
    const [lxy, lyy] = [0.3, -0.1].map((rate) => (rate * dt) / (1 - 0.1 * t));
    const a2 = Math.exp((2 * v) / 3);
    v += lyy - 3 * Math.log((1 + stretch((k + 1) * dt)) / (1 + stretch(k * dt)));
    [xx, yy, xy] = [
      xx + lxy * xy - (a2 * lyy) / 3,
      yy - lxy * xy + (2 * a2 * lyy) / 3,
      xy + (lxy * (yy - xx + a2)) / 2,
    ];
    const [T, I] = [500 * (k + 1) * dt, 1.5 * (Math.exp((2 * v) / 3) - 1)];
    const [lambda, shear] = [20 - T / 200, 15 - T / 200];
    mu = shear + (lambda - shear) * I + 9 * I * I;
    mean = (lambda + ((lambda - shear + 18) * I) / 2 + 3 * I * I + (2 * mu) / 3) * I;
    const size = Math.hypot(xx, yy, xx + yy, xy, xy);
    const slope = ((1 - T / 2000) * (1 - 0.2 * mean)) / (Math.sqrt(6) * mu);
    const flow = Math.max(0, size - (0.3 + q) * slope) / (slope + a2 * Math.sqrt(1.5));
    q += flow;
    [xx, yy, xy] = [xx, yy, xy].map((entry) => entry * (1 - (a2 * Math.sqrt(1.5) * flow) / size));
  }
  return { xx: mean + 2 * mu * xx, xy: 2 * mu * xy, q };
}
const stretch = (t) => 500 * t * (1e-5 + 500e-9 * t);

test('heated shear under pressure converges with second order to the rate law', async () => {
  const exact = slowly(200_000);
  const errors = [];
  for (const steps of [8, 16]) {
    const state = await thermoplasticContact(square, { material: hot })
      .move('boundary', { x: '0.3 * y', y: '-0.1 * y' })
      .temperature(500)
      .solve({ steps });
    const { xx, xy } = state.stress(centre);
    errors.push(Math.hypot(xx - exact.xx, xy - exact.xy, state.variable('q', centre)[0] - exact.q));
  }
  expect(errors[1]).toBeLessThan(2e-3);
  expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(1.7);
});

test('a sheet in plane stress is pulled like a bar, with either matrix', async () => {
  const material = thermoplastic({ young: 100, poisson: 0.3, yieldStress: '1 + 10 * q' });
  for (const matrix of ['tangent', 'constant']) {
    const state = await thermoplasticContact(square, {
      material,
      analysis: 'planeStress',
      thickness: 2,
    })
      .fix('x0', 'x')
      .fix('y0', 'y')
      .move('x1', { x: 0.2 })
      .solve({ steps: 4, matrix, tolerance: 1e-9 });
    const stress = (1 + 10 * Math.log(1.2)) / 1.1;
    expect(state.stress(centre).xx).toBeCloseTo(stress, 4);
    expect(state.reaction('x1').x).toBeCloseTo((2 * stress * Math.exp(0.004 * stress)) / 1.2, 4);
  }
});

test('the temperature may come from conduction on another mesh', async () => {
  const heat = await conduction(rectangle({ cells: 2, element: 'triangle6' }), { conductivity: 1 })
    .temperature('x0', 100)
    .temperature('x1', 300)
    .solve();
  const material = thermoplastic({ young: 100, poisson: 0.3, expansion: 1e-4, reference: 20 });
  const solve = (given) =>
    thermoplasticContact(rectangle({ cells: 3 }), { material })
      .fix('x0')
      .temperature(given)
      .solve();
  const [own, expected] = [await solve(heat), await solve('100 + 200 * x')];
  expect(expected.displacement([1, 1]).x).toBeGreaterThan(0.018);
  expect(own.displacement([1, 1]).x).toBeCloseTo(expected.displacement([1, 1]).x, 8);
});

test('a law that leaves its range ends the solve, and says which modulus and where', async () => {
  const material = thermoplastic({ lambda: 100, mu: 5, highPressure: {} });
  const body = thermoplasticContact(square, { material }).fix('boundary').move('y1', { y: -0.2 });
  await expect(body.solve({ steps: 4 })).rejects.toThrow(
    /element 1 .* the shear modulus has fallen/,
  );
});

test.each([
  [() => thermoplastic({ young: 1, poisson: 0.5 }), /poisson must lie/],
  [
    () => thermoplastic({ young: 1, poisson: 0.3, yieldStress: 'q' }),
    /yieldStress must be positive/,
  ],
  [() => thermoplastic({ young: 1, poisson: 0.3, kappa: 1 }), /does not take 'kappa'/],
  [() => thermoplastic({ young: '1 + theta', poisson: 0.3 }), /theta/],
  [
    () => thermoplasticContact(square, { material: hot, initialTemperature: 2500 }),
    /at q = 0 and T = 2500/,
  ],
  [() => thermoplasticContact(square, { material: {} }), /must come from thermoplastic/],
])('bad material %# is refused', (make, message) => expect(make).toThrow(message));
