/**
 * Heat and thermal stress
 *
 * Steady conduction in a cooled fin, and the stress that it causes.
 */
import {
  conduction,
  expanding,
  linearElastic,
  parameters,
  rectangle,
  report,
  solid,
  view,
} from 'lamella';

const { base, conductivity, cooling } = parameters({
  base: { value: 200, unit: '°C' },
  conductivity: { value: 0.045, unit: 'W/(mm K)', min: 1e-6 },
  cooling: { value: 0.0002, unit: 'W/(mm² K)', min: 0 },
});
view({
  field: 'temperature',
  units: { temperature: '°C', stress: 'MPa' },
});

const mesh = rectangle({ size: [60, 10], cells: [30, 5] }).quadratic();
const air = { coefficient: cooling, ambient: 20 };
const heat = await conduction(mesh, { conductivity })
  .temperature('x0', base)
  .convection('y0', air)
  .convection('y1', air)
  .solve();

const steel = linearElastic({ young: 210000, poisson: 0.3 });
const material = expanding(steel, { coefficient: 12e-6, reference: 20 });
const state = await solid(mesh, { material, analysis: 'planeStress' })
  .fix('x0')
  .temperature(heat)
  .solve();
report({
  tipTemperature: heat.temperature([60, 5]),
  growth: state.displacement([60, 5]).x,
});
