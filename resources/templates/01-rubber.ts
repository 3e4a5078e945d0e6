/**
 * Rubber part
 *
 * Large elastic deformation, from an energy that you type.
 */
import { box, hyperelastic, parameters, report, solid } from 'lamella';

const { mu, lambda, pull } = parameters({
  mu: { value: 0.6, unit: 'MPa', min: 0, help: 'Shear modulus' },
  lambda: { value: 3, unit: 'MPa', min: 0 },
  pull: { value: 2, unit: 'mm', help: 'How far the end is moved' },
});

// For a mesh of your own: await loadMesh('part.msh')
const mesh = box({ size: [4, 1, 1], cells: [16, 4, 4] });
const material = hyperelastic(
  'mu/2 * (F:F - 3) - mu*log(J) + lambda/2 * log(J)^2',
  { mu, lambda },
);

const state = await solid(mesh, { material })
  .fix('x0')
  .move('x1', { x: pull, y: 0, z: 0 })
  .solve({ steps: 5 });
report({ force: state.reaction('x1').x });
