/**
 * Notched plate in tension
 *
 * A square with a slit to its middle is pulled apart. At the peak of
 * the force, the crack runs straight through. Units are mm and kN.
 *
 * @method damage-fracture
 * @verify length=0.1 refinement=2 steps=3 pull=0.012
 * @verify-full
 * @verify-full refinement=7.5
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
  length: { value: 0.015, unit: 'mm', min: 0.001, max: 0.1 },
  split: { value: 'none', choices: ['none', 'volumetric', 'spectral'] },
  refinement: {
    value: 2,
    min: 1,
    help: 'Cells to a length, on the path',
  },
  pull: { value: 0.007, unit: 'mm' },
  steps: { value: 70, min: 1, integer: true },
});
view({
  field: 'damage',
  range: [0, 1],
  warp: 5,
  edges: false,
  chart: 'Force on y1',
});

const { young, poisson, toughness, length, split } = p;
const fine = length / p.refinement;
const mesh = shape
  .rectangle({ size: 1 })
  .slit('notch', [0, 0.5], [0.5, 0.5])
  .mesh({
    element: 'triangle',
    size: `
      away = max(abs(y - 0.5), 0.5 - x) - ${1.5 * length}
      min(${fine} + 0.25 * max(away, 0), ${3 * length})`,
  });

const material = linearElastic({ young, poisson });
let [peakForce, peakPull] = [0, 0];
const state = await phaseFieldFracture(mesh, {
  material,
  toughness,
  length,
  split,
})
  .fix('y0')
  .move('y1', { x: 0, y: p.pull })
  .solve({
    steps: p.steps,
    onStep(own) {
      const force = own.reaction('y1').y;
      if (force > peakForce)
        [peakForce, peakPull] = [force, own.time * p.pull];
    },
  });

const finalForce = state.reaction('y1').y;
const tip = state.crackTip([0.5, 0.5]);
report({ peakForce, peakPull, finalForce, crackLength: tip.distance });
const { gained, work } = state.energies;
check('energy gained in a step, over the work', gained && gained / work, {
  reference: 0,
  tolerance: 1e-6,
  source: 'Bartels et al. 2020, (73)',
});
if (finalForce < 0.1 * peakForce && p.refinement >= 2)
  check(
    'where the crack leaves the plate',
    Math.hypot(tip.x - 1, tip.y - 0.5),
    {
      reference: 0,
      tolerance: length,
      source: 'symmetry',
    },
  );
const setting = [
  young,
  poisson,
  toughness,
  length,
  split,
  p.pull,
  p.steps,
];
const reference = { 2: 0.71886, 7.5: 0.68778 }[p.refinement];
if (reference && setting.join() === '210,0.3,0.0027,0.015,none,0.007,70')
  check('peak force', peakForce, {
    reference,
    tolerance: 0.01,
    source: 'FEniCSx, on the same mesh',
  });
