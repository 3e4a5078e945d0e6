import { beforeEach, expect, test } from 'vitest';
import { fieldProblem, rectangle } from '../../../solver/index.ts';
import { record } from '../recorder.ts';

let run;
beforeEach(() => void (run = record()));

test('Taylor–Hood elements give Poiseuille flow exactly', async () => {
  const mesh = rectangle({ cells: 3, element: 'triangle6' });
  const state = await fieldProblem(mesh, {
    fields: { v: { components: 2 }, p: { interpolation: 'linear' } },
    saddlePoint: true,
  })
    .energy('grad(v):grad(v) / 2 - p * tr(grad(v))')
    .prescribe('x0', { v: ['y * (1 - y)', 0] })
    .prescribe('y0', { v: [0, 0] })
    .prescribe('y1', { v: [0, 0] })
    .solve();
  expect(state.value('v', [0.9, 0.5])[0]).toBeCloseTo(0.25, 10);
  expect(state.value('p', [0.25, 0.3])[0]).toBeCloseTo(1.5, 10);
  expect(run.of('frame').at(-1).fields[1].values[0]).toBeCloseTo(2, 10);
});

test('a nonlinear, unsymmetric weak form with a boundary term converges at third order', async () => {
  const errors = [];
  for (const cells of [4, 8]) {
    // With conductivity 1 + T, T + T²/2 is linear in x.
    const state = await fieldProblem(rectangle({ cells, element: 'quad9' }), { fields: { T: {} } })
      .weakForm('(1 + T) * dot(grad(T), grad(test(T)))')
      .weakForm('-1.5 * test(T)', 'x1')
      .prescribe('x0', { T: 0 })
      .solve();
    errors.push(Math.sqrt(state.integrate('(T + 1 - sqrt(1 + 3*x))^2')));
    expect(state.reaction('T', 'x0')[0]).toBeCloseTo(-1.5, 7);
  }
  expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(2.8);
});

test('forms that cannot be meant are refused', async () => {
  const problem = fieldProblem(rectangle({ cells: 1 }), { fields: { a: {}, b: {} } });
  expect(() => problem.weakForm('a * a')).toThrow(/linear in test/);
  expect(() => problem.energy('tr(grad(grad(a)))')).toThrow(/second derivatives/);
  await expect(problem.energy('a^2').solve()).rejects.toThrow(/'b' appears in no/);
});
