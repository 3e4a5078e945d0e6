/**
 * Closed ribbon
 *
 * A ribbon of 50 × 1, glued to a trefoil or to a ring with several half twists, relaxes without touching itself.
 *
 * @method plate-self-avoiding
 * @verify steps=5
 * @verify-full
 * @verify-full level=2
 * @verify-full shape=ring level=3
 */
import {
  check,
  parameters,
  plate,
  rectangle,
  report,
  view,
} from 'lamella';

const { shape, halfTwists, level, steps } = parameters({
  shape: { value: 'trefoil', choices: ['trefoil', 'ring'] },
  halfTwists: { value: 5, integer: true, help: 'Of the ring' },
  level: {
    value: 1,
    integer: true,
    min: 0,
    help: 'A cell has the side 2^−level',
  },
  steps: { value: 20000, integer: true, min: 1, help: 'At most' },
});
view({
  field: 'tangent-point density',
  colours: 'log',
  from: [0.3, -1, 1.3],
});

const isRing = shape === 'ring';
const frame = isRing
  ? `s = pi * x / 25; a = ${halfTwists} * s / 2; radial = [cos(s), sin(s), 0]
     centre = 6 * radial; across = sin(a) * radial + [0, 0, cos(a)]`
  : `s = pi * x / 25; r = 3 + cos(3*s)
     centre = [r * cos(2*s), r * sin(2*s), sin(3*s) + 0.5]; across = [0, 0, 1]`;
const start = {
  place: `${frame}; centre + (y - 0.5) * across`,
  slopes: `${frame}; d = diff(centre, x); [[d.x, d.y, 0] / sqrt(d.x^2 + d.y^2), across]`,
};
const h = 2 ** -level;
const mesh = rectangle({
  size: [50, 1],
  cells: [50 / h, 1 / h],
  element: 'triangle',
});
const ribbon = plate(mesh, { start, rho: isRing ? h : h / 2 }).glue(
  'x0',
  'x1',
  {
    flip: isRing && halfTwists % 2 !== 0,
  },
);

// The start is isometric only at its nodes. A few steps without repulsion smooth it.
const rule = { tau: h / (isRing ? 10 : 50), safe: false };
await ribbon.solve({ ...rule, rho: 0, steps: 20, tolerance: 0 });
const state = await ribbon.solve({ ...rule, steps });
const { energy, tangentPoint, intersections } = state;
report({
  steps: state.steps,
  energy,
  tangentPoint,
  metricError: state.constraintError.max,
});

const source = `Bartels, Meyer and Palus (2021), ${isRing ? 'Example 5.3' : 'Table 3'}`;
check('triangles that cut another', intersections, {
  reference: 0,
  tolerance: 0,
  source,
});
const row = [
  [2.044, 0.601],
  [1.965, 0.9115],
  [1.903, 1.379],
][level - 1];
if (steps >= 20000 && !isRing && row) {
  const tolerance = level === 1 ? 0.005 : 0.01;
  check('energy', energy, { reference: row[0], tolerance, source });
  check('tangent-point energy', tangentPoint, {
    reference: row[1],
    tolerance,
    source,
  });
}
if (steps >= 20000 && isRing && halfTwists === 5 && level === 3) {
  check('energy', energy, { reference: 2.589, tolerance: 0.1, source });
}
