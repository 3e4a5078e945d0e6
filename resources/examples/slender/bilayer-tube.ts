/**
 * Bilayer rolling up
 *
 * A wide bilayer curls at its corners, and momentum carries it on into a tube.
 *
 * @method plate-accelerated
 * @verify cells=8 steps=5
 * @verify-full cells=8 tau=0.02
 * @verify-full
 * @verify-full tau=0.005
 * @verify-full scheme=nesterov alpha=6
 * @verify-full scheme=heavyBall
 * @verify-full scheme=bdf2
 */
import {
  check,
  parameters,
  plate,
  rectangle,
  report,
  view,
} from 'lamella';

const { cells, curvature, element, ...rule } = parameters({
  cells: { value: 16, integer: true, min: 2, help: 'Along each side' },
  curvature: { value: 1, help: 'What the layers would like' },
  element: { value: 'morley', choices: ['morley', 'kirchhoff'] },
  scheme: {
    value: 'restart',
    choices: ['gradient', 'nesterov', 'heavyBall', 'restart', 'bdf2'],
  },
  tau: { value: 0.01, min: 0 },
  alpha: { value: 3, min: 3, help: "Nesterov's damping" },
  beta: { value: 0.2, min: 0, help: "The heavy ball's damping" },
  steps: { value: 200000, integer: true, min: 1, help: 'At most' },
});
view({
  field: 'displacement',
  component: 'z',
  from: [1, -1.5, 0.7],
  focus: { at: [-4.5, 0, 1], size: 4 },
});

const mesh = rectangle({
  origin: [-5, -2],
  size: [10, 4],
  cells,
  element: 'triangle',
});
const { startEnergy, energy, steps, restarts, constraintError } =
  await plate(mesh, {
    element,
    curvature,
  })
    .clamp('x0')
    .solve({ ...rule, stop: 'energy', tolerance: 1e-4, safe: false });
report({
  energy,
  cylinder: 20 * curvature ** 2,
  steps,
  restarts,
  metricError: constraintError.l2,
});

check('flat start', startEnergy, {
  reference: 40 * curvature ** 2,
  tolerance: 1e-10,
  source: 'Closed form',
});

// Energy, steps and metric error, each with its tolerance.
// prettier-ignore
const published: Record<string, number[]> = {
  '8 restart 0.02 3': [15.4106, 0.01, 2924, 0.02, 0.2268, 0.02],
  '16 restart 0.01 3': [17.1742, 1e-3, 6008, 0.01, 0.0921, 0.01],
  '16 restart 0.005 3': [17.3325, 1e-3, 12047, 0.01, 0.0454, 0.01],
  '16 nesterov 0.01 6': [17.2365, 0.01, 15935, 0.05, 0.0753, 0.02],
  '16 heavyBall 0.01 1': [17.2583, 0.01, 34829, 0.05],
  '16 heavyBall 0.01 0.2': [17.0449, 0.01, 9516, 0.05],
  '16 heavyBall 0.01 0.1': [16.9075, 0.01, 10477, 0.05],
  '16 bdf2 0.01 3': [17.4771, 0.02, 7159, 0.2, 1.7e-5, 0.2],
  '16 bdf2 0.005 3': [17.4861, 0.02, 12282, 0.2, 2e-6, 0.2],
};
const row =
  published[
    `${cells} ${rule.scheme} ${rule.tau} ${rule.scheme === 'heavyBall' ? rule.beta : rule.alpha}`
  ];
if (
  row &&
  curvature === 1 &&
  element === 'morley' &&
  rule.steps >= 200000
) {
  const source =
    cells === 8
      ? 'A separate computation'
      : 'Dong, Guo and Yang, Tables 1 and 4 to 6';
  check('energy', energy, {
    reference: row[0],
    tolerance: row[1],
    absolute: true,
    source,
  });
  check('steps', steps, { reference: row[2], tolerance: row[3], source });
  if (row[4])
    check('D₂', constraintError.l2, {
      reference: row[4],
      tolerance: row[5],
      source,
    });
}
