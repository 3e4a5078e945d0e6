/**
 * Sweeps of the radial scheme
 *
 * The paper's studies on 20 layers: the cavity over C and D, over the stretch, and in artificial time from several starts. Damped waves need far fewer steps than steepest descent. These holes shrink on finer grids.
 *
 * @method cavitation-spectral
 * @verify points=2
 */
import {
  cavityDisc,
  checker,
  curve,
  grid,
  parameters,
  show,
  stretchEnergy,
  table,
  view,
} from 'lamella';

const { points, stretch } = parameters({
  points: {
    value: 12,
    integer: true,
    min: 2,
    help: 'Values of C, and of D',
  },
  stretch: { value: 1.2, min: 1 },
});
view({
  field: 'cavity radius',
  contours: 8,
  chart: 'Cavity against stretch',
});

const disc = (material = {}, layers = 20) =>
  cavityDisc({ energy: stretchEnergy(material), layers, sectors: 1 });
const quick = { solver: 'newton', shows: 'nothing' } as const;
const compare = checker({
  absolute: true,
  source: 'The paper, recomputed',
});

const radii = [];
for (let k = 0; k < points ** 2; k++) {
  const [C, D] = [k % points, Math.floor(k / points)].map(
    (i) => 0.5 + (2 * (i + 0.5)) / points,
  );
  radii.push(
    (await disc({ C, D }).solve({ boundary: stretch, ...quick })).radius,
  );
}
const plane = grid({
  cells: [points, points],
  origin: [0.5, 0.5],
  size: [2, 2],
  axes: ['C', 'D'],
});
await show(plane, {
  fields: { 'cavity radius': { values: radii, location: 'cell' } },
});
compare('grows with C', Math.sign(radii[1] - radii[0]), 1, 0);
compare(
  'shrinks with D',
  Math.sign(radii[points ** 2 - 1] - radii[points - 1]),
  -1,
  0,
);

const base = disc();
const onset = curve('Cavity against stretch', {
  x: 'Stretch',
  y: 'Radius',
});
for (const boundary of [1.05, 1.09, 1.1, 1.15, 1.2, 1.3, 1.4]) {
  const { radius } = await base.solve({ boundary, ...quick });
  onset.add(boundary, radius);
  if (boundary === 1.09) compare('cavity at 1.09', radius, 0, 2e-4);
  if (boundary === 1.1) compare('cavity at 1.10', radius, 0.0053, 2e-4);
}

const watched = { boundary: 1.2, shows: 'charts' } as const;
for (const cavity of [0.02, 0.3]) {
  const { radius } = await base.solve({
    ...watched,
    start: { cavity },
    label: `from ${cavity}`,
  });
  compare(`cavity from ${cavity}`, radius, 0.146768, 1e-5);
}
const closed = await disc({ alpha: 2.5 }).solve({
  ...watched,
  start: { cavity: 0.1 },
  label: 'α = 2.5',
});
compare('α = 2.5: cavity', closed.radius, 0, 1e-5);
compare(
  'α = 2.5: energy / 2π',
  closed.energy / (2 * Math.PI),
  2.730793,
  1e-5,
);
const affine = await base.solve({
  boundary: 1.2,
  start: 1.2,
  shows: 'nothing',
});
compare(
  'affine: energy / 2π',
  affine.energy / (2 * Math.PI),
  2.467886,
  1e-6,
);
compare('affine: residual', affine.residual, 0, 1e-6);

const rows = [];
for (const layers of [10, 20, 40].slice(0, points)) {
  const steps = async (solver: 'richardson' | 'steepest') =>
    (
      await disc({}, layers).solve({
        boundary: 1.2,
        solver,
        shows: 'nothing',
      })
    ).iterations;
  rows.push({
    layers,
    Richardson: await steps('richardson'),
    'steepest descent': await steps('steepest'),
  });
}
table('Iterations', rows);
