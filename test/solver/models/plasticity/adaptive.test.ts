import { beforeEach, expect, test } from 'vitest';
import {
  adaptivePlasticity,
  box,
  neoHookean,
  primalPlasticity,
  rectangle,
  vonMises,
} from '../../../../solver/index.ts';
import { record } from '../../recorder.ts';

let run;
beforeEach(() => void (run = record()));

const law = { young: 100, poisson: 0.3, yieldStress: 1, kinematic: 8, isotropic: 3 };
const [mu, lambda] = [100 / 2.6, 30 / 0.52];

const CASES = {
  'the 2×2 model': [rectangle({ cells: 3, element: 'triangle' }), 2],
  'plane strain': [rectangle({ cells: 3, element: 'triangle' }), 3],
  '3D': [box({ cells: 2, element: 'tetra' }), 3],
};

function cantilever(name, load, material) {
  const [mesh, dimension] = CASES[name];
  material ??= primalPlasticity({ ...law, dimension });
  return adaptivePlasticity(mesh, { material }).fix('x0').traction('x1', { y: load });
}

/** ‖y‖²_A of any combination of states: twice the energy, which is quadratic. */
function squaredNorm(terms) {
  const [[, first]] = terms;
  const mix = (key) =>
    first.solution[key].map((_, k) =>
      terms.reduce((sum, [factor, { solution }]) => sum + factor * solution[key][k], 0),
    );
  const solution = { ...first.solution, values: mix('values'), history: mix('history') };
  return 2 * new first.constructor(first.body, solution).energy;
}

async function history(body, options) {
  const states = [];
  await body.solve({ tolerance: 1e-11, ...options, onStep: (state) => states.push(state) });
  return states;
}

/** The largest squared distance of a coarse run, taken as linear in each step, from a fine one. */
function trueError(coarse, fine) {
  return Math.max(
    ...fine.map((state) => {
      const k = coarse.findIndex(({ time }) => time >= state.time - 1e-12);
      const from = coarse[k - 1]?.time ?? 0;
      const share = (state.time - from) / (coarse[k].time - from);
      const earlier = k > 0 ? [[share - 1, coarse[k - 1]]] : [];
      return squaredNorm([[1, state], [-share, coarse[k]], ...earlier]);
    }),
  );
}

test.each(Object.keys(CASES))('in %s the indicator is the printed one', async (name) => {
  const states = await history(
    cantilever(name, 'interpolate(t, [[0, 0], [0.5, 0.9], [1, -1]])').bodyForce({ x: '0.3 * t' }),
    { steps: 4 },
  );
  const loads = [0.45, 0.9, -0.05, -1];
  states.slice(1).forEach((state, k) => {
    const moved = (formula, region) =>
      state.integrate(formula, region) - states[k].integrate(formula, region);
    const work = (loads[k + 1] - loads[k]) * moved('u.y', 'x1') + 0.075 * moved('u.x');
    const printed =
      (work -
        squaredNorm([
          [1, state],
          [-1, states[k]],
        ])) /
      0.25;
    expect(state.error.indicator).toBeCloseTo(printed, 10);
    expect(state.error.indicator).toBeGreaterThanOrEqual(0);
    expect(state.error.indicator).toBeLessThanOrEqual(0.25 * state.error.indicatorRate);
  });
  expect(states[3].error.etaSquared).toBeGreaterThan(1e-4);
  expect(states[3].integrate(`abs(tr(ep))`)).toBeLessThan(1e-15);
});

test.each([
  ['the 2×2 model', 'interpolate(t, [[0, 0], [0.375, 1], [0.75, -1], [1, 0.5]])', false],
  ['3D', 't', false],
  ['plane strain', 'sin(5 * t)', true],
])('in %s under %s the true error stays below the bound', async (name, load, isCurved) => {
  const fine = await history(cantilever(name, load), { steps: 128, shows: 'nothing' });
  const coarse = await history(cantilever(name, load), { steps: 8 });
  const { bound, dataTerms } = coarse.at(-1).error;
  expect(trueError(coarse, fine)).toBeLessThan(bound);
  expect(dataTerms > 0).toBe(isCurved);
  const options = { errorTolerance: 0.3, shows: 'nothing' };
  expect((await cantilever(name, load).solve(options)).error.relativeBound).toBeLessThan(0.3);
});

