/**
 * Rod in a cavity
 *
 * A closed wire coils up inside a ball that is too small for it; or a helix is packed into a box.
 *
 * @method knots
 * @verify steps=20
 * @verify-full
 * @verify-full cavity=box
 */
import {
  check,
  parameters,
  parametricCurve,
  report,
  rod,
  torusKnot,
  view,
} from 'lamella';

const { cavity, mu, tau, steps } = parameters({
  cavity: { value: 'ball', choices: ['ball', 'box'] },
  mu: { value: 100, min: 0, help: 'Strength of the wall' },
  tau: { value: 0.02, min: 0 },
  steps: { value: 3000, integer: true, min: 0 },
});
view({ tube: 0.1, time: 30 });

const isBall = cavity === 'ball';
const line = isBall
  ? torusKnot({ windings: 1, lobes: 5, elements: 100 })
  : parametricCurve('[5*sin(6*pi*s), 5*cos(6*pi*s), 8*s - 4]', {
      elements: 199,
    });
const state = await rod(line, { bending: 10 })
  .confine(
    isBall
      ? { shape: 'ellipsoid', radius: 3, mu }
      : { shape: 'box', radius: 4, mu },
  )
  .solve({ tau, steps, tolerance: 0, safe: false });

const { energy, startEnergy, penetration, rises } = state;
report({ energy, penetration });
check('steps that raise the energy', rises, {
  reference: 0,
  tolerance: 0,
  source: 'The split into a convex and a concave part',
});
const source = 'A separate computation';
if (isBall && mu === 100) {
  check('length', line.length, {
    reference: 34.08693,
    tolerance: 1e-5,
    source,
  });
  check('start', startEnergy, {
    reference: 138.119,
    tolerance: 1e-5,
    source,
  });
}
if (isBall && mu === 100 && tau === 0.02 && steps >= 3000) {
  check('energy', energy, { reference: 23.2, tolerance: 0.03, source });
  check('penetration', penetration, {
    reference: 0,
    tolerance: 0.01,
    source,
  });
}
