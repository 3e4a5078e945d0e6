/**
 * Growing crack
 *
 * A notched plate breaks, with a phase field for the crack.
 */
import {
  linearElastic,
  parameters,
  phaseFieldFracture,
  report,
  shape,
  view,
} from 'lamella';

const { toughness, length, pull } = parameters({
  toughness: { value: 2.7, unit: 'N/mm', min: 0 },
  length: {
    value: 0.05,
    unit: 'mm',
    min: 0.005,
    help: 'Width of the crack',
  },
  pull: { value: 0.008, unit: 'mm' },
});
view({ field: 'damage', range: [0, 1], warp: 5, edges: false });

// Where the crack runs, cells must be at most half its width.
const mesh = shape
  .rectangle({ size: 1 })
  .slit('notch', [0, 0.5], [0.5, 0.5])
  .mesh({
    element: 'triangle',
    size: `${length / 2} + 0.1 * abs(y - 0.5)`,
  });
const material = linearElastic({ young: 210000, poisson: 0.3 });

const state = await phaseFieldFracture(mesh, {
  material,
  toughness,
  length,
})
  .fix('y0')
  .move('y1', { x: 0, y: pull })
  .solve({ steps: 16 });
report({ crackLength: state.crackTip([0.5, 0.5]).distance });
