/**
 * Martensite at a point
 *
 * One element. Four variants take a single step of the local problem;
 * then one variant snaps in and out under a uniform stretch.
 *
 * @method martensite-micromorphic
 * @verify
 * @verify-full threshold=0
 */
import {
  check,
  checker,
  curve,
  micromorphicMartensite,
  parameters,
  rectangle,
  report,
} from 'lamella';

const { threshold } = parameters({
  threshold: { value: 10, unit: 'MPa', min: 0, help: 'κ of the stretch' },
});
const mesh = rectangle({ cells: 1 });
const alloy = {
  elasticity: { c11: 142e3, c12: 126e3, c44: 96e3 },
  interfaceEnergy: { austenite: 400, variants: 200 },
  interfaceLength: 4,
  mobility: 1,
  chemicalEnergy: 10,
  couplingPenalty: 5e3,
  boundPenalty: 1e6,
};
// prettier-ignore
const variants = [
  [[1.05, -0.05], [0, 0.95]], [[1.05, 0.05], [0, 0.95]],
  [[0.95, 0], [-0.05, 1.05]], [[0.95, 0], [0.05, 1.05]],
];
const initial = [0.1, 0.2, 0.05, 0.05];
const step = (augmentation?: number) =>
  micromorphicMartensite(mesh, {
    ...alloy,
    variants,
    initial,
    threshold: 5,
    augmentation,
  })
    .move('boundary', ['0.02*x + 0.01*y', '-0.02*y'])
    .prescribeFractions('boundary', [0.12, 0.25, 0.05, 0.05])
    .solve({ until: 0.01, steps: 1, saveEvery: 0 });
const [point, other] = [await step(), await step(1e3)];
const near = checker({ absolute: true, source: 'an independent solve' });
[0.116839, 0.253201, 0.042939, 0.048358].forEach((eta, k) =>
  near(`η${k + 1}`, point.fractions[k + 1], eta, 1e-5),
);
for (const [ij, P] of Object.entries({
  xx: 66.4,
  xy: 287.71,
  yx: 277.68,
  yy: -127.81,
}))
  near(`P ${ij}`, point.integrate(`P.${ij}`), P, 0.05);
near(
  'η1 with another ϱ',
  other.fractions[1],
  point.fractions[1],
  1e-8,
  'invariance',
);

const crystal = micromorphicMartensite(mesh, {
  ...alloy,
  variants: [[1.05, 0.95]],
  threshold,
});
const chart = curve('Transformation', { x: 'Strain', y: 'η' });
let onset = 0;
// prettier-ignore
for (const [until, steps] of [[8, 4], [10, 100], [28, 30]]) {
  const s = '0.1 - abs(t - 10) / 100';
  await crystal
    .move('boundary', [`x * (exp(${s}) - 1)`, `y / exp(${s}) - y`])
    .solve({ until, steps, saveEvery: 0, onStep({ time, fractions }) {
      const strain = 0.1 - Math.abs(time - 10) / 100;
      if (fractions[1] <= 0) onset = Math.max(onset, strain);
      chart.add(strain, fractions[1]);
    } });
}
report({ onset });
const reference = { 0: 0.08583, 10: 0.09467 }[threshold];
if (reference)
  check('onset', onset, {
    reference,
    tolerance: 5e-3,
    source: 'closed form',
  });
