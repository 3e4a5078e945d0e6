/**
 * Picard against Newton
 *
 * The paper's iteration opens the flaw from a uniform stretch, in hundreds of small steps. Play the frames to watch it. Newton's method reaches the same cavity in five.
 *
 * @method cavitation-fem
 * @verify layers=1
 */
import {
  cavityRing,
  check,
  normEnergy,
  parameters,
  report,
  view,
} from 'lamella';

const { layers } = parameters({
  layers: {
    value: 2,
    integer: true,
    min: 1,
    help: 'Each brings 20 sectors. The paper has up to 8',
  },
});
view({ field: 'det F', chart: 'Cavity radius by iteration' });

const energy = normEnergy({
  kappa: 2 / 3,
  p: 1.5,
  h: '(d - 1)^2 / 2 + 1 / d',
});
const ring = cavityRing({
  energy,
  flaw: 0.01,
  layers,
  sectors: 20 * layers,
  grading: 1,
});
const newton = await ring.solve({ boundary: 2, shows: 'charts' });
const picard = await ring.solve({ boundary: 2, solver: 'picard' });

report({
  radius: picard.radius,
  picardSteps: picard.iterations,
  newtonSteps: newton.iterations,
});
check('radius', picard.radius, {
  reference: newton.radius,
  tolerance: 1e-5,
  source: 'Newton',
});
