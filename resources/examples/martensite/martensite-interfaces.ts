/**
 * Diffuse interfaces
 *
 * The width, energy, tension and speed of flat interfaces in a body that does not deform, beside their closed forms. Units are nm, GPa and ps.
 *
 * @method martensite-multiphase
 * @verify
 */
import {
  check,
  checker,
  curve,
  multiphaseMartensite,
  type MultiphaseOptions,
  parameters,
  rectangle,
  report,
  view,
} from 'lamella';

const { cells, temperature } = parameters({
  cells: { value: 96, integer: true, min: 16 },
  temperature: {
    value: 100,
    unit: 'K',
    min: 0,
    max: 400,
    help: 'For the moving interface',
  },
});
view({ field: 'eta0', range: [0, 1], edges: false });

const mesh = rectangle({
  size: [6, 1],
  origin: [-3, 0],
  cells: [cells, 1],
  element: 'quad9',
});
const strip = (options: Partial<MultiphaseOptions>) =>
  multiphaseMartensite(mesh, {
    mechanics: false,
    variants: [[1, 1]],
    interface: { barrier: 3.6, gradient: 0.2, mobility: 2.6 },
    twinBoundary: { barrier: 2.4, gradient: 0.075, mobility: 2.6 },
    entropyChange: -1.47e-3,
    equilibriumTemperature: 215,
    ...options,
  });
const agrees = checker({
  tolerance: 0.01,
  source: 'Closed form, (5.2) and (2.19)',
});

const moving = strip({
  initial: { eta0: '1 / (1 + exp(6 * x))' },
  initialTemperature: temperature,
});
const start = (await moving.solve({ until: 0.5, steps: 10 })).integrate(
  'eta0',
);
const speed =
  (await moving.solve({ until: 1.5, steps: 25 })).integrate('eta0') -
  start;
report({ speed });
agrees('speed', speed, 2.6 * 1.47e-3 * (215 - temperature));

// Both start too wide.
const ramp = '1 / (1 + exp(3 * x))';
const chart = curve('Tension', {
  x: 'x (nm)',
  y: 'Structural stress (GPa)',
});
const places = Array.from({ length: 81 }, (_, k) => [k / 40 - 1, 0.5]);
for (const [name, eta, width, energy, options] of [
  ['interface', 'eta0', 1, 0.2, { initial: { eta0: ramp } }],
  [
    'twin boundary',
    'eta1',
    0.75,
    0.1,
    {
      variants: [
        [1, 1],
        [1, 1],
      ],
      initial: { eta0: 1, eta1: ramp },
    },
  ],
] as const) {
  const state = await strip(options).solve({ until: 20, saveEvery: 0 });
  const tensions = state.valuesAt('sigmaStructural.yy', places);
  tensions.forEach((value, k) =>
    chart.add(places[k][0], { [name]: value }),
  );
  agrees(
    `${name}: width`,
    6 * state.integrate(`${eta} * (1 - ${eta})`),
    width,
  );
  agrees(`${name}: energy`, state.energies.total, energy);
  agrees(
    `${name}: peak tension`,
    Math.max(...tensions),
    (2.25 * energy) / width,
    0.02,
  );
  agrees(
    `${name}: whole tension`,
    state.integrate('sigmaStructural.yy'),
    energy,
    0.02,
  );
}

const uniform = await strip({
  initial: { eta0: 0.6 },
  initialTemperature: 100,
}).solve({ until: 0.1, steps: 100, saveEvery: 0 });
check('uniform eta0 after 0.1 ps', uniform.mean('eta0'), {
  reference: 0.801803,
  tolerance: 1e-4,
  absolute: true,
  source: 'The ordinary differential equation',
});
