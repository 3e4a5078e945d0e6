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
  checker,
  type EnvelopeTable,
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
const box = { centre: diag(1, 1), radius: 1, window: 0.5 };
const sweeps = { points, directions, tolerance: 1e-6 };
const known = { unrelaxed, exact: unrelaxed.exact };
let envelope: EnvelopeTable | undefined;
const tabulated = async () =>
  (envelope ??= await rankOneEnvelope(unrelaxed, { ...box, ...sweeps }));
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
      energy: kind === 'table' ? await tabulated() : known[kind],
      regularization: kind === 'table' ? nu : 0,
      constants: { B },
      boundary,
      label: name,
    });
    found[name] = energy;
    if (name !== 'affine, exact') continue;
    const gaps = gradients.map((entry, k) => entry - B.flat()[k % 4]);
    misfit =
      gaps.reduce((a, b) => Math.hypot(a, b)) / (Math.SQRT2 * cells);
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
const near = checker({ source, absolute: true, tolerance: 1e-6 });
const ends = (name: string, least?: number, within?: number) =>
  least && near(name, found[name], least, within);
const column = [8, 16, 32].indexOf(cells);
near('energy at B', unrelaxed.value(B), 0.277667);
near('envelope at B', unrelaxed.exact.value(B), 0.199761);
if (column >= 0) {
  ends('affine, exact', 0.199761);
  near('distance of Du from B', misfit, 0, 1e-3);
  const isAbove = Number(found['affine, unrelaxed'] > 0.2);
  near('affine, unrelaxed, stays above 0.2', isAbove, 1, 0);
  ends('radial, exact', [0.173627, 0.170198, 0.169017][column], 2e-6);
}
if (points === 33 && directions > 1) {
  ends('affine, table', [0.20071, 0.200716][column], 1e-3);
  ends('radial, table', [0.175103, 0.172528, 0.172126][column], 2e-3);
}
