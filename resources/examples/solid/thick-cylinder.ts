/**
 * Thick cylinder
 *
 * A tube under inner pressure in plane strain, against Lamé's solution.
 *
 * @method solid
 * @verify
 * @verify element=triangle6
 * @verify poisson=0.4999 lockingFree=true
 */
import {
  check,
  curve,
  linearElastic,
  parameters,
  rectangle,
  report,
  solid,
  view,
} from 'lamella';

const { p, poisson, element, lockingFree } = parameters({
  p: { value: 100, unit: 'MPa', help: 'Inner pressure' },
  poisson: { value: 0.3, min: -1, max: 0.5 },
  element: { value: 'quad9', choices: ['quad9', 'quad8', 'triangle6'] },
  lockingFree: {
    value: false,
    help: "Needed as Poisson's ratio nears 0.5",
  },
});
const [a, b, young] = [10, 20, 210000];
view({
  units: { stress: 'MPa', displacement: 'mm' },
  mirror: 'xy',
  chart: 'Hoop stress',
});

const quarter = rectangle({
  origin: [a, 0],
  size: [b - a, Math.PI / 2],
  cells: [16, 32],
  element,
}).map((r, angle) => [r * Math.cos(angle), r * Math.sin(angle)]);
const material = linearElastic({ young, poisson });
const tube = solid(quarter, {
  material,
  analysis: 'planeStrain',
  lockingFree,
});
const state = await tube
  .fix('y0', 'y')
  .fix('y1', 'x')
  .pressure('x0', p)
  .solve();

const mean = (p * a ** 2) / (b ** 2 - a ** 2);
const lame = (r: number): number => mean * (1 + b ** 2 / r ** 2);
const chart = curve('Hoop stress', {
  x: 'Radius (mm)',
  y: 'Stress (MPa)',
});
for (let r = a; r <= b; r++)
  chart.add(r, { Lamé: lame(r), computed: state.stress([r, 0]).yy });

const [hoopStress, expansion] = [
  state.stress([a, 0]).yy,
  state.displacement([a, 0]).x,
];
report({ hoopStress, expansion });
const exact =
  ((1 + poisson) / young) * mean * ((1 - 2 * poisson) * a + b ** 2 / a);
check('expansion', expansion, {
  reference: exact,
  tolerance: 1e-4,
  source: 'Lamé',
});
check('hoop stress', hoopStress, {
  reference: lame(a),
  tolerance: 5e-3,
  source: 'Lamé',
});
