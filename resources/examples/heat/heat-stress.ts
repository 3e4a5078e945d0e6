/**
 * Thermal stress in a pipe
 *
 * Heat flows through a hot pipe into the air by finite elements, and its temperature stresses the wall.
 *
 * @method heat-optimal-stencils
 * @verify
 */
import {
  check,
  conduction,
  expanding,
  linearElastic,
  parameters,
  rectangle,
  report,
  solid,
  view,
} from 'lamella';

const { inside, conductivity, cooling } = parameters({
  inside: { value: 300, unit: '°C' },
  conductivity: { value: 0.045, unit: 'W/(mm K)', min: 1e-6 },
  cooling: {
    value: 0.002,
    unit: 'W/(mm² K)',
    min: 1e-9,
    help: 'Coefficient of convection',
  },
});
const [a, b, ambient, young, poisson, coefficient] = [
  20, 40, 20, 210e3, 0.3, 12e-6,
];
view({
  field: 'stress',
  warp: 0,
  mirror: 'xy',
  units: { stress: 'MPa', temperature: '°C' },
});

const quarter = rectangle({
  origin: [a, 0],
  size: [b - a, Math.PI / 2],
  cells: [24, 32],
  element: 'quad9',
}).map((r, angle) => [r * Math.cos(angle), r * Math.sin(angle)]);
const heat = await conduction(quarter, { conductivity })
  .temperature('x0', inside)
  .convection('x1', { coefficient: cooling, ambient })
  .solve();

const material = expanding(linearElastic({ young, poisson }), {
  coefficient,
  reference: ambient,
});
const state = await solid(quarter, { material, analysis: 'planeStrain' })
  .fix('y0', 'y')
  .fix('y1', 'x')
  .temperature(heat)
  .solve();

const [heatFlow, hoopStress] = [
  4 * heat.heatFlow('x0'),
  state.stress([a, 0]).yy,
];
report({ heatFlow, hoopStress, outside: heat.temperature([b, 0]) });
const wall = Math.log(b / a) / conductivity;
const flow = (inside - ambient) / (wall + 1 / (cooling * b));
const shape = 1 / Math.log(b / a) - (2 * b ** 2) / (b ** 2 - a ** 2);
check('heat flow', heatFlow, {
  reference: 2 * Math.PI * flow,
  tolerance: 1e-5,
  source: 'Resistances in series',
});
check('hoop stress', hoopStress, {
  reference:
    (young * coefficient * flow * wall * shape) / (2 * (1 - poisson)),
  tolerance: 5e-3,
  source: 'Timoshenko and Goodier',
});
