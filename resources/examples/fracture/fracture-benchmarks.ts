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
const degradation = '1e-9 + z^2';
const brittle = { material, toughness, length, degradation };
const bar = (cells: number[], size: number[]) =>
  dimension === 2
    ? rectangle({ cells, size, element: 'triangle' })
    : box({ cells: [...cells, 1], size: [...size, 1], element: 'tetra' });
const cell = bar([1, 1], [1, 1]);
const alongX = (x: number) => [x, 0, 0].slice(0, dimension);
const quiet = { shows: 'nothing' } as const;
const agree = checker({ source: 'Closed form', tolerance: 0.005 });
const styles = { exact: 'dots' } as const;

// With every node moved, the strain stays uniform beyond the peak.
const ductile = gradientDamage(cell, { material, threshold: 1 });
ductile.fix('x0');
let lowest = 1;
for (const strain of [0.02, 0.05, 0.03]) {
  lowest = Math.min(lowest, 1 / (young * strain ** 2));
  const state = await ductile
    .move('x1', alongX(strain))
    .solve({ ...quiet, damageTolerance: 1e-8 });
  const z = state.integrity(alongX(0));
  agree(`damage, z at the strain ${strain}`, z, lowest, 1e-6);
}

const stress = curve('Stress', { x: 'Strain', y: 'Stress', styles });
const exactZ = (strain: number) =>
  1 / (1 + (length * young * strain ** 2) / toughness);
let peak = 0;
const pulled = await phaseFieldFracture(cell, brittle)
  .fix('x0')
  .move('x1', alongX(0.01))
  .solve({
    ...quiet,
    steps: 20,
    onStep(own) {
      const [strain, computed] = [0.01 * own.time, own.reaction('x1').x];
      const exact = young * strain * exactZ(strain) ** 2;
      stress.add(strain, { computed, exact });
      peak = Math.max(peak, computed);
    },
  });
const strength = 0.32476 * Math.sqrt((young * toughness) / length);
agree('fracture, uniform z', pulled.integrity(alongX(0)), exactZ(0.01));
agree('fracture, peak stress', peak, strength);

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
  const computed = state.healing / tau;
  agree(`penalty, rate at m = ${m / tau} τ`, computed, rate, 1e-10);
}

const isMiddle = (x: number) => Math.abs(x - 6) < 1e-9;
const strip = bar([48, 1], [12, 1]).nameNodes('crack', isMiddle);
const cracked = await phaseFieldFracture(strip, {
  ...brittle,
  cracks: ['crack'],
})
  .fix('x0')
  .solve(quiet);
const damage = cracked.nodalIntegrities().map((z) => 1 - z);
await show(strip, { fields: { damage } });
const profile = curve('Profile', { x: 'x', y: 'z', styles });
let error = 0;
for (let x = 0; x <= 12; x += 0.25) {
  const computed = cracked.integrity(alongX(x));
  const exact = 1 - Math.exp(-Math.abs(x - 6) / length);
  profile.add(x, { computed, exact });
  error = Math.max(error, Math.abs(computed - exact));
}
agree('crack, largest error of the profile', error, 0, 0.01);
agree('crack, energy', cracked.energies.crack, toughness, 0.01);
