/**
 * Clamped bar
 *
 * A curved plastic band forms at the clamp. The charts show the indicator and the steps, with the rejected ones marked.
 *
 * @method plasticity-adaptive
 * @verify cells=16
 * @verify cells=16 theta=0.25
 */
import {
  adaptivePlasticity,
  check,
  parameters,
  primalPlasticity,
  rectangle,
  report,
  view,
} from 'lamella';

const { cells, indicatorLimit, theta } = parameters({
  cells: { value: 64, integer: true, min: 1, help: 'Over the height' },
  indicatorLimit: { value: 1e-3, min: 0, help: 'ε_max' },
  theta: {
    value: 1,
    min: 0,
    max: 1,
    help: 'A step doubles below this share of the limit',
  },
});
view({
  field: 'plastic strain',
  edges: false,
  warp: 3,
  colours: 'log',
  range: [0.002, 0.3],
  chart: 'Error indicator',
});

const mesh = rectangle({
  size: [3, 1],
  cells: [3 * cells, cells],
  element: 'triangle',
})
  .nameBoundary('clamp', (x) => x >= 2)
  .nameBoundary('top', (x, y) => x <= 2 && y === 1);
const material = primalPlasticity({
  young: 70000,
  poisson: 0.33,
  yieldStress: 243,
  kinematic: 1,
  dimension: 2,
});
const state = await adaptivePlasticity(mesh, { material })
  .fix('clamp')
  .traction('top', { y: '-4 * sqrt(3/2) * t' })
  .solve({ until: 10, firstStep: 1, indicatorLimit, theta });

const { steps, solves, etaSquared, bound } = state.error;
const deflection = state.displacement([0, 1]).y;
report({ deflection, steps, solves, etaSquared, bound });

const source = 'Example 2, recomputed';
if (
  cells === 16 &&
  indicatorLimit === 1e-3 &&
  [1, 0.25].includes(theta)
) {
  const count = { tolerance: 1, absolute: true, source };
  check('steps', steps, { reference: 11, ...count });
  check('solves', solves, { reference: theta < 1 ? 15 : 21, ...count });
  check('η²', etaSquared, {
    reference: 3.397e-3,
    tolerance: 0.02,
    source,
  });
}
