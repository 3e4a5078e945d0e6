/**
 * Twinned laminate
 *
 * Between two habit planes, a random mixture of NiAl's phases orders into twins, in nearly the shares that crystallography predicts. Units are nm, GPa and ps.
 *
 * @method martensite-multiphase
 * @verify width=2 length=3 until=1
 * @verify-full
 * @verify-full mixing=logarithmic
 * @verify-full width=15 length=25
 */
import {
  checker,
  habitPlanes,
  multiphaseMartensite,
  parameters,
  rectangle,
  report,
  tetragonalVariants,
  type VariantPlate,
  view,
} from 'lamella';

const { width, length, size, until, mixing, scheme, seed } = parameters({
  width: {
    value: 10,
    unit: 'nm',
    min: 1,
    help: 'The paper’s go from 5 to 30',
  },
  length: {
    value: 15,
    unit: 'nm',
    min: 1,
    help: 'The paper’s go from 10 to 50',
  },
  size: { value: 0.5, unit: 'nm', min: 0.05, help: 'Of the cells' },
  until: { value: 100, unit: 'ps', min: 0 },
  mixing: { value: 'linear', choices: ['linear', 'logarithmic'] },
  scheme: { value: 'monolithic', choices: ['monolithic', 'staggered'] },
  seed: { value: 1, integer: true },
});
view({
  field: 'twins',
  range: [-1, 1],
  colours: 'diverging',
  edges: false,
  units: { stress: 'GPa' },
});

const variants = tetragonalVariants(0.922, 1.215).slice(0, 2);
const [{ fraction, section }] = habitPlanes(variants[0], variants[1]);
// The long faces are habit planes, and the ends are parallel to the twins.
const [mx, my] = section.normal;
const place = (along: number, across: number) => [
  along * my,
  across / my - along * mx,
];
const cells = [length, width].map((side) => Math.ceil(side / size));
const grid = rectangle({
  size: [length, width],
  cells,
  element: 'quad9',
});
const mesh = grid.map(place);

const affine = section.gradient.map(([x, y]) => `${x} * x + ${y} * y`);
let [lowest, rise] = [Infinity, 0];
const state = await multiphaseMartensite(mesh, {
  analysis: 'generalizedPlaneStrain',
  variants,
  orientation: section.orientation,
  elasticity: { lambda: 74.62, mu: 72 },
  interface: { width: 1, energy: 0.2, mobility: 2.6 },
  twinBoundary: { width: 0.75, energy: 0.1, mobility: 2.6 },
  initial: { eta0: 'random', eta1: 'random' },
  mixing,
  seed,
})
  .move('boundary', affine)
  .solve({
    until,
    firstStep: 0.002,
    scheme,
    saveEvery: 5,
    onStep({ energies: { total } }) {
      lowest = Math.min(lowest, total);
      rise = Math.max(rise, total / lowest - 1);
    },
  });

const platesAt = (share: number, purity?: number) => {
  const [from, to] = [0, length].map((x) => place(x, share * width));
  return state.platesAlong(from, to, purity);
};
const extent = (plates: VariantPlate[]) =>
  plates.reduce((sum, plate) => sum + plate.length, 0);
const secondShare = (plates: VariantPlate[]) =>
  extent(plates.filter((own) => own.variant === 2)) /
  (extent(plates) || 1);
const plates = platesAt(0.5);
const twinFraction = secondShare(plates);
const pureFraction = secondShare(platesAt(0.5, 0.95));
// The mean tilt of the second variant's plates, from their middles on two lines.
const [lower, upper] = [0.45, 0.55].map((share) =>
  platesAt(share).flatMap(({ variant, start, length }) =>
    variant === 2 ? [start + length / 2] : [],
  ),
);
const shifts = lower.map((middle) =>
  Math.min(width, ...upper.map((other) => Math.abs(other - middle))),
);
const shift = shifts.reduce((sum, own) => sum + own / shifts.length, 0);
const tilt = (Math.atan2(shift * my, (0.1 * width) / my) * 180) / Math.PI;
report({
  twinFraction,
  pureFraction,
  crystallographicFraction: fraction,
  plates: plates.length,
  tilt,
});

const source = 'Basak and Levitas (2019), §6.2.2';
const near = checker({ source, absolute: true });
near('rise of the energy', rise, 0, 1e-5, 'A gradient flow');
if (width >= 10 && until >= 100) {
  const theory = 'The habit-plane equation';
  near('twin fraction', twinFraction, fraction, 0.03, theory);
  near('tilt of the twins in degrees', tilt, 0, 1);
}
if (width >= 30 && until >= 100)
  near('fraction among the pure variants', pureFraction, 0.27, 0.03);
