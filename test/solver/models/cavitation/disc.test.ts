import { beforeEach, expect, test } from 'vitest';
import {
  cavityDisc,
  lineProblem,
  planeEnergy,
  radialCavity,
  stretchEnergy,
} from '../../../../solver/index.ts';
import { seededRandom } from '../../../../solver/linalg/random.ts';
import { range } from '../../../../solver/linalg/vector.ts';
import { withArena } from '../../../../solver/linalg/wasm/heap.ts';
import { PolarFunctional } from '../../../../solver/models/cavitation/disc/polar-functional.ts';
import { record } from '../../recorder.ts';

let run;
beforeEach(() => void (run = record({ records: false })));

const energy = stretchEnergy();
const disc = (more = {}) => cavityDisc({ energy, layers: 6, sectors: 1, ...more });

test.each([6, 7])('the gradient is that of the energy, on rings of %i', (sectors) =>
  withArena((arena) => {
    const random = seededRandom(5);
    const radii = [0, 0.2, 0.6, 1];
    const start = Float64Array.from(
      range(8 * sectors),
      (k) => (k < 4 * sectors ? 0.3 + radii[Math.floor(k / sectors)] : 0) + 0.05 * random(),
    );
    const functional = new PolarFunctional(arena, energy, { radii, sectors }, start);
    functional.evaluate();
    const gradient = functional.gradient.slice();
    for (const k of range(8 * sectors).filter((own) => own % (4 * sectors) < 3 * sectors)) {
      const [high, low] = [1e-6, -1e-6].map((step) => {
        functional.values.set(start.with(k, start[k] + step));
        return functional.evaluate();
      });
      expect(gradient[k]).toBeCloseTo((high - low) / 2e-6, 6);
    }
  }),
);

test('all solvers and both schemes agree, in any units', async () => {
  const { radius, energy: least } = await disc().solve({ boundary: 1.5, solver: 'newton' });
  const pascals = stretchEnergy({ A: 1e6, B: 1e6, C: 1e6, D: 1e6 });
  for (const [more, options] of [
    [{}, { solver: 'steepest' }],
    [{}, { timeStep: 0.01, damping: 3 }],
    [{ sectors: 8 }, { start: { radius: '0.3 + 1.2 * r', angle: 'theta + r * (1 - r)' } }],
    [{ energy: pascals }, {}],
  ]) {
    const state = await disc(more).solve({ boundary: 1.5, ...options });
    expect(state.radius).toBeCloseTo(radius, 5);
    expect(state.energy / (more.energy ? 1e6 : 1)).toBeCloseTo(least, 9);
  }
});

test('damped waves need steps in proportion to the layers, and the damping falls', async () => {
  const fine = await disc({ layers: 40 }).solve({ boundary: 1.5 });
  const dampings = run.of('curve').filter(({ yLabel }) => yLabel === 'Damping');
  expect(dampings[0].y[0]).toBe(100);
  expect(dampings.at(-1).y[0]).toBeLessThan(10);
  const coarse = await disc({ layers: 10 }).solve({ boundary: 1.5 });
  expect(fine.iterations / coarse.iterations).toBeLessThan(8);
});

test('a graded grid converges to the radial equation faster than a uniform one', async () => {
  const exact = radialCavity(energy).solve({ stretch: 1.5 });
  const order = async (grading) => {
    const [coarse, fine] = await Array.fromAsync([40, 80], async (layers) => {
      const state = await disc({ layers, grading }).solve({ boundary: 1.5, solver: 'newton' });
      return state.energy - exact.energy;
    });
    return Math.log2(coarse / fine);
  };
  expect(await order(1)).toBeCloseTo(0.5, 0.5);
  expect(await order(3)).toBeCloseTo(1.5, 0.5);
});

test('frames hold the stretches and the Cauchy stress', async () => {
  run = record();
  const state = await disc().solve({ boundary: 1.1, start: 1.1, shows: 'nothing' });
  await state.show();
  const fields = Object.fromEntries(run.of('frame')[0].fields.map((own) => [own.name, own.values]));
  const stress = 1.5 * (1.1 ** -0.5 + 1.1 - 1.1 ** -5);
  expect(fields['det F'][100]).toBeCloseTo(1.21, 10);
  expect([...fields.stress.subarray(400, 404)]).toEqual(
    [stress, stress, 0, 0].map((own) => expect.closeTo(own, 6)),
  );
});

test('a line problem converges at the second order', async () => {
  const [coarse, fine] = await Array.fromAsync([8, 16], async (cells) => {
    const ends = [1, Math.exp(2)];
    const problem = lineProblem({ integrand: 'du^2 + u^2', interval: [0, 2], ends, cells });
    return (await problem.solve({ solver: 'newton' })).values[cells / 2] - Math.E;
  });
  expect(Math.log2(coarse / fine)).toBeCloseTo(2, 1);
});

test('an energy that grows as |F|² has no critical stretch', () => {
  expect(radialCavity(stretchEnergy({ alpha: 2 })).criticalStretch).toBe(Infinity);
});

test.each([
  [() => disc().solve({ boundary: '[2 * x, y]' }), /must be round/],
  [() => disc().solve({ boundary: 1.2, start: { radius: '2 - r' } }), /folds the disc/],
  [() => disc().solve({ boundary: 1.2, start: { cavity: 2 } }), /between 0 and 1.2/],
  [() => disc({ sectors: 8 }).solve({ boundary: '[x + 3, y]' }), /once around the origin/],
  [() => disc({ sectors: 8 }).solve({ boundary: 1.2, solver: 'newton' }), /sectors: 1/],
  [() => disc().solve({ boundary: 1.2, maxIterations: 5 }), /did not converge in 5 iterations/],
  [async () => disc({ energy: planeEnergy('C.xx + 1 / J') }), /isotropic/],
  [async () => planeEnergy('-F:F'), /resist stretching/],
])('bad input is refused: %#', (solve, message) => expect(solve()).rejects.toThrow(message));
