/**
 * Saint Venant–Kirchhoff relaxed
 *
 * The classical energy is not polyconvex in compression. Its envelope in 3D, from three singular values, beside the closed form.
 *
 * @method envelope-polyconvex
 * @verify
 */
import {
  check,
  curve,
  InputError,
  parameters,
  polyconvexEnvelope,
  report,
  saintVenantKirchhoffEnergy,
  surveyEnvelopes,
  table,
  view,
} from 'lamella';

const { young, poisson, s1, s2, s3, radius, spacing } = parameters({
  young: { value: 1, min: 0 },
  poisson: { value: 0.25, min: -1, max: 0.5 },
  s1: { value: 0.2, help: 'F is diag(s1, s2, s3)' },
  s2: { value: 0.4 },
  s3: { value: 1.5 },
  radius: { value: 2, min: 0, help: 'Of the lattice' },
  spacing: { value: 0.0625, min: 0, help: 'Of the lattice' },
});
view({ field: 'energy − envelope', contours: 12 });

const diag = (...d: number[]) =>
  d.map((x, i) => d.map((_, j) => (i === j ? x : 0)));
const energy = saintVenantKirchhoffEnergy({ young, poisson });
const F = diag(s1, s2, s3);
const point = polyconvexEnvelope(energy, { radius, spacing }).at(F);
if (point.value === Infinity)
  throw new InputError(
    `The stretches ${s1}, ${s2} and ${s3} must lie within the lattice. Take a larger radius.`,
  );
report({ envelope: point.value, energy: energy.value(F) });
table(
  'Support',
  point.support.map(({ place, ...rest }) => ({
    stretches: place.join(', '),
    ...rest,
  })),
);

if (poisson >= 0) {
  const exact = energy.exact.value(F);
  report({ exact });
  const source =
    'Le Dret and Raoult (1995), as Neumeier et al. (2024) give it';
  check('depth below the closed form', Math.max(0, exact - point.value), {
    reference: 0,
    tolerance: 1e-9 * (young + exact),
    source,
  });
}
if (
  String([young, poisson, s1, s2, s3, radius]) === '1,0.25,0.2,0.4,1.5,2'
) {
  const errors = curve('Convergence', {
    x: 'Spacing',
    y: 'Error',
    log: 'xy',
  });
  const common = {
    tolerance: 1e-7,
    absolute: true,
    source: 'Recomputed with another solver',
  };
  [0.225, 0.2015625, 0.19759521, 0.19561157].forEach((reference, k) => {
    const { value } = polyconvexEnvelope(energy, {
      radius,
      spacing: 0.5 / 2 ** k,
    }).at(F);
    errors.add(0.5 / 2 ** k, value - energy.exact.value(F));
    check(`envelope at spacing 1/${2 ** (k + 1)}`, value, {
      reference,
      ...common,
    });
  });
  check('closed form', energy.exact.value(F), {
    ...common,
    reference: 0.1953125,
    source: 'Closed form',
  });
}

// The picture has a lattice of its own, and shows the nodes of one of its planes.
const step = radius / 16;
const envelope = polyconvexEnvelope(energy, { radius, spacing: step });
const survey = await surveyEnvelopes(
  { envelope },
  {
    F: '[[s, 0, 0], [0, t, 0], [0, 0, s3]]',
    constants: { s3: step * Math.round(s3 / step) },
    s: [-0.75 * radius, 0.75 * radius],
    t: [-0.75 * radius, 0.75 * radius],
    points: 25,
    axes: ['s1', 's2'],
  },
);
await survey.show();
