/**
 * Periodic cell of a laminate
 *
 * Two materials in layers, tied periodically, and taken through two
 * stages: a shear, and then a stretch on top of it.
 *
 * @method solid
 * @verify
 */
import {
  check,
  linearElastic,
  parameters,
  rectangle,
  report,
  solid,
  view,
} from 'lamella';

const { contrast } = parameters({
  contrast: {
    value: 10,
    min: 0.001,
    help: 'How much stiffer one layer is',
  },
});
view({ field: 'displacement', component: 'x' });

const mesh = rectangle({ cells: 16 })
  .nameCells('stiff', (_x, y) => Math.floor(4 * y) % 2 === 1)
  .namePoint('corner', [0, 0]);
const cell = solid(mesh, {
  analysis: 'planeStrain',
  material: linearElastic({ mu: 1, lambda: 1 }),
  materials: { stiff: linearElastic({ mu: contrast, lambda: contrast }) },
})
  .periodic('x0', 'x1')
  .periodic('y0', 'y1', {
    x: '0.01 * min(t, 1)',
    y: '0.01 * max(t - 1, 0)',
  })
  .fix('corner');

const shearModulus = (await cell.solve()).integrate('sigma.xy') / 0.01;
const normalModulus = (await cell.solve()).integrate('sigma.yy') / 0.01;
report({ shearModulus, normalModulus });

// Across the layers, compliances add.
const harmonicMean = 2 / (1 + 1 / contrast);
check('shear modulus', shearModulus, {
  reference: harmonicMean,
  tolerance: 1e-9,
  source: 'Reuss',
});
check('normal modulus', normalModulus, {
  reference: 3 * harmonicMean,
  tolerance: 1e-9,
  source: 'Reuss',
});
