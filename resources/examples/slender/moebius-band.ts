/**
 * Möbius band
 *
 * A paper strip with half a twist, whose ends are clamped onto each other or glued, finds its shape.
 *
 * @method rod-plate-bending
 * @verify cells=4 glued=false tolerance=0.005
 */
import {
  check,
  parameters,
  plate,
  rectangle,
  report,
  view,
} from 'lamella';

const { cells, glued, tolerance } = parameters({
  cells: { value: 8, integer: true, min: 1, help: 'Across the strip' },
  glued: { value: true, help: 'Otherwise both ends are clamped' },
  tolerance: { value: 0.005, min: 0, help: 'On the speed' },
});
view({ field: 'curvature', from: [1, -1.2, 1.1], edges: false });

const frame = `
  a = pi * x / 5
  radial = [cos(a), sin(a), 0]
  across = cos(a / 2) * [0, 0, 1] + sin(a / 2) * radial`;
const start = {
  place: `${frame}; 5 / pi * radial + (y - 0.5) * across`,
  slopes: `${frame}; [[-sin(a), cos(a), 0], across]`,
};
const mesh = rectangle({
  size: [10, 1],
  cells: [10 * cells, cells],
  element: 'triangle',
});
const band = plate(mesh, { start });
if (glued) band.glue('x0', 'x1', { flip: true });
else band.clamp('x0').clamp('x1');

const state = await band.solve({ tau: 0.025, tolerance, safe: glued });
const { startEnergy, energy, steps } = state;
report({ energy, steps, metricError: state.constraintError.max });

if (cells === 4 && !glued && tolerance === 0.005) {
  const within = { tolerance: 0.02, source: 'A separate computation' };
  check('start', startEnergy, { reference: 30.001, ...within });
  check('energy', energy, { reference: 4.994, ...within });
  check('steps', steps, { reference: 367, ...within });
}
