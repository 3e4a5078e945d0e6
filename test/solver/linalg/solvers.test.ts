import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Backoff } from '../../../solver/linalg/backoff.ts';
import { findBlas } from '../../../solver/linalg/direct/blas.ts';
import { DirectSolver } from '../../../solver/linalg/direct/direct-solver.ts';
import { cliqueGraph } from '../../../solver/linalg/graph.ts';
import { LinearSolver } from '../../../solver/linalg/linear-solver.ts';
import { createMatrix, entryIndex, multiply } from '../../../solver/linalg/sparse-matrix.ts';
import { norm, range } from '../../../solver/linalg/vector.ts';
import { Arena, heapBytesInUse } from '../../../solver/linalg/wasm/heap.ts';
import { seededRandom } from '../../../solver/linalg/random.ts';

const arena = new Arena();
afterEach(() => {
  arena.dispose();
  delete process.env.LAMELLA_THREADS;
  delete process.env.LAMELLA_BLAS;
  expect(heapBytesInUse()).toBe(0);
});

function graphOf(cliques, count) {
  const start = [0];
  for (const clique of cliques) start.push(start.at(-1) + clique.length);
  return cliqueGraph(
    { start: Int32Array.from(start), items: Int32Array.from(cliques.flat()) },
    count,
  );
}

function grid(nx, ny, nz) {
  const nodes = range(nx * ny * nz).map((n) => [n % nx, ((n / nx) | 0) % ny, (n / nx / ny) | 0]);
  const cliques = nodes.map(([x, y, z]) =>
    range(8).map((c) => {
      const [i, j, k] = [x + (c & 1), y + ((c >> 1) & 1), z + (c >> 2)];
      return Math.min(i, nx - 1) + nx * (Math.min(j, ny - 1) + ny * Math.min(k, nz - 1));
    }),
  );
  return { pattern: graphOf(cliques, nodes.length), coordinates: Float64Array.from(nodes.flat()) };
}

/** Random off-diagonal entries, and `diagonal(row, sum of the row's magnitudes)` on the diagonal. */
function randomMatrix(pattern, b, symmetric, diagonal, seed = 1) {
  const random = seededRandom(seed);
  const matrix = createMatrix(arena, pattern, b, symmetric);
  const sums = new Float64Array(matrix.size);
  for (let i = 0; i < matrix.size; i++) {
    const row = (i / b) | 0;
    for (const block of pattern.items.subarray(pattern.start[row], pattern.start[row + 1])) {
      for (let j = block * b; j < Math.min(i, (block + 1) * b); j++) {
        const below = random() - 0.5;
        const above = symmetric ? below : random() - 0.5;
        matrix.values[entryIndex(matrix, i, j)] = below;
        matrix.values[entryIndex(matrix, j, i)] = above;
        sums[i] += Math.abs(below);
        sums[j] += Math.abs(above);
      }
    }
  }
  sums.forEach((sum, i) => (matrix.values[entryIndex(matrix, i, i)] = diagonal(i, sum)));
  return matrix;
}

function relativeResidual(matrix, solve) {
  const b = arena.copyFloat64(range(matrix.size).map((i) => Math.sin(i + 1)));
  const [x, product] = [arena.float64(matrix.size), arena.float64(matrix.size)];
  solve(b, x);
  multiply(matrix, x, product);
  return norm(product.map((value, i) => value - b[i])) / norm(b);
}

const dominant = (_, sum) => sum + 0.1;
const mixedSigns = (row, sum) => (row % 3 === 0 ? -1 : 1) * (sum + 0.1);

