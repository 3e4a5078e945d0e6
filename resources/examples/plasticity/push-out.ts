/**
 * Pushing a die out
 *
 * A die is pressed into a ring and then pushed along it. The fit slips from one end to the other, until the force is friction times pressure times area.
 *
 * @method contact-thermoplasticity
 * @verify cells=4
 * @verify-full matrix=constant nesting=stick
 * @verify-full nesting=elastic
 */
import {
  check,
  curve,
  parameters,
  rectangle,
  report,
  thermoplastic,
  thermoplasticContact,
  view,
} from 'lamella';

const { friction, interference, cells, matrix, nesting } = parameters({
  friction: { value: 0.1, min: 0.001 },
  interference: { value: 0.02, min: 0.001, max: 0.05 },
  cells: { value: 8, integer: true, min: 1, help: 'In a unit length' },
  matrix: { value: 'tangent', choices: ['tangent', 'constant'] },
  nesting: {
    value: 'previous',
    choices: ['previous', 'stick', 'elastic'],
  },
});
view({ field: 'contact status', edges: true, time: 1.4, chart: 'Push' });

const near = (a: number, b: number) => Math.abs(a - b) < 1e-9;
const mesh = rectangle({
  size: [5, 2],
  cells: [5 * cells, 2 * cells],
  diagonals: 'alternating',
})
  .nameCells('die', (r) => r < 3)
  .nameCells('ring', (r) => r > 3)
  .nameBoundary('punch', (r, z) => near(z, 2) && r < 2.01)
  .nameBoundary('seat', (r, z) => near(z, 0) && r > 3.99);
const tool = thermoplasticContact(mesh, {
  materials: {
    die: thermoplastic({ young: 6.4e6, poisson: 0 }),
    ring: thermoplastic({ young: 2.1e6, poisson: 0 }),
  },
  bodies: ['die'],
  analysis: 'axisymmetric',
})
  .contact('ring', 'die', { friction, gap: -interference })
  .fix('seat', 'y')
  .fix('punch', 'y');
const fitted = await tool.solve({ matrix, nesting });

const chart = curve('Push', { x: 'Travel', y: 'Force' });
const pushed = await tool.move('punch', { y: -interference / 2 }).solve({
  steps: 10,
  matrix,
  nesting,
  onStep: (state) =>
    chart.add(-state.displacement([0, 2]).y, -state.reaction('punch').y),
});

const pressure = fitted.between('ring', 'die').meanPressure;
const force = -pushed.reaction('punch').y;
report({ pressure, force });
// 5707.0 and 21515 for the default values.
const lame = interference / 3 / (1 / 6.4e6 + 34 / 16 / 2.1e6);
const closedForm = { tolerance: 0.02, source: 'Lamé and Coulomb' };
check('pressure', pressure, { reference: lame, ...closedForm });
check('sliding force', force, {
  reference: friction * lame * 12 * Math.PI,
  ...closedForm,
});
