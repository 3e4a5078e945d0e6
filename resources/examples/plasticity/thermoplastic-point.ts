/**
 * Thermoplastic law
 *
 * Uniform states of the large-strain law beside their closed forms: a pulled bar, compression to 3 GPa, confined heating, and simple shear.
 *
 * @method contact-thermoplasticity
 * @verify
 */
import {
  check,
  checker,
  curve,
  rectangle,
  thermoplastic,
  thermoplasticContact,
  view,
} from 'lamella';

view({ field: 'stress', component: 'xy', chart: 'Bar' });
const source = 'Closed form';
const expect = checker({ source });
const square = rectangle({ cells: 1 });
const centre = [0.5, 0.5];

const elastic = thermoplastic({ lambda: 20, mu: 15 });
const shear = curve('Shear', {
  x: 'γ',
  y: 'T₁₂',
  styles: { 'μ sin γ': 'dots' },
});
const sheared = await thermoplasticContact(square, { material: elastic })
  .move('boundary', { x: 'y * t', y: 0 })
  .solve({
    until: Math.PI / 2,
    steps: 20,
    onStep: (state) =>
      shear.add(state.time, {
        computed: state.stress(centre).xy,
        'μ sin γ': 15 * Math.sin(state.time),
      }),
  });
expect('shear stress', sheared.stress(centre).xy, 15, 0.005);

const steel = thermoplastic({
  young: 30e6,
  poisson: 0.333,
  yieldStress: '120e3 * (q + 0.0039)^0.125',
});
const bar = thermoplasticContact(square, {
  material: steel,
  analysis: 'axisymmetric',
}).fix('y0', 'y');
const pull = curve('Bar', { x: 'Elongation', y: 'Force / first area' });
let [peak, peakAt] = [0, 0];
const stretch = (y: number, steps: number) =>
  bar.move('y1', { y }).solve({
    steps,
    saveEvery: 0,
    onStep(state) {
      const strain = state.displacement([1, 1]).y;
      const nominal = state.reaction('y1').y / Math.PI;
      if (nominal > peak) [peak, peakAt] = [nominal, strain];
      pull.add(strain, nominal);
    },
  });
const yielded = await stretch(0.002002, 1);
check('has just yielded', yielded.integrate('q > 0') / Math.PI, {
  reference: 1,
  tolerance: 1e-9,
  source,
});
expect('first yield', yielded.stress(centre).yy, 59988, 0.001);
const tenth = await stretch(0.1, 20);
expect('stress at 10 %', tenth.stress(centre).yy, 89555, 0.003);
expect('radius at 10 %', tenth.displacement([1, 1]).x, -0.04606, 0.003);
await stretch(0.16, 24);
expect('peak force', peak, 81811, 0.003);
expect('elongation at the peak', peakAt, 0.1319, 0.01 / 0.1319);

const material = thermoplastic({
  lambda: 20,
  mu: 15,
  yieldStress: 0.3,
  highPressure: { kappa: -0.2 },
  expansion: 1e-5,
});
const confined = () =>
  thermoplasticContact(square, { material }).fix('boundary');
const quietly = { steps: 10, saveEvery: 0 };
const pressed = await confined().move('y1', { y: -0.1 }).solve(quietly);
const I = pressed.integrate('1.5 * (exp(2 * v / 3) - 1)');
expect('tr B_e at 0.9', I, -0.101745, 0.002);
expect('axial stress', pressed.stress(centre).yy, -3.31165, 0.002);
expect('lateral stress', pressed.stress(centre).xx, -2.83213, 0.002);
expect('plastic strain', pressed.variable('q', centre)[0], 0.059, 0.01);

const plate = thermoplasticContact(square, {
  material,
  analysis: 'axisymmetric',
});
const hot = await plate.fix('boundary').temperature(2000).solve(quietly);
expect('confined heating', hot.stress(centre).zz, -1.72761, 0.001);
