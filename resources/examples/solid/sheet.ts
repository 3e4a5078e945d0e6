/**
 * Stretched and sheared sheet
 *
 * A square in plane strain, with an energy typed as a formula. Stress and
 * tangent follow from it.
 *
 * @method solid
 * @verify cells=32
 * @verify cells=128
 * @verify-full cells=256
 */
import {
  check,
  hyperelastic,
  parameters,
  rectangle,
  report,
  solid,
  view,
} from 'lamella';

const { cells, poisson } = parameters({
  cells: {
    value: 32,
    integer: true,
    min: 1,
    help: 'Quads along each edge',
  },
  poisson: {
    value: 0.3,
    min: -0.999,
    max: 0.49999,
    help: "Poisson's ratio",
  },
});
view({ component: 'xy' });

const mu = 10 / (2 * (1 + poisson));
const lambda = (2 * mu * poisson) / (1 - 2 * poisson);
const material = hyperelastic(
  'mu/2 * (F:F - 3) - mu*log(J) + lambda/2 * log(J)^2',
  { mu, lambda },
);

const sheet = solid(rectangle({ cells }), {
  material,
  analysis: 'planeStrain',
})
  .fix('x0')
  .move('x1', { x: '0.5 * t', y: '0.25 * t' });
const { energy } = await sheet.solve({ steps: 6 });
report({ energy });

const references: Record<number, number> = {
  32: 1.26808838681,
  128: 1.26767622191,
  256: 1.26764485047,
};
const reference = references[cells];
if (reference && poisson === 0.3) {
  check('energy', energy, {
    reference,
    tolerance: 1e-7,
    source: 'FEniCSx 0.5.2',
  });
}
