/**
 * Wrinkled edge
 *
 * One edge of a thin sheet is shortened by a tenth and clamped. Wrinkles form there, and merge further out.
 *
 * @method plate-von-karman
 * @verify level=3 steps=10 tolerance=0
 * @verify-full level=5 gamma=0.0015625 steps=50 tolerance=0
 * @verify-full level=5 gamma=0.0015625 steps=50 tolerance=0 adaptive=false
 * @verify-full level=5 gamma=0.005
 * @verify-full level=5 gamma=0.1 tolerance=1e-8
 * @verify-full level=7 gamma=0.0015625 steps=50 tolerance=0
 */
import {
  check,
  checker,
  parameters,
  rectangle,
  report,
  view,
  vonKarmanPlate,
} from 'lamella';

const { level, gamma, steps, adaptive, tolerance } = parameters({
  level: {
    value: 6,
    integer: true,
    min: 2,
    help: 'There are 2^level cells a side',
  },
  gamma: { value: 0.003, min: 0, help: 'The thickness over √3' },
  steps: { value: 1000, integer: true, min: 1, help: 'At most' },
  tolerance: { value: 1e-7, min: 0, help: 'On the speed' },
  adaptive: { value: true, help: 'Otherwise every step is 1' },
});
view({ from: [-0.8, -1, 0.9], warp: 2, edges: false, colours: 'log' });

const mesh = rectangle({
  origin: [0, -0.5],
  cells: 2 ** level,
  element: 'triangle',
});
const start = {
  u: '[0, -y / 10]',
  w: 'x^2 * (1 - x)^2 * sin(4 * pi * y) / 2',
};
const state = await vonKarmanPlate(mesh, { gamma, start })
  .clamp('x0')
  .solve({ steps, adaptive, tolerance });
const { energy, largestDeflection } = state;
report({ energy, largestDeflection, steps: state.steps, tau: state.tau });

const expect = checker({
  source: level === 5 ? 'A separate computation' : 'Bartels (2016)',
});
check('breach of the energy law', state.breach, {
  reference: 0,
  tolerance: 1e-10,
  source: 'Bartels (2016), Proposition III.2',
});
const setting = [level, gamma, steps, adaptive].join();
if (setting === '5,0.0015625,50,true') {
  expect('start', state.startEnergy, 0.01511, 0.001);
  expect('energy', energy, 4.9e-4, 0.2);
}
if (setting === '5,0.0015625,50,false')
  expect('energy', energy, 2.922e-3, 0.01);
if (setting === '7,0.0015625,50,true')
  expect('energy', energy, 6e-4, 0.35);
if (setting === '5,0.1,1000,true')
  expect('energy', energy, 3.0792e-3, 0.001);
if (setting === '5,0.005,1000,true') {
  expect('energy', energy, 1.238e-3, 0.15);
  expect('deflection', largestDeflection, 0.042, 0.15);
}