describe.each([1, 2, 3])('the direct solver on %i threads', (threads) => {
  test.each([
    ['cholesky', true, dominant],
    ['ldlt', true, mixedSigns],
    ['lu', false, mixedSigns],
  ])('%s solves a 3D grid to round-off', (kind, symmetric, diagonal) => {
    process.env.LAMELLA_THREADS = String(threads);
    const { pattern, coordinates } = grid(11, 10, 9);
    const matrix = randomMatrix(pattern, 3, symmetric, diagonal);
    const solver = new DirectSolver(matrix, coordinates);
    const report = solver.factorize(kind);
    expect(report.negativePivots).toBe(kind === 'ldlt' ? matrix.size / 3 : 0);
    expect(relativeResidual(matrix, (b, x) => solver.solve(b, x))).toBeLessThan(1e-13);
    expect(relativeResidual(matrix, (b, x) => solver.solve(b, x))).toBeLessThan(1e-13);
    solver.dispose();
  });

  test('Cholesky reports an indefinite matrix', () => {
    process.env.LAMELLA_THREADS = String(threads);
    const { pattern, coordinates } = grid(11, 10, 9);
    for (const negative of [0, 1485, 2969]) {
      const matrix = randomMatrix(pattern, 3, true, (row, sum) => (row === negative ? -1 : sum));
      const solver = new DirectSolver(matrix, coordinates);
      expect(solver.factorize('cholesky').succeeded).toBe(false);
      solver.dispose();
    }
  });
});

const blas = findBlas();
if (!blas) console.warn("Skipping the system's BLAS: there is none.");

test.each([
  [1, blas?.library],
  [3, blas?.library],
  [2, 'no-such-library'],
])('Cholesky on %i threads solves to round-off with the BLAS %s', (threads, library = 'off') => {
  Object.assign(process.env, { LAMELLA_THREADS: threads, LAMELLA_BLAS: library });
  const { pattern, coordinates } = grid(15, 15, 15);
  const matrix = randomMatrix(pattern, 3, true, dominant);
  const solver = new DirectSolver(matrix, coordinates);
  expect(solver.factorize('cholesky').succeeded).toBe(true);
  expect(solver.jobs.factorize.blas).toBe(library === blas?.library ? library : undefined);
  expect(relativeResidual(matrix, (b, x) => solver.solve(b, x))).toBeLessThan(1e-13);
  solver.dispose();
});

test.each([true, false])('pivoting copes with a zero diagonal (symmetric: %s)', (symmetric) => {
  const { pattern, coordinates } = grid(20, 17, 1);
  const matrix = randomMatrix(pattern, 2, symmetric, () => 0);
  const solver = new LinearSolver(matrix, { coordinates });
  expect(relativeResidual(matrix, (b, x) => solver.solve(b, x, 1e-11))).toBeLessThan(1e-9);
  solver.dispose();
});

test('any pattern, connected or not, is solved without coordinates', () => {
  const sizes = fc.record({
    count: fc.integer({ min: 1, max: 150 }),
    cliques: fc.integer({ min: 0, max: 200 }),
    b: fc.integer({ min: 1, max: 5 }),
    kind: fc.constantFrom('cholesky', 'ldlt', 'lu'),
    seed: fc.nat(),
  });
  const property = fc.property(sizes, ({ count, cliques, b, kind, seed }) => {
    const random = seededRandom(seed);
    const pick = () => Math.floor(random() * count);
    const pattern = graphOf(
      range(cliques).map(() => [pick(), pick(), pick()]),
      count,
    );
    const diagonal = kind === 'cholesky' ? dominant : mixedSigns;
    const matrix = randomMatrix(pattern, b, kind !== 'lu', diagonal, seed);
    const solver = new DirectSolver(matrix);
    solver.factorize(kind);
    expect(relativeResidual(matrix, (r, x) => solver.solve(r, x))).toBeLessThan(1e-12);
    solver.dispose();
  });
  fc.assert(property, { seed: 7, numRuns: 80 });
});

test('nested dissection keeps the work on a square grid near n^1.5', () => {
  const [small, large] = [64, 128].map((n) => {
    const { pattern, coordinates } = grid(n, n, 1);
    const solver = new DirectSolver(createMatrix(arena, pattern, 2, true), coordinates);
    solver.dispose();
    return solver.analysis.work;
  });
  // A band ordering would give 16.
  expect(large / small).toBeLessThan(8.5);
});

test.each([
  [true, 'CG', 3],
  [true, 'CG', 2],
  [false, 'GMRES', 1],
])('iteration reaches its tolerance (symmetric: %s, %s, blocks of %i)', (symmetric, method, b) => {
  const matrix = randomMatrix(grid(18, 17, 16).pattern, b, symmetric, (_, sum) => 0.6 * sum);
  const solver = new LinearSolver(matrix, { choice: 'iterative' });
  let result;
  expect(relativeResidual(matrix, (r, x) => (result = solver.solve(r, x, 1e-10)))).toBeLessThan(
    2e-10,
  );
  expect(result).toMatchObject({ converged: true, method });
  solver.dispose();
});

