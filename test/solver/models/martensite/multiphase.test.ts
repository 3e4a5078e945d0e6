import { beforeEach, expect, test } from 'vitest';
import {
  box,
  cubicVariants,
  habitPlanes,
  multiphaseMartensite,
  rectangle,
  tetragonalVariants,
  twinSystems,
} from '../../../../solver/index.ts';
import { seededRandom } from '../../../../solver/linalg/random.ts';
import {
  combined,
  distanceBetween,
  dyad,
  IDENTITY,
  multiplied,
  transposed,
} from '../../../../solver/linalg/small-matrix.ts';
import { Equations } from '../../../../solver/fem/equations.ts';
import { numberUnknowns } from '../../../../solver/fem/numbering.ts';
import { multiply } from '../../../../solver/linalg/sparse-matrix.ts';
import { withArena } from '../../../../solver/linalg/wasm/heap.ts';
import { buildBody } from '../../../../solver/models/martensite/multiphase/body.ts';
import { record } from '../../recorder.ts';

let run;
beforeEach(() => void (run = record({ records: false })));

const THREE = tetragonalVariants(0.922, 1.215);
const NIAL = {
  variants: THREE.slice(0, 2),
  elasticity: { lambda: 74.62, mu: 72 },
  interface: { width: 1, energy: 0.2, mobility: 2.6 },
  twinBoundary: { width: 0.75, energy: 0.1, mobility: 2.6 },
  entropyChange: -1.47e-3,
  equilibriumTemperature: 215,
};
const cell = rectangle({ size: 0.2, cells: 1 });
const rigid = (options, mesh = cell) =>
  multiphaseMartensite(mesh, { ...NIAL, mechanics: false, ...options });
const PENALTIES = { path: 1, austeniteTriple: 2, triple: 3, austeniteQuadruple: 4, quadruple: 5 };

test.each([
  ['plane stress', { analysis: 'planeStress', orientation: 20 }],
  [
    'three variants with their own moduli',
    {
      variants: THREE,
      analysis: 'generalizedPlaneStrain',
      penalties: PENALTIES,
      variantElasticity: { c11: 200, c12: 140, c44: 110 },
    },
  ],
  [
    'logarithms that do not commute',
    {
      mixing: 'logarithmic',
      variants: [
        [1.1, 0.95],
        [
          [1, 0.1],
          [0.1, 1.02],
        ],
      ],
    },
  ],
])('with %s, the tangent is the derivative of the residual', (_, options) => {
  const body = buildBody(cell, { ...NIAL, ...options });
  const space = body.spaces.coupled;
  const numbering = numberUnknowns(space, []);
  const equations = new Equations(space, numbering, body.terms('coupled'), new Int32Array(), {});
  equations.parameters = new Map([
    [body.formulas.time, 0],
    [body.ramp, 1],
    [body.rateFactor, 10],
  ]);
  const { values, residual, matrix } = equations;
  const random = seededRandom(1);
  const direction = residual.map(() => random() - 0.5);
  const [displacement, order] = space.fields.map((field) => space.valuesOf(field, values));
  displacement.set(displacement.map(() => 0.02 * random()));
  order.set(order.map(() => 0.1 * random()));
  const start = values.slice();
  expect(equations.linearize()).toBeUndefined();
  const product = withArena((arena) => {
    const result = arena.float64(residual.length);
    multiply(matrix, arena.copyFloat64(direction), result);
    return result.slice();
  });
  const [up, down] = [1e-6, -1e-6].map((h) => {
    values.set(start.map((value, k) => value + h * (direction[numbering.unknownOf[k]] ?? 0)));
    equations.evaluate();
    return residual.slice();
  });
  const error = product.map((own, k) => own - (up[k] - down[k]) / 2e-6);
  expect(Math.hypot(...error) / Math.hypot(...product)).toBeLessThan(1e-6);
  equations.dispose();
});

