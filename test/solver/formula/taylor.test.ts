import { expect, test } from 'vitest';
import { evaluate } from '../../../solver/formula/evaluate.ts';
import { interpret } from '../../../solver/formula/interpret.ts';
import { variable } from '../../../solver/formula/scalar.ts';
import { factorial, Taylor } from '../../../solver/formula/taylor.ts';
import { asScalar, scalar } from '../../../solver/formula/tensor.ts';

const [x, y] = [variable(), variable()];

function derivative(source, powers, place) {
  const expression = new Taylor([x, y], [1, 1]).derivative(
    asScalar(evaluate(source, { x: scalar(x), y: scalar(y) }, [])),
    powers,
  );
  const values = Float64Array.from(place);
  return interpret(
    expression,
    new Map([x, y].map((own, offset) => [own, { values, stride: 2, offset }])),
    1,
  )[0];
}

test.each([
  'exp(x*y) * sin(x + y^2)',
  'log(1 + x*y) / (2 + cos(x))',
  'sqrt(x + y) * tanh(x*y)',
  'x^y + (x + y)^2.5',
  'atan2(y, x) + atan(x*y)',
  'tan(x) * asin(x*y) + sinh(y)',
])('each derivative of %s is the slope of the one below', (source) => {
  for (const [p, q] of [
    [0, 0],
    [2, 1],
    [3, 4],
  ]) {
    const [right, left] = [1e-5, -1e-5].map((step) =>
      derivative(source, [p, q], [0.6 + step, 0.7]),
    );
    expect((right - left) / 2e-5 / derivative(source, [p + 1, q], [0.6, 0.7])).toBeCloseTo(1, 5);
  }
});

test('a derivative of order 20 keeps its digits', () => {
  expect(
    derivative('1 / (1 + x + y)', [12, 8], [0.5, 0.5]) / (factorial(20) / 2 ** 21),
  ).toBeCloseTo(1, 10);
});
