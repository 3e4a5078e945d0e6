/**
 * Stress in a part
 *
 * A linear elastic body in 3D, held at one end and loaded at the other.
 */
import {
  box,
  linearElastic,
  parameters,
  report,
  solid,
  view,
} from 'lamella';

const { young, poisson, load } = parameters({
  young: { value: 210000, unit: 'MPa', min: 0 },
  poisson: { value: 0.3, min: 0, max: 0.49 },
  load: { value: 100, unit: 'N', help: 'Downwards, on the free end' },
});
view({ units: { stress: 'MPa', displacement: 'mm' } });

// For a mesh of your own: await loadMesh('part.msh')
const mesh = box({ size: [100, 10, 10], cells: [20, 2, 2] }).quadratic();
const material = linearElastic({ young, poisson });

const state = await solid(mesh, { material })
  .fix('x0')
  .force('x1', { z: -load })
  .solve();
report({ deflection: -state.displacement([100, 5, 5]).z });
