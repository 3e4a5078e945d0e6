/**
 * Closed forms of damage and fracture
 *
 * Uniform bars that soften, a bar that heals against the penalty, and
 * the profile across a crack, each beside its exact solution.
 *
 * @method damage-fracture
 * @verify
 * @verify-full dimension=3
 */
import {
  box,
  checker,
  curve,
  gradientDamage,
  linearElastic,
  parameters,
  phaseFieldFracture,
  rectangle,
  show,
  view,
} from 'lamella';

const { dimension } = parameters({
  dimension: { value: 2, choices: [2, 3] },
});
view({ field: 'damage', range: [0, 1], chart: 'Stress' });

const [young, toughness, length] = [1000, 0.1, 1];
const material = linearElastic({ young, poisson: 0 });
const brittle = {
  material,
  toughness,
  length,
  degradation: '1e-9 + z^2',
};
const bar = (cells: number[], size: number[]) =>
  dimension === 2
    ? rectangle({ cells, size, element: 'triangle' })
    : box({ cells: [...cells, 1], size: [...size, 1], element: 'tetra' });
const [cell, origin] = [
  bar([1, 1], [1, 1]),
  [0, 0, 0].slice(0, dimension),
];
const quiet = { shows: 'nothing' } as const;
const source = 'Closed form';
const agree = checker({ source });

// With every node moved, the strain stays uniform beyond the peak.
const ductile = gradientDamage(cell, { material, threshold: 1 }).fix(
  'x0',
);
let lowest = 1;
for (const strain of [0.02, 0.05, 0.03]) {
  lowest = Math.min(lowest, 1 / (young * strain ** 2));
  const state = await ductile
    .move('x1', [strain, 0, 0].slice(0, dimension))
    .solve({ ...quiet, damageTolerance: 1e-8 });
  agree(
    `damage, z at the strain ${strain}`,
    state.integrity(origin),
    lowest,
    1e-6,
  );
}

const stress = curve('Stress', {
  x: 'Strain',
  y: 'Stress',
  styles: { exact: 'dots' },
});
const exactZ = (strain: number) =>
  1 / (1 + (length * young * strain ** 2) / toughness);
let peak = 0;
const pulled = await phaseFieldFracture(cell, brittle)
  .fix('x0')
  .move('x1', [0.01, 0, 0].slice(0, dimension))
  .solve({
    ...quiet,
    steps: 20,
    onStep(own) {
      const [strain, computed] = [0.01 * own.time, own.reaction('x1').x];
      stress.add(strain, {
        computed,
        exact: young * strain * exactZ(strain) ** 2,
      });
      peak = Math.max(peak, computed);
    },
  });
agree(
  'fracture, uniform z',
  pulled.integrity(origin),
  exactZ(0.01),
  0.005,
);
agree(
  'fracture, peak stress',
  peak,
  0.32476 * Math.sqrt((young * toughness) / length),
  0.005,
);

// An unloaded bar heals at the rate r with N m(r) m′(r) = Gc (1 − z)/ℓ.
const tau = 0.125;
for (const [rate, m, slope] of [
  [tau / 2, (3 * tau) / 32, 1 / 2],
  [tau, tau / 2, 1],
]) {
  const penalty = (toughness * (0.5 - rate * tau)) / (length * m * slope);
  const state = await phaseFieldFracture(cell, {
    ...brittle,
    irreversibility: 'penalty',
    penalty,
    initial: { integrity: 0.5 },
  })
    .fix('x0')
    .solve({ ...quiet, until: tau, tolerance: 1e-13 });
  agree(
    `penalty, rate at m = ${m / tau} τ`,
    state.healing / tau,
    rate,
    1e-10,
  );
}

const strip = bar([48, 1], [12, 1]).nameNodes(
  'crack',
  (x) => Math.abs(x - 6) < 1e-9,
);
const cracked = await phaseFieldFracture(strip, {
  ...brittle,
  cracks: ['crack'],
})
  .fix('x0')
  .solve(quiet);
const damage = cracked.nodalIntegrities().map((z) => 1 - z);
await show(strip, { fields: { damage } });
const profile = curve('Profile', {
  x: 'x',
  y: 'z',
  styles: { exact: 'dots' },
});
let error = 0;
for (let x = 0; x <= 12; x += 0.25) {
  const computed = cracked.integrity(origin.with(0, x));
  const exact = 1 - Math.exp(-Math.abs(x - 6) / length);
  profile.add(x, { computed, exact });
  error = Math.max(error, Math.abs(computed - exact));
}
agree('crack, largest error of the profile', error, 0, 0.01);
agree('crack, energy', cracked.energies.crack, toughness, 0.01);
