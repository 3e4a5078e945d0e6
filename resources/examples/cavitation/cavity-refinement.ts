/**
 * Small flaws need graded meshes
 *
 * Lian and Li's tables, recomputed. Their radius for a vanishing flaw, 1.3389, is an effect of the uniform mesh: graded meshes and the radial equation give 1.3127.
 *
 * @method cavitation-fem
 * @verify meshes=2 flaws=1
 * @verify-full
 */
import {
  cavityRing,
  check,
  curve,
  normEnergy,
  parameters,
  radialCavity,
  table,
  view,
} from 'lamella';

const { meshes, flaws } = parameters({
  meshes: { value: 4, integer: true, min: 0, max: 4, help: 'Of Table 1' },
  flaws: {
    value: 6,
    integer: true,
    min: 1,
    max: 6,
    help: 'Of Table 2, from the smallest',
  },
});
view({ field: 'smaller stretch', chart: 'Cavity against flaw' });

const energy = normEnergy({
  kappa: 2 / 3,
  p: 1.5,
  h: '(d - 1)^2 / 2 + 1 / d',
});
const radial = radialCavity(energy);
const solve = (
  flaw: number,
  layers: number,
  sectors: number,
  grading?: number,
) =>
  cavityRing({ energy, flaw, layers, sectors, grading }).solve({
    boundary: 2,
    shows: 'nothing',
  });
const compare = (
  name: string,
  value: number,
  reference: number,
  tolerance: number,
  source: string,
) => check(name, value, { reference, tolerance, absolute: true, source });

// Table 1: the errors of radius, deformation and energy. Then the radius and energy, computed apart.
const exact = radial.solve({ stretch: 2, flaw: 0.01 });
const rows: Record<string, number>[] = [];
for (const [k, printed] of [
  [2.9127e-2, 2.2925e-2, 0.4318, 1.39222, 17.9237],
  [8.2114e-3, 7.8806e-3, 0.2077, 1.37387, 18.1583],
  [2.6563e-3, 2.4383e-3, 0.0696, 1.36834, 18.2967],
  [5.1773e-4, 4.7775e-4, 0.0141],
]
  .slice(0, meshes)
  .entries()) {
  const [state, cells] = [
    await solve(0.01, 2 ** k, 20 * 2 ** k, 1),
    40 * 4 ** k,
  ];
  const errors = {
    radius: state.radius - exact.radius,
    L2: state.distanceFrom(exact),
    energy: exact.energy - state.energy,
  };
  rows.push({
    cells,
    ...errors,
    ...(k > 0 && { 'rate of L2': Math.log2(rows[k - 1].L2 / errors.L2) }),
  });
  Object.entries(errors).forEach(([name, error], column) =>
    compare(
      `${cells} cells: ln(${name} error / printed)`,
      Math.log(error / printed[column]),
      0,
      Math.log(1.5),
      'Table 1',
    ),
  );
  if (k === 3) continue;
  compare(
    `${cells} cells: radius`,
    state.radius,
    printed[3],
    1e-3,
    'Separate computation',
  );
  compare(
    `${cells} cells: energy`,
    state.energy,
    printed[4],
    1e-2,
    'Separate computation',
  );
}
table('Errors of uniform meshes, for a flaw of 0.01', rows);

const styles = { 'Table 2': 'dots', 'graded 16 × 32': 'dots' } as const;
const chart = curve('Cavity against flaw', {
  x: 'Flaw',
  y: 'Radius',
  log: 'x',
  styles,
});
for (const [flaw, printed, converged] of [
  [0.1, 1.467498, 1.467387],
  [1e-2, 1.367605, 1.365491],
  [1e-3, 1.342616, 1.329988],
  [1e-4, 1.339314, 1.318219],
  [1e-6, 1.338937, 1.313236],
  [1e-10, 1.338933, 1.312685],
].slice(-flaws)) {
  const [uniform, graded] = [
    await solve(flaw, 8, 40, 1),
    await solve(flaw, 16, 32),
  ];
  const { radius } = radial.solve({ stretch: 2, flaw });
  chart.add(flaw, {
    'Table 2': printed,
    'uniform 8 × 40': uniform.radius,
    'graded 16 × 32': graded.radius,
    'radial equation': radius,
  });
  compare(
    `flaw ${flaw}: radial equation`,
    radius,
    converged,
    1e-6,
    'Separate computation',
  );
  compare(
    `flaw ${flaw}: graded`,
    graded.radius,
    converged,
    1e-3,
    'Radial equation',
  );
  compare(
    `flaw ${flaw}: uniform`,
    uniform.radius,
    printed,
    0.01 * printed,
    'Table 2',
  );
  if (flaw > 1e-10) continue;
  compare(
    `flaw ${flaw}: uniform, recomputed`,
    uniform.radius,
    1.3334,
    1e-3,
    'Separate computation',
  );
  await graded.show();
}

for (const [
  flaw,
  layers,
  sectors,
  grading,
  radius,
  near,
  total,
  close,
] of [
  [0.1, 8, 40, 1, 1.467387, 2e-5, 15.2899, 1e-4],
  [0.01, 8, 32, 2, 1.365491, 5e-5, 18.3711, 2e-4],
  [1e-4, 12, 64, 3, 1.318219, 2e-4],
].slice(0, flaws)) {
  const [state, name] = [
    await solve(flaw, layers, sectors, grading),
    `flaw ${flaw}, ${layers} × ${sectors}`,
  ];
  compare(
    `${name}: radius`,
    state.radius,
    radius,
    near,
    'Radial equation',
  );
  if (total)
    compare(
      `${name}: energy`,
      state.energy,
      total,
      close,
      'Radial equation',
    );
}
