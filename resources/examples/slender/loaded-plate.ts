/**
 * Five flows on a loaded plate
 *
 * A square that is clamped on two sides lifts its corner. The flows race to that shape, and BDF2 keeps the metric far better.
 *
 * @method plate-accelerated
 * @verify
 * @verify-full halvings=3
 * @verify-full halvings=3 tolerance=1e-5
 * @verify-full halvings=3 tolerance=1e-8
 * @verify-full halvings=5
 */
import {
  checker,
  curve,
  parameters,
  plate,
  rectangle,
  table,
  view,
} from 'lamella';

const { cells, halvings, tolerance, diagonals } = parameters({
  cells: { value: 16, integer: true, min: 2 },
  halvings: {
    value: 4,
    integer: true,
    min: 1,
    help: 'The step is 2^−halvings',
  },
  tolerance: { value: 1e-6, min: 0, help: "On the total energy's rate" },
  diagonals: {
    value: 'rising',
    choices: ['rising', 'falling', 'alternating'],
  },
});
view({
  field: 'displacement',
  component: 'z',
  warp: 5,
  chart: 'Metric error against steps',
});

// Steps and metric error by the number of halvings, from Tables 1, 2, 5 and 6.
// prettier-ignore
const published: Record<string, Record<number, number[]>> = {
  nesterov: { 3: [85, 1.1e-3], 4: [174, 6.1e-4], 5: [348, 3.2e-4] },
  heavyBall: { 3: [56, 1.7e-3], 4: [110, 9.4e-4], 5: [218, 4.9e-4] },
  restart: { 2: [19, 2.1e-3], 3: [33, 1.1e-3], 4: [62, 5.7e-4] },
  bdf2: { 4: [63, 1.9e-6], 5: [121, 1.9e-7], 6: [238, 2.2e-8] },
};
const paper = checker({ source: 'Dong, Guo and Yang' });
const count = checker({ source: 'Dong, Guo and Yang', absolute: true });
const isPublished = cells === 16 && diagonals === 'rising';

// prettier-ignore
const schemes = ['bdf2', 'restart', 'heavyBall', 'nesterov', 'gradient'] as const;
const tau = 2 ** -halvings;
const rule = { tau, stop: 'energy', tolerance, safe: false } as const;
const mesh = rectangle({ size: 4, cells, diagonals });
const chart = curve('Metric error against steps', {
  x: 'Steps',
  y: 'D₁',
  log: 'xy',
  styles: Object.fromEntries(schemes.map((name) => [name, 'dots'])),
});
const rows = [];
for (const scheme of schemes) {
  const { steps, energy, constraintError } = await plate(mesh, {
    element: 'morley',
  })
    .clamp('x0')
    .clamp('y0')
    .bodyForce([0, 0, 0.025])
    .solve({
      scheme,
      ...rule,
      label: scheme,
      shows: scheme === 'bdf2' ? 'all' : 'charts',
    });
  rows.push({ scheme, steps, energy, 'D₁': constraintError.l1 });
  chart.add(steps, { [scheme]: constraintError.l1 });

  const row =
    isPublished && tolerance === 1e-6 && published[scheme]?.[halvings];
  if (row) {
    count(`${scheme}: steps`, steps, row[0], 2);
    paper(`${scheme}: D₁`, constraintError.l1, row[1], 0.1);
  }
  if (row && scheme === 'bdf2' && halvings === 4) {
    paper('energy', energy, -0.01010334, 0.04);
    paper('energy', energy, -0.009791, 0.001, 'A separate computation');
  }
  const reference = { 1e-5: 41, 1e-7: 113, 1e-8: 160 }[tolerance];
  if (isPublished && reference && scheme === 'nesterov' && halvings === 3)
    count('nesterov: steps', steps, reference, 3);
}
table('Flows', rows);
