/**
 * Misfitting sphere
 *
 * A sphere swells in a periodic cell of voxels. Its stress lies beside the exact radial solution at finite strain, and Eshelby's at small strain.
 *
 * @method fft-microelasticity
 * @verify cells=32 radius=6.25
 * @verify-full cells=128
 */
import {
  check,
  checker,
  curve,
  fftCell,
  misfitSphere,
  parameters,
  report,
  view,
} from 'lamella';

const { cells, radius, shearModulus, poisson, stretch, control, law } =
  parameters({
    cells: {
      value: 64,
      integer: true,
      min: 2,
      help: 'Voxels along an edge. The paper has up to 256',
    },
    radius: {
      value: 12.5,
      min: 0,
      help: 'In voxels, around the middle one',
    },
    shearModulus: { value: 25, unit: 'GPa', min: 0 },
    poisson: { value: 0.3, min: -1, max: 0.5 },
    stretch: {
      value: 1.04,
      min: 0,
      help: 'The sphere has Fi = stretch · I',
    },
    control: {
      value: 'free',
      choices: ['free', 'clamped'],
      help: 'Mean P = 0, or mean F = I',
    },
    law: {
      value: 'stVenantKirchhoff',
      choices: ['stVenantKirchhoff', 'hencky'],
    },
  });
view({
  field: 'stress',
  component: 'xx',
  units: { stress: 'GPa' },
  colours: 'diverging',
  edges: false,
  cut: { kind: 'clip', axis: 1, share: 0.5, flips: true },
  from: [0.45, -1.5, 0.4],
  chart: 'Stress along x',
});

const elasticity = { young: 2 * shearModulus * (1 + poisson), poisson };
const middle = Math.floor(cells / 2) + 0.5;
const sphere = {
  shape: { centre: [middle, middle, middle], radius },
  transformation: stretch,
};
const cell = fftCell({ cells, elasticity, law, inclusions: [sphere] });
const state = await cell.load({ others: control }).solve();

const fraction = state.mean('phase');
const meanStrain = state.deformation.xx - 1;
const innerStress = state.mean('sigma.xx', 'phase == 1');
const meanStress = state.nominalStress.xx;
report({ meanStrain, meanStress, innerStress, fraction });
check('Hill-Mandel gap / μ', state.hillMandelGap / shearModulus, {
  reference: 0,
  tolerance: 4e-11,
});

// The radial solution is for a round cell, and needs a sphere that is small in it and still round.
if (fraction < 0.1 && radius >= 5 && stretch >= 0.9 && stretch <= 1.1) {
  const exact = misfitSphere({
    elasticity,
    law,
    stretch,
    fraction,
    outside: control,
  });
  const eshelby =
    ((-4 / 3) * shearModulus * (stretch - 1) * (1 + poisson)) /
    (1 - poisson);
  const chart = curve('Stress along x', {
    x: 'Distance in radii',
    y: 'Cauchy stress (GPa)',
    styles: {
      'radial, FFT': 'dots',
      'hoop, FFT': 'dots',
      'radial, Eshelby': 'dashed',
      'hoop, Eshelby': 'dashed',
    },
  });
  const [radial, hoop] = ['xx', 'yy'].map(
    (name) => state.profile(`sigma.${name}`, 'x').values,
  );
  for (let k = Math.floor(middle); k < cells; k++) {
    const r = (k + 0.5 - middle) / radius;
    const own = exact.stress(r);
    chart.add(r, {
      'radial, FFT': radial[k],
      'hoop, FFT': hoop[k],
      'radial, exact': own.radial,
      'hoop, exact': own.hoop,
      'radial, Eshelby': r <= 1 ? eshelby : eshelby / r ** 3,
      'hoop, Eshelby': r <= 1 ? eshelby : -eshelby / (2 * r ** 3),
    });
  }
  const near = checker({ source: 'Radial equation' });
  if (poisson >= 0 && poisson <= 0.4) {
    const strain = control === 'free' ? exact.meanStrain : 0;
    near(
      'stress in the sphere',
      innerStress,
      exact.stress(0).radial,
      0.03,
    );
    near('mean strain', meanStrain, strain, 0.01);
  }
}
