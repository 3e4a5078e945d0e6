/**
 * Martensite plates
 *
 * A single crystal under slow tension splits into austenite and plates at 45°, while the force oscillates about a plateau.
 *
 * @method martensite-softening
 * @verify cells=4 strain=0.005 steps=4
 * @verify-full
 * @verify-full nuclei=6
 * @verify-full orientation=30 length=5 strain=0.005 steps=10
 * @verify-full orientation=60 length=5 strain=0.005 steps=10
 * @verify-full model=C steps=10
 * @verify-full cells=12 strain=0.001 rate=5e-9 steps=300
 */
import {
  check,
  checker,
  parameters,
  rectangle,
  report,
  softeningMartensite,
  view,
} from 'lamella';

const given = parameters({
  cells: {
    value: 8,
    integer: true,
    min: 2,
    help: 'Squares across. The paper’s meshes are like 12 and 24',
  },
  length: { value: 3, integer: true, min: 2, help: 'The width is 1' },
  strain: {
    value: 0.02,
    min: 0,
    help: 'The paper stops at 0.001, in 300 steps',
  },
  rate: {
    value: 5e-6,
    unit: '1/s',
    min: 1e-12,
    help: 'Of the strain. The paper’s is 5e-9',
  },
  steps: { value: 30, integer: true, min: 1 },
  model: { value: 'B', choices: ['A', 'B', 'C'] },
  orientation: { value: 0, unit: '°', help: 'The turn of the lattice' },
  nuclei: {
    value: 1,
    integer: true,
    min: 0,
    help: 'One is central, several are random',
  },
  seed: { value: 1, integer: true },
});
view({
  field: 'martensite',
  range: [0, 1],
  edges: false,
  units: { stress: 'MPa' },
  chart: 'Force on x1',
});

const { cells, length, strain, rate, steps } = given;
const { model, orientation, nuclei, seed } = given;
const mesh = rectangle({
  size: [length, 1],
  cells: [length * cells, cells],
  element: 'triangle6',
  diagonals: 'crossed',
});
const column = Math.floor((length * cells) / 2);
const row = Math.floor(cells / 2);
const central = {
  centre: [(column + 1 / 2) / cells, (row + 1 / 6) / cells],
  radius: 0.1 / cells,
};
const state = await softeningMartensite(mesh, {
  elasticity: { young: 2e5, poisson: 0.3 },
  variants: [0.1, -0.1].map((bain) => [bain, -bain]),
  interaction: 0.1,
  threshold: 0.2,
  mobility: 10,
  model,
  orientation,
  seed,
  nuclei: nuclei === 1 ? [central] : [],
  randomNuclei: nuclei > 1 ? { count: nuclei } : undefined,
})
  .fix('x0')
  .move('x1', { x: length * strain, y: 0 })
  .solve({ until: strain / rate, steps });

// A plate crosses four lines along the body, each time shifted by the same length.
const places = [...Array(200 * length + 1).keys()];
const lineAt = (y: number) => places.map((i) => [i / 200, y]);
const lines = [1, 3, 5, 7].map((k) => state.valuesAt('c', lineAt(k / 8)));
const least = (i: number, shift: number) =>
  Math.min(...lines.map((line, k) => line[i + k * shift] ?? 0));
const match = (shift: number) =>
  places.reduce((total, i) => total + least(i, shift), 0);
const matches = Array.from({ length: 501 }, (_, k) => match(k - 250));
const shift = matches.indexOf(Math.max(...matches)) - 250;
const plateAngle = (Math.atan2(50, Math.abs(shift)) * 180) / Math.PI;
const [, c1, c2] = state.fractions;
report({ plateAngle, c1, c2, stress: state.mean('sigma.xx') });

// All but the elastic strain comes from the variants. The nuclei were there before.
const grown = c1 - c2 - nuclei / (4 * length * cells ** 2);
const source = 'Idesman et al. (2005), §4';
const near = checker({ source, absolute: true, tolerance: 3 });
if (orientation === 0 && strain >= 0.001) {
  const exact = {
    reference: (strain - 1e-5) / 0.1,
    source: 'Closed form',
  };
  check('growth of c1 − c2', grown, { ...exact, tolerance: 0.02 });
  near('plate angle', plateAngle, 45);
} else if (orientation === 30 || orientation === 60) {
  near('the leading variant', grown > 0 ? 1 : 2, orientation / 30, 0);
  // Only a long body has room for a whole plate of the flatter family.
  if (length >= 5)
    near('plate angle', plateAngle, 15, 3, 'The planes without stretch');
}
