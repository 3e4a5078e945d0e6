/**
 * Stencils on a drawn outline
 *
 * Quadratic elements follow the edge of a plate with a hole, and optimal stencils take over inside.
 *
 * @method heat-optimal-stencils
 * @verify
 */
import {
  check,
  parameters,
  report,
  shape,
  stencilHeat,
  view,
} from 'lamella';

const { size } = parameters({
  size: {
    value: 0.06,
    min: 0.005,
    max: 0.3,
    help: 'Size of the elements',
  },
});
view({ edges: true, colours: 'diverging' });

const outline = shape
  .circle({ centre: [0, 0], radius: 1 })
  .subtract(shape.circle({ centre: [0.45, 0.3], radius: 0.2 }));
const mesh = outline.mesh({ size, lattice: true });

// The fine detail lies inside, where the stencils are.
const exact =
  'exp(-14 * ((x + 0.3)^2 + (y + 0.15)^2)) * sin(16 * x) + 0.2 * y';
const source = `
  a = x + 0.3; r2 = a^2 + (y + 0.15)^2
  exp(-14 * r2) * ((312 - 784 * r2) * sin(16 * x) + 896 * a * cos(16 * x))`;
const problem = { mesh, edges: { temperature: exact }, source, exact };

const elements = await stencilHeat({ ...problem, scheme: 'q9' }).solve({
  saveEvery: 0,
});
const hybrid = await stencilHeat({ ...problem, scheme: 'opt1' }).solve();
report({
  elementError: elements.maxError,
  hybridError: hybrid.maxError,
  unknowns: hybrid.unknowns,
});
check(
  'error of the hybrid over that of elements alone',
  hybrid.maxError / elements.maxError,
  { reference: 0, tolerance: 0.5, source: 'The exact solution' },
);
