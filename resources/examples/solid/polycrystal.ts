/**
 * Polycrystal
 *
 * Periodic Voronoi grains of copper, each turned another way, under a
 * mean shear.
 *
 * @method solid
 * @verify
 */
import {
  check,
  cubicStiffness,
  linearElastic,
  parameters,
  polycrystal,
  report,
  solid,
  view,
} from 'lamella';

const { grains, seed } = parameters({
  grains: { value: 40, min: 2, max: 500, integer: true },
  seed: { value: 1, integer: true },
});
const [c11, c12, c44, shear] = [168e3, 121e3, 75e3, 1e-3];
view({ component: 'xy', edges: false, units: { stress: 'MPa' } });

const mesh = polycrystal({ grains, seed, relax: 2 })
  .mesh({ size: 0.025 })
  .namePoint('pin', [0, 0]);
const stiffness = cubicStiffness({ c11, c12, c44 });
const materials = Array.from({ length: grains }, (_, k) => {
  const angle = (k / grains) * (Math.PI / 2);
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  const axes = [
    [c, s, 0],
    [-s, c, 0],
  ];
  return [`grain ${k + 1}`, linearElastic({ stiffness, axes })] as const;
});
const state = await solid(mesh, {
  analysis: 'planeStrain',
  materials: Object.fromEntries(materials),
})
  .periodic('x0', 'x1')
  .periodic('y0', 'y1', { x: shear })
  .fix('pin')
  .solve();

const meanStress = state.integrate('sigma.xy');
report({ shearModulus: meanStress / shear });
check('mean energy', state.integrate('W'), {
  reference: (meanStress * shear) / 2,
  tolerance: 1e-8,
  source: 'the Hill–Mandel condition',
});
