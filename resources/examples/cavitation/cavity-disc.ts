/**
 * A disc without a flaw
 *
 * Negrón-Marrero and Betancourt's six starts, relaxed by damped waves. Five end in one round hole, and the sixth has a wavy rim. At their stretch of 1.2 that hole is an effect of the grid: see cavity-grid.
 *
 * @method cavitation-spectral
 * @verify start=5
 * @verify
 * @verify-full start=1
 * @verify-full start=2
 * @verify-full start=3
 * @verify-full start=4
 * @verify-full start=7
 */
import {
  cavityDisc,
  checker,
  curve,
  parameters,
  report,
  stretchEnergy,
  view,
} from 'lamella';

const { start, stretch, layers, sectors, ...material } = parameters({
  start: {
    value: 6,
    choices: [1, 2, 3, 4, 5, 6, 7],
    help: "The paper's case; 7 is an elliptic hole",
  },
  stretch: { value: 1.2, min: 0.8, help: 'Real cavities need over 1.32' },
  layers: { value: 20, integer: true, min: 2 },
  sectors: { value: 32, integer: true, min: 8 },
  C: { value: 1, min: 0, help: 'W = v1^α + v2^α + C J^1.5 + D J^−1.5' },
  D: { value: 1, min: 0 },
  alpha: { value: 1.5, min: 1 },
});
view({ field: 'det F' });

const S = '(cos(3*theta) + sin(3*theta))';
const cone = '0.1 + (stretch - 0.1) * r';
const [radius, turn, startEnergy] = (
  [
    [`0.1 * (1 + 0.6 * ${S}) * (1 - r) + stretch * r`, '0', 15.9194],
    [`${cone} + 0.6 * ${S} * r * (1 - r)`, '0', 17.8289],
    [cone, '4 * r * (1 - r)', 23.0445],
    [`${cone} + 0.1 * ${S} * r * (1 - r)`, '4 * r * (1 - r)', 23.133],
    [`${cone} + 0.1 * ${S} * r * (1 - r)`, 'sin(2 * pi * r)', 35.0057],
    [`0.1 + stretch * (1 + 0.3 * ${S}) * r`, '0', 22.4783],
    [
      '(1 - r) / norm([cos(theta) / 0.3, sin(theta) / 0.1]) + stretch * r',
      '0',
      0,
    ],
  ] as const
)[start - 1];

const map = { radius, angle: `theta + ${turn}` };
const disc = cavityDisc({
  energy: stretchEnergy(material),
  layers,
  sectors,
  constants: { stretch },
});
const state = await disc.solve({ boundary: map, start: map });

const { leastRadius, largestRadius, outline } = state.cavity;
report({
  radius: state.radius,
  leastRadius,
  largestRadius,
  energy: state.energy,
  iterations: state.iterations,
});
const chart = curve('Outline of the cavity', { x: 'x', y: 'y' });
for (const [x, y] of [...outline, outline[0]]) chart.add(x, y);

const compare = checker({
  absolute: true,
  source: 'The paper, recomputed',
});
if (
  [
    stretch,
    layers,
    sectors,
    material.C,
    material.D,
    material.alpha,
  ].join() === '1.2,20,32,1,1,1.5'
) {
  if (startEnergy)
    compare('energy at the start', state.startEnergy, startEnergy, 1e-3);
  const isRound = start !== 6;
  compare(
    'energy',
    state.energy,
    isRound ? 15.495904 : 20.403,
    isRound ? 1e-6 : 0.005,
  );
  compare(
    'least radius',
    leastRadius,
    isRound ? 0.146768 : 0.222,
    isRound ? 1e-4 : 0.005,
  );
  compare(
    'largest radius',
    largestRadius,
    isRound ? 0.146768 : 0.244,
    isRound ? 1e-4 : 0.005,
  );
}
