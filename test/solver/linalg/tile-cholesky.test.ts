import { expect, test } from 'vitest';
import { repeatedCholesky } from '../../../solver/linalg/direct/tile-cholesky.ts';
import { cliqueGraph } from '../../../solver/linalg/graph.ts';
import { seededRandom } from '../../../solver/linalg/random.ts';
import { createMatrix, entryIndex, multiply } from '../../../solver/linalg/sparse-matrix.ts';
import { withArena } from '../../../solver/linalg/wasm/heap.ts';

/** A sum of random squares, each on three random nodes, plus the identity. */
function randomMatrix(arena, nodes, blockSize, random) {
  const items = new Int32Array(6 * nodes).map(() => nodes * random());
  const start = new Int32Array(2 * nodes + 1).map((_, k) => 3 * k);
  const matrix = createMatrix(arena, cliqueGraph({ start, items }, nodes), blockSize, true);
  for (let k = 0; k < items.length; k += 3) {
    const entries = [...items.subarray(k, k + 3)].flatMap((node) =>
      Array.from({ length: blockSize }, (_, c) => [blockSize * node + c, random() - 0.5]),
    );
    for (const [i, a] of entries)
      for (const [j, b] of entries) matrix.values[entryIndex(matrix, i, j)] += a * b;
  }
  for (let i = 0; i < matrix.size; i++) matrix.values[entryIndex(matrix, i, i)]++;
  return matrix;
}

test.each([1, 2, 3, 5, 6, 9])(
  'it solves with blocks of %i, and recovers from a failure',
  (blockSize) =>
    withArena((arena) => {
      const random = seededRandom(blockSize);
      const matrix = randomMatrix(arena, 41, blockSize, random);
      const cholesky = repeatedCholesky(matrix);
      const entry = entryIndex(matrix, 7, 7);
      matrix.values[entry] *= -1;
      expect(cholesky.factorize()).toBe(false);
      matrix.values[entry] *= -1;
      expect(cholesky.factorize()).toBe(true);
      const [x, b] = [arena.float64(matrix.size), arena.float64(matrix.size)];
      x.set(x.map(random));
      multiply(matrix, x, b);
      cholesky.solve(b, b);
      cholesky.dispose();
      expect(Math.max(...x.map((value, k) => Math.abs(value - b[k])))).toBeLessThan(1e-12);
    }),
);
