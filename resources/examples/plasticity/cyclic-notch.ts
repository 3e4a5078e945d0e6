/**
 * Notched bar in cycles
 *
 * A round bar with a notch is pulled and pushed. Tabulated isotropic hardening widens the loops, and kinematic hardening shifts their corners.
 *
 * @method solid
 * @verify cells=4 cycles=1
 */
import {
  check,
  curve,
  parameters,
  rectangle,
  report,
  solid,
  view,
  vonMises,
} from 'lamella';

const { amplitude, cycles, kinematicHardening, cells } = parameters({
  amplitude: { value: 0.05, unit: 'mm', help: 'Of one end' },
  cycles: { value: 3, integer: true, min: 1 },
  kinematicHardening: { value: 3000, unit: 'MPa', min: 0 },
  cells: { value: 16, integer: true, min: 2, help: 'Along the radius' },
});
view({
  field: 'plastic strain',
  mirror: 'y',
  edges: false,
  units: { stress: 'MPa', displacement: 'mm' },
  revolve: 270,
  chart: 'Loops',
});

const steel = vonMises({
  young: 200e3,
  poisson: 0.3,
  kinematicHardening,
  // Rows of accumulated plastic strain and stress.
  yieldStress: [
    [0, 250],
    [0.05, 320],
    [0.3, 380],
  ],
});
const radius = (y: number) => 6 - 2 * Math.exp(-((y / 2) ** 2));
const mesh = rectangle({
  size: [1, 12],
  cells: [cells, 2 * cells],
  grading: [0.4, 6],
  element: 'quad9',
}).map((share, y) => [share * radius(y), y]);

const loops = curve('Loops', { x: 'Pull (mm)', y: 'Force (kN)' });
loops.add(0, 0);
const state = await solid(mesh, {
  material: steel,
  analysis: 'axisymmetric',
})
  .fix('y0', 'y')
  .move('y1', { y: `${amplitude} * sin(2*pi*t)` })
  .solve({
    until: cycles + 0.25,
    steps: 40 * cycles + 10,
    onStep: (now) =>
      loops.add(now.displacement([0, 12]).y, now.reaction('y1').y / 1e3),
  });

const force = state.reaction('y1').y;
report({ force, rootStrain: state.variable('q', [4, 0])[0] });
check('force from the stress', state.integrate('sigma.yy') / 12, {
  reference: force,
  tolerance: 1e-6,
  source: 'Equilibrium',
});
