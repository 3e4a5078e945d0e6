/**
 * Will it form microstructure?
 *
 * Type an energy. A lower and two upper bounds say where it is stable, where it forms layers, and where its relaxed value is known.
 *
 * @method envelope-polyconvex
 * @verify points=13 grid=9
 * @verify-full
 */
import {
  check,
  energyDensity,
  kohnStrangEnergy,
  laminateEnvelope,
  parameters,
  polyconvexEnvelope,
  rankOneEnvelope,
  relaxationBounds,
  report,
  view,
} from 'lamella';

const {
  formula,
  dimension,
  isotropic,
  path,
  plane,
  from,
  to,
  radius,
  points,
  grid,
  tolerance,
} = parameters({
  formula: {
    value: 'if(norm(F) >= sqrt(2) - 1, 1 + F:F, 2*sqrt(2) * norm(F))',
    help: 'W in F, C, J and the singular values s1, s2, s3',
  },
  dimension: { value: 2, choices: [2, 3] },
  isotropic: {
    value: true,
    help: 'In 2D, any energy will do without it',
  },
  path: { value: 's * I', help: 'F(s)' },
  plane: { value: '[[s, 0], [0, t]]', help: 'F(s, t); empty for none' },
  from: { value: -1.2, help: 'The range of s and t' },
  to: { value: 1.2 },
  radius: { value: 1.6, min: 0, help: 'Phases have no larger entries' },
  points: { value: 49, integer: true, min: 2, help: 'Along s and t' },
  grid: {
    value: 33,
    integer: true,
    min: 3,
    help: "The table's points along an axis; odd",
  },
  tolerance: {
    value: 0.005,
    min: 0,
    help: 'Energies this near are equal',
  },
});
view({ field: 'verdict' });

const energy = energyDensity(formula, { dimension });
const steps = !isotropic ? 8 : dimension === 2 ? 64 : 16;
const envelopes = {
  polyconvex: polyconvexEnvelope(energy, {
    radius,
    spacing: radius / steps,
    isotropic,
  }),
  laminate: laminateEnvelope(energy, {
    radius,
    samples: 640,
    leastGain: 1e-6,
  }),
  // A table of all 3×3 matrices would not fit into memory.
  ...(dimension === 2 && {
    table: await rankOneEnvelope(energy, {
      radius,
      points: grid,
      directions: 'auto',
      tolerance: tolerance / 100,
    }),
  }),
};
const slice = { s: [from, to], tolerance } as const;
const along = await relaxationBounds(envelopes, {
  ...slice,
  F: path,
  points: 2 * points - 1,
});
const { shares, survey, lower, upper } = plane
  ? await relaxationBounds(envelopes, {
      ...slice,
      F: plane,
      t: [from, to],
      points,
    })
  : along;
report({
  stable: shares.stable,
  microstructure: shares['laminate, exact'] + shares['laminate, bounded'],
  boundsMeet: shares.stable + shares['laminate, exact'],
});

// Kohn and Strang's energy has a known envelope, which the bounds must enclose.
const known = kohnStrangEnergy();
const matrices = survey.places.map((_, k) => survey.matrix(k));
if (
  dimension === 2 &&
  isotropic &&
  radius === 1.6 &&
  matrices.every((F) => known.value(F) === energy.value(F))
) {
  const exact = matrices.map((F) => known.exact.value(F));
  const common = { reference: 0, source: 'Closed form' };
  check(
    'upper bound below the envelope',
    Math.max(0, ...exact.map((W, k) => W - upper[k])),
    { ...common, tolerance: 1e-12 },
  );
  check(
    'lower bound off the envelope',
    Math.max(...exact.map((W, k) => Math.abs(W - lower[k]))),
    { ...common, tolerance: 1e-3 },
  );
}
