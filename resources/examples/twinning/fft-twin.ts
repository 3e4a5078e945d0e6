/**
 * Growing twin in magnesium
 *
 * A nucleus grows into a lens under shear, fastest across the shear direction. Play the frames to watch its surface move. Lengths are in 0.25 nm, and stresses in GPa.
 *
 * @method fft-microelasticity
 * @verify cells=32 duration=0.1 timeStep=0.05 boundary=table
 * @verify-full cells=32 duration=10 timeStep=0.05 boundary=table
 */
import { checker, fftCell, parameters, report, view } from 'lamella';

const {
  cells,
  control,
  shear,
  stress,
  duration,
  timeStep,
  boundary,
  tolerance,
} = parameters({
  cells: { value: 40, integer: true, min: 16, help: 'The paper has 128' },
  control: { value: 'strain', choices: ['strain', 'stress'] },
  shear: { value: 0.11, help: 'Mean F23, under strain control' },
  stress: {
    value: 2.15,
    unit: 'GPa',
    help: "Mean σ23. At the paper's 1.75 this nucleus shrinks",
  },
  duration: { value: 26, min: 0 },
  timeStep: { value: 0.1, min: 0 },
  tolerance: {
    value: 1e-3,
    min: 0,
    help: 'On equilibrium. The paper has 1e-5',
  },
  boundary: {
    value: 'wide',
    choices: ['wide', 'table'],
    help: "4 voxels wide, or 2 as from the paper's table",
  },
});
view({
  field: 'twin',
  isosurface: 0.5,
  from: [1, -1.4, 0.8],
  units: { stress: 'GPa' },
});

// x is lateral, y the shear direction and z the twin's normal.
const gamma = 0.129;
const anisotropy = { lateral: 1.5, shear: 1.5, normal: -0.95 };
const centre = [0, 0, 0].fill(Math.floor(cells / 2) + 0.5);
const cell = fftCell({
  cells,
  elasticity: { c11: 59.7, c12: 26.2, c13: 21.7, c33: 61.7, c44: 16.4 },
  orientation: { axis: [1, 0, 0], degrees: -43.15 },
  twins: {
    variants: [{ direction: [0, 1, 0], normal: [0, 0, 1], shear: gamma }],
    ...(boundary === 'table'
      ? { barrier: 2, gradient: 0.5 }
      : { barrier: 1.055, gradient: 0.983 }),
    anisotropy,
    nuclei: [{ centre, radius: [7.5, 7.5, 3.75] }],
  },
}).load(
  control === 'strain'
    ? { deformation: { yz: shear } }
    : { stress: { yz: stress }, others: 'free' },
);

const tolerances = { tolerance, meanTolerance: 1e-5 };
const start = await cell.solve(tolerances);
const end = await cell.solve({
  ...tolerances,
  until: duration,
  steps: Math.ceil(duration / timeStep),
});

const [x, y, z] = (['x', 'y', 'z'] as const).map((axis) =>
  end.profile('twin', axis).values.reduce((a, b) => a + b),
);
const { volume } = end.twin();
report({
  volume,
  width: x,
  length: y,
  thickness: z,
  meanStress: end.nominalStress.yz,
});

const compare = checker({ source: 'Separate computation' });
if (
  cells === 32 &&
  control === 'strain' &&
  shear === 0.11 &&
  boundary === 'table'
) {
  compare('volume at the start', start.twin().volume, 911, 1e-12);
  compare('mean P23 at the start', start.nominalStress.yz, 2.121, 0.01);
  if (duration === 10) {
    compare('volume', volume, 1310, 0.06);
    compare('width', x, 17.5, 0.06);
    compare('length', y, 15.5, 0.06);
    compare('thickness', z, 7.1, 0.06);
    compare('mean P23', end.nominalStress.yz, 2.09, 0.01);
  }
}