test('equal and adaptive steps both have order 2', async () => {
  const endOf = async (options) =>
    (
      await rigid({ initial: { eta0: 0.6, eta1: 1 }, initialTemperature: 100 }).solve({
        until: 0.1,
        tolerance: 1e-10,
        ...options,
      })
    ).order([0, 0])[0];
  const ratio = ([a, b, c]) => Math.log2((a - b) / (b - c));
  const [equal, adaptive] = [[], []];
  for (const steps of [20, 40, 80]) {
    equal.push(await endOf({ steps }));
    adaptive.push(await endOf({ largestChange: 0.2 / steps, firstStep: 0.01 / steps }));
  }
  for (const ends of [equal, adaptive]) {
    expect(Math.abs(ratio(ends) - 2)).toBeLessThan(0.2);
    expect(ends[2]).toBeCloseTo(0.801803, 4);
  }
});

test('four variants have all five penalties, and each pair its own mobility', async () => {
  const [eta0, ...etas] = [0.5, 0.1, 0.2, 0.3, 0.4];
  const options = {
    variants: etas.map(() => [1, 1]),
    initial: { eta0, eta1: 0.1, eta2: 0.2, eta3: 0.3 },
    twinBoundary: (i, j) => ({ barrier: 2, gradient: 1, mobility: i + j }),
  };
  const step = { until: 1e-7, steps: 1, tolerance: 1e-9 };
  const pairs = etas.flatMap((a, i) => etas.slice(0, i).map((b) => [a, b]));
  const total = (list) => list.reduce((a, b) => a + b);
  const all = 0.1 * 0.2 * 0.3 * 0.4;
  const triples = total(etas.map((eta) => (all / eta) ** 2));
  const doubles = total(pairs.map(([a, b]) => (a * b) ** 2));
  const paths = total(pairs.map(([a, b]) => (a * b * (a + b - 1)) ** 2));
  const penalized = await rigid({ ...options, penalties: PENALTIES }).solve(step);
  expect(penalized.mean('Wpenalty')).toBeCloseTo(
    paths + 3 * triples + 5 * all ** 2 + (2 * doubles + 4 * triples) / 8,
    7,
  );

  const squares = total(etas.map((eta) => eta ** 2));
  const forces = etas.map((eta) => -2 * eta * (squares - eta ** 2));
  const after = (await rigid(options).solve(step)).order([0, 0]).slice(1);
  etas.forEach((eta, i) => {
    const rate = total(forces.map((force, j) => (i + j + 2) * (forces[i] - force)));
    expect((after[i] - eta) / 1e-7).toBeCloseTo(rate, 4);
  });
});

test.each([
  [true, 0.2],
  [false, 0],
])(
  'with interfaceStress %s, an interface pulls on its supports with %d',
  async (interfaceStress, force) => {
    const mesh = rectangle({ size: [4, 1], origin: [-2, 0], cells: [24, 1], element: 'quad9' });
    const state = await multiphaseMartensite(mesh, {
      ...NIAL,
      variants: [[1, 1]],
      interfaceStress,
      initial: { eta0: 'x < 0' },
    })
      .fix('y0', 'y')
      .fix('y1', 'y')
      .fix('x0', 'x')
      .prescribe('x0', { eta0: 1 })
      .prescribe('x1', { eta0: 0 })
      .solve({ until: 3, largestChange: 0.3 });
    expect(state.reaction('y1').y).toBeCloseTo(force, 2);
    expect(state.platesAlong([-2, 0], [2, 0])).toEqual([
      { variant: 1, start: 0, length: expect.closeTo(2, 0) },
    ]);
  },
);

test('a free sheet in plane stress takes the shape of a 3D one', async () => {
  const cooled = (mesh, analysis) =>
    multiphaseMartensite(mesh, { ...NIAL, variants: [THREE[2]], analysis, initial: { eta0: 0.5 } })
      .temperature(0)
      .fix('x0', 'x')
      .fix('y0', 'y');
  const options = { until: 0.1, steps: 4 };
  const sheet = await cooled(cell, 'planeStress').solve(options);
  const cube = await cooled(box({ size: 0.2, cells: 1 }), '3d')
    .fix('z0', 'z')
    .solve(options);
  expect(cube.mean('F.zz')).toBeGreaterThan(1.12);
  for (const formula of ['eta0', 'F.xx', 'F.zz'])
    expect(sheet.mean(formula)).toBeCloseTo(cube.mean(formula), 6);
});

