/**
 * Fitting the two viscosities
 *
 * Finds the viscosities that reproduce a free-surface record from a CSV
 * file. The record that comes with it is no measurement: this model made
 * it, with 91.1 and 1270 Pa s and 3 m/s of noise.
 *
 * @method shock-transformation
 * @verify
 */
import {
  check,
  fitShockViscosities,
  InputError,
  loadTable,
  parameters,
  plateImpact,
  report,
  view,
} from 'lamella';

const p = parameters({
  record: {
    value: 'synthetic-record.csv',
    file: true,
    help: 'Columns: time since impact in µs, velocity in m/s',
  },
  speed: { value: 1000, unit: 'm/s', min: 0 },
  thickness: { value: 6.3e-3, unit: 'm', min: 0 },
  mu1: { value: 200, unit: 'Pa s', min: 0, help: 'First guess' },
  mu2: { value: 600, unit: 'Pa s', min: 0, help: 'First guess' },
  nodes: { value: 1000, integer: true, min: 5 },
});
view({ chart: 'Free-surface velocity' });
const { speed, thickness, nodes } = p;
const material = {
  ld: { density: 7870, soundSpeed: 4630, slope: 1.33, critical: 13e9 },
  hd: { density: 8350, soundSpeed: 4500, slope: 1.5, critical: 9.8e9 },
};
const impact = plateImpact({ material, speed, thickness, units: 'SI' });

const [microseconds, velocities] = Object.values(
  await loadTable(p.record),
);
if (!velocities) throw new InputError('The record needs two columns.');
const times = microseconds.map((time) => time * 1e-6);
const scheme = { nodes, theta: 0.5, flyerDepth: 0.3 * thickness };
const { viscosity, errors, misfit } = await fitShockViscosities(
  [{ impact, times, velocities }],
  { viscosity: [p.mu1, p.mu2], ...scheme },
);
const [mu1, mu2] = viscosity;
report({
  mu1,
  mu2,
  mu1Error: mu1 * errors[0],
  mu2Error: mu2 * errors[1],
  misfit,
});

const endTime = times.reduce((a, b) => (b > a ? b : a), 0);
await impact.solve({
  solver: 'viscous',
  viscosity,
  ...scheme,
  endTime,
  label: 'Fit',
});
impact.overlay({ times, velocities }, 'Record');

if (
  p.record === 'synthetic-record.csv' &&
  speed === 1000 &&
  thickness === 6.3e-3
) {
  const source = 'The value that the record was made with';
  check('μ₁', mu1, { reference: 91.1, tolerance: 0.1, source });
  check('μ₂', mu2, { reference: 1270, tolerance: 0.05, source });
}
