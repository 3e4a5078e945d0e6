/**
 * Necking of a bar
 *
 * A round steel bar is pulled by 30 %. Past the peak of the force, a neck forms where it was 1 % thinner.
 *
 * @method contact-thermoplasticity
 * @verify cells=4 steps=15
 * @verify-full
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

const { cells, steps, elongation, taper, matrix } = parameters({
  cells: { value: 8, integer: true, min: 2, help: 'Along the radius' },
  steps: { value: 30, integer: true, min: 1 },
  elongation: { value: 0.3, min: 0.01 },
  taper: { value: 0.01, min: 0, max: 0.5, help: 'Of the radius' },
  matrix: { value: 'tangent', choices: ['tangent', 'constant'] },
});
view({
  field: 'plastic strain',
  mirror: 'y',
  edges: false,
  revolve: 270,
  chart: 'Force',
  focus: { at: [0, 0], size: 4.5 },
  colours: 'log',
});

const steel = thermoplastic({
  young: 30e6,
  poisson: 0.333,
  yieldStress: '120e3 * (q + 0.0039)^0.125',
});
// A quarter of the section, with finer cells towards the middle.
const mesh = rectangle({
  size: [1, 4],
  cells: [cells, 4 * cells],
  grading: [1, 4],
  diagonals: 'alternating',
}).map((r, z) => [r * (1 - taper * (1 - z / 4)), z]);
const bar = thermoplasticContact(mesh, {
  material: steel,
  analysis: 'axisymmetric',
})
  .fix('y0', 'y')
  .move('y1', { y: 4 * elongation });

const x = 'Elongation';
const force = curve('Force', { x, y: 'Force / first area (psi)' });
const shape = curve('Radius', { x, y: 'Radius (in)' });
const [middle, end] = [1 - taper, 1];
let [peak, peakAt] = [0, 0];
const state = await bar.solve({
  steps,
  matrix,
  onStep(now) {
    const strain = elongation * now.time;
    const nominal = now.reaction('y1').y / (Math.PI * middle ** 2);
    if (nominal > peak) [peak, peakAt] = [nominal, strain];
    force.add(strain, nominal);
    shape.add(strain, {
      neck: middle + now.displacement([middle, 0]).x,
      end: end + now.displacement([end, 4]).x,
    });
  },
});
const neckRadius = middle + state.displacement([middle, 0]).x;
const endRadius = end + state.displacement([end, 4]).x;
report({ peak, peakAt, neckRadius, endRadius });
report({ remeshings: state.remeshings });

// The thinnest section gives way at the peak of a uniform bar.
check('peak force', peak, {
  reference: 81811,
  tolerance: taper,
  source: 'Closed form for a uniform bar',
});
check('volume', state.integrate('J / exp(v)') / state.integrate(1), {
  reference: 1,
  tolerance: 0.002,
  source: 'Plastic flow keeps the volume',
});
