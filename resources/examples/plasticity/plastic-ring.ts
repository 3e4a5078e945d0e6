/**
 * Ring near collapse
 *
 * A plastic front runs outwards through a ring under pressure, beside its closed form. The steps shorten as collapse comes near.
 *
 * @method plasticity-adaptive
 * @verify element=triangle
 * @verify-full
 * @verify-full cells=32
 */
import {
  adaptivePlasticity,
  check,
  curve,
  parameters,
  primalPlasticity,
  report,
  ring,
  view,
} from 'lamella';

const { cells, element, errorTolerance } = parameters({
  cells: { value: 16, integer: true, min: 2, help: 'Through the wall' },
  element: { value: 'triangle6', choices: ['triangle', 'triangle6'] },
  errorTolerance: { value: 0.02, min: 0, help: 'Relative, in energy' },
});
view({
  field: 'plastic strain',
  mirror: 'xy',
  edges: false,
  chart: 'Load',
});

const [young, poisson, yieldStress, kinematic] = [70000, 0.33, 243, 1];
const law = { young, poisson, yieldStress, kinematic };
const rate = 4 * Math.sqrt(1.5);
const size = { inner: 1, outer: 2, degrees: 90 };
const mesh = ring({ ...size, cells: [cells, 2 * cells], element });
const body = adaptivePlasticity(mesh, {
  material: primalPlasticity({ ...law, dimension: 2 }),
})
  .fix('start', 'y')
  .fix('end', 'x')
  .pressure('inner', `${4 * rate} * t`)
  .pressure('outer', `${rate} * t`);

const labels = { x: 'Expansion of the bore', y: 't' };
const chart = curve('Load', { ...labels, styles: { exact: 'dots' } });
const solveUntil = (until: number) =>
  body.solve({
    until,
    errorTolerance,
    onStep: (state) =>
      chart.add(state.displacement([1, 0]).x, { computed: state.time }),
  });

const source = 'Closed form';
const elastic = await solveUntil(8);
// High moments of the deviator's norm give its largest value.
const moment = (power: number) =>
  elastic.integrate(`
    s = sqrt((sigma.xx - sigma.yy)^2 / 2 + 2 * sigma.xy^2)
    (s / ${yieldStress})^${power}`);
// In quadratic cells it lies at the bore, beyond all points.
const { xx, yy, xy } = elastic.stress([Math.SQRT1_2, Math.SQRT1_2]);
const atBore = (Math.SQRT2 * Math.hypot((xx - yy) / 2, xy)) / yieldStress;
const firstYield = 8 / Math.max(moment(501) / moment(500), atBore);
report({ firstYield });
if (cells >= 16) {
  check('first yield', firstYield, {
    reference: 8.7685,
    tolerance: 0.02,
    source,
  });
}
for (const [time, front, expansion] of [
  [13, 1.311, 5.8736e-3],
  [15, 1.564, 8.8026e-3],
  [16, 1.8144, 1.2377e-2],
]) {
  const state = await solveUntil(time);
  chart.add(expansion, { exact: time });
  const area = state.integrate('q > 0');
  const own = {
    front: Math.sqrt(1 + (4 * area) / Math.PI),
    expansion: state.displacement([1, 0]).x,
  };
  if (time === 16) report({ ...own, bound: state.error.relativeBound });
  // Near collapse, 16 linear cells are 13 % off.
  if (cells < 16 || (element === 'triangle' && time > 13)) continue;
  check(`front at t = ${time}`, own.front, {
    reference: front,
    tolerance: 1 / cells,
    absolute: true,
    source,
  });
  check(`expansion at t = ${time}`, own.expansion, {
    reference: expansion,
    tolerance: 0.02,
    source,
  });
}
