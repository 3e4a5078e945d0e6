/**
 * Hybrid heat schemes
 *
 * Optimal rows in the upper half of an isogeometric or a finite-element scheme: Tables 2 and 3 of Idesman and Dey.
 *
 * @method heat-optimal-stencils
 * @verify
 * @verify example=C
 */
import { check, parameters, stencilHeat, table, view } from 'lamella';

const { example } = parameters({
  example: {
    value: 'A',
    choices: ['A', 'C'],
    help: 'A is transient, C steady',
  },
});
view({ field: 'error', colours: 'diverging', edges: true });

const isSteady = example === 'C';
const exact = isSteady
  ? 'exp(5*pi*y) * sin(5*pi*x)'
  : 'exp(4*y - 100 * ((5.5*pi)^2 - 16) * t) * sin(5.5*pi*x)';
// As in the paper, the nodes beyond the edges take the exact solution.
const problem = {
  exact,
  edges: { temperature: exact },
  ghosts: 'exact',
  ...(!isSteady && { diffusivity: 100, initial: exact }),
} as const;
const [scheme, where] = [
  isSteady ? 'opt2' : 'opt',
  (_: number, y: number) => y >= 0.5,
] as const;
const cases = [
  [
    'IGE',
    { scheme: 'ige' },
    0.01,
    [0.3292, 0.0123, 6.787e-4],
    [92532, 1136.7, 12.126],
  ],
  [
    'Q9',
    { scheme: 'q9' },
    0.01,
    [3.2062, 0.1259, 0.0099],
    [1.6496e6, 65433, 3979.3],
  ],
  [
    'hybrid II',
    { scheme, hybrid: { with: 'q9', where } },
    0.02,
    [0.4217, 0.0183, 0.0015],
    [654.2, 30.785, 2.5227],
  ],
  [
    'hybrid I',
    { scheme, hybrid: { with: 'ige', where } },
    0.03,
    [0.0661, 0.0018, 1.021e-4],
    [35.281, 0.4703, 0.0066],
  ],
] as const;

const rows = [];
for (const [name, options, tolerance, transient, steady] of cases) {
  const row: Record<string, string | number> = { scheme: name };
  for (const [k, cells] of [8, 16, 32].entries()) {
    const saveEvery = name === 'hybrid I' && cells === 32 ? 2 : 0;
    const plate = stencilHeat({ ...problem, ...options, cells });
    const { maxError } = await plate.solve(
      isSteady ? { saveEvery } : { until: 1e-4, steps: 20, saveEvery },
    );
    row[`h = 1/${cells}`] = maxError;
    check(`${name}, h = 1/${cells}`, maxError, {
      reference: (isSteady ? steady : transient)[k],
      tolerance: isSteady ? 0.01 : tolerance,
      source: `Idesman and Dey 2020, Table ${isSteady ? 3 : 2}`,
    });
  }
  rows.push(row);
}
table('Largest error', rows);
