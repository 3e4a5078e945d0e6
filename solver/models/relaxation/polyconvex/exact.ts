/** Arithmetic without rounding errors, for the degenerate hull of a lattice. */

const bitCount = (bits: number): number => (bits === 0 ? 0 : 1 + bitCount(bits & (bits - 1)));

/**
 * Returns a function that writes the cofactors of an n×n matrix from `first` on, and returns its
 * determinant. It divides nothing, so it is exact for whole numbers whose minors stay below 2⁵³.
 */
export function cofactorExpansion(
  n: number,
): (matrix: Float64Array, target: Float64Array, first: number) => number {
  const all = 2 ** n - 1;
  const sizes = Int32Array.from({ length: all }, (_, columns) => bitCount(columns));
  // For each set of columns, the minor with as many of the first rows.
  const minors = new Float64Array(all).fill(1);
  return (matrix, target, first) => {
    for (let omitted = 0; omitted < n; omitted++) {
      for (let columns = 1; columns < all; columns++) {
        const row = sizes[columns] > omitted ? sizes[columns] : sizes[columns] - 1;
        let minor = 0;
        for (let j = n - 1, sign = 1; j >= 0; j--) {
          if (!((columns >> j) & 1)) continue;
          minor += sign * matrix[row * n + j] * minors[columns ^ (1 << j)];
          sign = -sign;
        }
        minors[columns] = minor;
      }
      for (let j = 0; j < n; j++)
        target[first + omitted * n + j] = (1 - 2 * ((omitted + j) & 1)) * minors[all ^ (1 << j)];
    }
    let determinant = 0;
    for (let j = 0; j < n; j++) determinant += matrix[j] * target[first + j];
    return determinant;
  };
}

const bits = new DataView(new ArrayBuffer(8));

/** x · 2¹⁰⁷⁴, which is a whole number for every double. */
function scaledUp(x: number): bigint {
  bits.setFloat64(0, Math.abs(x));
  const all = bits.getBigUint64(0);
  const [exponent, fraction] = [all >> 52n, all & (2n ** 52n - 1n)];
  const size = exponent === 0n ? fraction : (fraction + 2n ** 52n) << (exponent - 1n);
  return x < 0 ? -size : size;
}

/** Whether Σ whole · real > 0. Big integers decide where rounding could. */
export function isPositiveSum(wholes: Float64Array, reals: Float64Array): boolean {
  let sum = 0;
  let size = 0;
  for (let k = 0; k < wholes.length; k++) {
    sum += wholes[k] * reals[k];
    size += Math.abs(wholes[k] * reals[k]);
  }
  if (Math.abs(sum) > wholes.length * Number.EPSILON * size) return sum > 0;
  return wholes.reduce((total, whole, k) => total + BigInt(whole) * scaledUp(reals[k]), 0n) > 0n;
}
