/**
 * Bilayer frame
 *
 * An O-shaped bilayer, clamped at one corner, curls up without passing through itself. Its long steps stretch it badly, as in the paper.
 *
 * @method plate-self-avoiding
 * @verify
 * @verify-full level=3
 * @verify-full level=4
 */
import {
  check,
  parameters,
  plate,
  rectangle,
  report,
  view,
} from 'lamella';

const { level, alpha, q, safe } = parameters({
  level: {
    value: 2,
    integer: true,
    min: 0,
    help: 'A cell has the side 2^−level',
  },
  alpha: {
    value: 0.75,
    help: 'The curvature that the layers would like',
  },
  q: { value: 5, min: 2, help: 'The exponent of the repulsion' },
  safe: { value: false, help: 'Halves steps that go too far' },
});
view({ field: 'tangent-point density', colours: 'log' });

const h = 2 ** -level;
const mesh = rectangle({
  origin: [-5, -2],
  size: [10, 4],
  cells: [10 / h, 4 / h],
  element: 'triangle',
})
  .without((x, y) => Math.abs(x) < 4 && Math.abs(y) < 1)
  .nameBoundary(
    'corner',
    (x, y) => x < -3.999 && y < -0.999 && (x < -4.999 || y < -1.999),
  );
const state = await plate(mesh, { curvature: alpha, rho: h, q })
  .clamp('corner')
  .solve({ tau: h, safe });

const { steps, energy, tangentPoint, intersections, unknowns } = state;
const metricError = state.constraintError.max;
report({
  steps,
  energy,
  tangentPoint,
  metricError,
  intersections,
  unknowns,
});

check('flat start', state.startEnergy, {
  reference: 24 * alpha ** 2,
  tolerance: 1e-8,
  source: 'Closed form',
});
const row = [
  [1229, -7.596, 0.5679, 2.925],
  [1563, -0.1824, 0.3125, 1.085],
  [3077, 2.944, 0.2317, 0.4397],
][level - 2];
if (row && alpha === 0.75 && q === 5 && !safe) {
  const source = 'Bartels, Meyer and Palus (2021), Table 4';
  const tolerance = level === 2 ? 0.001 : 0.01;
  check('steps', steps, {
    reference: row[0],
    tolerance: level === 2 ? 2 / 1229 : tolerance,
    source,
  });
  check('energy', energy, {
    reference: row[1],
    tolerance,
    absolute: level === 3,
    source,
  });
  check('tangent-point energy', tangentPoint, {
    reference: row[2],
    tolerance,
    source,
  });
  check('metric error', metricError, {
    reference: row[3],
    tolerance,
    source,
  });
  check('triangles that cut another', intersections, {
    reference: 0,
    tolerance: 0,
    source,
  });
}
