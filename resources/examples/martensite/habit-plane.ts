/**
 * Twins and habit planes
 *
 * The share of twins, and the plane, at which tetragonal martensite meets cubic austenite without stress. The defaults are those of NiAl.
 *
 * @method martensite-multiphase
 * @verify
 * @verify alpha=1.02 beta=0.97
 */
import {
  check,
  habitPlanes,
  InputError,
  parameters,
  rectangle,
  report,
  show,
  table,
  tetragonalVariants,
  view,
} from 'lamella';

const { alpha, beta } = parameters({
  alpha: {
    value: 0.922,
    min: 0,
    help: 'The stretch across the tetragonal axis',
  },
  beta: { value: 1.215, min: 0, help: 'The stretch along it' },
});
const [first, second] = tetragonalVariants(alpha, beta);
const planes = habitPlanes(first, second);
if (planes.length === 0)
  throw new InputError(
    'With these stretches no laminate fits the austenite. It needs α < 1 < β and 1/α² + 1/β² ≤ 2, or β < 1 < α and α² + β² ≤ 2.',
  );
const [{ fraction, section }] = planes;
report({ twinFraction: fraction });
const text = (vector: readonly number[] = []) =>
  vector.map((entry) => entry.toFixed(4)).join(', ');
table(
  'Habit planes',
  planes.map(({ fraction, twin, direction, normal }) => ({
    fraction,
    a: text(twin?.direction),
    n: text(twin?.normal),
    b: text(direction),
    m: text(normal),
  })),
);

// Six twins below the habit plane, seen along the line that they share with it.
const [mx, my] = section.normal;
const mesh = rectangle({
  size: [12, 2],
  cells: [12, 2],
  origin: [0, -1],
}).map((column, row) => {
  const x =
    Math.floor(column / 2 + 0.25) +
    (Math.round(column) % 2) * Math.min(0.999, 1 - fraction);
  return [x, 2 * row - (x * mx) / my];
});
const values = Array.from({ length: 24 }, (_, cell) =>
  cell < 12 ? 1 + (cell % 2) : 0,
);
view({ field: 'variant', edges: false });
show(mesh, {
  fields: {
    variant: {
      values,
      location: 'cell',
      categories: ['austenite', 'variant 1', 'variant 2'],
    },
  },
});

const [a, b] = [alpha ** 2, beta ** 2];
const root = Math.sqrt(
  1 + (2 * (a - 1) * (b - 1) * (a + b)) / (b - a) ** 2,
);
check('twin fraction', fraction, {
  reference: (1 - root) / 2,
  tolerance: 1e-7,
  absolute: true,
  source: 'Closed form',
});
if (alpha === 0.922 && beta === 1.215) {
  // a ⊗ n and b ⊗ m keep their value when both factors change sign.
  const printed = [
    [
      [0.4625, 0.351, 0],
      [-0.7071, 0.7071, 0],
    ],
    [
      [-0.1436, -0.0205, 0.1351],
      [-0.7855, -0.1122, -0.6085],
    ],
  ];
  const distances = planes.map((plane) =>
    Math.max(
      ...[plane.twin ?? plane, plane].flatMap(
        ({ direction, normal }, k) => {
          const sign = Math.sign(normal[0] * printed[k][1][0]);
          return [...direction, ...normal].map((entry, i) =>
            Math.abs(sign * entry - printed[k].flat()[i]),
          );
        },
      ),
    ),
  );
  check('distance from a, n, b and m', Math.min(...distances), {
    reference: 0,
    tolerance: 1e-4,
    source: 'Basak and Levitas (2019), Table 1',
  });
}
