/**
 * Stress in a twin boundary
 *
 * Two unstressed variants meet, and their mixture in the boundary does not fit. Mixing the logarithms keeps its volume, and doubles its stress. Units are nm, GPa and ps.
 *
 * @method martensite-multiphase
 * @verify
 */
import {
  check,
  curve,
  habitPlanes,
  multiphaseMartensite,
  parameters,
  rectangle,
  tetragonalVariants,
  view,
} from 'lamella';

const { cells } = parameters({
  cells: { value: 48, integer: true, min: 8 },
});
view({
  field: 'elastic stress',
  edges: false,
  warp: 1,
  units: { 'elastic stress': 'GPa' },
  chart: 'Across the boundary',
});

const variants = tetragonalVariants(0.922, 1.215).slice(0, 2);
const [{ section }] = habitPlanes(variants[0], variants[1]);
// The stress peaks sharply, so the cells are finest in the middle.
const mesh = rectangle({
  size: [2, 1],
  origin: [-1, 0],
  cells: [cells, 1],
  element: 'quad9',
})
  .map((x, y) => [0.2 * x + 0.8 * x ** 3, y])
  .namePoint('pin', [0, 0]);
const chart = curve('Across the boundary', {
  x: 'x (nm)',
  y: 'Size of the elastic stress (GPa)',
});
const places = Array.from({ length: 81 }, (_, k) => [k / 40 - 1, 0.5]);
const source = 'The compatible state at eta1 = 0.5';

for (const [mixing, volume, principal] of [
  ['linear', 1.05264, [0.459, 1.838]],
  ['logarithmic', 1.032852, [0.93, 3.796]],
] as const) {
  const state = await multiphaseMartensite(mesh, {
    analysis: 'generalizedPlaneStrain',
    variants,
    orientation: section.orientation,
    elasticity: { lambda: 74.62, mu: 72 },
    interface: { width: 1, energy: 0.2, mobility: 2.6 },
    twinBoundary: { width: 0.75, energy: 0.1, mobility: 2.6 },
    interfaceStress: false,
    initial: { eta0: 1, eta1: '1 / (1 + exp(8 * x))' },
    mixing,
  })
    .fix('pin')
    .periodic(
      'y0',
      'y1',
      section.gradient.map((row) => row[1]),
    )
    .prescribe('body', { eta0: 1 })
    .solve({ until: 5 });

  state
    .valuesAt('sqrt(sigma : sigma)', places)
    .forEach((value, k) => chart.add(places[k][0], { [mixing]: value }));
  // The boundary carries no traction, so two invariants give the other principal stresses.
  const [trace, square, Jt] = ['tr(sigma)', 'sigma : sigma', 'Jt'].map(
    (formula) => state.valuesAt(formula, [[0, 0.5]])[0],
  );
  const spread = Math.sqrt(2 * square - trace ** 2);
  [Math.abs(trace) - spread, Math.abs(trace) + spread].forEach(
    (twice, k) =>
      check(`${mixing}: principal stress ${k + 2}`, twice / 2, {
        reference: principal[k],
        tolerance: 0.03,
        source,
      }),
  );
  check(`${mixing}: det Ft`, Jt, {
    reference: volume,
    tolerance: 1e-6,
    source,
  });
}
