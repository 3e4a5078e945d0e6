/**
 * Transforming polycrystal
 *
 * Bands of martensite cross grains of random orientation, and change their variant from grain to grain.
 *
 * @method martensite-softening
 * @verify grains=4 size=0.5 strain=0.002 steps=2
 */
import {
  check,
  parameters,
  polycrystal,
  report,
  softeningMartensite,
  view,
} from 'lamella';

const { grains, size, strain, steps, seed } = parameters({
  grains: { value: 8, integer: true, min: 2, max: 500 },
  size: {
    value: 0.07,
    min: 0,
    help: 'Of the cells. The paper’s mesh is like 0.053',
  },
  strain: { value: 0.025, min: 0 },
  steps: { value: 15, integer: true, min: 1 },
  seed: { value: 1, integer: true },
});
view({ field: 'variant', edges: false, units: { stress: 'MPa' } });

const mesh = polycrystal({
  grains,
  size: [3, 1],
  seed,
  relax: 2,
  periodic: false,
})
  .mesh({ size })
  .quadratic();
const state = await softeningMartensite(mesh, {
  elasticity: { young: 2e5, poisson: 0.3 },
  variants: [
    [0.1, -0.1],
    [-0.1, 0.1],
  ],
  interaction: 0.1,
  threshold: 0.2,
  mobility: 10,
  orientations: 'random',
  randomNuclei: { count: 2 },
  seed,
})
  .fix('x0')
  .move('x1', { x: 3 * strain, y: 0 })
  .solve({ until: strain / 5e-6, steps });

const [, c1, c2] = state.fractions;
report({ c1, c2, stress: state.mean('sigma.xx') });
check('force on the end', state.reaction('x1').x, {
  reference: state.mean('sigma.xx'),
  tolerance: 1e-6,
  source: 'Equilibrium with the mean stress',
});
