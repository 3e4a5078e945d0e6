/**
 * Where Hencky's energy fails
 *
 * The exponentiated Hencky energy is polyconvex for k ≥ 1/3 and l ≥ 1/8. Maps show the gap to its envelope, over stretches or over k and l.
 *
 * @method envelope-polyconvex
 * @verify spacing=0.5 k=0.34 l=0.125
 * @verify-full spacing=0.125
 * @verify-full picture=parameters spacing=0.5
 */
import {
  check,
  exponentiatedHenckyEnergy,
  parameters,
  polyconvexEnvelope,
  polyconvexitySweep,
  report,
  surveyEnvelopes,
  view,
} from 'lamella';

const { picture, k, l, radius, spacing, values } = parameters({
  picture: { value: 'stretches', choices: ['stretches', 'parameters'] },
  k: { value: 0.06, min: 0, help: 'Weighs the change of shape' },
  l: { value: 0.06, min: 0, help: 'Weighs the change of area' },
  radius: { value: 8, min: 0, help: 'The paper has 12' },
  spacing: { value: 0.125, min: 0, help: 'The paper has 0.09375' },
  values: {
    value: 15,
    integer: true,
    min: 2,
    help: 'Of k and of l; 141 give steps of 0.0025 in k',
  },
});
const lattice = { radius, spacing };
const proved = {
  reference: 0,
  tolerance: 1e-8,
  source: 'Neumeier et al. (2024), §4.4',
};

if (picture === 'parameters') {
  view({ field: 'log10 gap' });
  const ranges = { k: [0.05, 0.4], l: [0.03, 0.15] } as const;
  const found = await polyconvexitySweep(exponentiatedHenckyEnergy, {
    ...lattice,
    ranges,
    points: values,
  });
  const safe = found.filter(
    ({ parameters: own }) => own.k >= 1 / 3 && own.l >= 1 / 8,
  );
  report({
    polyconvexShare:
      found.filter(({ gap }) => gap < 1e-8).length / found.length,
  });
  check(
    'gap where polyconvexity is proved',
    Math.max(...safe.map(({ gap }) => gap)),
    proved,
  );
} else {
  view({ field: 'energy − envelope', contours: 12 });
  const envelope = polyconvexEnvelope(
    exponentiatedHenckyEnergy({ k, l }),
    { ...lattice, solver: 'hull' },
  );
  const points = Math.floor(radius / spacing + 1e-9);
  const span = [spacing, points * spacing] as const;
  const slice = {
    F: '[[s, 0], [0, t]]',
    s: span,
    t: span,
    points,
    axes: ['s1', 's2'],
  };
  await (await surveyEnvelopes({ envelope }, slice)).show();
  const { gap, place } = envelope.largestGap();
  report({ gap, s1: place[0], s2: place[1] });
  if (k >= 1 / 3 && l >= 1 / 8)
    check('gap where polyconvexity is proved', gap, proved);
}

if (radius === 8 && spacing === 0.125 && picture === 'stretches')
  for (const [l, k, reference, s1] of [
    [1 / 8, 1 / 3, 0],
    [1 / 8, 0.25, 0],
    [0.11, 1 / 3, 0],
    [1 / 8, 0.2, 0.013646, 6],
    [1 / 8, 0.06, 0.209282, 4.875],
    [0.06, 1 / 3, 0.184949, 5.625],
  ]) {
    const { gap, place } = polyconvexEnvelope(
      exponentiatedHenckyEnergy({ k, l }),
      lattice,
    ).largestGap();
    const name = `gap at l = ${l}, k = ${k.toFixed(2)}`;
    const common = {
      absolute: true,
      source: 'Recomputed with another solver',
    };
    check(name, gap, {
      reference,
      tolerance: s1 ? 1e-6 : 1e-8,
      ...common,
    });
    if (s1)
      check(`s1 of the ${name}`, place[0], {
        reference: s1,
        tolerance: 0,
        ...common,
      });
  }
