import { afterEach, expect, test } from 'vitest';
import { Equations } from '../../../solver/fem/equations.ts';
import { numberUnknowns } from '../../../solver/fem/numbering.ts';
import { box, conduction, linearElastic, rectangle, solid } from '../../../solver/index.ts';
import { MultigridSolver } from '../../../solver/linalg/multigrid/multigrid-solver.ts';
import { seededRandom } from '../../../solver/linalg/random.ts';
import { entryIndex, multiply } from '../../../solver/linalg/sparse-matrix.ts';
import { addScaled, dot, norm } from '../../../solver/linalg/vector.ts';
import { heapBytesInUse, withArena } from '../../../solver/linalg/wasm/heap.ts';
import { buildBody } from '../../../solver/models/solid/body.ts';
import { record } from '../recorder.ts';

afterEach(() => {
  delete process.env.LAMELLA_THREADS;
  expect(heapBytesInUse()).toBe(0);
});

/** Gives the stiffness of a body that is held at x = 0, and a random load. */
function withStiffness(mesh, young, use) {
  record();
  const { space, parts } = buildBody(mesh, { material: linearElastic({ young, poisson: 0.3 }) });
  const numbering = numberUnknowns(space, []);
  const held = Array.from(mesh.nodesIn('x0')).flatMap((node) =>
    Array.from(numbering.unknownOf.subarray(node * mesh.dimension, (node + 1) * mesh.dimension)),
  );
  const equations = new Equations(space, numbering, parts, Int32Array.from(held), {});
  equations.linearize();
  const solver = new MultigridSolver(equations.matrix, numbering.coordinates);
  try {
    return withArena((arena) => {
      const random = seededRandom(5);
      const vector = () => arena.copyFloat64(equations.residual.map(() => young * random()));
      return use(solver, equations.matrix, vector);
    });
  } finally {
    solver.dispose();
    equations.dispose();
  }
}

const iterationsOn = (mesh, young = 1) =>
  withStiffness(mesh, young, (solver, matrix, vector) => {
    const [b, x, rest] = [vector(), vector(), vector()];
    const { iterations } = solver.solve(b, x, 1e-8, 100);
    multiply(matrix, x, rest);
    addScaled(rest, rest, -1, b);
    expect(norm(rest)).toBeLessThan(2e-8 * norm(b));
    return iterations;
  });

test.each([
  [rectangle, 24, 144],
  [box, 6, 18],
])('the iterations hardly grow with 30 times the unknowns (%#)', (make, few, many) => {
  const [coarse, fine] = [few, many].map((cells) => iterationsOn(make({ cells })));
  expect(fine).toBeLessThan(Math.min(25, 1.6 * coarse));
});

test('neither the units, the place nor the threads matter', () => {
  const mesh = box({ cells: 14 });
  process.env.LAMELLA_THREADS = '1';
  const plain = iterationsOn(mesh);
  process.env.LAMELLA_THREADS = '3';
  expect(iterationsOn(mesh)).toBe(plain);
  const far = mesh.translate([1e4, 0, 0]).scale(1e-9);
  expect(Math.abs(iterationsOn(far, 1e60) - plain)).toBeLessThan(2);
});

test('a cycle is symmetric and positive, and an indefinite matrix is refused', () =>
  withStiffness(rectangle({ cells: 40 }), 1, (solver, matrix, vector) => {
    const [a, b, x, y] = [vector(), vector(), vector(), vector()];
    solver.solve(a, x, 0.1, 10);
    solver.levels.solve(a, x);
    solver.levels.solve(b, y);
    expect(dot(b, x) / dot(a, y)).toBeCloseTo(1, 3);
    expect(dot(a, x)).toBeGreaterThan(0);
    matrix.values.forEach((value, k) => (matrix.values[k] = value > 0.8 ? 0.9 * value : value));
    solver.invalidate();
    expect(solver.solve(a, x, 1e-8, 100).converged).toBe(false);
  }));

test('new levels follow a matrix whose stiffest mode has moved to a few nodes', () =>
  withStiffness(rectangle({ cells: 60 }), 1, (solver, matrix, vector) => {
    const [b, x] = [vector(), vector()];
    solver.solve(b, x, 1e-6, 100);
    // A stiff bar on the eight unknowns of a cell takes the largest eigenvalue towards 8.
    const { start, items } = matrix.pattern;
    const around = (row) => [...items.subarray(start[row], start[row + 1])];
    const cell = around(1800).reduce(
      (kept, row) => (kept.every((other) => around(other).includes(row)) ? [...kept, row] : kept),
      [],
    );
    const unknowns = cell.flatMap((row) => [2 * row, 2 * row + 1]);
    for (const i of unknowns)
      for (const j of unknowns) matrix.values[entryIndex(matrix, i, j)] += 50;
    solver.invalidate();
    solver.wasted = Infinity;
    expect(solver.solve(b, x, 1e-6, 100).converged).toBe(true);
  }));

const methodsOf = (run) =>
  run.of('log').flatMap(({ text }) => /iterations? \((.*)\)/.exec(text)?.[1] ?? []);

test('it is chosen for a bulky body, and given up for a nearly incompressible one', async () => {
  const force = async (poisson, options) => {
    const run = record();
    const body = solid(box({ cells: 14 }), { material: linearElastic({ young: 1, poisson }) });
    const state = await body.fix('x0').move('x1', { x: 0.01 }).solve(options);
    return [state.reaction('x1').x, methodsOf(run).at(-1)];
  };
  const [[own, method], [expected]] = [await force(0.3), await force(0.3, { solver: 'direct' })];
  expect(method).toBe('multigrid CG');
  expect(own / expected).toBeCloseTo(1, 7);
  expect((await force(0.49999))[1]).toBe('Cholesky');
});

test('it serves a scalar field', async () => {
  const run = record();
  const state = await conduction(box({ cells: 20 }), { conductivity: 2 })
    .temperature('x0', 1)
    .temperature('x1', 5)
    .solve();
  expect(methodsOf(run)).toEqual(['multigrid CG']);
  expect(state.temperature([0.25, 0.3, 0.9])).toBeCloseTo(2, 6);
});
