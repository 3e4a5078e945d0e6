/**
 * Lattice and crack profile
 *
 * Closed forms behind the crystal model: Schmid factors, stiffness by direction, and the profile of a crack.
 *
 * @method crystal-fracture
 * @verify
 */
import {
  box,
  check,
  checker,
  crystalFracture,
  curve,
  type Orientation,
  parameters,
  rectangle,
  report,
  schmidFactors,
  view,
} from 'lamella';

const { length } = parameters({
  length: { value: 0.2, unit: 'mm', min: 1e-6 },
});
view({ field: 'integrity', range: [0, 1], edges: true });
const exact = checker({ absolute: true, source: 'closed form' });

const factors = (orientation: Orientation): number[] =>
  schmidFactors('fcc', [0, 1, 0], orientation);
const chart = curve('Schmid factor', {
  x: 'Lattice angle (°)',
  y: 'Largest factor',
});
for (let angle = 0; angle <= 90; angle++)
  chart.add(angle, Math.max(...factors(angle).map(Math.abs)));
const sizes = factors(0)
  .map(Math.abs)
  .sort((a, b) => a - b);
exact('largest of four idle factors', sizes[3], 0, 1e-6);
for (const k of [4, 11])
  exact(`factor ${k + 1} by size`, sizes[k], 0.408248, 1e-6);
const known = {
  1: 0.38363,
  2: 0.08212,
  3: -0.46575,
  5: -0.0575,
  6: -0.32612,
};
for (const [k, factor] of Object.entries(known))
  exact(`factor ${k} at 10°`, factors(10)[+k - 1], factor, 1e-5);
const turned = Math.abs(factors({ zyz: [20, 30, 40] })[10]);
exact('factor 11 at (20°, 30°, 40°)', turned, 0.4865, 1e-5);

const law = {
  yieldStress: 345,
  exponent: 10,
  flowRate: 250,
  toughness: 9.31,
  length,
  criticalSlip: 0.1,
};
const isotropic = { mu: 27260, lambda: 71660 - (2 * 27260) / 3 };

// s is held at 0 on one line of an unloaded strip, whose cells are l/2 long.
const strip = rectangle({
  size: [32 * length, 8 * length],
  cells: [64, 16],
}).nameNodes('crack', (x) => Math.abs(x - 16 * length) < length / 9);
const cracked = await crystalFracture(strip, {
  ...law,
  elasticity: isotropic,
  analysis: 'planeStrain',
  cracks: ['crack'],
  initial: { accumulatedSlip: 0.1 },
})
  .fix('x0')
  .fix('x1')
  .solve();
const energy = cracked.energies.crack / (8 * length);
report({ energy });
check('energy of a unit of crack', energy, {
  reference: 9.31,
  tolerance: 0.01,
  source: 'Gc',
});
check('s at 2l', cracked.integrity([18 * length, 0]), {
  reference: 1 - Math.exp(-1),
  tolerance: 0.01,
  source: '1 − exp(−|x|/2l)',
});

// A stress too small for any slip leaves the crystal elastic and intact.
const cube = box({ cells: 1 })
  .namePoint('origin', [0, 0, 0])
  .namePoint('side', [0, 1, 0]);
const copper = { c11: 168.4e3, c12: 121.4e3, c44: 75.4e3 };
const degrees = (Math.acos(Math.sqrt(1 / 3)) * 180) / Math.PI;
for (const [name, elasticity, orientation, young, within] of [
  ['isotropic', isotropic, 0, 72577.05, 0.07],
  ['[100]', copper, 0, 66690, 10],
  ['[111]', copper, { axis: [0, 1, -1], degrees }, 191150, 10],
] as const) {
  const crystal = crystalFracture(cube, {
    ...law,
    elasticity,
    orientation,
  });
  crystal.fix('x0', 'x').fix('origin').fix('side', 'z');
  const state = await crystal
    .traction('x1', { x: 1 })
    .solve({ saveEvery: 0 });
  const damage = state.integrate('abs(1 - s) + abs(1 - g)');
  exact(`s and g without slip, ${name}`, damage, 0, 1e-12);
  const modulus = 1 / state.integrate('eps.xx');
  exact(`Young's modulus, ${name}`, modulus, young, within);
}
