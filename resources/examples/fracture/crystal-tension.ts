/**
 * Crystal in tension
 *
 * One element of an FCC crystal, pulled along [010]: eight systems slip, and then it tears.
 *
 * @method crystal-fracture
 * @verify
 * @verify-full viscosity=50
 * @verify-full duration=0.5 steps=500
 * @verify-full toughness=1e12
 * @verify-full toughness=1e12 hardening=0
 */
import {
  box,
  check,
  crystalFracture,
  parameters,
  report,
  view,
} from 'lamella';

const given = parameters({
  bulk: { value: 71660, unit: 'MPa', min: 0 },
  shearModulus: { value: 27260, unit: 'MPa', min: 0 },
  yieldStress: { value: 345, unit: 'MPa', min: 0 },
  hardening: { value: 250, unit: 'MPa', min: 0 },
  exponent: { value: 10, min: 2 },
  flowRate: { value: 250, unit: 'MPa/s', min: 0 },
  toughness: { value: 9.31, unit: 'N/mm', min: 0 },
  length: { value: 0.2, unit: 'mm', min: 0 },
  criticalSlip: { value: 0.1, min: 0 },
  viscosity: { value: 0, unit: 'MPa s', min: 0 },
  strainRate: { value: 0.1, unit: '1/s' },
  duration: { value: 1, unit: 's', min: 0 },
  steps: { value: 1000, min: 1, integer: true },
});
const {
  bulk,
  shearModulus: mu,
  strainRate,
  duration,
  steps,
  ...law
} = given;
view({
  field: 'displacement',
  warp: 1,
  units: { stress: 'MPa' },
  chart: 'Force on y1',
});

const elasticity = { mu, lambda: bulk - (2 * mu) / 3 };
const state = await crystalFracture(box({ cells: 1 }), {
  elasticity,
  ...law,
})
  .fix('x0', 'x')
  .fix('y0', 'y')
  .fix('z0', 'z')
  .move('y1', { y: `${strainRate} * t` })
  .solve({ until: duration, steps, saveEvery: Math.ceil(steps / 20) });

const results = {
  peakStress: state.peakReaction('y1').y,
  stress: state.reaction('y1').y,
  integrity: state.integrate('s'),
  slip: state.integrate('ep'),
};
report(results);

// The references belong to these values, with the changes of each case.
const base = {
  bulk: 71660,
  shearModulus: 27260,
  yieldStress: 345,
  hardening: 250,
  exponent: 10,
  flowRate: 250,
  toughness: 9.31,
  length: 0.2,
  criticalSlip: 0.1,
  viscosity: 0,
  strainRate: 0.1,
  duration: 1,
  steps: 1000,
};
const cases: [object, keyof typeof results, number, number][] = [
  [{}, 'peakStress', 593.77, 1e-3],
  [{}, 'stress', 3.3, 0.05],
  [{}, 'slip', 0.0748, 5e-3],
  [{ duration: 0.5, steps: 500 }, 'stress', 389.6, 5e-3],
  [{ duration: 0.5, steps: 500 }, 'integrity', 0.4216, 5e-3],
  [{ duration: 0.5, steps: 500 }, 'slip', 0.0747, 5e-3],
  [{ viscosity: 50 }, 'peakStress', 599.22, 2e-3],
  [{ viscosity: 50 }, 'stress', 588.4, 2e-3],
  [{ viscosity: 50 }, 'integrity', 0.8868, 2e-3],
  [{ toughness: 1e12 }, 'stress', 607.893, 5e-4],
  [{ toughness: 1e12 }, 'slip', 0.22443, 5e-4],
  [{ toughness: 1e12, hardening: 0 }, 'stress', 594.584, 0.01 / 594.584],
];
for (const [changes, name, reference, tolerance] of cases) {
  const wanted = Object.entries({ ...base, ...changes });
  if (
    wanted.some(
      ([key, value]) => given[key as keyof typeof given] !== value,
    )
  )
    continue;
  check(name, results[name], {
    reference,
    tolerance,
    source: 'scalar equations of 8 equal slips',
  });
}
