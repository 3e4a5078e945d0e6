/**
 * Knot pulled tight
 *
 * Two clamps pull an overhand knot until the elements can no longer resolve it. The force rises as the loop shrinks.
 *
 * @method knots
 * @verify elements=80
 * @verify-full
 */
import {
  check,
  curveThrough,
  parameters,
  report,
  rod,
  view,
} from 'lamella';

const { elements, speed, rho, tau } = parameters({
  elements: { value: 200, integer: true, min: 40 },
  speed: { value: 0.2, min: 0, help: 'Of each end' },
  rho: { value: 0.03, min: 0, help: 'Weight of the repulsion' },
  tau: { value: 0.01, min: 0 },
});
view({
  from: [0, -1, 1],
  tube: 0.04,
  focus: { at: [0, 1.3, 0], size: 1.8 },
  chart: 'End force',
});

// A trefoil without the tip of one lobe, whose two ends are led out along x.
const { sin, cos } = Math;
const loop = Array.from({ length: 21 }, (_, k) => 0.25 * (k - 10)).map(
  (s) => [-sin(s) - 2 * sin(2 * s), 2 * cos(2 * s) - cos(s), sin(3 * s)],
);
// prettier-ignore
const tail = [[1.6, 2.2, 0.8], [2.6, 2.8, 0.4], [4, 2.8, 0], [5.5, 2.8, 0]];
const head = tail.map(([x, y, z]) => [-x, y, -z]).reverse();
const overhand = curveThrough([...head, ...loop, ...tail], { elements });

const state = await rod(overhand, { rho })
  .clamp('start', { speed: -speed })
  .clamp('end', { speed })
  .solve({ tau, saveEvery: 100 });

const { determinant, gap } = state.centreline;
report({ force: state.reaction('end').x, steps: state.steps, gap });
const source = 'An overhand knot is an open trefoil';
check('determinant', determinant, { reference: 3, tolerance: 0, source });
