/**
 * Die in three rings
 *
 * Three steel rings and a carbide die are pressed into each other, from the outside in. Straight and without friction, the pressures are Lamé's.
 *
 * @method contact-thermoplasticity
 * @verify friction=0 cone=0 size=0.25
 * @verify-full friction=0 cone=0
 */
import {
  check,
  curve,
  parameters,
  report,
  shape,
  thermoplastic,
  thermoplasticContact,
  view,
} from 'lamella';

const { friction, dieFriction, cone, size } = parameters({
  friction: { value: 0.15, min: 0, help: 'Between the rings' },
  dieFriction: { value: 0.1, min: 0, help: 'At most `friction`' },
  cone: { value: 0.0334, min: 0, max: 0.3, help: 'Slope of the fits' },
  size: { value: 0.2, min: 0.01, help: 'Of the cells' },
});
view({ field: 'stress', revolve: 270, edges: false, regions: true });

const names = ['die', 'inner', 'middle', 'outer'];
const radii = [0, 3, 5, 8, 12];
const corner = (k: number, y: number) => [
  radii[k] + (k % 4 && cone * (y - 1)),
  y,
];
const [die, ...rings] = names.map((name, k) =>
  shape
    .polygon([
      corner(k, 0),
      corner(k + 1, 0),
      corner(k + 1, 2),
      corner(k, 2),
    ])
    .named(name)
    .point(`seat ${k}`, [(radii[k] + radii[k + 1]) / 2, 1]),
);
const mesh = die.union(...rings).mesh({ size, element: 'triangle' });
const steel = { young: 2.1e6, poisson: 0.3 };
const carbide = { young: 6.4e6, poisson: 0.22 };
const tool = thermoplasticContact(mesh, {
  material: thermoplastic(steel),
  materials: { die: thermoplastic(carbide) },
  bodies: names,
  analysis: 'axisymmetric',
});
// Each part hangs from one point, so that its ends are free.
names.forEach((_, k) => tool.fix(`seat ${k}`, 'y'));

const press = (k: number, interference: number, own: number) =>
  tool
    .contact(names[k + 1], names[k], {
      friction: own,
      gap: -interference,
    })
    .solve();
await press(2, 0.015, friction);
await press(1, 0.02, friction);
const state = await press(0, 0.02, Math.min(friction, dieFriction));

const lame = [14052, 7575.3, 2795.8];
const labels = { x: 'Height', y: 'Pressure' };
const chart = curve('Fits', { ...labels, styles: { Lamé: 'dots' } });
lame.forEach((reference, k) => {
  const { meanPressure, pairs } = state.between(names[k], names[k + 1]);
  const name = `r = ${radii[k + 1]}`;
  report({ [`${names[k]}Pressure`]: meanPressure });
  for (const pair of pairs.toSorted((a, b) => a.place.y - b.place.y))
    chart.add(pair.place.y, { [name]: pair.pressure });
  for (const y of [0, 1, 2]) chart.add(y, { Lamé: reference });
  if (friction > 0 || cone > 0) return;
  const closedForm = { reference, tolerance: 0.02, source: 'Lamé' };
  check(`pressure at ${name}`, meanPressure, closedForm);
});
