/**
 * Bilayer coil
 *
 * A bilayer strip, too long for one turn, rolls onto itself. A strip on a cylinder then checks the two energies.
 *
 * @method plate-self-avoiding
 * @verify level=1 steps=5
 * @verify-full level=1
 * @verify-full
 */
import {
  check,
  parameters,
  plate,
  rectangle,
  report,
  view,
} from 'lamella';

const { length, level, steps } = parameters({
  length: { value: 10, integer: true, min: 1, help: 'The width is 1' },
  level: {
    value: 2,
    integer: true,
    min: 0,
    help: 'A cell has the side 2^−level',
  },
  steps: { value: 250000, integer: true, min: 1, help: 'At most' },
});
view({
  field: 'tangent-point density',
  colours: 'log',
  from: [0.7, -1.5, 0.5],
  focus: { at: [0, 0.5, 1], size: 3.5 },
});

const strip = (side: number, h: number) =>
  rectangle({
    size: [side, 1],
    cells: [side / h, 1 / h],
    element: 'triangle',
  });
const h = 2 ** -level;
const state = await plate(strip(length, h), {
  curvature: 1,
  rho: h / 400,
  q: 8,
})
  .clamp('x0')
  .solve({ tau: h / 20, steps, safe: false });
const { energy, tangentPoint, intersections } = state;
const own = {
  steps: state.steps,
  energy,
  tangentPoint,
  metricError: state.constraintError.max,
};
report({ ...own, intersections });

const separate = 'A separate computation';
const table = 'Bartels, Meyer and Palus (2021), Table 5';
const published: Record<string, number[]> = {
  '10,1': [11785, -0.695, 10.11, 0.3108],
  '10,2': [22118, 1.035, 14.22, 0.1491],
  '20,3': [199162, 3.88, 21.72, 0.1551],
};
const row = published[`${length},${level}`];
if (row && steps >= 250000) {
  const within =
    level === 1
      ? { tolerance: 0.02, source: separate }
      : { tolerance: 0.03, source: table };
  Object.entries(own).forEach(([name, value], k) =>
    check(name, value, { reference: row[k], ...within }),
  );
}

const cylinder = await plate(strip(5, 1 / 4), {
  start: '[sin(x), y, 1 - cos(x)]',
  rho: 1,
}).solve({
  steps: 0,
  shows: 'nothing',
});
const within = { tolerance: 1e-6, source: separate };
check('cylinder: bending', cylinder.parts.bending, {
  reference: 2.499986,
  ...within,
});
check('cylinder: tangent-point energy', cylinder.tangentPoint, {
  reference: 0.0927181,
  ...within,
});