const mixture = () =>
  multiphaseMartensite(rectangle({ size: 0.5, cells: 2 }), {
    ...NIAL,
    initial: { eta0: '0.7 + 0.2 * x', eta1: '0.4 + y / 2' },
  }).fix('x0');

test('staggered passes converge to the monolithic step, and long staggered steps are warned of', async () => {
  const energyOf = async (options) =>
    (await mixture().solve({ until: 0.01, steps: 4, ...options })).energies.total;
  const exact = await energyOf({});
  const [once, often] = [
    await energyOf({ scheme: 'staggered' }),
    await energyOf({ scheme: 'staggered', passes: 30 }),
  ];
  expect(Math.abs(often - exact)).toBeLessThan(1e-3 * Math.abs(once - exact));
  const gapAt = async (steps) =>
    Math.abs((await energyOf({ steps, scheme: 'staggered' })) - (await energyOf({ steps })));
  expect(Math.log2((await gapAt(16)) / (await gapAt(32)))).toBeCloseTo(1, 0);
  expect(run.warnings()).toEqual([]);
  await mixture().solve({ until: 2, scheme: 'staggered', coefficients: 'constant' });
  expect(run.warnings()).toEqual([expect.stringMatching(/falls behind in time/)]);
});

test('twins and habit planes of CuAlNi solve their equations', () => {
  const [first, ...others] = cubicVariants([
    [1.0425, 0.0194, 0],
    [0.0194, 1.0425, 0],
    [0, 0, 0.9178],
  ]);
  let count = 0;
  for (const second of others) {
    for (const { rotation, direction, normal } of twinSystems(first, second))
      expect(
        distanceBetween(multiplied(rotation, second), combined(first, 1, dyad(direction, normal))),
      ).toBeLessThan(1e-9);
    for (const { twin, fraction, rotation, direction, normal } of habitPlanes(first, second)) {
      const laminate = combined(first, fraction, dyad(twin.direction, twin.normal));
      expect(distanceBetween(multiplied(transposed(rotation), rotation), IDENTITY)).toBeLessThan(
        1e-9,
      );
      expect(
        distanceBetween(
          multiplied(rotation, laminate),
          combined(IDENTITY, 1, dyad(direction, normal)),
        ),
      ).toBeLessThan(1e-9);
      count++;
    }
  }
  // Four partners with two twins each; the fifth makes compound twins, which have no habit plane.
  expect(count).toBe(32);
  expect(habitPlanes([0.9, 1, 1.1])).toHaveLength(2);
  expect(habitPlanes(...tetragonalVariants(1.05, 1.1).slice(0, 2))).toEqual([]);
  expect(() => twinSystems(first, first)).toThrow(/same stretch/);
});

test.each([
  [{ twinBoundary: undefined }, /twinBoundary of variants 1 and 2 is missing/],
  [{ interface: { width: -1, energy: 1, mobility: 1 } }, /width of interface/],
  [{ elasticity: undefined }, /mechanics: false/],
  [{ variants: [[0.1, -0.1]] }, /must be a stretch/],
  [{ initial: { eta0: '10 * x' } }, /eta0 must lie between 0 and 1, but is 2 at/],
  [{ initial: { eta1: 0.7, eta2: 0.7 } }, /add up to 1/],
  [{ penalties: { path: -1 } }, /penalty 'path'/],
  [{ equilibriumTemperature: undefined }, /equilibriumTemperature/],
])('bad input %# is refused', (options, message) => {
  expect(() => multiphaseMartensite(cell, { ...NIAL, ...options })).toThrow(message);
});

test('wrong stages are refused, and a coarse mesh is warned of', async () => {
  await expect(multiphaseMartensite(cell, NIAL).solve()).rejects.toThrow(/not supported/);
  await expect(rigid({}).fix('x0').solve()).rejects.toThrow(/takes no supports/);
  await expect(rigid({}).solve({ steps: 2, largestChange: 0.1 })).rejects.toThrow(
    /all steps equal/,
  );
  await expect(rigid({}).solve({ passes: 2 })).rejects.toThrow(/staggered/);
  rigid({}, rectangle({ cells: 2 }));
  expect(run.warnings()).toEqual([expect.stringMatching(/stick to the mesh/)]);
});
