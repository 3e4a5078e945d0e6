/**
 * Misfit beyond small strain
 *
 * The sphere swells by 1 to 21 % in a clamped and in a free cell, and its stress falls ever further short of linear theory. Then its share of the cell grows.
 *
 * @method fft-microelasticity
 * @verify sizes=0
 * @verify-full cells=64 sizes=0
 */
import {
  checker,
  curve,
  fftCell,
  misfitSphere,
  parameters,
  table,
  view,
} from 'lamella';

const { cells, sizes } = parameters({
  sizes: {
    value: 4,
    integer: true,
    min: 0,
    help: 'Spheres in the chart over the volume fraction',
  },
  cells: {
    value: 32,
    integer: true,
    min: 16,
    help: 'The radius is 6.25 voxels',
  },
});
const cut = { kind: 'clip', axis: 1, share: 0.5, flips: true } as const;
view({
  field: 'stress',
  component: 'von Mises',
  units: { energy: 'GPa', stress: 'GPa' },
  cut,
  edges: false,
  from: [0.45, -1.5, 0.4],
  chart: 'In the sphere',
});

const elasticity = { young: 65, poisson: 0.3 };
const centre = [0, 0, 0].fill(Math.floor(cells / 2) + 0.5);
function solve(delta: number, others: 'free' | 'clamped', radius = 6.25) {
  const transformation = 1 + delta / 300;
  const sphere = { shape: { centre, radius }, transformation };
  const saveEvery = Number(delta === 21 && others === 'free');
  const cell = fftCell({ cells, elasticity, inclusions: [sphere] });
  return cell.load({ others }).solve({ tolerance: 1e-6, saveEvery });
}

const x = 'Dilatation δ (%)';
const inner = curve('In the sphere', {
  x,
  y: 'σ11 (GPa)',
  styles: { 'FFT, free': 'dots', Eshelby: 'dashed' },
});
const mean = curve('Clamped', { x, y: 'Mean P11 (GPa)' });
const rows = [];
const compare = checker({ source: 'Separate computation' });
for (const [delta, infinite, stress, strain, inside, sweeps] of [
  [21, -3.651, -0.31539, 1.955e-3, -3.552, 10],
  [12, -2.243, -0.18943, 1.171e-3, -2.178, 7],
  [1, -0.2046, -0.01678, 1.03e-4, -0.1983, 4],
]) {
  const free = await solve(delta, 'free');
  const clamped = await solve(delta, 'clamped');
  const own = free.mean('sigma.xx', 'phase == 1');
  const ball = misfitSphere({ elasticity, stretch: 1 + delta / 300 });
  const exact = ball.stress(0).radial;
  inner.add(delta, {
    'FFT, free': own,
    'radial, infinite': exact,
    Eshelby: -0.20635 * delta,
  });
  const [P11, taken] = [
    clamped.nominalStress.xx,
    clamped.iterations.sweeps,
  ];
  mean.add(delta, P11);
  rows.unshift({
    'δ (%)': delta,
    sweeps: taken,
    'free: sweeps': free.iterations.sweeps,
    'free: mean steps': free.iterations.meanSteps,
  });

  const at = `δ = ${delta} %`;
  compare(`${at}: radial solution`, exact, infinite, 5e-4);
  compare(`${at}, free: mean P11`, free.nominalStress.xx, 0, 1e-9);
  compare(`${at}, free: Hill-Mandel gap`, free.hillMandelGap, 0, 1e-9);
  if (cells >= 64)
    compare(`${at}, free: σ11, infinite matrix`, own, infinite, 0.03);
  if (cells !== 32) continue;
  compare(`${at}, clamped: mean P11`, P11, stress, 0.005);
  compare(`${at}, clamped: sweeps`, taken, sweeps, 3 / sweeps);
  const swelling = free.deformation.xx - 1;
  compare(`${at}, free: mean strain`, swelling, strain, 0.01);
  compare(`${at}, free: σ11 in the sphere`, own, inside, 0.03);
}
table('Iterations to a residual of 1e-6', rows);

const byFraction = curve('Clamped, at δ = 12 %', {
  x: 'Volume fraction',
  y: 'Mean P11 (GPa)',
});
for (let k = 1; k <= sizes; k++) {
  const state = await solve(12, 'clamped', (0.45 * cells * k) / sizes);
  byFraction.add(state.mean('phase'), state.nominalStress.xx);
}
