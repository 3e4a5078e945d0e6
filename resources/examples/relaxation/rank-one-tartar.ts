/**
 * Tartar's square
 *
 * No two of four wells are compatible, yet a laminate of infinite order reaches zero energy on a square with four arms.
 *
 * @method envelope-rank-one
 * @verify
 * @verify-full order=points
 * @verify-full order=random diagonal=true sweeps=12
 */
import {
  check,
  parameters,
  rankOneEnvelope,
  report,
  surveyEnvelopes,
  view,
  wellsEnergy,
} from 'lamella';

const { points, order, sweeps, diagonal, seed, level } = parameters({
  points: {
    value: 21,
    integer: true,
    min: 5,
    help: 'Along each axis; odd',
  },
  order: { value: 'lines', choices: ['lines', 'points', 'random'] },
  sweeps: {
    value: 8,
    integer: true,
    min: 1,
    help: 'The paper draws one',
  },
  diagonal: { value: false, help: 'Only diagonal matrices' },
  seed: { value: 1, integer: true },
  level: { value: 1e-4, min: 0, help: 'What counts as zero' },
});
view({ field: 'zero set' });

const diag = (...d: number[]) =>
  d.map((x, i) => d.map((_, j) => (i === j ? x : 0)));
const corners = [
  [0.5, 1],
  [1, -0.5],
  [-0.5, -1],
  [-1, 0.5],
];
const energy = wellsEnergy(
  corners.map(([a, b]) => diag(a, b)),
  { form: 'distance' },
);
const table = await rankOneEnvelope(energy, {
  radius: 1,
  points,
  order,
  sweeps,
  diagonal,
  seed,
});

const survey = await surveyEnvelopes(
  { table },
  {
    F: '[[s, 0], [0, t]]',
    s: [-1, 1],
    t: [-1, 1],
    points,
    axes: ['F11', 'F22'],
  },
);
const isZero = survey.values.table.map((value) => Number(value <= level));
await survey.show({
  'zero set': { values: isZero, categories: ['positive', 'zero'] },
});

// Each arm runs along an axis, from a well to the nearest corner of the square.
const isInHull = ([s, t]: readonly number[]) =>
  Math.max(Math.abs(s), Math.abs(t)) < 0.5 + 1e-9 ||
  corners.some(([a, b]) =>
    Math.abs(a) < 1
      ? Math.abs(s - a) < 1e-9 && t * b > 0
      : Math.abs(t - b) < 1e-9 && s * a > 0,
  );
const misplaced = survey.places.filter(
  (place, k) => Number(isInHull(place)) !== isZero[k],
).length;
const centre = table.value(diag(0, 0));
report({ centre, misplaced });
if (points === 21 && sweeps >= 8 && level === 1e-4) {
  const source = "Tartar's hull, in closed form";
  check('energy at F = 0', centre, {
    reference: 0,
    tolerance: 1e-6,
    source,
  });
  check('nodes on the wrong side of the zero set', misplaced, {
    reference: 0,
    tolerance: 0,
    source,
  });
}
