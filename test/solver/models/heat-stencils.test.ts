import { beforeEach, expect, test } from 'vitest';
import { heatStencil, rectangle, shape, stencilHeat } from '../../../solver/index.ts';
import { record } from '../recorder.ts';

let recorded;
beforeEach(() => void (recorded = record()));

async function orderOf(solve, coarse) {
  return Math.log2((await solve(coarse)).maxError / (await solve(2 * coarse)).maxError);
}

test.each([
  ['opt', 8],
  ['opt1', 14],
  ['opt2', 12],
])(
  '%s keeps order %i with a source and mixed edges, on oblong cells away from the origin',
  async (scheme, order) => {
    const exact = 'sin(7*x + 3*y) * exp(y)';
    const edges = {
      x0: { gradient: '-7 * cos(7*x + 3*y) * exp(y)' },
      x1: { temperature: exact },
      y0: { temperature: exact },
      y1: { gradient: `3 * cos(7*x + 3*y) * exp(y) + ${exact}` },
    };
    const source = `2.5 * (57 * ${exact} - 6 * cos(7*x + 3*y) * exp(y))`;
    const problem = {
      origin: [-1, 0.5],
      size: [2, 1.3],
      diffusivity: 2.5,
      scheme,
      edges,
      source,
      exact,
    };
    expect(await orderOf((cells) => stencilHeat({ ...problem, cells }).solve(), 9)).toBeGreaterThan(
      order - 1,
    );
  },
);

test('edge values that say nothing of the inside give the solution, between nodes too', async () => {
  const edges = {
    x0: { temperature: 0 },
    x1: { temperature: 0 },
    y0: { temperature: 0 },
    y1: { temperature: 'sin(pi*x)' },
  };
  const state = await stencilHeat({ cells: [20, 24], edges }).solve();
  expect(state.temperature([0.33, 0.71])).toBeCloseTo(
    (Math.sin(0.33 * Math.PI) * Math.sinh(0.71 * Math.PI)) / Math.sinh(Math.PI),
    11,
  );
  expect(recorded.warnings()).toEqual([]);
});

test('a hot edge between cold ones still converges with order 4 away from its corners', async () => {
  const edges = {
    x0: { temperature: 0 },
    x1: { temperature: 0 },
    y0: { temperature: 0 },
    y1: { temperature: 1 },
  };
  let series = 0;
  for (let n = Math.PI; n < 200; n += 2 * Math.PI)
    series += ((4 / n) * Math.sin(n / 4) * Math.sinh(n / 2)) / Math.sinh(n);
  const solve = async (cells) => ({
    maxError: Math.abs(
      (await stencilHeat({ cells, edges }).solve()).temperature([0.25, 0.5]) - series,
    ),
  });
  expect(await orderOf(solve, 16)).toBeGreaterThan(3.7);
});

test('a source that has died away at the edges gives no warning', async () => {
  await stencilHeat({
    cells: 32,
    source: 'exp(-120 * ((x - 0.5)^2 + (y - 0.5)^2))',
    edges: { temperature: 0 },
  }).solve();
  expect(recorded.warnings()).toEqual([]);
});

const DECAY = {
  cells: 24,
  edges: { temperature: 0 },
  initial: 'sin(pi*x) * sin(pi*y)',
  exact: 'exp(-2*pi^2*t) * sin(pi*x) * sin(pi*y)',
};

test.each([
  ['euler', 1, 40],
  ['radau5', 5, 8],
  ['radau9', 9, 2],
])('%s is of order %i in time', async (integrator, order, coarse) => {
  const found = await orderOf(
    (steps) => stencilHeat(DECAY).solve({ until: 0.2, steps, integrator }),
    coarse,
  );
  expect(Math.abs(found - order)).toBeLessThan(0.4);
});

test('two solves in turn end as one does', async () => {
  const plate = stencilHeat(DECAY);
  await plate.solve({ until: 0.05, steps: 5 });
  const [parts, whole] = [
    await plate.solve({ until: 0.1, steps: 5 }),
    await stencilHeat(DECAY).solve({ until: 0.1, steps: 10 }),
  ];
  expect(parts.temperature([0.5, 0.5])).toBeCloseTo(whole.temperature([0.5, 0.5]), 14);
});

test('other free parameters keep order 8', async () => {
  const { mass, stiffness } = heatStencil('opt');
  const free = [mass[5], 1.05 * stiffness[7], stiffness[8]];
  expect(heatStencil('opt', { free }).mass[0]).not.toBeCloseTo(mass[0], 5);
  const solve = (cells) =>
    stencilHeat({ ...DECAY, cells, free }).solve({ until: 0.05, steps: 10, integrator: 'radau9' });
  expect(await orderOf(solve, 6)).toBeCloseTo(8, 0);
});

