/**
 * Indented cone
 *
 * The tip of a thin cone is pushed in, and turns inside out within a ridge. The chart gives the force.
 *
 * @method plate-von-karman
 * @verify rings=8 stages=1
 * @verify-full rings=32 stages=1
 */
import {
  check,
  curve,
  disc,
  parameters,
  report,
  view,
  vonKarmanPlate,
} from 'lamella';

const { gamma, depth, rings, stages } = parameters({
  gamma: { value: 0.05, min: 0, help: 'The thickness over √3' },
  depth: {
    value: 0.4,
    min: 0,
    max: 1,
    help: 'The cone has height and radius 1',
  },
  rings: {
    value: 24,
    integer: true,
    min: 4,
    help: 'Cells along a radius; an even number',
  },
  stages: { value: 4, integer: true, min: 1, help: 'Of the indentation' },
});
view({
  from: [0.6, -1.3, 1.3],
  edges: false,
  colours: 'log',
  chart: 'Indentation',
});

const mesh = disc({ radius: 1, cells: rings, element: 'triangle' })
  .nameBoundary('rim', () => true)
  .namePoint('tip', [0, 0]);
const first = depth / stages;
const cone = vonKarmanPlate(mesh, {
  gamma,
  prestrain:
    'if(norm(X) < 1e-9, I / 2, outer([-y, x], [-y, x]) / dot(X, X))',
  start: {
    u: '-X / 2',
    w: `r = sqrt(dot(X, X) + 1e-20); min(1 - r, r + 1 - ${first})`,
  },
}).clamp('rim', { w: 0, slope: '-X' });

const chart = curve('Indentation', { x: 'Depth', y: 'Force' });
const press = async (stage: number) => {
  const state = await cone
    .fix('tip', { w: 1 - stage * first })
    .solve({ saveEvery: 0, tolerance: 1e-7 });
  chart.add(stage * first, -state.reaction('tip').z);
  return state;
};
let state = await press(1);
for (let stage = 2; stage <= stages; stage++) state = await press(stage);

const section = curve('Section', { x: 'x', y: 'w' });
for (let k = -rings; k <= rings; k++)
  section.add(k / rings, state.displacement([k / rings, 0]).z);
const { energy, largestDeflection } = state;
report({
  energy,
  ridgeHeight: largestDeflection,
  force: -state.reaction('tip').z,
});

check('breach of the energy law', state.breach, {
  reference: 0,
  tolerance: 1e-10,
  source: 'Bartels (2016), Proposition III.2',
});
if (gamma === 0.05 && depth === 0.4 && rings >= 32) {
  const source = 'An axisymmetric computation';
  check('energy', energy, {
    reference: 0.07663,
    tolerance: 0.06,
    source,
  });
  check('ridge', largestDeflection, {
    reference: 0.749,
    tolerance: 0.005,
    absolute: true,
    source,
  });
}
