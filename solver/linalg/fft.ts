/** The discrete Fourier transform X_k = Σ x_j exp(−2πi jk/n), in place, for one length. */
export type Transform = (re: Float64Array, im: Float64Array) => void;

function powerOfTwo(n: number): Transform {
  const [cos, sin] = [Math.cos, Math.sin].map((part) =>
    new Float64Array(n / 2).map((_, k) => part((2 * Math.PI * k) / n)),
  );
  const reversed = new Int32Array(n);
  for (let k = 1; k < n; k++) reversed[k] = (reversed[k >> 1] >> 1) | (k & 1 ? n / 2 : 0);
  return (re, im) => {
    for (let a = 0; a < n; a++) {
      const b = reversed[a];
      if (b <= a) continue;
      const x = re[a];
      const y = im[a];
      re[a] = re[b];
      im[a] = im[b];
      re[b] = x;
      im[b] = y;
    }
    for (let half = 1, stride = n / 2; half < n; half *= 2, stride /= 2) {
      for (let first = 0; first < n; first += 2 * half) {
        for (let a = first, b = first + half, w = 0; a < first + half; a++, b++, w += stride) {
          const x = re[b] * cos[w] + im[b] * sin[w];
          const y = im[b] * cos[w] - re[b] * sin[w];
          re[b] = re[a] - x;
          im[b] = im[a] - y;
          re[a] += x;
          im[a] += y;
        }
      }
    }
  };
}

/** Bluestein's method: any length as a convolution with a chirp. */
function anyLength(n: number): Transform {
  const size = 2 ** Math.ceil(Math.log2(2 * n - 1));
  const transform = powerOfTwo(size);
  const [cos, sin] = [Math.cos, Math.sin].map((part) =>
    new Float64Array(n).map((_, k) => part((Math.PI * ((k * k) % (2 * n))) / n)),
  );
  const [chirpRe, chirpIm, x, y] = [0, 1, 2, 3].map(() => new Float64Array(size));
  for (let k = 1 - n; k < n; k++) {
    chirpRe[(k + size) % size] = cos[Math.abs(k)] / size;
    chirpIm[(k + size) % size] = sin[Math.abs(k)] / size;
  }
  transform(chirpRe, chirpIm);
  const unwind = (
    fromRe: Float64Array,
    fromIm: Float64Array,
    toRe: Float64Array,
    toIm: Float64Array,
  ): void => {
    for (let k = 0; k < n; k++) {
      toRe[k] = fromRe[k] * cos[k] + fromIm[k] * sin[k];
      toIm[k] = fromIm[k] * cos[k] - fromRe[k] * sin[k];
    }
  };
  return (re, im) => {
    unwind(re, im, x.fill(0), y.fill(0));
    transform(x, y);
    for (let k = 0; k < size; k++) {
      const real = x[k] * chirpRe[k] - y[k] * chirpIm[k];
      y[k] = x[k] * chirpIm[k] + y[k] * chirpRe[k];
      x[k] = real;
    }
    transform(y, x);
    unwind(x, y, re, im);
  };
}

/** With `re` and `im` swapped, it is n times the inverse. */
export function fourierTransform(n: number): Transform {
  if (n === 1) return () => undefined;
  return Number.isInteger(Math.log2(n)) ? powerOfTwo(n) : anyLength(n);
}
