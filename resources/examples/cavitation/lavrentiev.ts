/**
 * Two minima on a line
 *
 * The integral of (u³ − x)² u′⁶ is least for the singular u = x^(1/3), which smooth functions cannot approach. Finite differences find both minima; the start x^(1/a) decides which.
 *
 * @method cavitation-spectral
 * @verify starts=2
 * @verify-full starts=2 cells=20
 * @verify-full starts=2 cells=80
 */
import {
  check,
  curve,
  grid,
  lineProblem,
  parameters,
  show,
  view,
} from 'lamella';

const { cells, starts } = parameters({
  cells: { value: 40, integer: true, min: 4 },
  starts: {
    value: 10,
    integer: true,
    min: 2,
    max: 14,
    help: 'Values of a, 0.2 apart around 2.5',
  },
});
view({ field: 'u', chart: 'Both minima' });

const problem = lineProblem({
  integrand: '(u^3 - x)^2 * du^6',
  ends: [0, 1],
  cells,
});
const basins = curve('Where each start ends', {
  x: 'a',
  y: 'Energy',
  styles: { Energy: 'dots' },
});
const minima = curve('Both minima', { x: 'x', y: 'u' });
const smoothEnergy = { 20: 0.0348896, 40: 0.0311149, 80: 0.0288176 }[
  cells
];

const lowest = 2.5 - 0.2 * Math.floor(starts / 2);
const ends = [];
for (let k = 0; k < starts; k++) {
  const a = Number((lowest + 0.2 * (k + 0.5)).toFixed(1));
  const shows = a === 2.4 || a === 2.6 ? 'charts' : 'nothing';
  const { energy, positions, values } = await problem.solve({
    start: `x^(1/${a})`,
    label: `a = ${a}`,
    shows,
  });
  basins.add(a, energy);
  ends.push(...values.slice(1).map((u, i) => (u + values[i]) / 2));
  if (shows === 'nothing') continue;
  positions.forEach((x, i) =>
    minima.add(x, { [`from a = ${a}`]: values[i] }),
  );
  const source = 'The paper, recomputed';
  if (!smoothEnergy) continue;
  if (a === 2.4)
    check('smooth minimum', energy, {
      reference: smoothEnergy,
      tolerance: 1e-6,
      absolute: true,
      source,
    });
  else
    check('singular minimum', energy, {
      reference: 0,
      tolerance: 1e-8,
      source,
    });
}

const plane = grid({
  cells: [cells, starts],
  origin: [0, lowest],
  size: [1, 0.2 * starts],
  axes: ['x', 'a'],
});
await show(plane, { fields: { u: { values: ends, location: 'cell' } } });
