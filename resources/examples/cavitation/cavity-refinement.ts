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
  checker,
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

const h = '(d - 1)^2 / 2 + 1 / d';
const energy = normEnergy({ kappa: 2 / 3, p: 1.5, h });
const radial = radialCavity(energy);
const stretched = { boundary: 2, shows: 'nothing' } as const;
const solve = (flaw: number, [layers, sectors, grading]: number[]) =>
  cavityRing({ energy, flaw, layers, sectors, grading }).solve(stretched);
const printed = checker({ absolute: true, source: 'Table 1' });
const apart = checker({ absolute: true, source: 'Separate computation' });
const exactly = checker({ absolute: true, source: 'Radial equation' });

// The flaw, the printed radius, and the converged one.
const table2 = [
  [0.1, 1.467498, 1.467387],
  [1e-2, 1.367605, 1.365491],
  [1e-3, 1.342616, 1.329988],
  [1e-4, 1.339314, 1.318219],
  [1e-6, 1.338937, 1.313236],
  [1e-10, 1.338933, 1.312685],
];
const styles = { 'Table 2': 'dots', 'graded 16 × 32': 'dots' } as const;
const axes = { x: 'Flaw', y: 'Radius', log: 'x', styles } as const;
const chart = curve('Cavity against flaw', axes);
for (const [flaw, paper, converged] of table2.slice(-flaws).reverse()) {
  const uniform = (await solve(flaw, [8, 40, 1])).radius;
  const graded = await solve(flaw, [16, 32]);
  const { radius } = radial.solve({ stretch: 2, flaw });
  chart.add(flaw, {
    'Table 2': paper,
    'uniform 8 × 40': uniform,
    'graded 16 × 32': graded.radius,
    'radial equation': radius,
  });
  const name = `flaw ${flaw}`;
  apart(`${name}: radial equation`, radius, converged, 1e-6);
  exactly(`${name}: graded`, graded.radius, converged, 1e-3);
  printed(`${name}: uniform`, uniform, paper, 0.01 * paper, 'Table 2');
  if (flaw > 1e-10) continue;
  apart(`${name}: uniform, recomputed`, uniform, 1.3334, 1e-3);
  await graded.show();
}

// The errors of radius, deformation and energy; then radius and energy.
const table1 = [
  [2.9127e-2, 2.2925e-2, 0.4318, 1.39222, 17.9237],
  [8.2114e-3, 7.8806e-3, 0.2077, 1.37387, 18.1583],
  [2.6563e-3, 2.4383e-3, 0.0696, 1.36834, 18.2967],
  [5.1773e-4, 4.7775e-4, 0.0141],
];
const exact = radial.solve({ stretch: 2, flaw: 0.01 });
const rows: Record<string, number>[] = [];
for (const [k, known] of table1.slice(0, meshes).entries()) {
  const state = await solve(0.01, [2 ** k, 20 * 2 ** k, 1]);
  const [cells, L2] = [40 * 4 ** k, state.distanceFrom(exact)];
  const radius = state.radius - exact.radius;
  const errors = { radius, L2, energy: exact.energy - state.energy };
  const rate = k > 0 && { 'rate of L2': Math.log2(rows[k - 1].L2 / L2) };
  rows.push({ cells, ...errors, ...rate });
  Object.entries(errors).forEach(([kind, error], column) => {
    const name = `${cells} cells: ln(${kind} error / printed)`;
    printed(name, Math.log(error / known[column]), 0, Math.log(1.5));
  });
  if (k === 3) continue;
  apart(`${cells} cells: radius`, state.radius, known[3], 1e-3);
  apart(`${cells} cells: energy`, state.energy, known[4], 1e-2);
}
table('Errors of uniform meshes, for a flaw of 0.01', rows);

// The flaw and its mesh; then radius and energy, each with a tolerance.
const cases = [
  [0.1, 8, 40, 1, 1.467387, 2e-5, 15.2899, 1e-4],
  [0.01, 8, 32, 2, 1.365491, 5e-5, 18.3711, 2e-4],
  [1e-4, 12, 64, 3, 1.318219, 2e-4],
];
for (const [flaw, ...own] of cases.slice(0, flaws)) {
  const [layers, sectors, , radius, near, total, close] = own;
  const state = await solve(flaw, own);
  const name = `flaw ${flaw}, ${layers} × ${sectors}`;
  exactly(`${name}: radius`, state.radius, radius, near);
  if (total) exactly(`${name}: energy`, state.energy, total, close);
}
