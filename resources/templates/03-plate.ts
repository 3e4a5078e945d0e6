/**
 * Flat plate with a cut-out
 *
 * A shape built in code, meshed and pulled in plane stress.
 */
import {
  linearElastic,
  parameters,
  report,
  shape,
  solid,
  view,
} from 'lamella';

const { radius, pull } = parameters({
  radius: { value: 5, unit: 'mm', min: 0.5, max: 19 },
  pull: { value: 100, unit: 'MPa', help: 'On the right edge' },
});
view({ component: 'xx', warp: 0, units: { stress: 'MPa' } });

// For a drawing from the Geometry page: await loadMesh('plate.sketch')
const mesh = shape
  .rectangle({ size: [100, 40] })
  .subtract(shape.circle({ centre: [50, 20], radius }))
  .mesh({ size: 4 })
  .namePoint('pin', [0, 0]);
const material = linearElastic({ young: 210000, poisson: 0.3 });

const state = await solid(mesh, { material, analysis: 'planeStress' })
  .fix('x0', 'x')
  .fix('pin', 'y')
  .traction('x1', { x: pull })
  .solve();
report({ peakStress: state.stress([50, 20 + radius]).xx });
