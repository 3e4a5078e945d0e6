import { seededRandom } from '../random.ts';
import { withArena } from '../wasm/heap.ts';
import { threadsFor } from '../wasm/team.ts';
import { product, runProducts } from './cycle.ts';
import { rowCountOf, type SingleMatrix } from './single-matrix.ts';
import { singleVectorKernels } from './vector-kernels.ts';

/** Enough to find a mode that stands 15 % above the rest, even if it lives on a few nodes. */
const LANCZOS_STEPS = 10;

/** Of a tridiagonal matrix, by bisection: x·I − T is positive definite above it. */
function largestOfTridiagonal(diagonal: readonly number[], beside: readonly number[]): number {
  let [low, high] = [0, Math.max(...diagonal) + 2 * Math.max(...beside)];
  for (let halving = 0; halving < 20; halving++) {
    const middle = (low + high) / 2;
    let pivot = 1;
    const isAbove = diagonal.every(
      (entry, k) => (pivot = middle - entry - beside[k] ** 2 / pivot) > 0,
    );
    if (isAbove) high = middle;
    else low = middle;
  }
  return high;
}

/**
 * Lanczos's estimate, which comes from below. It always starts at random: the eigenvector of an
 * earlier matrix would hide a mode that has risen above it since.
 */
export function largestEigenvalue(matrix: SingleMatrix): number {
  return withArena((arena) => {
    const size = rowCountOf(matrix) * matrix.height;
    const [vector, before, next] = [0, 1, 2].map(() => arena.float32(size));
    const [factors, sums, kernels] = [arena.float32(3), arena.float64(2), singleVectorKernels()];
    const step = arena.copyInt32(product(next, factors, [before, before], matrix, vector));
    const [random, entry] = [seededRandom(1), 1 / Math.sqrt(size)];
    for (let k = 0; k < size; k++) vector[k] = (2 * Math.floor(2 * random()) - 1) * entry;
    const [diagonal, beside]: number[][] = [[], [0]];
    while (diagonal.length < LANCZOS_STEPS) {
      factors.set([-beside[diagonal.length], 0, 1]);
      runProducts(step, threadsFor(matrix.values.length));
      kernels.products(size, next.byteOffset, vector.byteOffset, sums.byteOffset);
      const [along, squares] = sums;
      diagonal.push(along);
      const length = Math.sqrt(squares - along * along);
      if (!(length > 0.01)) break;
      beside.push(length);
      before.set(vector);
      factors.set([-along / length, 1 / length]);
      kernels.combine(size, vector.byteOffset, next.byteOffset, factors.byteOffset);
    }
    return largestOfTridiagonal(diagonal, beside);
  });
}
