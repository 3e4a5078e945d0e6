/**
 * Torus knot
 *
 * An elastic wire, tied in a torus knot, relaxes while the tangent-point energy keeps its strands apart.
 *
 * @method knots
 * @verify
 * @verify-full rho=0 steps=4000
 */
import {
  checker,
  parameters,
  report,
  rod,
  torusKnot,
  view,
} from 'lamella';

const given = parameters({
  windings: { value: 2, integer: true, min: 1, help: 'Round the axis' },
  lobes: { value: 3, integer: true, min: 1, help: 'Round the tube' },
  majorRadius: { value: 2, min: 1, help: 'The tube has radius 1' },
  elements: { value: 100, integer: true, min: 4 },
  kappa: { value: 1, min: 0, help: 'Bending stiffness' },
  rho: { value: 0.1, min: 0, help: 'Weight of the repulsion' },
  q: { value: 3, min: 2, help: 'Its exponent' },
  tau: { value: 0.05, min: 0, help: 'A fixed step' },
  steps: { value: 2000, integer: true, min: 0 },
});
const { windings, lobes, majorRadius, elements } = given;
const { kappa, rho, q, tau, steps } = given;
view({ from: [0.2, -0.7, 1.5], tube: 0.16 });

const line = torusKnot({ windings, lobes, majorRadius, elements });
const wire = rod(line, { bending: kappa, rho, q });
const start = await wire.solve({ steps: 0, shows: 'nothing' });
const end = await wire.solve({ tau, steps, tolerance: 0, safe: false });
report({
  startEnergy: end.startEnergy,
  energy: end.energy,
  determinant: end.centreline.determinant,
});

const source = 'A separate computation';
const expect = checker({ source });
const setting = Object.values(given).join(' ');
if (setting === '2 3 2 100 1 0.1 3 0.05 2000') {
  expect('length', line.length, 31.8986, 1e-5);
  expect('start: bending', start.parts.bending, 5.102218, 1e-5);
  expect(
    'start: tangent-point energy',
    start.tangentPoint,
    10.78938,
    1e-5,
  );
  expect('start: energy', start.energy, 6.181156, 1e-5);
  expect('energy', end.energy, 4.0531, 3e-3);
  expect('bending', end.parts.bending, 2.937, 3e-3);
  expect('tangent-point energy', end.tangentPoint, 11.16, 3e-3);
  expect('constraint error', end.constraintError.max, 9.67e-3, 0.1);
  expect('steps that raise the energy', end.rises, 0, 0);
  expect('determinant', end.centreline.determinant, 3, 0);
}
if (setting === '2 3 2 100 1 0 3 0.05 4000') {
  expect('energy without repulsion', end.energy, 2.4805, 5e-3);
}
