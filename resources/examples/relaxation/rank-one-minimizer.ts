/**
 * A square of two phases
 *
 * Unrelaxed, two wells break a map into bands, in one of many local minima. A table of the envelope gives the smooth limit.
 *
 * @method envelope-rank-one
 * @verify cells=8 points=9 directions=1
 * @verify-full cells=8
 * @verify-full
 * @verify-full cells=32
 */
import {
  check,
  minimizeEnergy,
  parameters,
  rankOneEnvelope,
  rectangle,
  report,
  table,
  view,
  wellsEnergy,
} from 'lamella';

const { cells, points, directions, shown } = parameters({
  cells: {
    value: 16,
    integer: true,
    min: 2,
    help: 'The paper has up to 32',
  },
  points: {
    value: 33,
    integer: true,
    min: 3,
    help: "33 gives the paper's spacing",
  },
  directions: { value: 2, integer: true, min: 1 },
  shown: { value: 'unrelaxed', choices: ['unrelaxed', 'table', 'exact'] },
});
view({ field: 'nearest well', edges: true });

const diag = (...d: number[]) =>
  d.map((x, i) => d.map((_, j) => (i === j ? x : 0)));
const c = Math.sqrt(3) / 8;
const unrelaxed = wellsEnergy([
  diag(5 / 4, 3 / 4),
  [
    [3 * c, 3 / 8],
    [-5 / 8, 5 * c],
  ],
]);
// All gradients stay near I, so a sixteenth of the paper's box will do.
const box = {
  centre: diag(1, 1),
  radius: 1,
  window: 0.5,
  tolerance: 1e-6,
};
const energies = {
  unrelaxed,
  exact: unrelaxed.exact,
  table: await rankOneEnvelope(unrelaxed, { ...box, points, directions }),
};
const mesh = rectangle({
  cells,
  element: 'triangle',
  diagonals: 'falling',
});
const B = [
  [1 / 2, 1 / 4],
  [-1 / 4, 15 / 32],
];
const problems = {
  radial: {
    boundary: 'v = [x - 1/2, y - 1/2]; v / sqrt(dot(v, v) + 1/4)',
    nu: 100,
  },
  affine: { boundary: 'B * X + [0, 1/4]', nu: 10 },
};

const found: Record<string, number> = {};
const kinds = (['exact', 'table', 'unrelaxed'] as const).filter(
  (kind) => kind !== shown,
);
let misfit = 0;
for (const [problem, { boundary, nu }] of Object.entries(problems))
  for (const kind of [...kinds, shown]) {
    const name = `${problem}, ${kind}`;
    const { energy, gradients } = await minimizeEnergy(mesh, {
      energy: energies[kind],
      regularization: kind === 'table' ? nu : 0,
      constants: { B },
      boundary,
      label: name,
    });
    found[name] = energy;
    if (name === 'affine, exact')
      misfit =
        gradients.reduce(
          (sum, entry, k) => Math.hypot(sum, entry - B.flat()[k % 4]),
          0,
        ) /
        (Math.SQRT2 * cells);
  }
table(
  'Least energy',
  Object.entries(found).map(([name, energy]) => ({ name, energy })),
);
report({
  affine: found['affine, table'],
  radial: found['radial, table'],
});

const source = 'Dolzmann and Walkington (2000), Tables 5.3 and 5.4';
const near = (
  name: string,
  reference: number | undefined,
  tolerance: number,
  value = found[name],
) =>
  reference !== undefined &&
  check(name, value, { reference, tolerance, absolute: true, source });
const mine = [8, 16, 32].indexOf(cells);
near('energy at B', 0.277667, 1e-6, unrelaxed.value(B));
near('envelope at B', 0.199761, 1e-6, unrelaxed.exact.value(B));
if (mine >= 0) {
  near('affine, exact', 0.199761, 1e-6);
  near('distance of Du from B', 0, 1e-3, misfit);
  near(
    'affine, unrelaxed, stays above 0.2',
    1,
    0,
    Number(found['affine, unrelaxed'] > 0.2),
  );
  near('radial, exact', [0.173627, 0.170198, 0.169017][mine], 2e-6);
}
if (points === 33 && directions > 1) {
  near('affine, table', [0.20071, 0.200716][mine], 1e-3);
  near('radial, table', [0.175103, 0.172528, 0.172126][mine], 2e-3);
}
