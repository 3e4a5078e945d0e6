/**
 * Flat twin boundaries
 *
 * A sharp twin relaxes to the closed form of its profile and energy. Under stress, a boundary then moves 50 times faster sideways than along the twin's normal.
 *
 * @method fft-microelasticity
 * @verify
 */
import {
  check,
  checker,
  curve,
  fftCell,
  parameters,
  report,
  view,
} from 'lamella';

const { barrier, kappa } = parameters({
  barrier: {
    value: 1.055,
    min: 0.5,
    max: 4,
    help: 'A, in the well 2A φ²(1 − φ)²',
  },
  kappa: { value: 0.983, min: 0.5, max: 4 },
});
view({ field: 'twin', edges: false });

const length = Math.sqrt(kappa / (2 * barrier));
const exactEnergy = Math.sqrt(2 * barrier * kappa) / 3;
const profile = (x: number) =>
  1 / (1 + Math.exp((Math.abs(x - 16) - 8) / length));
const compare = checker({ tolerance: 0.02, source: 'Closed form' });

// The boundaries lie across x. So small a shear stores no energy, and leaves only the work γτ.
const [gamma, work] = [1e-6, 0.05];
const anisotropy = { lateral: 1.5, shear: 1.5, normal: -0.95 };
function slab(
  normal: number[],
  initial: (x: number) => number,
  rows = 1,
) {
  const variants = [
    { direction: [0, 1, 0], normal, shear: gamma, initial },
  ];
  const twins = {
    variants,
    barrier,
    gradient: kappa,
    ...(rows === 1 && { anisotropy }),
  };
  const elasticity = { young: 1e8, poisson: 0.3 };
  return fftCell({
    cells: [125, rows, 1],
    spacing: [0.256, 1, 1],
    elasticity,
    twins,
  });
}
async function speed(normal: number[], component: 'xy' | 'yz') {
  const cell = slab(normal, profile).load({
    stress: { [component]: work / gamma },
    others: 'free',
  });
  const start = await cell.solve({ saveEvery: 0 });
  const end = await cell.solve({ until: 0.01, steps: 5, saveEvery: 0 });
  return (end.twin().volume - start.twin().volume) / (2 * 0.01);
}
const [sideways, thickening] = [
  await speed([0, 0, 1], 'yz'),
  await speed([1, 0, 0], 'xy'),
];
compare(
  'sideways speed',
  sideways,
  (2.5 * 2 * kappa * work) / exactEnergy,
);
compare('mobility ratio', sideways / thickening, 50);

const sharp = (x: number) =>
  Math.min(1, Math.max(0, (8 - Math.abs(x - 16)) / 0.256 + 0.5));
const relaxed = await slab([1, 0, 0], sharp, 20)
  .load({ others: 'free' })
  .solve({ until: 4 });
const { positions, values } = relaxed.profile('twin', 'x');
const chart = curve('Profile', {
  x: 'x',
  y: 'φ',
  styles: { computed: 'dots' },
});
positions.forEach(
  (x, k) =>
    x < 16 && chart.add(x, { computed: values[k], exact: profile(x) }),
);
function crossing(level: number) {
  const k = values.findIndex((phi) => phi > level);
  return (
    positions[k] -
    (0.256 * (values[k] - level)) / (values[k] - values[k - 1])
  );
}
const [energy, width] = [
  relaxed.energies.interface / 40,
  crossing(0.95) - crossing(0.05),
];
compare('energy', energy, exactEnergy);
compare('width from 5 to 95 %', width, 2 * Math.log(19) * length);

// Magnesium's twin, 7.5 thick with γ = 0.129, gains as much as its two boundaries cost.
const thresholdStress = (2 * energy) / (0.129 * 7.5);
report({ energy, width, thresholdStress });
if (barrier === 1.055 && kappa === 0.983)
  check('growth threshold', thresholdStress, {
    reference: 0.99,
    tolerance: 0.005,
    source: 'Jogi, recomputed',
  });
