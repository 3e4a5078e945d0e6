/**
 * A flaw opens into a cavity
 *
 * A rubbery disc with a tiny flaw is stretched at its rim. Curved triangles follow the flaw as it grows a hundredfold, beside the radial equation.
 *
 * @method cavitation-fem
 * @verify
 * @verify-full flaw=1e-10 layers=24 sectors=32
 */
import {
  cavityRing,
  check,
  normEnergy,
  parameters,
  radialCavity,
  report,
  view,
} from 'lamella';

const {
  kappa,
  p,
  a,
  b,
  flaw,
  stretch,
  layers,
  sectors,
  grading,
  solver,
} = parameters({
  kappa: {
    value: 0.6666666666666666,
    min: 0,
    help: 'W = kappa |F|^p + a (d − 1)²/2 + b/d',
  },
  p: { value: 1.5, min: 1, help: 'Cavitation needs less than 2' },
  a: { value: 1, min: 0 },
  b: { value: 1, min: 0 },
  flaw: {
    value: 0.01,
    min: 0,
    max: 1,
    help: 'Its radius, in a disc of radius 1',
  },
  stretch: { value: 2, min: 0, help: 'Of the rim' },
  layers: { value: 8, integer: true, min: 1 },
  sectors: { value: 32, integer: true, min: 4 },
  grading: {
    value: 0,
    min: 0,
    max: 10,
    help: '1 is uniform, and 0 suits the flaw',
  },
  solver: {
    value: 'newton',
    choices: ['newton', 'picard'],
    help: "Picard's needs a coarse mesh",
  },
});
view({ field: 'det F' });

const energy = normEnergy({
  kappa,
  p,
  h: 'a * (d - 1)^2 / 2 + b / d',
  constants: { a, b },
});
const ring = cavityRing({
  energy,
  flaw,
  layers,
  sectors,
  grading: grading || undefined,
});
const state = await ring.solve({ boundary: stretch, solver });
report({ radius: state.radius, energy: state.energy });

const exact = radialCavity(energy).solve({ stretch, flaw });
report({ exactRadius: exact.radius, exactEnergy: exact.energy });

if (
  layers >= 8 &&
  sectors >= 32 &&
  !grading &&
  p === 1.5 &&
  exact.radius > stretch / 2
) {
  const source = 'Radial equation';
  check('radius', state.radius, {
    reference: exact.radius,
    tolerance: 0.002,
    source,
  });
  check('energy', state.energy, {
    reference: exact.energy,
    tolerance: 0.002,
    source,
  });
}
