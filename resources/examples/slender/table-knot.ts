/**
 * Knot from the table
 *
 * Any prime knot of up to ten crossings, or the closure of a braid word, relaxes and stays the same knot.
 *
 * @method knots
 * @verify knot=figure-eight elements=100 steps=30
 * @verify-full
 * @verify-full knot=AAA
 * @verify-full elements=551 bending=10 rho=0.001 q=3.9 metric=H2 steps=2000
 */
import {
  braidKnot,
  check,
  namedKnot,
  parameters,
  report,
  rod,
  view,
} from 'lamella';

const { knot, elements, length, steps, ...law } = parameters({
  knot: { value: '8_10', help: 'A name, or a braid word such as AbAb' },
  elements: { value: 200, integer: true, min: 4 },
  length: { value: 45.45, min: 0 },
  bending: { value: 1, min: 0 },
  rho: { value: 0.01, min: 0, help: 'Weight of the repulsion' },
  q: { value: 3, min: 2, help: 'Its exponent' },
  metric: { value: 'L2', choices: ['L2', 'H2'] },
  steps: { value: 8000, integer: true, min: 0 },
});
view({ from: [0.2, -0.7, 1.5], tube: length / 400 });

const isWord = /^[a-h]+$/i.test(knot);
const tied = (isWord ? braidKnot : namedKnot)(knot, { elements });
const line = tied.scale(length / tied.length);
const { energy, centreline } = await rod(line, law).solve({
  steps,
  tolerance: 0,
});

const { determinant, gap, lengthError } = centreline;
report({ energy, determinant, gap, lengthError });
if (law.rho > 0) {
  check('determinant', determinant, {
    reference: line.determinant,
    tolerance: 0,
    source: 'That of the start',
  });
}
