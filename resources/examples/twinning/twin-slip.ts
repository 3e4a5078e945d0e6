/**
 * A twin band with basal slip
 *
 * Under tension and shear, a nucleus grows into a band, the stress
 * drops, and the band thickens while matrix and twin slip. The paper
 * has height=500 cellSize=2.5 nucleus=20.
 *
 * @method twinning-plasticity
 * @verify height=40 angle=90 strain=0.0001
 * @verify-full
 */
import {
  check,
  parameters,
  rectangle,
  report,
  twinKinematics,
  twinningCrystal,
  view,
} from 'lamella';

const p = parameters({
  angle: { value: 22.5, unit: '°', help: '0 is tension, and 90 shear' },
  strain: { value: 0.04, min: 0 },
  hardening: { value: 400, unit: 'MPa', min: 0, help: 'H' },
  length: { value: 5, unit: 'nm', min: 0, help: 'ℓ' },
  nucleus: { value: 10, unit: 'nm', min: 0, help: 'Its long semi-axis' },
  height: { value: 120, unit: 'nm', min: 40 },
  cellSize: { value: 5, unit: 'nm', min: 0 },
  kinematics: {
    value: 'additive',
    choices: ['additive', 'multiplicative'],
  },
});
view({
  edges: false,
  units: { 'lattice angle': '°', stress: 'MPa' },
  chart: 'Stress and strain',
});

const size = [
  twinKinematics({ cOverA: 1.624 }).elongation * p.height,
  p.height,
];
const cells = size.map((side) => Math.ceil(side / p.cellSize));
const centre = size.map((side) => side / 2);
let overshoot = 0;
const crystal = twinningCrystal(rectangle({ size, cells }), {
  twin: { cOverA: 1.624 },
  // prettier-ignore
  elasticity: { c11: 63.5e3, c33: 66.5e3, c12: 25.9e3, c13: 21.7e3, c44: 18.4e3 },
  strengths: { twin: 15, basal: 15 },
  hardening: p.hardening,
  slipRate: 1,
  twinSpeed: 100,
  interfaceEnergy: 150,
  interfaceLength: p.length,
  kinematics: p.kinematics,
  nuclei: [
    { centre, radius: [p.nucleus, 0.4 * p.nucleus], orientation: 43.16 },
  ],
}).deform({ rate: 0.01, angle: p.angle });
const state = await crystal.solve({
  until: p.strain / 0.01,
  onStep({ meanStress: { xx, yy, vonMises } }) {
    // At first the nucleus presses the other way.
    if (yy > xx) overshoot = Math.max(overshoot, vonMises);
  },
});
const { twinFraction, slip, meanStress } = state;
report({ overshoot, stress: meanStress.vonMises, twinFraction, slip });
// These identities hold as well as the equations are solved.
const exact = await crystal.solve({
  until: 1.0001 * state.time,
  steps: 1,
  tolerance: 1e-10,
  saveEvery: 0,
});
const source = 'the model';
check('∫χ', exact.integrate('chi'), {
  reference: exact.integrate('eta'),
  tolerance: 1e-9,
  source,
});
check('∫det Fⁱⁿ', exact.integrate('det(F) / det(Fe)'), {
  reference: size[0] * size[1],
  tolerance: 1e-9,
  source,
});
