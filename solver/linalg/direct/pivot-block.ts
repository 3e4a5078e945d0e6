// Factorisations of one small diagonal block, stored by columns. Each leaves its triangles in
// place, with the reciprocals of their diagonals. The matrix has been scaled to entries near 1.

/** Below this a Cholesky pivot counts as not positive. */
export const SMALLEST_POSITIVE = 1e-14;
/** Pivots are sought within the block only. One below this is replaced, and iteration mends it. */
const SMALLEST_PIVOT = 1e-11;
const REPLACEMENT = 1e-8;
/** (1 + √17)/8, which minimises the growth bound of Bunch and Kaufman. */
const ALPHA = 0.6403882032022076;

export const [NOT_POSITIVE, NEGATIVE_PIVOTS, REPLACED_PIVOTS] = [0, 1, 2];

export interface PivotBlock {
  entries: Float64Array;
  start: number;
  stride: number;
  size: number;
  /** Receives the pivot order, within the block. */
  order: Int32Array;
  /** Receives D⁻¹ as (above, diagonal, below) for each column. */
  bands: Float64Array;
  /** Counters shared by all threads. */
  counts: Int32Array;
}

function safePivot(pivot: number, counts: Int32Array): number {
  if (Math.abs(pivot) >= SMALLEST_PIVOT) return pivot;
  Atomics.add(counts, REPLACED_PIVOTS, 1);
  return pivot < -SMALLEST_POSITIVE ? -REPLACEMENT : REPLACEMENT;
}

function swap(array: Float64Array | Int32Array, i: number, j: number): void {
  const kept = array[i];
  array[i] = array[j];
  array[j] = kept;
}

/** P·A·Pᵀ = L·D·Lᵀ, with the 1×1 and 2×2 pivots of Bunch and Kaufman. */
export function ldltBlock(block: PivotBlock): void {
  const { entries: a, start, stride, size, order, bands, counts } = block;
  const index = (i: number, j: number): number =>
    i >= j ? start + j * stride + i : start + i * stride + j;
  const exchange = (p: number, q: number): void => {
    for (let k = 0; k < size; k++) if (k !== p && k !== q) swap(a, index(p, k), index(q, k));
    swap(a, index(p, p), index(q, q));
    swap(order, p, q);
  };
  const largestInRow = (row: number, from: number): number => {
    let [best, largest] = [row, 0];
    for (let k = from; k < size; k++) {
      const magnitude = Math.abs(a[index(row, k)]);
      if (k !== row && magnitude > largest) [best, largest] = [k, magnitude];
    }
    return best;
  };
  /** Brings the next pivot to column c, and says whether it is a 2×2 one. */
  const choosePivot = (c: number): boolean => {
    const r = largestInRow(c, c);
    const [diagonal, offDiagonal] = [Math.abs(a[index(c, c)]), Math.abs(a[index(r, c)])];
    if (diagonal >= ALPHA * offDiagonal || offDiagonal < SMALLEST_PIVOT) return false;
    const rival = Math.abs(a[index(r, largestInRow(r, c))]);
    if (diagonal * rival >= ALPHA * offDiagonal ** 2) return false;
    const isDouble = Math.abs(a[index(r, r)]) < ALPHA * rival;
    exchange(isDouble ? c + 1 : c, r);
    return isDouble;
  };

  bands.fill(0);
  for (let c = 0; c < size; c++) {
    const isDouble = choosePivot(c);
    const first = start + c * stride;
    if (!isDouble) {
      const reciprocal = (bands[3 * c + 1] = 1 / safePivot(a[first + c], counts));
      if (reciprocal < 0) Atomics.add(counts, NEGATIVE_PIVOTS, 1);
      for (let j = c + 1; j < size; j++) {
        const [target, factor] = [start + j * stride, a[first + j] * reciprocal];
        for (let i = j; i < size; i++) a[target + i] -= factor * a[first + i];
        a[first + j] = factor;
      }
      a[first + c] = 1;
      continue;
    }
    const second = first + stride;
    const determinant = a[first + c] * a[second + c + 1] - a[first + c + 1] ** 2;
    const d11 = (bands[3 * c + 1] = a[second + c + 1] / determinant);
    const d12 = (bands[3 * c + 2] = bands[3 * c + 3] = -a[first + c + 1] / determinant);
    const d22 = (bands[3 * c + 4] = a[first + c] / determinant);
    Atomics.add(counts, NEGATIVE_PIVOTS, 1);
    for (let j = c + 2; j < size; j++) {
      const target = start + j * stride;
      const l1 = d11 * a[first + j] + d12 * a[second + j];
      const l2 = d12 * a[first + j] + d22 * a[second + j];
      for (let i = j; i < size; i++) a[target + i] -= l1 * a[first + i] + l2 * a[second + i];
      a[first + j] = l1;
      a[second + j] = l2;
    }
    a[first + c] = a[second + c + 1] = 1;
    a[first + ++c] = 0;
  }
}

/** P·A = L·U. The upper triangle lies transposed, `upperOffset` entries behind the lower one. */
export function luBlock(block: PivotBlock, upperOffset: number): void {
  const { entries: a, start, stride, size, order, counts } = block;
  const upper = start + upperOffset;
  // The unused half of the lower block serves as room for the whole square.
  for (let j = 0; j < size; j++) {
    for (let i = 0; i < j; i++) a[start + j * stride + i] = a[upper + i * stride + j];
  }
  for (let c = 0; c < size; c++) {
    const column = start + c * stride;
    let best = c;
    for (let i = c + 1; i < size; i++) {
      if (Math.abs(a[column + i]) > Math.abs(a[column + best])) best = i;
    }
    for (let j = 0; j < size; j++) swap(a, start + j * stride + c, start + j * stride + best);
    swap(order, c, best);
    const reciprocal = (a[upper + c * stride + c] = 1 / safePivot(a[column + c], counts));
    a[column + c] = 1;
    for (let i = c + 1; i < size; i++) a[column + i] *= reciprocal;
    for (let j = c + 1; j < size; j++) {
      const target = start + j * stride;
      const factor = (a[upper + c * stride + j] = a[target + c]);
      for (let i = c + 1; i < size; i++) a[target + i] -= factor * a[column + i];
    }
  }
}
