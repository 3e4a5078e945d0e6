import { afterEach, expect, test, vi } from 'vitest';
import { fourierTransform } from '../../../solver/linalg/fft.ts';
import { RealGridTransform } from '../../../solver/linalg/fourier/real-grid.ts';
import { withArena } from '../../../solver/linalg/wasm/heap.ts';

afterEach(() => vi.unstubAllEnvs());

test.each([1, 2, 3, 7, 8, 12, 31, 34, 64, 100, 143, 420, 512])(
  'a transform of length %i is the defining sum',
  (n) => {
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
  },
);

function transformed(cells) {
  return withArena((arena) => {
    const transform = new RealGridTransform(arena, cells);
    const count = cells[0] * cells[1] * cells[2];
    const values = Float64Array.from({ length: count }, (_, k) => Math.sin(0.7 * k * k + 1));
    const [grid, spectrum] = [arena.copyFloat64(values), transform.newSpectrum()];
    transform.forward(grid, spectrum);
    const [re, im] = [spectrum.re.slice(), spectrum.im.slice()];
    transform.inverse(spectrum, grid.fill(0));
    return { values, re, im, pitch: transform.pitch, back: grid.map((value) => value / count) };
  });
}

test.each([
  [1, 1, 1],
  [1, 1, 27],
  [8, 4, 2],
  [9, 5, 7],
  [14, 35, 3],
  [30, 21, 1],
  [17, 19, 23],
])('a real transform on %i × %i × %i points is the defining sum', (nx, ny, nz) => {
  const { values, re, im, pitch, back } = transformed([nx, ny, nz]);
  for (let trial = 0; trial < 40; trial++) {
    const [a, b, c] = [trial % ((nx >> 1) + 1), (11 * trial) % ny, (13 * trial) % nz];
    const phase = (j) =>
      (a * j) / nx + (b * Math.floor(j / nx)) / ny + (c * Math.floor(j / nx / ny)) / nz;
    const sum = (wave) => values.reduce((s, x, j) => s + x * wave(-2 * Math.PI * phase(j)), 0);
    expect(re[a + pitch * (b + ny * c)]).toBeCloseTo(sum(Math.cos), 8);
    expect(im[a + pitch * (b + ny * c)]).toBeCloseTo(sum(Math.sin), 8);
  }
  expect(Math.max(...back.map((value, k) => Math.abs(value - values[k])))).toBeLessThan(1e-14);
});

test.each([
  [45, 42, 40],
  [250, 147, 2],
])('threads do not change a bit on %i × %i × %i points', (...cells) => {
  const [one, three] = ['1', '3'].map((threads) => {
    vi.stubEnv('LAMELLA_THREADS', threads);
    return transformed(cells);
  });
  for (const part of ['re', 'im', 'back'])
    expect(three[part].every((value, k) => value === one[part][k])).toBe(true);
});
