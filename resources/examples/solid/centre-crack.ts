/**
 * Centre crack
 *
 * A slit in a wide plate, built in code. Its opening is compared with
 * that in an endless plate.
 *
 * @method solid
 * @verify
 */
import {
  check,
  linearElastic,
  parameters,
  report,
  shape,
  solid,
  view,
} from 'lamella';

const { a, tipSize } = parameters({
  a: { value: 1, unit: 'mm', min: 0.01, help: 'Half the length' },
  tipSize: {
    value: 0.001,
    min: 1e-4,
    help: 'Cell size at a tip, over a',
  },
});
const [young, stress] = [70e3, 100];
view({
  component: 'yy',
  warp: 60,
  range: [0, 3 * stress],
  focus: { at: [0, 0], size: 2.6 * a },
  units: { stress: 'MPa' },
});

const mesh = shape
  .circle({ radius: 30 * a, edge: 'rim' })
  .slit('crack', [-a, 0], [a, 0])
  .point('tips', [-a, 0])
  .point('tips', [a, 0])
  .point('pin', [0, 30 * a])
  .mesh({ size: 4 * a, sizes: { crack: a / 10, tips: tipSize * a } });
const material = linearElastic({ young, poisson: 0.3 });
const state = await solid(mesh, { material, analysis: 'planeStress' })
  .fix('tips', 'y')
  .fix('pin', 'x')
  .traction('rim', { y: `${stress} * N.y` })
  .solve();

// The normal points into the crack.
const opening = -state.integrate('u.y * N.y', 'crack');
report({ opening });
check('area of the opening', opening, {
  reference: (2 * Math.PI * stress * a ** 2) / young,
  tolerance: 0.005,
  source: 'the elliptical opening in an endless plate',
});
