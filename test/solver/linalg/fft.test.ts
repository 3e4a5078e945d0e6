import { expect, test } from 'vitest';
import { fourierTransform } from '../../../solver/linalg/fft.ts';

test.each([1, 2, 3, 7, 8, 12, 31, 64, 100])('a transform of length %i is the defining sum', (n) => {
  const [a, b] = [1.3, 2.9].map((rate) =>
    Float64Array.from({ length: n }, (_, k) => Math.sin(rate * k * k + 1)),
  );
  const [re, im] = [a.slice(), b.slice()];
  fourierTransform(n)(re, im);
  for (let k = 0; k < n; k++) {
    const angle = (j) => (2 * Math.PI * j * k) / n;
    expect(re[k]).toBeCloseTo(
      a.reduce((sum, _, j) => sum + a[j] * Math.cos(angle(j)) + b[j] * Math.sin(angle(j)), 0),
      10,
    );
    expect(im[k]).toBeCloseTo(
      a.reduce((sum, _, j) => sum + b[j] * Math.cos(angle(j)) - a[j] * Math.sin(angle(j)), 0),
      10,
    );
  }
});
