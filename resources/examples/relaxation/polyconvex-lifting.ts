/**
 * The lifted lattice
 *
 * Singular values lift to the saddle (s1, s2, s1·s2), where a polyconvex envelope is a convex one. Four algorithms converge to it.
 *
 * @method envelope-polyconvex
 * @verify
 * @verify-full name=double-well
 * @verify-full matrixHull=true
 */
import {
  check,
  curve,
  doubleWellEnergy,
  kohnStrangEnergy,
  parameters,
  polyconvexEnvelope,
  rectangle,
  report,
  show,
  surveyEnvelopes,
  view,
} from 'lamella';

const { name, matrixHull } = parameters({
  name: { value: 'kohn-strang', choices: ['kohn-strang', 'double-well'] },
  matrixHull: {
    value: false,
    help: 'Adds the hull of 5⁴ matrices, in ℝ⁶',
  },
});
view({
  field: 'energy − envelope',
  edges: true,
  from: [0.5, -1, 2],
  chart: 'Convergence',
});

const diag = (...d: number[]) =>
  d.map((x, i) => d.map((_, j) => (i === j ? x : 0)));
const isKohn = name === 'kohn-strang';
const energy = isKohn ? kohnStrangEnergy() : doubleWellEnergy();
const F = [
  [0.2, 0.1],
  [0.1, 0.3],
];
const source = 'Recomputed with another solver';
const near = (
  title: string,
  value: number,
  reference: number,
  tolerance = isKohn ? 1e-8 : 1e-9,
) =>
  check(title, value, { reference, tolerance, absolute: true, source });

const styles = {
  'singular values, hull': 'dots',
  'matrices, hull': 'dots',
} as const;
const errors = curve('Convergence', {
  x: 'Spacing',
  y: 'Error',
  log: 'xy',
  styles,
});
const radius = isKohn ? 1.1 : 2;
const references = isKohn
  ? [4.54545e-3, 7.30519e-4, 4.73485e-4, 4.8981e-6]
  : [6.25e-3, 7.8125e-4, 2.79018e-5, 1.2207e-5];
for (const [isotropic, solver, finest] of [
  [true, 'lp', 32],
  [true, 'hull', 32],
  [false, 'lp', 8],
  [false, 'hull', matrixHull ? 2 : 1],
] as const)
  for (let steps = 1; steps <= finest; steps *= 2) {
    const spacing = radius / steps;
    const error =
      polyconvexEnvelope(energy, {
        radius,
        spacing,
        solver,
        isotropic,
      }).at(F).value - energy.exact.value(F);
    const series = `${isotropic ? 'singular values' : 'matrices'}, ${solver}`;
    if (error > 1e-12) errors.add(spacing, { [series]: error });
    if (isotropic && steps >= 4)
      near(
        `${series}, ${steps} steps`,
        error,
        references[Math.log2(steps) - 2],
      );
  }

const lattice = isKohn
  ? { radius: 1.05, spacing: 0.13125 }
  : { radius: 1.125, spacing: 0.140625 };
const envelope = polyconvexEnvelope(energy, {
  ...lattice,
  solver: 'hull',
});
const { value, place, support, stress } = envelope.at(F);
report({
  envelope: value,
  s1: place[0],
  s2: place[1],
  P11: stress[0][0],
});
if (isKohn) {
  near('envelope on 17² points', value, 0.90119048);
  [0.3618034, 0.1381966].forEach((s, k) =>
    near(`s${k + 1}`, place[k], s, 1e-6),
  );
  const { duals } = polyconvexEnvelope(energy, {
    radius: 1.25,
    spacing: 0.25,
  }).at(F);
  [0, 2, 2, -2].forEach((dual, k) =>
    near(`dual ${k}`, duals[k], dual, 1e-9),
  );
  const solver = matrixHull ? 'hull' : 'lp';
  const full = polyconvexEnvelope(energy, {
    radius: 1,
    spacing: 0.5,
    isotropic: false,
    solver,
  });
  near(`matrices, ${solver}, 5⁴ points`, full.at(F).value, 0.9, 1e-9);
} else {
  const solid = doubleWellEnergy({ dimension: 3 });
  const G = diag(0.3, 0.3, 0.3);
  [0.0225, 1.054688e-3, 8.11298e-5, 4.469e-6].forEach((reference, k) => {
    const own = polyconvexEnvelope(solid, {
      radius,
      spacing: 0.5 / 2 ** k,
    }).at(G).value;
    errors.add(0.5 / 2 ** k, { '3D, lp': own });
    near(`3D, spacing 1/${2 ** (k + 1)}`, own, reference);
  });
  const coarse = polyconvexEnvelope(solid, {
    radius: 1.125,
    spacing: 0.28125,
  });
  near('3D, 9³ points', coarse.at(G).value, 1.071571e-3);
  await (
    await surveyEnvelopes(
      { envelope: coarse, exact: solid.exact },
      { F: 's * I', s: [-1, 1], title: '3D' },
    )
  ).show();
}

const r = lattice.radius;
const survey = await surveyEnvelopes(
  { envelope },
  { F: '[[s, 0], [0, t]]', s: [-r, r], t: [-r, r], points: 17 },
);
const lifted = ([a, b]: readonly number[]) => [a, b, a * b];
const corners = support.map((own) => lifted(own.place));
await show(
  rectangle({ cells: 16, origin: [-r, -r], size: 2 * r }).map((a, b) =>
    lifted([a, b]),
  ),
  {
    fields: {
      ...survey.values,
      'energy − envelope': survey.difference('energy', 'envelope'),
    },
    overlays: [
      ...corners.map((centre) => ({
        shape: 'sphere' as const,
        centre,
        radius: 0.05,
      })),
      ...corners.flatMap((from, k) =>
        corners.slice(0, k).map((to) => ({
          shape: 'cylinder' as const,
          from,
          to,
          radius: 0.012,
        })),
      ),
    ],
  },
);
