/**
 * Microstructure of damage
 *
 * A damaging material under equal stretches splits into layers within layers. Its relaxed energy, stress and periodic cell.
 *
 * @method envelope-hroc
 * @verify cells=32
 */
import {
  check,
  curve,
  damageEnergy,
  type Laminate,
  laminateEnvelope,
  parameters,
  report,
  show,
  view,
} from 'lamella';

const { stretch, samples, cells } = parameters({
  stretch: {
    value: 1.24,
    min: 0.1,
    max: 4,
    help: 'Of the pictured cell',
  },
  samples: { value: 4000, integer: true, min: 10, help: 'Along a line' },
  cells: {
    value: 256,
    integer: true,
    min: 2,
    help: 'Pixels along the cell',
  },
});
view({ field: 'stretch', warp: 1, edges: false, chart: 'Stress' });

const diag = (...d: number[]) =>
  d.map((x, i) => d.map((_, j) => (i === j ? x : 0)));
const energy = damageEnergy({
  elastic: 'mu/2 * (F:F - 3) - mu*log(J) + lambda/2 * log(J)^2',
  constants: { mu: 1, lambda: 0.5 },
  damage: { limit: 0.9, scale: 0.3 },
  alpha: 0.0625,
  dimension: 2,
});
const single = laminateEnvelope(energy, { radius: 10, samples });
const averaged = laminateEnvelope(energy, {
  radius: 10,
  samples,
  rotations: 2,
});

const energies = curve('Energy', { x: 'Stretch', y: 'W' });
const stresses = curve('Stress', {
  x: 'Stretch',
  y: 'P',
  styles: { unrelaxed: 'dashed' },
});
let previous: Laminate | undefined;
for (let t = 1; t < 2.5; t += 0.025) {
  previous = single.at(diag(t, t), previous);
  energies.add(t, {
    unrelaxed: energy.value(diag(t, t)),
    relaxed: previous.value,
  });
  stresses.add(t, {
    P11: previous.stress[0][0],
    P22: previous.stress[1][1],
    averaged: averaged.at(diag(t, t)).stress[0][0],
    unrelaxed: energy.stress(diag(t, t))[0][0],
  });
}

const laminate = single.at(diag(stretch, stretch));
const { grid, fields } = laminate.cell({ cells });
await show(grid, { fields });
laminate.tabulate();
report({ relaxed: laminate.value, depth: laminate.depth });

const source = 'Recomputed from the potential, by common tangents';
const near = (
  name: string,
  value: number,
  reference: number,
  tolerance: number,
) =>
  samples === 4000 &&
  check(name, value, { reference, tolerance, absolute: true, source });
const [pulled, biaxial] = [
  single.at(diag(2, 1)),
  averaged.at(diag(1.24, 1.24)),
];
near('energy at diag(2, 1)', energy.value(diag(2, 1)), 0.345304, 1e-5);
near('relaxed at diag(2, 1)', pulled.value, 0.279925, 1e-5);
[1.16178, 3.17024].forEach((F, k) =>
  near(`phase ${k + 1}`, pulled.leaves[k].F[0][0], F, 20 / samples),
);
near('plateau', pulled.stress[0][0], 0.30369, 0.01 * 0.30369);
near('unsplit at 1.1', single.at(diag(1.1, 1.1)).value, 0.023646, 1e-6);
near('relaxed at 1.24', biaxial.value, 0.10333, 2e-4);
near('depth at 1.24', biaxial.depth, 2, 0);
[0, 1].forEach((k) =>
  near(
    `averaged P${k + 1}${k + 1} at 1.24`,
    biaxial.stress[k][k],
    0.2765,
    0.03 * 0.2765,
  ),
);
near(
  'unsplit at 1.75',
  single.at(diag(1.75, 1.75)).value,
  0.386441,
  1e-5,
);
