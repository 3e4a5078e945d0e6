/**
 * Martensite under a punch
 *
 * A flat punch presses into a cold sheet of NiAl, and two variants grow from a nucleus beneath it. Units are nm, GPa and ps.
 *
 * @method martensite-multiphase
 * @verify width=2.5 until=0.1
 * @verify-full
 * @verify-full mixing=logarithmic
 */
import {
  check,
  multiphaseMartensite,
  parameters,
  rectangle,
  report,
  view,
} from 'lamella';

const { width, until, stepChange, mixing, scheme } = parameters({
  width: { value: 10, unit: 'nm', min: 2.5, help: 'The paper’s is 40' },
  until: { value: 30, unit: 'ps', min: 0 },
  stepChange: { value: 0.2, min: 0 },
  mixing: { value: 'linear', choices: ['linear', 'logarithmic'] },
  scheme: { value: 'monolithic', choices: ['monolithic', 'staggered'] },
});
view({
  field: 'twins',
  range: [-1, 1],
  colours: 'diverging',
  edges: false,
  units: { stress: 'GPa' },
});

const cells = 5 * Math.ceil(width / 2.5);
const mesh = rectangle({
  size: width,
  origin: [-width / 2, -width],
  cells,
  element: 'quad9',
}).nameBoundary(
  'punch',
  (x, y) => y > -1e-9 && Math.abs(x) < 0.1001 * width,
);
const state = await multiphaseMartensite(mesh, {
  analysis: 'planeStress',
  variants: [
    [0.922, 1.215, 0.922],
    [1.215, 0.922, 0.922],
  ],
  elasticity: { lambda: 74.62, mu: 72 },
  interface: { width: 1, energy: 0.2, mobility: 2.6 },
  twinBoundary: { width: 0.75, energy: 0.1, mobility: 2.6 },
  entropyChange: -1.47e-3,
  equilibriumTemperature: 215,
  initialTemperature: 0,
  initial: { eta1: 0.1 },
  nuclei: [{ centre: [0, 0], radius: width / 10 }],
  mixing,
})
  .fix('y0')
  .move('punch', { y: -0.0375 * width })
  .solve({
    until,
    firstStep: 0.01,
    largestChange: stepChange,
    scheme,
    saveEvery: 5,
  });

const share = (variant: number, side: string) =>
  2 * state.mean(`eta0 * eta${variant} * (y ${side} ${-width / 2})`);
const [secondAbove, firstBelow] = [share(2, '>'), share(1, '<')];
const force = -state.reaction('punch').y;
report({ force, secondAbove, firstBelow });
check('stress across the sheet', Math.sqrt(state.mean('sigma.zz^2')), {
  reference: 0,
  tolerance: 1e-6,
  source: 'Plane stress',
});
check('force on the base', state.reaction('y0').y, {
  reference: force,
  tolerance: 1e-3,
  source: 'Equilibrium',
});
if (width >= 10 && until >= 30) {
  const source =
    'Basak and Levitas (2019), §6.3: one variant above, twins below';
  check('variant 2 in the upper half', secondAbove, {
    reference: 1,
    tolerance: 0.05,
    source,
  });
  check('variant 1 has ¼ to ¾ of the lower half', firstBelow, {
    reference: 0.5,
    tolerance: 0.5,
    source,
  });
}
