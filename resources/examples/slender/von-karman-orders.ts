/**
 * Von Kármán benchmarks
 *
 * The error against a known solution falls with the mesh. Then a clamped square bends and buckles as the classical theory says.
 *
 * @method plate-von-karman
 * @verify
 * @verify-full finest=7
 */
import {
  check,
  curve,
  parameters,
  rectangle,
  table,
  view,
  vonKarmanPlate,
} from 'lamella';

const { finest } = parameters({
  finest: {
    value: 5,
    integer: true,
    min: 3,
    max: 8,
    help: 'It has 2^finest cells a side',
  },
});
view({ field: 'deflection', chart: 'Error' });

const exact = { u: '[0, -x * y / 4]', w: 'x^2 * sin(y) / 2' };
const load = `
  s = sin(y); c = cos(y)
  f = (x^2 - 4) * s / 2 + x*y*c + (x - x^3) * s / 2 - (6*x^2 - x^4) * s^3 - (18*x^4 - 3*x^6) * s * c^2 / 4
  [1/2 - 4*x*s^2 - x^3 * (c^2 - s^2), (x^4 - 3*x^2) * s * c, f]`;
const square = (cells: number) =>
  rectangle({ origin: [0, -0.5], cells, element: 'triangle' });

const [source, separate] = [
  'Bartels (2016), Table 1',
  'A separate computation',
];
const chart = curve('Error', { x: 'h', y: 'Error', log: 'xy' });
const rows = [];
for (let level = 3; level <= finest; level++) {
  const state = await vonKarmanPlate(square(2 ** level), {
    gamma: 1,
    start: exact,
  })
    .clamp('boundary')
    .bodyForce(load)
    .solve({ shows: level === finest ? 'all' : 'nothing' });
  const { w, u } = state.error(exact);
  chart.add(Math.SQRT2 / 2 ** level, { w, u });
  rows.push({ level, steps: state.steps, w, u });
  const reference = [0.027255, 0.014168, 0.007205, 0.003629, 0.00182][
    level - 3
  ];
  if (reference)
    check(`level ${level}: w`, w, { reference, tolerance: 0.01, source });
  const bound = [0.006592, 0.003758, 0.001871, 0.000944, 0.000478][
    level - 3
  ];
  if (bound)
    check(`level ${level}: u, at most`, u, {
      reference: 0,
      tolerance: bound,
      source,
    });
  const own = [0.001709, 0.000433, 0.000109][level - 3];
  if (own)
    check(`level ${level}: u`, u, {
      reference: own,
      tolerance: 0.02,
      source: separate,
    });
}
table('Errors', rows);

const classical = 'Classical plate theory';
const quiet = { shows: 'nothing' } as const;
const bent = await vonKarmanPlate(square(32), { gamma: 1 })
  .clamp('boundary')
  .bodyForce([0, 0, 1])
  .solve(quiet);
check('uniform load', bent.largestDeflection, {
  reference: 0.001265,
  tolerance: 0.005,
  source: classical,
});

// In a long step, a tiny buckle grows by λ / (2 − λ), where λ is the load over the critical one.
const start = {
  u: '-50 / 4 * X',
  w: '1e-6 * (sin(pi * x) * cos(pi * y))^2',
};
const pressed = vonKarmanPlate(square(32), { gamma: 1, start }).clamp(
  'boundary',
);
const long = { ...quiet, tau: 1e5, tolerance: 0 };
const before = await pressed.solve({ ...long, steps: 6 });
const after = await pressed.solve({ ...long, steps: 1 });
const critical =
  (50 * (1 + before.largestDeflection / after.largestDeflection)) / 2;
check('buckling load', critical, {
  reference: 52.34,
  tolerance: 0.01,
  source: classical,
});
