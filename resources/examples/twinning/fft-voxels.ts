/**
 * Particles from a voxel file
 *
 * Silicon carbide particles in aluminium, read from a VTI image, cool by 200 K. Levin's relation ties the shrinkage to the bulk modulus, for any shapes. The image that comes with it is synthetic.
 *
 * @method fft-microelasticity
 * @verify
 */
import {
  check,
  fftCell,
  loadVoxels,
  parameters,
  report,
  view,
} from 'lamella';

const { image, array, label, cooling } = parameters({
  image: { value: 'particles.vti', file: true, help: 'A VTK image' },
  array: { value: '', help: 'Its array of labels, if it has several' },
  label: { value: 1, help: 'That of the particles' },
  cooling: { value: 200, unit: 'K', min: 1, max: 600 },
});
view({
  field: 'stress',
  component: 'mean',
  units: { stress: 'GPa' },
  edges: false,
  colours: 'diverging',
});

const scan = await loadVoxels(image);
const shape = { voxels: scan.field(array || undefined), value: label };
const metal = { young: 70, poisson: 0.33 };
const carbide = { young: 410, poisson: 0.17 };
const [metalStrain, carbideStrain] = [-23e-6 * cooling, -4e-6 * cooling];
const composite = (share: number) =>
  fftCell({
    ...scan.grid,
    elasticity: metal,
    transformation: 1 + share * metalStrain,
    inclusions: [
      {
        shape,
        elasticity: carbide,
        transformation: 1 + share * carbideStrain,
      },
    ],
  });
const tolerances = { tolerance: 1e-4, meanTolerance: 1e-9 };

const cooled = await composite(1)
  .load({ others: 'free' })
  .solve(tolerances);

const tension = 0.01;
const pulled = await composite(0)
  .load({
    stress: { xx: tension, yy: tension, zz: tension },
    others: 'free',
  })
  .solve({ ...tolerances, saveEvery: 0 });
const [swelling, shrinkage] = [pulled, cooled].map(
  ({ deformation: F }) => (F.xx + F.yy + F.zz) / 3 - 1,
);
const fraction = cooled.mean('phase');
report({
  fraction,
  bulkModulus: tension / (3 * swelling),
  expansion: -shrinkage / cooling,
});

const [soft, stiff] = [metal, carbide].map(
  ({ young, poisson }) => (1 - 2 * poisson) / young,
);
const weight = (swelling / tension - soft) / (stiff - soft);
check('mean strain', shrinkage, {
  reference: metalStrain + weight * (carbideStrain - metalStrain),
  tolerance: 0.005,
  source: "Levin's relation",
});
