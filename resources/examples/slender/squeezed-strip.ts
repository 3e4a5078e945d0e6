/**
 * Squeezed strip
 *
 * The ends of a strip are pushed almost together, one of them turned over if you like. Without repulsion it crosses itself.
 *
 * @method plate-self-avoiding
 * @verify steps=5
 * @verify-full
 * @verify-full repels=false
 * @verify-full level=3
 * @verify-full level=4
 * @verify-full twisted=true
 * @verify-full twisted=true level=3
 */
import {
  check,
  parameters,
  plate,
  rectangle,
  report,
  view,
} from 'lamella';

const { level, twisted, repels, beta, q, potential, ...limit } =
  parameters({
    level: {
      value: 2,
      integer: true,
      min: 1,
      help: 'A cell has the side 2^−level',
    },
    twisted: { value: false },
    repels: { value: true },
    beta: { value: 1, min: 0, help: 'ρ is half a cell to this power' },
    q: { value: 5, min: 2, help: 'The exponent of the repulsion' },
    potential: { value: 'domain', choices: ['domain', 'boundary'] },
    steps: { value: 20000, integer: true, min: 1, help: 'At most' },
  });
view({
  field: repels ? 'tangent-point density' : 'intersections',
  from: [0.5, -1.5, 0.4],
});

// The start is an arch with square corners. The twist is spread over its right leg.
const frame = `
  along = if(abs(x) > 0.5 && abs(x) < 5, [0, 0, -sign(x)], [1, 0, 0])
  a = ${Number(twisted)} * pi * max(0, min(1, (x - 1) / 3.5))
  across = cos(a) * [0, 1, 0] + sin(a) * [1, 0, 0]`;
const start = {
  place: `${frame}; [max(-0.5, min(0.5, x)), 0.5, min(4.5, 5 - abs(x))] + (y - 0.5) * across`,
  slopes: `${frame}; [along, across]`,
};
const h = 2 ** -level;
const mesh = rectangle({
  origin: [-5, 0],
  size: [10, 1],
  cells: [10 / h, 1 / h],
  element: 'triangle',
});
const rho = repels ? (h / 2) ** beta : 0;
const strip = plate(mesh, { start, rho, q, potential })
  .clamp('x0')
  .clamp('x1')
  .bodyForce([0, 0, 1e-6]);
const rule = { tau: h / 10, safe: false };
if (twisted)
  await strip.solve({ ...rule, rho: 0, steps: 20, tolerance: 0 });
const { steps, energy, tangentPoint, intersections, constraintError } =
  await strip.solve({ ...rule, ...limit });
report({
  steps,
  energy,
  tangentPoint,
  intersections,
  metricError: constraintError.max,
});

const source = `Bartels, Meyer and Palus (2021), Table ${twisted ? 2 : 1}`;
const reference = (twisted ? [8.931, 8.944] : [6.616, 6.471, 6.191])[
  level - 2
];
const isPublished =
  repels && beta === 1 && q === 5 && potential === 'domain' && reference;
if (isPublished) {
  check('triangles that cut another', intersections, {
    reference: 0,
    tolerance: 0,
    source,
  });
}
if (isPublished && limit.steps >= 20000) {
  check('energy', energy, {
    reference,
    tolerance: twisted ? 0.1 : 0.05,
    source,
  });
  if (!twisted) {
    const own = [4.147, 7.189, 11.18][level - 2];
    check('tangent-point energy', tangentPoint, {
      reference: own,
      tolerance: 0.05,
      source,
    });
  }
}
if (!repels && !twisted && level >= 2 && limit.steps >= 20000) {
  const elastica = { source: 'The elastica' };
  check('energy', energy, {
    reference: 4.8114,
    tolerance: 0.02,
    ...elastica,
  });
  check('it crosses itself', Number(intersections > 0), {
    reference: 1,
    tolerance: 0,
    ...elastica,
  });
}
