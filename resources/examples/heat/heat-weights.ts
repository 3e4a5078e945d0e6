/**
 * Weights of a stencil
 *
 * The 25 weights that follow from a scheme's order conditions, with its element matrices.
 *
 * @method heat-optimal-stencils
 * @verify
 * @verify scheme=opt1
 * @verify scheme=opt2
 */
import {
  checker,
  grid,
  heatStencil,
  parameters,
  show,
  table,
  view,
} from 'lamella';

const { scheme, aspect } = parameters({
  scheme: {
    value: 'opt',
    choices: ['opt', 'opt1', 'opt2', 'lumped', 'ige', 'lumpedIge', 'mir'],
  },
  aspect: {
    value: 1,
    min: 0.01,
    help: 'Height of a cell over its width',
  },
});
view({ field: 'stiffness', colours: 'diverging', edges: true });

const stencil = heatStencil(scheme, { aspect });
const { mass, stiffness, weights } = stencil;
await show(grid({ cells: [5, 5], size: [5, 5 * aspect] }), {
  fields: weights,
});
table(
  'Weights',
  mass.map((m, k) => ({ index: k + 1, m, k: stiffness[k] })),
);
for (const name of ['elementMass', 'elementStiffness'] as const)
  table(
    name,
    stencil[name].map((row) =>
      Object.fromEntries(row.map((entry, k) => [k + 1, entry])),
    ),
  );

const exactly = checker({
  tolerance: 1e-14,
  source: 'Idesman and Dey 2020, recomputed',
});
const ratio = (index: number): number =>
  stiffness[index - 1] / stiffness[0];
if (aspect === 1 && scheme === 'opt') {
  exactly('m1', mass[0], (131 / 210) ** 2);
  exactly('k4', stiffness[3], 2 * (-31 / 252) * (23 / 3780));
} else if (aspect === 1 && scheme === 'opt1') {
  exactly('k2 / k1', ratio(2), -88372 / 2041065);
  exactly('k4 / k1', ratio(4), -1 / 8164260);
  exactly(
    'leading error term',
    stencil.truncation(16),
    -1 / 148132333440,
  );
} else if (aspect === 1 && scheme === 'opt2') {
  exactly('k2 / k1', ratio(2), -400 / 9243);
  exactly('k4 / k1', ratio(4), 1 / 628524);
  exactly(
    'leading error term',
    stencil.truncation(20),
    1 / 75077835408576,
  );
}
