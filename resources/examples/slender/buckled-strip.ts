/**
 * Buckled strip
 *
 * A Föppl–von Kármán strip is shortened between two clamps, beyond the load at which it buckles.
 *
 * @method rod-plate-bending
 * @verify
 */
import {
  check,
  parameters,
  rectangle,
  report,
  view,
  vonKarmanPlate,
} from 'lamella';

const { cells, shortening, gamma } = parameters({
  cells: { value: 64, integer: true, min: 8, help: 'Along the strip' },
  shortening: { value: 0.01, min: 0 },
  gamma: { value: 0.02, min: 0, help: 'The thickness over √3' },
});
view({ field: 'deflection', warp: 3 });

const width = 1 / 8;
const mesh = rectangle({
  size: [1, width],
  cells: [cells, Math.ceil(cells / 8)],
  element: 'triangle',
});
const start = { ux: `-${shortening} * x`, w: '0.01 * sin(pi * x)^2' };
const { energy, largestDeflection } = await vonKarmanPlate(mesh, {
  gamma,
  start,
})
  .clamp('x0')
  .clamp('x1')
  .solve();
report({ energy, largestDeflection });

const critical = (Math.PI * gamma) ** 2;
if (cells >= 64 && shortening > 2 * critical) {
  const within = { tolerance: 0.03, source: 'Closed form' };
  const reference = 4 * shortening * critical - 2 * critical ** 2;
  check('energy per width', energy / width, { reference, ...within });
  const height = (2 / Math.PI) * Math.sqrt(shortening - critical);
  check('deflection', largestDeflection, {
    reference: height,
    ...within,
  });
}
