/**
 * Plate with a hole
 *
 * A sketch whose radius is a parameter, and the stress concentration at
 * its hole.
 *
 * @method solid
 * @verify
 * @verify radius=3 element=quad9
 */
import {
  check,
  linearElastic,
  loadMesh,
  parameters,
  report,
  solid,
  view,
} from 'lamella';

const { radius, element } = parameters({
  radius: { value: 8, unit: 'mm', min: 0.1, max: 19 },
  element: { value: 'triangle6', choices: ['triangle6', 'quad9'] },
});
view({ component: 'xx', warp: 0, units: { stress: 'MPa' } });

const mesh = await loadMesh('plate-hole.sketch', {
  parameters: { radius },
  element,
});
const material = linearElastic({ young: 210e3, poisson: 0.3 });
const state = await solid(mesh, { material, analysis: 'planeStress' })
  .fix('left', 'x')
  .fix('pin', 'y')
  .traction('right', { x: 100 })
  .solve();

// The factor refers to the mean stress in the net section.
const net = 1 - radius / 20;
const factor = (state.stress([0, radius]).xx * net) / 100;
report({ factor });
check('stress concentration', factor, {
  reference: 2 + 0.284 * net - 0.6 * net ** 2 + 1.32 * net ** 3,
  tolerance: 0.015,
  source: "Peterson's fit to Howland's series",
});
