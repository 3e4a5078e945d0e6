/**
 * Shear into martensite
 *
 * A clamped, undercooled block starts as a random mixture, and ends as one variant in simple shear, free of stress. Units are nm, GPa and ps.
 *
 * @method martensite-multiphase
 * @verify width=1.5
 * @verify-full
 * @verify-full mixing=logarithmic
 * @verify-full width=10 depth=1
 */
import {
  box,
  check,
  multiphaseMartensite,
  parameters,
  report,
  view,
  warn,
} from 'lamella';

const { shear, width, depth, mixing, scheme, stepChange, seed } =
  parameters({
    shear: { value: 0.25, help: 'Of the transformation' },
    width: { value: 3, unit: 'nm', min: 0.5, help: 'The paper’s is 10' },
    depth: { value: 0.5, unit: 'nm', min: 0.1, help: 'The paper’s is 1' },
    mixing: { value: 'linear', choices: ['linear', 'logarithmic'] },
    scheme: { value: 'monolithic', choices: ['monolithic', 'staggered'] },
    stepChange: { value: 0.09, min: 0 },
    seed: { value: 1, integer: true },
  });
view({
  field: 'eta0',
  range: [0, 1],
  time: 0.1,
  units: { stress: 'GPa' },
});

// The root of FᵀF, for F = I + shear e₂ ⊗ e₁.
const norm = Math.hypot(2, shear);
const stretch = [
  [(2 + shear ** 2) / norm, shear / norm],
  [shear / norm, 2 / norm],
];
const cells = Math.round(2 * width);
const mesh = box({
  size: [width, width, depth],
  cells: [cells, cells, 1],
  element: 'hexahedron27',
});
const state = await multiphaseMartensite(mesh, {
  variants: [stretch],
  elasticity: { lambda: 74.62, mu: 72 },
  interface: { width: 1, energy: 0.2, mobility: 2.6 },
  entropyChange: -1.47e-3,
  equilibriumTemperature: 215,
  initialTemperature: 100,
  initial: { eta0: 'random' },
  mixing,
  seed,
})
  .fix('x0')
  .solve({
    until: 1000,
    firstStep: 0.005,
    largestChange: stepChange,
    scheme,
    stopWhen: ({ lastStep }) => lastStep.change / lastStep.length < 1e-3,
  });

const [f21, eta0] = [state.mean('F.yx'), state.mean('eta0')];
report({ f21, eta0, steps: state.steps, endTime: state.time });
if (eta0 < 0.99)
  warn('Austenite remains: this start was too far from martensite.');
const exact = {
  tolerance: 1e-3,
  absolute: true,
  source: 'Basak and Levitas (2019), (6.4)',
};
const size = (tensor: string) =>
  Math.sqrt(state.mean(`A = ${tensor}\n A : A`));
check('eta0', eta0, { reference: 1, ...exact });
check('F21', f21, { reference: shear, ...exact });
check(
  'distance from simple shear',
  size(`F - [[1, 0, 0], [${shear}, 1, 0], [0, 0, 1]]`),
  { reference: 0, ...exact },
);
check('stress', size('sigma'), { reference: 0, ...exact });
if (shear === 0.25) {
  for (const [entry, reference] of Object.entries({
    xx: 1.023287,
    xy: 0.124035,
    yy: 0.992278,
  }))
    check(`Ut.${entry}`, state.mean(`Ft.${entry}`), {
      ...exact,
      reference,
      tolerance: 1e-5,
      source: 'Closed form, (6.3)',
    });
}
if (
  width === 10 &&
  depth === 1 &&
  shear === 0.25 &&
  stepChange === 0.09
) {
  const source = 'Basak and Levitas (2019), §6.1.2';
  check('nodes', mesh.nodeCount, {
    reference: 5043,
    tolerance: 0,
    source,
  });
  check('log₂ of the steps over 33', Math.log2(state.steps / 33), {
    reference: 0,
    tolerance: 1,
    source,
  });
}
