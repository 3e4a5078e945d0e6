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
  checker,
  curve,
  doubleWellEnergy,
  kohnStrangEnergy,
  type Overlay,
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
const near = checker({
  tolerance: isKohn ? 1e-8 : 1e-9,
  absolute: true,
  source,
});

const styles = {
  'singular values, hull': 'dots',
  'matrices, hull': 'dots',
} as const;
const axes = { x: 'Spacing', y: 'Error', log: 'xy', styles } as const;
const errors = curve('Convergence', axes);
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
    const options = { radius, spacing, solver, isotropic };
    const { value } = polyconvexEnvelope(energy, options).at(F);
    const error = value - energy.exact.value(F);
    const series = `${isotropic ? 'singular values' : 'matrices'}, ${solver}`;
    if (error > 1e-12) errors.add(spacing, { [series]: error });
    const known = isotropic && references[Math.log2(steps) - 2];
    if (known) near(`${series}, ${steps} steps`, error, known);
  }

const lattice = isKohn
  ? { radius: 1.05, spacing: 0.13125 }
  : { radius: 1.125, spacing: 0.140625 };
const hull = { ...lattice, solver: 'hull' } as const;
const envelope = polyconvexEnvelope(energy, hull);
const { value, place, support, stress } = envelope.at(F);
const [s1, s2] = place;
report({ envelope: value, s1, s2, P11: stress[0][0] });
if (isKohn) {
  near('envelope on 17² points', value, 0.90119048);
  near('s1', s1, 0.3618034, 1e-6);
  near('s2', s2, 0.1381966, 1e-6);
  const coarse = { radius: 1.25, spacing: 0.25 };
  const { duals } = polyconvexEnvelope(energy, coarse).at(F);
  [0, 2, 2, -2].forEach((y, k) => near(`dual ${k}`, duals[k], y, 1e-9));
  const solver = matrixHull ? 'hull' : 'lp';
  const matrices = { radius: 1, spacing: 0.5, isotropic: false };
  const full = polyconvexEnvelope(energy, { ...matrices, solver });
  near(`matrices, ${solver}, 5⁴ points`, full.at(F).value, 0.9, 1e-9);
} else {
  const solid = doubleWellEnergy({ dimension: 3 });
  const G = diag(0.3, 0.3, 0.3);
  [0.0225, 1.054688e-3, 8.11298e-5, 4.469e-6].forEach((reference, k) => {
    const spacing = 0.5 / 2 ** k;
    const own = polyconvexEnvelope(solid, { radius, spacing }).at(
      G,
    ).value;
    errors.add(spacing, { '3D, lp': own });
    near(`3D, spacing 1/${2 ** (k + 1)}`, own, reference);
  });
  const nine = { radius: 1.125, spacing: 0.28125 };
  const coarse = polyconvexEnvelope(solid, nine);
  near('3D, 9³ points', coarse.at(G).value, 1.071571e-3);
  const both = { envelope: coarse, exact: solid.exact };
  const path = { F: 's * I', s: [-1, 1], title: '3D' } as const;
  await (await surveyEnvelopes(both, path)).show();
}

const r = lattice.radius;
const survey = await surveyEnvelopes(
  { envelope },
  { F: '[[s, 0], [0, t]]', s: [-r, r], t: [-r, r], points: 17 },
);
const lifted = ([a, b]: readonly number[]) => [a, b, a * b];
const corners = support.map((own) => lifted(own.place));
const saddle = rectangle({ cells: 16, origin: [-r, -r], size: 2 * r });
const gap = survey.difference('energy', 'envelope');
await show(
  saddle.map((a, b) => lifted([a, b])),
  {
    fields: { ...survey.values, 'energy − envelope': gap },
    overlays: corners.flatMap((from, k): Overlay[] => [
      { shape: 'sphere', centre: from, radius: 0.05 },
      ...corners.slice(0, k).map((to): Overlay => ({
        shape: 'cylinder',
        from,
        to,
        radius: 0.012,
      })),
    ]),
  },
);
