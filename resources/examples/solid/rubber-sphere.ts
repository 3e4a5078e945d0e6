/**
 * Inflated rubber sphere
 *
 * An axisymmetric, nearly incompressible shell under a pressure that follows
 * its surface, against the closed form.
 *
 * @method solid
 * @verify
 */
import {
  check,
  neoHookean,
  parameters,
  rectangle,
  report,
  solid,
  view,
} from 'lamella';

const { pressure, mu } = parameters({
  pressure: {
    value: 0.26,
    unit: 'MPa',
    min: 0,
    help: 'It bursts at about 0.49 mu',
  },
  mu: { value: 0.6, unit: 'MPa', min: 0, help: 'Shear modulus' },
});
const [inner, outer] = [10, 15];
view({
  units: { stress: 'MPa', displacement: 'mm' },
  mirror: 'y',
  revolve: 270,
  edges: false,
});

const section = rectangle({
  origin: [inner, 0],
  size: [outer - inner, Math.PI / 2],
  cells: [6, 20],
  element: 'quad9',
}).map((r, angle) => [r * Math.cos(angle), r * Math.sin(angle)]);
const rubber = neoHookean({ mu, lambda: 1e5 * mu });
const shell = solid(section, {
  material: rubber,
  analysis: 'axisymmetric',
  lockingFree: true,
});
const state = await shell
  .fix('y0', 'y')
  .pressure('x0', pressure)
  .solve({ steps: 10 });

const stretch = 1 + state.displacement([inner, 0]).x / inner;
report({ stretch });

const outerStretch = Math.cbrt(
  1 + (stretch ** 3 - 1) * (inner / outer) ** 3,
);
const f = (s: number): number => mu * (2 / s + 1 / (2 * s ** 4));
check('pressure at this stretch', pressure, {
  reference: f(outerStretch) - f(stretch),
  tolerance: 1e-4,
  source: 'closed form',
});
