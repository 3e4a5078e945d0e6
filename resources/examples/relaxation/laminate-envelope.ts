/**
 * Laminates of three energies
 *
 * Layers within layers lower a non-convex energy to its envelope, or nearly. With nested wells, the greedy choice fails.
 *
 * @method envelope-hroc
 * @verify points=9
 * @verify-full samples=5000
 * @verify-full name=double-well points=81
 * @verify-full name=nested-wells samples=1200
 */
import {
  check,
  curve,
  doubleWellEnergy,
  energyDensity,
  kohnStrangEnergy,
  laminateEnvelope,
  parameters,
  report,
  surveyEnvelopes,
  view,
} from 'lamella';

const { name, samples, points } = parameters({
  name: {
    value: 'kohn-strang',
    choices: ['kohn-strang', 'double-well', 'nested-wells'],
  },
  samples: { value: 1000, integer: true, min: 10, help: 'Along a line' },
  points: { value: 41, integer: true, min: 2, help: 'Along the plane' },
});
view({ field: 'energy − laminate', contours: 12 });

const diag = (...d: number[]) =>
  d.map((x, i) => d.map((_, j) => (i === j ? x : 0)));
const near = (
  title: string,
  value: number,
  reference: number,
  tolerance: number,
  source = 'Closed form',
) =>
  samples >= 1000 &&
  check(title, value, { reference, tolerance, absolute: true, source });
const recomputed =
  'Recomputed from the algorithm of Köhler et al. (2024)';
const axes = ['F11', 'F22'];
const plane = {
  F: '[[s, 0], [0, t]]',
  s: [-1, 1],
  t: [-1, 1],
  points,
  axes,
} as const;
const [origin, F] = [
  diag(0, 0),
  [
    [0.2, 0.1],
    [0.1, 0.3],
  ],
];

if (name === 'kohn-strang') {
  const energy = kohnStrangEnergy();
  const laminate = laminateEnvelope(energy, { radius: 2, samples });
  const survey = await surveyEnvelopes(
    { laminate, exact: energy.exact },
    plane,
  );
  await survey.show({ error: survey.difference('laminate', 'exact') });
  const [point, error] = [
    laminate.at(F),
    survey.largest('laminate', 'exact'),
  ];
  point.tabulate();
  report({ energy: energy.value(F), relaxed: point.value, error });
  near('energy', energy.value(F), 1.095445, 1e-6);
  near(
    'relaxed, between 0.9 and 0.903',
    point.value,
    0.9015,
    0.0015,
    recomputed,
  );
  [1.4, 0.2, 0.2, 1.6].forEach((P, k) =>
    near(`stress ${k + 1}`, point.stress.flat()[k], P, 0.1),
  );
  [0.94703, 0.9123].forEach((value, k) => {
    const shallow = laminateEnvelope(energy, {
      radius: 1,
      samples: 5000,
      depth: k + 1,
    });
    near(`depth ${k + 1}`, shallow.at(F).value, value, 1e-3, recomputed);
  });
  if (points === 41)
    near(
      'largest error',
      error,
      0.0475,
      0.0075,
      'Köhler et al. (2024), Fig. 4.3',
    );
  const kink = laminate.at(diag(0.5, 0));
  near('energy with a phase on the kink', kink.value, 1, 1e-6);
  near('stress with a phase on the kink', kink.stress[0][0], 2, 1e-6);

  const styles = {
    'exact, t, 0': 'dashed',
    'exact, t, 1': 'dashed',
    'exact, t, t': 'dashed',
  } as const;
  const stresses = curve('Stress at diagonal F', {
    x: 't',
    y: 'P11',
    styles,
  });
  for (let t = 0.02; t < 1.2; t += 0.04)
    for (const [path, other] of Object.entries({
      't, 0': 0,
      't, 1': 1,
      't, t': t,
    })) {
      const own = diag(t, other);
      stresses.add(t, {
        [path]: laminate.at(own).stress[0][0],
        [`exact, ${path}`]: energy.exact.stress(own)[0][0],
      });
    }
  const errors = curve('Convergence', {
    x: 'Samples',
    y: 'Error',
    log: 'xy',
  });
  for (let count = 16; count <= 4 * samples; count *= 2)
    errors.add(
      count,
      laminateEnvelope(energy, { radius: 2, samples: count }).at(F)
        .value - 0.9,
    );
} else if (name === 'double-well') {
  const energy = doubleWellEnergy({ dimension: 3 });
  const laminate = laminateEnvelope(energy, {
    radius: 2,
    samples,
    leastGain: 1e-4,
  });
  const slice = { ...plane, F: '[[s, 0, 0], [0, t, 0], [0, 0, 0]]' };
  const survey = await surveyEnvelopes(
    { laminate, exact: energy.exact },
    slice,
  );
  await survey.show({ error: survey.difference('laminate', 'exact') });
  const relaxed = laminate.at(diag(0, 0, 0)).value;
  report({ relaxed, error: survey.largest('laminate', 'exact') });
  near('relaxed at F = 0', relaxed, 0, 1e-8);
} else {
  // Its envelope is 0 here, but only by way of a first split that gains little.
  const energy = energyDensity(
    '((s1^2 - 9)^2 + (s2^2 - 9)^2) * ((norm(F) - 1)^2 + 1)',
  );
  const laminate = laminateEnvelope(energy, { radius: 4, samples });
  await (await surveyEnvelopes({ laminate }, plane)).show();
  report({
    energy: energy.value(origin),
    relaxed: laminate.at(origin).value,
  });
  near(
    'upper bound at F = 0',
    laminate.at(origin).value,
    142.95,
    0.1,
    recomputed,
  );
}
