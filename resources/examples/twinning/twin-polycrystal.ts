/**
 * Twins in a polycrystal
 *
 * Twins nucleate by themselves in periodic grains of magnesium, with
 * basal and pyramidal slip. The paper has grains=10 size=5000
 * cellSize=6.25 strain=0.1.
 *
 * @method twinning-plasticity
 * @verify grains=2 size=30 strain=0.002
 * @verify-full
 */
import {
  check,
  parameters,
  rectangle,
  report,
  table,
  twinningCrystal,
  view,
} from 'lamella';

const { grains, size, cellSize, strain, pyramidal, seed } = parameters({
  grains: { value: 4, min: 2, integer: true },
  size: { value: 320, unit: 'nm', min: 0 },
  cellSize: { value: 10, unit: 'nm', min: 0 },
  strain: { value: 0.04, min: 0 },
  pyramidal: { value: true, help: 'Allows pyramidal slip' },
  seed: { value: 18, integer: true },
});
view({
  edges: false,
  regions: true,
  units: { 'lattice angle': '°', stress: 'MPa' },
});

// Each cell of a grid joins the nearest of some evenly scattered seeds.
const seeds = Array.from({ length: grains }, (_, k) =>
  [0.7549, 0.5698].map((step) => size * step * (k + seed)),
);
const gap = (length: number): number =>
  length - size * Math.round(length / size);
function grainAt(x: number, y: number): number {
  const distances = seeds.map(([a, b]) =>
    Math.hypot(gap(x - a), gap(y - b)),
  );
  return distances.indexOf(Math.min(...distances));
}
const mesh = seeds.reduce(
  (own, _, k) =>
    own.nameCells(`grain ${k + 1}`, (x, y) => grainAt(x, y) === k),
  rectangle({ size, cells: Math.ceil(size / cellSize) }),
);
let onset = 0;
const state = await twinningCrystal(mesh, {
  twin: { cOverA: 1.624 },
  // prettier-ignore
  elasticity: { c11: 63.5e3, c33: 66.5e3, c12: 25.9e3, c13: 21.7e3, c44: 18.4e3 },
  strengths: {
    twin: 15,
    basal: 15,
    ...(pyramidal && { pyramidal: 150 }),
  },
  hardening: 400,
  slipRate: 1,
  twinSpeed: 500,
  interfaceEnergy: 150,
  interfaceLength: 10,
  couplingPenalty: 5e3,
  orientations: 'random',
  seed,
})
  .deform({ rate: 0.01 })
  .solve({
    until: strain / 0.01,
    steps: Math.ceil(strain / 0.003),
    tolerance: 1e-5,
    onStep(now) {
      if (now.twinFraction < 1e-3) onset = now.equivalentStrain;
    },
  });

const { twinFraction, twinFractions, meanStress } = state;
report({ onset, twinFraction, stress: meanStress.vonMises });
table(
  'Grains',
  Object.entries(twinFractions).map(([grain, twinned]) => ({
    grain,
    twinned,
  })),
);
const stretch = state.meanDeformation[1][1];
check(
  '∫ P22 F22 + P21 F21',
  state.integrate('P.yy * F.yy + P.yx * F.yx'),
  {
    reference: state.integrate('P.yy') * stretch,
    tolerance: 1e-5,
    source: 'Hill and Mandel',
  },
);
