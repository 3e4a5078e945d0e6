import { beforeEach, expect, test } from 'vitest';
import { crystalFracture, rectangle } from '../../../../../solver/index.ts';
import { record } from '../../../recorder.ts';
import { ALLOY } from './bar.ts';

beforeEach(() => void record({ records: false }));

const waisted = rectangle({ origin: [-0.5, -1], size: [1, 2], cells: [3, 8] }).map((x, y) => [
  x * (0.7 + 0.3 * y * y),
  y,
]);
const strip = (changes = {}) =>
  crystalFracture(waisted, { ...ALLOY, orientation: 15, viscosity: 2, ...changes })
    .fix('y0')
    .move('y1', { x: 0, y: '0.2 * t' });

test('the staggered and monolithic schemes agree', async () => {
  const options = { until: 0.25, steps: 5 };
  const whole = await strip().solve({ ...options, scheme: 'monolithic' });
  const split = await strip().solve({ ...options, scheme: 'staggered', passTolerance: 1e-8 });
  expect(whole.integrity([0, 0])).toBeLessThan(0.9);
  expect(split.integrity([0, 0])).toBeCloseTo(whole.integrity([0, 0]), 6);
  expect(split.reaction('y1').y / whole.reaction('y1').y).toBeCloseTo(1, 6);
});

test('loading and reversal keep the invariants, and work becomes energy', async () => {
  const states = [];
  const onStep = (state) => void states.push(state);
  const crystal = strip();
  await crystal.solve({ until: 0.2, steps: 80, onStep });
  const work = states.reduce(
    (sum, state, k) =>
      sum + (0.2 * 0.0025 * (state.reaction('y1').y + (states[k - 1]?.reaction('y1').y ?? 0))) / 2,
    0,
  );
  const stored = Object.values(states.at(-1).energies).reduce((a, b) => a + b);
  expect(Math.abs(stored / work - 1)).toBeLessThan(0.03);

  await crystal.move('y1', { x: 0, y: 0 }).solve({ until: 0.4, steps: 10, onStep });
  expect(states.at(-1).reaction('y1').y).toBeLessThan(0);
  expect(states.at(-1).integrate('abs(tr(Ep))')).toBeLessThan(1e-14);
  const { history } = crystal.body.space;
  for (const name of ['ep', 'He', 'slipWork']) {
    const place = history.old.indexOf(crystal.body.remembered(name));
    const rows = states.map(({ solution }) =>
      solution.history.filter((_, k) => k % history.width === place),
    );
    expect(
      rows.slice(1).every((row, step) => row.every((value, k) => value >= rows[step][k])),
    ).toBe(true);
  }
});

test('breaks fully without viscosity', async () => {
  const { time } = await strip({ viscosity: 0 }).solve({
    steps: 20,
    largestChange: 0.2,
    stopWhen: (now) => now.reaction('y1').y < 0.01 * now.peakReaction('y1').y,
  });
  expect(time).toBeLessThan(1);
});

test('warns of a crack that weakens nothing, of healing, and of coarse cells', async () => {
  const { warnings } = record();
  await strip({ initial: { integrity: 0.5 } }).solve({ until: 0.01 });
  await strip({ length: 0.02, cracks: ['y0'] }).solve({ until: 0.01 });
  for (const text of [/weakens nothing/, /risen again/, /too coarse/])
    expect(warnings().join('\n')).toMatch(text);
});

test.each([
  [{ scheme: 'explicit' }, /staggered/],
  [{ largestChange: 2 }, /at most 1/],
  [{ passTolerance: 0 }, /passTolerance/],
])('solve refuses %j', (options, message) =>
  expect(strip().solve(options)).rejects.toThrow(message),
);

test('refuses a crystal that is free to move', () =>
  expect(crystalFracture(waisted, { ...ALLOY, cracks: ['y0'] }).solve()).rejects.toThrow(
    /support/,
  ));

test('a force that the crystal cannot carry ends in an error', async () => {
  const square = crystalFracture(rectangle({ cells: 1 }), ALLOY)
    .fix('x0', 'x')
    .fix('y0', 'y');
  await expect(square.traction('y1', { y: 800 }).solve({ steps: 10, cutBacks: 4 })).rejects.toThrow(
    /tears a part of the crystal off/,
  );
});
