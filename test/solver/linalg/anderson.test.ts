import { expect, test } from 'vitest';
import { Anderson } from '../../../solver/linalg/anderson.ts';

function iterations(map, size, depth) {
  const [anderson, x] = [new Anderson(size, depth), new Float64Array(size)];
  let count = 1;
  while (count < 10_000 && !(anderson.advance(x, map(x)) < 1e-9)) count++;
  return count;
}

/** Jacobi's iteration for −x″ = load(x). */
const jacobi = (load) => (x) =>
  x.map((own, i) => ((x[i - 1] ?? 0) + (x[i + 1] ?? 0) + load(own, i)) / 2);

test('with full depth a linear map takes no more iterations than GMRES', () => {
  const map = jacobi((_, i) => Math.sin(i * i + 1));
  expect(iterations(map, 8, 8)).toBeLessThanOrEqual(8 + 2);
});

test('a slow nonlinear iteration becomes five times faster', () => {
  const map = jacobi((own) => Math.exp(own) / 21 ** 2);
  expect(5 * iterations(map, 20, 5)).toBeLessThan(iterations(map, 20, 0));
});

test('dependent and repeated residuals do no harm', () => {
  expect(iterations((x) => x.map(Math.cos), 3, 5)).toBeLessThan(10);
  const [anderson, x] = [new Anderson(2), new Float64Array(2)];
  for (let k = 0; k < 3; k++) anderson.advance(x, Float64Array.of(x[0] + 1, x[1]));
  expect([...x]).toEqual([3, 0]);
});

test('after a restart the next iterate is the image', () => {
  const [anderson, x] = [new Anderson(1), new Float64Array(1)];
  for (let k = 0; k < 3; k++) anderson.advance(x, x.map(Math.cos));
  anderson.restart();
  anderson.advance(x, Float64Array.of(7));
  expect(x[0]).toBe(7);
});