test('a curved load that forces tiny steps is pointed out', async () => {
  await cantilever('plane strain', 'sin(50 * t)').solve({ stopWhen: () => true });
  expect(run.warnings().join()).toMatch(/as a table/);
});

test('η² falls with the square of the step', async () => {
  const etas = [];
  for (const steps of [16, 64])
    etas.push((await cantilever('plane strain', 't').solve({ steps })).error.etaSquared);
  expect(Math.log2(etas[0] / etas[1]) / 2).toBeCloseTo(2, 0);
});

test('confined compression has the indicator and the true error of its closed form', async () => {
  const material = primalPlasticity({
    young: 7e4,
    poisson: 0.33,
    yieldStress: 243,
    kinematic: 1,
    dimension: 2,
  });
  const block = () =>
    adaptivePlasticity(rectangle({ size: [2, 1], cells: 1, element: 'triangle' }), { material })
      .fix('y0')
      .fix('x0', 'x')
      .fix('x1', 'x')
      .pressure('y1', '4 * sqrt(3/2) * t');
  const states = await history(block(), { until: 140, steps: 140, shows: 'nothing' });
  for (const { time, error } of states)
    expect(error.indicator).toBeCloseTo(time === 139 ? 2.81149e-5 : 0, time === 139 ? 9 : 12);
  const atYield = await block().solve({ until: 138.2329, steps: 1 });
  expect(trueError(states, [atYield]) / 5.0235e-6).toBeCloseTo(1, 3);
  const { error } = await block().solve({ until: 200, firstStep: 1, indicatorLimit: 1e-7 });
  expect(error.steps).toBeLessThan(140);
  expect(states.at(-1).error.etaSquared / error.etaSquared).toBeGreaterThan(1e4);
  const plasticAt = async (until) => (await block().solve({ until, steps: 1 })).integrate('q');
  expect([await plasticAt(138.232), (await plasticAt(138.234)) > 0]).toEqual([0, true]);
});

test('a rejected step leaves no trace, and is marked on the chart', async () => {
  const adaptive = await history(cantilever('plane strain', 't'), {
    firstStep: 1,
    indicatorLimit: 1e-3,
  });
  const { steps, solves } = adaptive.at(-1).error;
  const marks = run
    .of('curve')
    .filter(({ chart, series }) => chart === 'Step length' && series === 'rejected');
  expect(solves).toBeGreaterThan(steps);
  expect(marks.map(({ style }) => style)).toEqual(Array(solves - steps).fill('dots'));
  const again = cantilever('plane strain', 't');
  let state;
  for (const { time } of adaptive)
    state = await again.solve({ until: time, steps: 1, tolerance: 1e-11 });
  expect(
    squaredNorm([
      [1, state],
      [-1, adaptive.at(-1)],
    ]),
  ).toBeLessThan(1e-18);
  expect(state.error.bound).toBeCloseTo(adaptive.at(-1).error.bound, 12);
});

test.each([
  [(body) => body.move('y1', { x: 0.01 }), /forces only/],
  [(body) => body.pressure('y1', '0.1 * (t > 0.3)'), /jumps at t = 0.3/],
  [() => cantilever('3D', 't', vonMises({ mu, lambda, yieldStress: '1 + sqrt(q)' })), /not linear/],
])('outside its hypotheses (%#) there is no bound, and a warning', async (change, message) => {
  const { error } = await change(cantilever('plane strain', '0.5 * t')).solve({ steps: 2 });
  expect(error.bound).toBe(Infinity);
  expect(run.warnings().join()).toMatch(message);
});

test('bad input and a collapse are errors', async () => {
  expect(() => cantilever('3D', 1, neoHookean({ mu, lambda }))).toThrow(/vonMises/);
  const body = cantilever('3D', 1);
  await expect(body.solve({ indicatorLimit: 0 })).rejects.toThrow(/indicatorLimit/);
  await expect(body.solve({ indicatorLimit: 1, errorTolerance: 1 })).rejects.toThrow(/either/);
  const perfect = primalPlasticity({ mu, lambda, yieldStress: 1, dimension: 2 });
  await expect(
    cantilever('the 2×2 model', '5 * t', perfect).solve({ indicatorLimit: 1, shortestStep: 1e-3 }),
  ).rejects.toThrow(/did not converge beyond/);
});
