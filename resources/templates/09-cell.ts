/**
 * Periodic cell of a composite
 *
 * The mean stiffness of a matrix with round fibres.
 */
import {
  linearElastic,
  parameters,
  report,
  shape,
  solid,
  view,
} from 'lamella';

const { share, fibre, matrix } = parameters({
  share: {
    value: 0.3,
    min: 0.01,
    max: 0.7,
    help: 'Of the fibres, by volume',
  },
  fibre: { value: 72000, unit: 'MPa', min: 0, help: "Young's modulus" },
  matrix: { value: 3500, unit: 'MPa', min: 0, help: "Young's modulus" },
});
view({ component: 'xx', regions: true, units: { stress: 'MPa' } });

const radius = Math.sqrt(share / Math.PI);
const mesh = shape
  .rectangle({ size: 1 })
  .union(shape.circle({ centre: [0.5, 0.5], radius }).named('fibre'))
  .mesh({
    size: 0.05,
    periodic: [
      ['x0', 'x1'],
      ['y0', 'y1'],
    ],
  })
  .namePoint('pin', [0, 0]);

const strain = 0.001;
const state = await solid(mesh, {
  material: linearElastic({ young: matrix, poisson: 0.35 }),
  materials: { fibre: linearElastic({ young: fibre, poisson: 0.22 }) },
})
  .periodic('x0', 'x1', { x: strain })
  .periodic('y0', 'y1')
  .fix('pin')
  .solve();
report({ c11: state.integrate('sigma.xx') / strain });
