/**
 * Circling torch
 *
 * A Gaussian source circles over an insulated steel plate. The stencils need only its formula.
 *
 * @method heat-optimal-stencils
 * @verify
 */
import {
  check,
  curve,
  parameters,
  report,
  stencilHeat,
  view,
} from 'lamella';

const { cells, power, width, period, steps } = parameters({
  cells: { value: 96, min: 8, integer: true },
  power: {
    value: 2000,
    unit: 'K/s',
    help: 'Rate of heating at the centre of the spot',
  },
  width: { value: 3, unit: 'mm', min: 0.5, max: 4 },
  period: { value: 8, unit: 's', min: 0.1 },
  steps: { value: 80, min: 1, integer: true },
});
view({ units: { temperature: '°C' }, contours: 12 });

const [size, start] = [100, 20];
const plate = stencilHeat({
  cells,
  size,
  origin: [-50, -50],
  diffusivity: 12,
  initial: start,
  edges: { gradient: 0 },
  source:
    'power * exp(-((x - 25*cos(w*t))^2 + (y - 25*sin(w*t))^2) / width^2)',
  constants: { power, width, w: (2 * Math.PI) / period },
});
const chart = curve('Thermocouples', {
  x: 'Time (s)',
  y: 'Temperature (°C)',
});
const state = await plate.solve({
  until: 0.8 * period,
  steps,
  onStep: (now) =>
    chart.add(now.time, {
      'on the path': now.temperature([0, 25]),
      centre: now.temperature([0, 0]),
    }),
});

const temperatures = state.nodalTemperatures();
const weight = (k: number): number => (k % cells === 0 ? 0.5 : 1) / cells;
const mean = temperatures.reduce(
  (sum, value, node) =>
    sum +
    value *
      weight(node % (cells + 1)) *
      weight(Math.floor(node / (cells + 1))),
  0,
);
report({ mean, hottest: temperatures.reduce((a, b) => Math.max(a, b)) });
const reference = (power * Math.PI * width ** 2 * state.time) / size ** 2;
check('mean rise', mean - start, {
  reference,
  tolerance: 1e-8,
  source: 'The balance of energy',
});
