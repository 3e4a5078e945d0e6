/**
 * Twisted rod
 *
 * A slack rod between two clamps trades its twist for a loop. A straight one has the twist's closed form.
 *
 * @method rod-plate-bending
 * @verify elements=60 steps=10
 * @verify-full elements=1006 steps=2000
 */
import {
  check,
  curveAlong,
  parameters,
  report,
  rod,
  view,
} from 'lamella';

const { turns, elements, steps } = parameters({
  turns: { value: 4, help: 'Of one end against the other' },
  elements: { value: 120, integer: true, min: 20 },
  steps: { value: 3000, integer: true, min: 0 },
});
view({ from: [0.3, -1, 0.6] });

const length = 4 * Math.PI;
const law = { bending: 2, torsion: 1, turns, radius: 0.09 };
const arch = curveAlong('a = 1.5 * sin(s / 2); [cos(a), 0, sin(a)]', {
  length,
  elements,
});
const state = await rod(arch, law)
  .clamp('start')
  .clamp('end')
  .solve({ relativeTau: 1, steps, tolerance: 0 });
report({ energy: state.energy, turnsLeft: state.turns });

const straight = curveAlong([1, 0, 0], { length, elements });
const { energy } = await rod(straight, law).solve({
  steps: 0,
  shows: 'nothing',
});
const angle = 2 * Math.PI * turns;
check('straight rod', energy, {
  reference: angle ** 2 / (2 * length),
  // A chord of the director's circle is this much shorter than its arc.
  tolerance: (angle / elements) ** 2 / 12,
  source: 'Closed form',
});
const breach = state.energy + state.dissipation - state.startEnergy;
check('breach of the energy law', Math.max(0, breach), {
  reference: 0,
  tolerance: 1e-10,
  source: 'Bartels (2019), Proposition 4.4',
});
