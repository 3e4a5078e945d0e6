/**
 * Exact laminates
 *
 * Layers have uniform fields, which an odd grid holds exactly: a swollen layer in a clamped cell, and a twin that takes up the whole shear.
 *
 * @method fft-microelasticity
 * @verify
 */
import { check, fftCell, parameters, report, view } from 'lamella';

const { cells, layers, stretch } = parameters({
  cells: {
    value: 27,
    integer: true,
    min: 3,
    help: 'Along z. Odd counts are exact',
  },
  layers: {
    value: 9,
    integer: true,
    min: 1,
    help: 'Voxels through the layer',
  },
  stretch: { value: 1.04, min: 0 },
});
view({ field: 'stress', component: 'xx', units: { stress: 'GPa' } });

const elasticity = { young: 65, poisson: 0.3 };
const from = Math.floor((cells - layers) / 2);
const shape = { normal: 'z', from, to: from + layers } as const;
const source = 'Closed form';

const gamma = 0.129;
const variants = [
  { direction: [0, 1, 0], normal: [0, 0, 1], shear: gamma },
];
const twins = {
  variants,
  nuclei: [shape],
  barrier: 2.11 / 2,
  gradient: 0.983,
};
const twinned = await fftCell({ cells: [1, 1, cells], elasticity, twins })
  .load({ deformation: { yz: (gamma * layers) / cells } })
  .solve({ saveEvery: 0 });
if (cells % 2 === 1)
  check('twin: rms of P', Math.sqrt(twinned.mean('P : P')), {
    reference: 0,
    tolerance: 1e-9,
    source,
  });

const inclusions = [{ shape, transformation: stretch }];
const swollen = await fftCell({ cells, elasticity, inclusions }).solve();
const { xx, zz } = swollen.nominalStress;
report({ inPlaneStress: xx, normalStress: zz });
if (cells === 27 && layers === 9 && stretch === 1.04) {
  check('mean P11', xx, {
    reference: -1.957234,
    tolerance: 1e-5,
    source: 'Jump condition',
  });
  check('mean P33', zz, {
    reference: -2.045704,
    tolerance: 1e-5,
    source: 'Jump condition',
  });
}
