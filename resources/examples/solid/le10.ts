/**
 * Thick plate under pressure
 *
 * NAFEMS LE10: a quarter of an elliptic plate with an elliptic hole, on a
 * Gmsh mesh of 20-node bricks.
 *
 * @method solid
 * @verify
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

const { pressure, young } = parameters({
  pressure: { value: 1, unit: 'MPa', help: 'On the top face' },
  young: { value: 210000, unit: 'MPa', min: 0, help: "Young's modulus" },
});
view({
  component: 'yy',
  units: { stress: 'MPa', displacement: 'mm' },
  from: [-0.5, -1.3, 1],
});

const steel = linearElastic({ young, poisson: 0.3 });
const plate = solid(await loadMesh('le10.msh'), { material: steel })
  .fix('x0', 'x')
  .fix('y0', 'y')
  .fix('outer', 'xy')
  .fix('outer midline', 'z')
  .pressure('top', pressure);
const state = await plate.solve();

const pointD = [2000, 0, 300];
const stress = state.stress(pointD).yy;
const deflection = state.displacement(pointD).z;
report({ stress, deflection });

// The problem is linear, so the references scale with its parameters.
check('stress', stress, {
  reference: -5.38 * pressure,
  tolerance: 0.02,
  source: 'NAFEMS',
});
check('deflection', deflection, {
  reference: -0.0998724 * pressure * (210000 / young),
  tolerance: 1e-4,
  source: 'CalculiX 2.20',
});
