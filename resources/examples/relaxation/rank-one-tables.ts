/**
 * Rank-one envelopes on a grid
 *
 * Two energies relaxed on a four-dimensional grid of matrices. A finer grid helps only with more directions.
 *
 * @method envelope-rank-one
 * @verify points=17 directions=2
 * @verify name=two-wells points=17 directions=1
 * @verify-full name=original points=17 directions=2
 * @verify-full points=33 directions=3
 * @verify-full name=two-wells points=33 directions=3
 * @verify-full points=65 directions=3
 * @verify-full name=two-wells points=65 directions=3
 */
import {
  checker,
  type EnvelopeTable,
  kohnStrangEnergy,
  parameters,
  rankOneEnvelope,
  report,
  surveyEnvelopes,
  table,
  view,
  wellsEnergy,
} from 'lamella';

const { name, points, directions } = parameters({
  name: {
    value: 'kohn-strang',
    choices: ['kohn-strang', 'original', 'two-wells'],
  },
  points: {
    value: 33,
    choices: [5, 9, 17, 33, 65],
    help: 'The finest grid',
  },
  directions: {
    value: 2,
    integer: true,
    min: 1,
    max: 3,
    help: 'The largest k',
  },
});
view({ field: 'energy − table', contours: 12 });

const diag = (...d: number[]) =>
  d.map((x, i) => d.map((_, j) => (i === j ? x : 0)));
const c = Math.sqrt(3) / 8;
const hasWells = name === 'two-wells';
const energy = hasWells
  ? wellsEnergy([
      diag(5 / 4, 3 / 4),
      [
        [3 * c, 3 / 8],
        [-5 / 8, 5 * c],
      ],
    ])
  : kohnStrangEnergy({ original: name === 'original' });

// The published errors, for k = 1, 2 and 3.
const published: Record<number, number[]> = hasWells
  ? {
      5: [0.12515],
      9: [0.075128],
      17: [0.024149],
      33: [0.011956, 0.006863],
      65: [0.009306, 0.001733],
    }
  : {
      5: [0.085786],
      9: [0.043861],
      17: [0.067187, 0.03125],
      33: [0.076384, 0.021354, 0.012649],
      65: [0.076488, 0.026795, 0.00973],
    };
const source = `Dolzmann and Walkington (2000), Table 5.${hasWells ? 2 : 1}`;
const near = checker({ source, absolute: true });

const rows: Record<string, number>[] = [];
let finest: EnvelopeTable | undefined;
for (let size = 5; size <= points; size = 2 * size - 1) {
  const row: Record<string, number> = { points: size };
  for (let k = 1; k <= directions; k++) {
    finest = await rankOneEnvelope(energy, {
      radius: hasWells ? 2 : 1,
      window: 1,
      points: size,
      directions: k,
      tolerance: size === 65 ? 1e-6 : 1e-8,
    });
    const error = (row[`error, k = ${k}`] = finest.error);
    const reference = published[size][k - 1] ?? published[size].at(-1);
    const isLoose =
      !hasWells && (size === 65 || (size === 33 && k === 3));
    const tolerance = isLoose ? 1e-4 : size === 65 ? 1e-5 : 1e-6;
    if (reference && (name !== 'original' || size === 17))
      near(
        `error at ${size} points, k = ${k}`,
        error,
        reference,
        tolerance,
      );
  }
  rows.push(row);
}
table('Largest error', rows);

if (finest) {
  const { error, directionCount, sweeps } = finest;
  report({ error, directions: directionCount, sweeps });
  near('directions', directionCount, 4 ** (directions + 1), 0);
  const survey = await surveyEnvelopes(
    { table: finest, exact: energy.exact },
    {
      F: '[[s, 0], [0, t]]',
      s: [-1, 1],
      t: [-1, 1],
      points: 65,
      axes: ['F11', 'F22'],
    },
  );
  await survey.show({ error: survey.difference('table', 'exact') });
}
