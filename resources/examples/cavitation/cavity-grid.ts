/**
 * A hole that the grid makes
 *
 * The paper's cavity of 0.147 at a stretch of 1.2 halves whenever the grid is halved: that is below the critical stretch of 1.319. At 1.5 the cavity is real, and a graded grid finds it.
 *
 * @method cavitation-spectral
 * @verify
 */
import {
  cavityDisc,
  checker,
  curve,
  radialCavity,
  stretchEnergy,
  table,
  view,
} from 'lamella';

view({ field: 'smaller stretch', chart: 'Error of the radius' });

const energy = stretchEnergy();
const solve = (layers: number, boundary: number, grading = 1) =>
  cavityDisc({ energy, layers, sectors: 1, grading }).solve({
    boundary,
    solver: 'newton',
    shows: 'nothing',
  });
const compare = checker({
  absolute: true,
  source: 'Separate computation',
});

const radial = radialCavity(energy);
const exact = radial.solve({ stretch: 1.5 }).radius;
compare('critical stretch', radial.criticalStretch, 1.31948, 1e-3);
compare('true cavity at 1.5', exact, 0.745294, 1e-4);
compare(
  'true cavity at 2',
  radial.solve({ stretch: 2 }).radius,
  1.551392,
  1e-4,
);

const paper = await solve(20, 1.2);
compare(
  "the paper's cavity",
  paper.radius,
  0.146768,
  1e-5,
  'The paper, recomputed',
);
compare('its energy / 2π', paper.energy / (2 * Math.PI), 2.46625, 1e-5);

const chart = curve('Error of the radius', {
  x: 'Layers',
  y: 'Error',
  log: 'xy',
});
const finest = (await solve(128, 1.2)).profile.values;
const rows = [];
for (const [layers, printed, hole] of [
  [4, 0.329365],
  [8, 0.236298],
  [16, 0.146077],
  [32, 0.0730892, 0.099827],
  [64, 0.0259182, 0.052656],
  [128, 0, 0.026738],
  [256, 0, 0.013423],
]) {
  const { radius, profile } = await solve(layers, 1.2);
  chart.add(layers, { 'stretch 1.2': radius });
  if (hole) compare(`${layers} layers: cavity`, radius, hole, 1e-5);
  if (!printed) continue;
  const gaps = profile.values.map((own, i) =>
    Math.abs(own - finest[(128 * i) / layers]),
  );
  compare(
    `${layers} layers against 128`,
    Math.max(...gaps),
    printed,
    2e-6,
    'Table I',
  );
  rows.push({
    layers,
    cavity: radius,
    'largest gap to 128 layers': Math.max(...gaps),
    printed,
  });
}
table('At a stretch of 1.2, where the true cavity is 0', rows);

for (const [layers, reference] of [
  [20, 0.844839],
  [80, 0.800357],
  [320, 0.774466],
]) {
  const { radius } = await solve(layers, 1.5);
  compare(`${layers} layers at 1.5`, radius, reference, 1e-5);
  const graded = await solve(layers / 2, 1.5, 3);
  chart.add(layers, { 'stretch 1.5': radius - exact });
  chart.add(layers / 2, { 'stretch 1.5, graded': graded.radius - exact });
  if (layers === 20) await graded.show();
}
