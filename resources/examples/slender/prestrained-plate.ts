/**
 * Prestrained plate
 *
 * A sheet that has grown unevenly along its length must keep that metric. From a curved start it flattens, and reaches further.
 *
 * @method plate-accelerated
 * @verify steps=5
 * @verify-full
 * @verify-full scheme=nesterov
 * @verify-full scheme=nesterov tau=0.025
 */
import {
  check,
  parameters,
  plate,
  rectangle,
  report,
  view,
} from 'lamella';

const { cells, c, ...rule } = parameters({
  cells: { value: 16, integer: true, min: 2, help: 'Along each side' },
  c: { value: 0.01, help: 'The amplitude of the start' },
  scheme: {
    value: 'heavyBall',
    choices: ['gradient', 'nesterov', 'heavyBall', 'restart', 'bdf2'],
  },
  tau: { value: 0.05, min: 0 },
  steps: { value: 20000, integer: true, min: 1, help: 'At most' },
});
view({ field: 'displacement' });

const height = 'w = c * (x + 5)^2 * (x - 2)';
const mesh = rectangle({
  origin: [-5, -2],
  size: [10, 4],
  cells,
  element: 'triangle',
});
const sheet = plate(mesh, {
  element: 'morley',
  mu: 12,
  lambda: 0,
  prestrain: `${height}; [[1 + diff(w, x)^2, 0], [0, 1]]`,
  start: `${height}; [x, y, w]`,
  constants: { c },
}).clamp('x0');
const start = await sheet.solve({ steps: 0, shows: 'nothing' });
const { energy, steps, constraintError } = await sheet.solve({
  ...rule,
  beta: 0.8,
  stop: 'energy',
  safe: false,
});
report({ energy, steps, metricError: constraintError.l1 });

// Energy, steps and metric error, each with its tolerance.
const published: Record<string, number[]> = {
  'heavyBall 0.05': [0.2122, 2e-4, 504, 3 / 504, 0.241, 0.01],
  'nesterov 0.05': [0.2124, 3e-4, 923, 0.02, 0.1743, 0.02],
  'nesterov 0.025': [0.2112, 3e-4, 1848, 0.02, 0.0984, 0.02],
};
const row = published[`${rule.scheme} ${rule.tau}`];
const isPublished = cells === 16 && c === 0.01;
if (isPublished) {
  const within = { tolerance: 0.001, source: 'A separate computation' };
  check('start: energy', start.energy, { reference: 0.90804, ...within });
  check('start: D₁', start.constraintError.l1, {
    reference: 0.01958,
    ...within,
  });
}
if (row && isPublished && rule.steps >= 20000) {
  const source = 'Dong, Guo and Yang, Tables 1 and 2';
  check('energy', energy, {
    reference: row[0],
    tolerance: row[1],
    absolute: true,
    source,
  });
  check('steps', steps, { reference: row[2], tolerance: row[3], source });
  check('D₁', constraintError.l1, {
    reference: row[4],
    tolerance: row[5],
    source,
  });
}
