/**
 * Confined compression
 *
 * A block between smooth walls yields all at once. The steps shrink around that moment alone, and the error is known in closed form.
 *
 * @method plasticity-adaptive
 * @verify
 * @verify tolerance=1e-5
 * @verify tolerance=1e-7
 */
import {
  adaptivePlasticity,
  check,
  parameters,
  primalPlasticity,
  rectangle,
  report,
  view,
} from 'lamella';

const given = parameters({
  width: { value: 2, min: 0, help: 'The height is 1' },
  young: { value: 70000, min: 0 },
  poisson: { value: 0.33, min: -1, max: 0.5 },
  yieldStress: { value: 243, min: 0, help: 'Bounds the 2×2 deviator' },
  kinematic: { value: 1, min: 0, help: 'H_kin' },
  isotropic: { value: 0, min: 0, help: 'H_iso' },
  loadRate: { value: 4.898979485566356, help: 'Pressure over time' },
  endTime: { value: 200, min: 0 },
  firstStep: { value: 1, min: 0 },
  tolerance: { value: 1e-4, min: 0, help: 'ε_max, energy over time' },
});
const { width, loadRate, endTime, firstStep, tolerance, ...law } = given;
view({ field: 'displacement', warp: 10, chart: 'Step length' });

const mesh = rectangle({
  size: [width, 1],
  cells: [4, 2],
  element: 'triangle',
});
const state = await adaptivePlasticity(mesh, {
  material: primalPlasticity({ ...law, dimension: 2 }),
})
  .fix('y0')
  .fix('x0', 'x')
  .fix('x1', 'x')
  .traction('y1', { y: `-(${loadRate}) * t` })
  .solve({ until: endTime, firstStep, indicatorLimit: tolerance });
const { steps, solves, etaSquared } = state.error;
report({ steps, solves, etaSquared });

const { young, poisson, yieldStress, kinematic, isotropic } = law;
const mu = young / (2 + 2 * poisson);
const M = (2 * mu * (1 - poisson)) / (1 - 2 * poisson);
const H = kinematic + isotropic * yieldStress ** 2;
const load = Math.abs(loadRate) * endTime;
const excess = Math.max(0, (Math.SQRT2 * mu * load) / M - yieldStress);
const plastic = excess / (2 * mu + H - (2 * mu ** 2) / M);
const exact = { tolerance: 1e-6, source: 'Closed form' };
check('settlement', Math.abs(state.displacement([0, 1]).y), {
  reference: (load + Math.SQRT2 * mu * plastic) / M,
  ...exact,
});
check('plastic strain', state.variable('q', [0, 1])[0], {
  reference: plastic,
  ...exact,
});

const isPapers =
  [width, Object.values(law), loadRate, endTime, firstStep].join() ===
  '2,70000,0.33,243,1,0,4.898979485566356,200,1';
const known = new Map([
  [1e-4, [13, 19, 5.7485e-5]],
  [1e-5, [20, 33, 5.4089e-7]],
  [1e-7, [27, 47, 6.0457e-10]],
]).get(tolerance);
if (isPapers && known) {
  Object.entries({ steps, solves, etaSquared }).forEach(
    ([name, own], k) =>
      check(name, own, {
        reference: known[k],
        tolerance: 1e-3,
        source: 'Example 3, recomputed',
      }),
  );
}
