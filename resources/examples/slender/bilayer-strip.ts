/**
 * Bilayer strip
 *
 * Two bonded layers, one of which has swollen, roll up from a clamped edge under the plain gradient flow.
 *
 * @method rod-plate-bending
 * @verify length=3 width=1 alpha=0.8 cells=4 tau=0.02
 */
import {
  check,
  parameters,
  plate,
  rectangle,
  report,
  view,
} from 'lamella';

const given = parameters({
  length: { value: 6, integer: true, min: 1 },
  width: { value: 2, integer: true, min: 1 },
  alpha: { value: 1, help: 'The curvature that the layers would like' },
  cells: { value: 4, integer: true, min: 1, help: 'In a unit of length' },
  tau: { value: 0.0125, min: 0 },
});
view({ field: 'displacement', component: 'z' });
const { length, width, alpha, cells, tau } = given;

const size = [length, width];
const mesh = rectangle({
  size,
  cells: size.map((side) => side * cells),
  element: 'triangle',
});
const { energy, steps, constraintError } = await plate(mesh, {
  curvature: alpha,
})
  .clamp('x0')
  .solve({ tau, safe: false });

// A coarse mesh lets the sheet curve both ways, and falls short of the cylinder's energy.
const cylinder = (alpha ** 2 * length * width) / 2;
report({ energy, cylinder, steps, metricError: constraintError.max });

if (Object.values(given).join() === '3,1,0.8,4,0.02') {
  const within = { tolerance: 0.02, source: 'A separate computation' };
  check('energy', energy, { reference: 0.2395, ...within });
  check('steps', steps, { reference: 1378, ...within });
  check('metric error', constraintError.max, {
    reference: 0.0389,
    ...within,
  });
}