test.each([
  ['a bulky body', [22, 22, 22], dominant, 'CG'],
  ['a plane body', [90, 90, 1], dominant, 'Cholesky'],
  ['a slender body', [200, 5, 5], dominant, 'Cholesky'],
  ['an indefinite bulky body', [18, 18, 18], mixedSigns, 'LDLᵀ'],
])('the automatic choice for %s', (_, extents, diagonal, method) => {
  const { pattern, coordinates } = grid(...extents);
  const matrix = randomMatrix(pattern, 3, true, diagonal);
  const solver = new LinearSolver(matrix, { coordinates });
  const check = (r, x) => expect(solver.solve(r, x, 1e-9).method).toBe(method);
  expect(relativeResidual(matrix, check)).toBeLessThan(2e-9);
  solver.dispose();
});

test('factors in single precision solve any pattern to six digits, in any units', () => {
  const sizes = fc.record({
    count: fc.integer({ min: 1, max: 150 }),
    cliques: fc.integer({ min: 0, max: 200 }),
    b: fc.integer({ min: 1, max: 5 }),
    unit: fc.constantFrom(1e-120, 1, 1e120),
    seed: fc.nat(),
  });
  const property = fc.property(sizes, ({ count, cliques, b, unit, seed }) => {
    const random = seededRandom(seed);
    const pick = () => Math.floor(random() * count);
    const triples = range(cliques).map(() => [pick(), pick(), pick()]);
    const matrix = randomMatrix(
      graphOf([...triples, ...range(count).map((k) => [k])], count),
      b,
      true,
      dominant,
      seed,
    );
    const solver = new DirectSolver(matrix);
    for (const factor of [unit, 3]) {
      matrix.values.set(matrix.values.map((value) => factor * value));
      solver.factorize('cholesky');
      expect(relativeResidual(matrix, (b, x) => solver.precondition(b, x))).toBeLessThan(1e-6);
    }
    solver.dispose();
  });
  fc.assert(property, { seed: 11, numRuns: 60 });
});

/** The methods of solves with a plane Laplacian, whose diagonal `shiftAt` raises in each. */
function methodsOver(solves, options, shiftAt) {
  const { pattern, coordinates } = grid(100, 100, 1);
  const matrix = createMatrix(arena, pattern, 1, true);
  const solver = new LinearSolver(matrix, { coordinates, ...options });
  const results = range(solves).map((step) => {
    matrix.values.fill(-1);
    for (let row = 0; row < matrix.size; row++)
      matrix.values[entryIndex(matrix, row, row)] =
        pattern.start[row + 1] - pattern.start[row] - 1 + shiftAt(step, row);
    solver.invalidate();
    let result;
    expect(relativeResidual(matrix, (b, x) => (result = solver.solve(b, x, 1e-8)))).toBeLessThan(
      2e-8,
    );
    return result.method;
  });
  solver.dispose();
  return results;
}

test('a long run turns to elimination if its iterations are slow, unless it was told to iterate', () => {
  const weak = (step) => 1e-3 * (1 + step / 100);
  expect(methodsOver(14, { isLocal: true }, weak).slice(-3)).toEqual([
    'CG',
    'Cholesky',
    'old Cholesky factors',
  ]);
  expect(methodsOver(14, { isLocal: true }, () => 100).at(-1)).toBe('CG');
  expect(methodsOver(14, { isLocal: true, choice: 'iterative' }, weak).at(-1)).toBe('CG');
});

test('old factors that keep failing are tried less often, and serve again once the matrix settles', () => {
  const tries = vi.spyOn(Backoff.prototype, 'record');
  const wild = (step, row) => 10 ** (3 * Math.sin(row * (1 + Math.min(step, 30))));
  const methods = methodsOver(42, { choice: 'direct' }, wild);
  const failures = tries.mock.calls.filter(([hasWorked]) => !hasWorked).length;
  tries.mockRestore();
  expect(failures).toBeGreaterThan(2);
  expect(failures).toBeLessThan(10);
  expect(methods.at(-1)).toBe('old Cholesky factors');
});
