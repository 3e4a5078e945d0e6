/**
 * Notched plate in shear
 *
 * The top of a slit square slides to the right. With the spectral split,
 * the crack turns down, away from the compression. Without a split,
 * compression cracks too, and the path is wrong. Units are mm and kN.
 *
 * @method damage-fracture
 * @verify length=0.1 refinement=1.3 steps=1 slide=0.008
 * @verify-full
 */
import {
  check,
  linearElastic,
  parameters,
  phaseFieldFracture,
  report,
  shape,
  view,
} from 'lamella';

const p = parameters({
  young: { value: 210, unit: 'GPa', min: 0 },
  poisson: { value: 0.3, min: 0, max: 0.49 },
  toughness: { value: 2.7e-3, unit: 'kN/mm', min: 0 },
  length: { value: 0.025, unit: 'mm', min: 0.001, max: 0.1 },
  split: {
    value: 'spectral',
    choices: ['none', 'volumetric', 'spectral'],
  },
  refinement: {
    value: 2,
    min: 1,
    help: 'Cells to a length, on the path',
  },
  slide: { value: 0.016, unit: 'mm', min: 0 },
  steps: { value: 32, min: 1, integer: true },
});
view({ field: 'damage', range: [0, 1], warp: 2, edges: false });

const { young, poisson, toughness, length, split } = p;
const fine = length / p.refinement;
// The cells are fine wherever the crack may go.
const above = split === 'spectral' ? 'y - 0.5' : '0';
const mesh = shape
  .rectangle({ size: 1 })
  .slit('notch', [0, 0.5], [0.5, 0.5])
  .mesh({
    element: 'triangle',
    size: `
      away = max(${above}, 0.5 - x) - ${length}
      min(${fine} + 0.25 * max(away, 0), ${2 * length})`,
  });

const material = linearElastic({ young, poisson });
let [peakForce, peakSlide, angle] = [0, 0, 0];
const state = await phaseFieldFracture(mesh, {
  material,
  toughness,
  length,
  split,
})
  .fix('y0')
  .fix('x0', 'y')
  .fix('x1', 'y')
  .move('y1', { x: p.slide, y: 0 })
  .solve({
    steps: p.steps,
    onStep(own) {
      const force = own.reaction('y1').x;
      if (force > peakForce)
        [peakForce, peakSlide] = [force, own.time * p.slide];
      const { x, y, distance } = own.crackTip([0.5, 0.5]);
      if (!angle && distance > 0.1)
        angle = (Math.atan2(0.5 - y, x - 0.5) * 180) / Math.PI;
    },
  });

const tip = state.crackTip([0.5, 0.5]);
report({
  peakForce,
  peakSlide,
  finalForce: state.reaction('y1').x,
  tipX: tip.x,
  tipY: tip.y,
});
if (angle) report({ angle });
const { gained, work } = state.energies;
check('energy gained in a step, over the work', gained && gained / work, {
  reference: 0,
  tolerance: 1e-6,
  source: 'Bartels et al. 2020, (73)',
});
if (angle && split === 'spectral' && length <= 0.025 && p.steps >= 32)
  check('angle of the kink, degrees', angle, {
    reference: (Math.acos(1 / 3) * 180) / Math.PI,
    tolerance: 0.1,
    source: 'The direction of the largest hoop stress in pure shear',
  });
