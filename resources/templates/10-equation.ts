/**
 * Equation of your own
 *
 * Any fields, from an energy: here a membrane under a load.
 */
import {
  fieldProblem,
  parameters,
  rectangle,
  report,
  view,
} from 'lamella';

const { load } = parameters({
  load: { value: 1, help: 'Over the tension' },
});
view({ field: 'w', height: 0.25, contours: 8 });

const mesh = rectangle({ size: 1, cells: 16 }).quadratic();
const membrane = fieldProblem(mesh, { fields: { w: {} } }).energy(
  `dot(grad(w), grad(w)) / 2 - ${load} * w`,
);
for (const side of ['x0', 'x1', 'y0', 'y1'])
  membrane.prescribe(side, { w: 0 });

const state = await membrane.solve();
report({ middle: state.value('w', [0.5, 0.5])[0] });