test('the transforms and the sparse solver agree', async () => {
  const problem = {
    cells: [9, 14],
    initial: 'cos(pi*y) * x',
    source: 'x * t',
    edges: { x0: { temperature: 0 }, x1: { gradient: 'cos(pi*y)' } },
  };
  const [fast, sparse] = [undefined, { with: 'opt', where: (x) => x < 0.5 }].map((hybrid) =>
    stencilHeat({ ...problem, hybrid }),
  );
  const expected = (await fast.solve({ until: 0.1, steps: 3 })).nodalTemperatures();
  expect([...(await sparse.solve({ until: 0.1, steps: 3 })).nodalTemperatures()]).toEqual(
    [...expected].map((value) => expect.closeTo(value, 11)),
  );
});

test.each(['opt', 'opt1', 'opt2', 'lumped', 'ige'])(
  'the element matrices of %s are symmetric and assemble to it',
  (scheme) => {
    const { weights, elementMass, elementStiffness } = heatStencil(scheme, { aspect: 0.7 });
    for (const [matrix, own] of [
      [elementMass, weights.mass],
      [elementStiffness, weights.stiffness],
    ]) {
      const assembled = Array(25).fill(0);
      matrix.forEach((row, a) =>
        row.forEach((entry, b) => {
          expect(entry).toBeCloseTo(matrix[b][a], 12);
          assembled[12 + (b % 3) - (a % 3) + 5 * (Math.floor(b / 3) - Math.floor(a / 3))] += entry;
        }),
      );
      expect(assembled).toEqual(own.map((weight) => expect.closeTo(0.7 * weight, 12)));
    }
  },
);

test('a transient hybrid on an outline converges, and beats its elements', async () => {
  const exact = 'exp(-t) * sin(3*x) * cos(2*y)';
  const outline = shape.circle({ centre: [0, 0], radius: 1 });
  const solve = (size, scheme) =>
    stencilHeat({
      mesh: outline.mesh({ size, lattice: true }),
      scheme,
      edges: { temperature: exact },
      source: `12 * ${exact}`,
      initial: exact,
      exact,
    }).solve({ until: 0.1, steps: 5 });
  expect(await orderOf((count) => solve(1 / count), 6)).toBeGreaterThan(2.3);
  const centre = async (scheme) =>
    Math.abs((await solve(1 / 8, scheme)).temperature([0.5, 0]) - Math.exp(-0.1) * Math.sin(1.5));
  expect(await centre('opt')).toBeLessThan(await centre('q9'));
});

test('a gradient on a named edge of a mesh gives the exact quadratic', async () => {
  const mesh = rectangle({ cells: 6, element: 'quad9' });
  const exact = 'x^2 - y^2';
  const state = await stencilHeat({
    mesh,
    diffusivity: 3,
    exact,
    edges: { x1: { gradient: 2 }, y1: { temperature: exact } },
  }).solve();
  expect(state.maxError).toBeLessThan(1e-12);
});

test.each([
  [{ edges: { x0: { temperature: 1 }, y0: { temperature: 0 } } }, /corner/],
  [{ edges: { temperature: 'abs(x - 0.51)' } }, /jump or a kink/],
  [{ edges: { temperature: 0 }, initial: 1 }, /initial temperature differs/],
])('%j costs the order, and says so', async (options, warning) => {
  await stencilHeat({ cells: 8, ...options }).solve(options.initial ? { until: 1 } : {});
  expect(recorded.warnings().join()).toMatch(warning);
});

test.each([
  [{ edges: { gradient: 0 } }, /temperature on at least one edge/],
  [{ edges: { top: { temperature: 0 } } }, /no edge 'top'.*x0/],
  [{ edges: { temperature: 't' } }, /depends on t/],
  [{ edges: { temperature: 'sqrt(x)' } }, /not finite/],
  [{ scheme: 'opt1', initial: 0 }, /steady problems/],
  [{ scheme: 'q9', cells: 7 }, /even numbers/],
  [{ cells: 1 }, /at least 2/],
  [{ cells: 1e5 }, /cells/],
  [{ diffusivity: -1 }, /diffusivity/],
  [{ ghosts: 'exact' }, /exact solution/],
])('%j is refused', async (options, message) => {
  await expect(
    stencilHeat({ cells: 8, edges: { temperature: 0 }, ...options }).solve(),
  ).rejects.toThrow(message);
});
