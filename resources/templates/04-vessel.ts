/**
 * Pipe under pressure
 *
 * A body of revolution, solved on its section.
 */
import {
  linearElastic,
  parameters,
  rectangle,
  report,
  solid,
  view,
} from 'lamella';

const { inner, wall, pressure } = parameters({
  inner: { value: 40, unit: 'mm', min: 1, help: 'Inner radius' },
  wall: { value: 20, unit: 'mm', min: 0.1 },
  pressure: { value: 50, unit: 'MPa' },
});
view({ revolve: 270, warp: 0, units: { stress: 'MPa' } });

// x is the radius, y the axis, and zz the hoop component.
const mesh = rectangle({
  origin: [inner, 0],
  size: [wall, 80],
  cells: [8, 16],
}).quadratic();
const material = linearElastic({ young: 210000, poisson: 0.3 });

const state = await solid(mesh, { material, analysis: 'axisymmetric' })
  .fix('y0', 'y')
  .pressure('x0', pressure)
  .solve();
report({ hoopStress: state.stress([inner, 40]).zz });
