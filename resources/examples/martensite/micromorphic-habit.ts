/**
 * A front finds its habit plane
 *
 * An interface starts straight across a free bar whose lattice is
 * turned. It tilts until both phases fit without stress.
 *
 * @method martensite-micromorphic
 * @verify cells=12
 * @verify-full
 */
import {
  check,
  micromorphicMartensite,
  parameters,
  rectangle,
  report,
  view,
} from 'lamella';

const { turn, cells } = parameters({
  turn: {
    value: -32,
    unit: '°',
    min: -60,
    max: -30,
    help: 'Of the lattice',
  },
  cells: { value: 32, min: 8, integer: true, help: 'Across the bar' },
});
const [alpha, beta, size] = [1.05, 0.95, 5];
const width = size * cells;
view({ field: 'eta 1', edges: false });

const mesh = rectangle({
  size: [1.5 * width, width],
  cells: [Math.round(1.5 * cells), cells],
})
  .namePoint('pin', [0, 0])
  .namePoint('roller', [0, width]);
const state = await micromorphicMartensite(mesh, {
  variants: [[alpha, beta]],
  orientation: turn,
  elasticity: { c11: 142e3, c12: 126e3, c44: 96e3 },
  interfaceEnergy: 100,
  interfaceLength: 6,
  mobility: 1,
  initial: (x) => [x > 0.75 * width ? 1 : 0],
})
  .fix('pin')
  .fix('roller', 'x')
  .solve({ until: 2, steps: 10, firstStep: 0.01 });

// The first moment of the martensite gives the slope of its edge.
const moment = state.integrate(`eta[1] * (y - ${width / 2})`);
const tilt = (Math.atan((12 * moment) / width ** 3) * 180) / Math.PI;
const habitAngle = tilt - turn;
report({ habitAngle });
const slope = Math.sqrt((1 - beta ** 2) / (alpha ** 2 - 1));
check('normal, from the lattice axis', habitAngle, {
  reference: (Math.atan(slope) * 180) / Math.PI,
  tolerance: 2,
  absolute: true,
  source: 'the rank-one connection',
});
