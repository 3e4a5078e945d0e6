import { beforeEach, expect, test } from 'vitest';
import { plate } from '../../../../solver/index.ts';
import { withArena } from '../../../../solver/linalg/wasm/heap.ts';
import { createWorkspace } from '../../../../solver/models/slender/energy/point-energy.ts';
import {
  boundaryOf,
  patchesOf,
  PlateRepulsion,
} from '../../../../solver/models/slender/plate/repulsion.ts';
import { seamsOf } from '../../../../solver/models/slender/plate/seams.ts';
import { Triangulation } from '../../../../solver/models/slender/plate/triangulation.ts';
import { record } from '../../recorder.ts';
import { distance, expectGradient, fixedSteps, strip } from './checks.ts';

beforeEach(() => void record({ records: false }));
const cylinder = '[sin(x), y, 1 - cos(x)]';

/** The double sum, patch by patch. */
function plainEnergy(values, outer, inner, q) {
  const vector = (node, k) => [...values.subarray(9 * node + 3 * k, 9 * node + 3 * k + 3)];
  const corners = (patches) =>
    patches.flatMap(({ nodes, size }) =>
      nodes.map((node) => ({ node, nodes, weight: size / nodes.length })),
    );
  let sum = 0;
  for (const own of corners(outer)) {
    const [y, a, b] = [0, 1, 2].map((k) => vector(own.node, k));
    for (const other of corners(inner).filter(({ nodes }) => !nodes.includes(own.node))) {
      const d = vector(other.node, 0).map((value, k) => value - y[k]);
      const height = d.reduce(
        (s, v, k) => s + v * (a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]),
        0,
      );
      sum += (own.weight * other.weight * (Math.abs(height) / Math.hypot(...d) ** 2) ** q) / q;
    }
  }
  return sum;
}

test.each([
  ['domain', 5],
  ['domain', 4.3],
  ['boundary', 6],
])('the %s potential with q = %f is its double sum, and has its gradient', (potential, q) =>
  withArena((arena) => {
    const grid = new Triangulation(strip(2, 2));
    const seams = seamsOf(grid);
    const outer = patchesOf(grid, seams);
    const inner = potential === 'domain' ? outer : boundaryOf(grid, seams);
    const values = new Float64Array(9 * grid.vertexCount).map((_, k) => Math.sin(k * k));
    const work = createWorkspace(arena, values.length);
    const term = new PlateRepulsion(work, { rho: 1, q }, outer, inner);
    expectGradient(work, term, values);
    const energy = term.evaluate();
    expect(energy / plainEnergy(values, outer, inner, q)).toBeCloseTo(1, 10);
    work.values.set(values.map((value, k) => (k % 9 < 3 ? 2 * value : value)));
    expect(term.evaluate() / energy).toBeCloseTo(2 ** -q, 12);
    term.dispose();
  }),
);

test('hierarchical quadrature is the full sum at σ = 1, and nears it as σ grows', async () => {
  const run = (mesh, hierarchy) =>
    plate(mesh, { start: cylinder, rho: 0.1, hierarchy }).clamp('x0').solve(fixedSteps(2, 0.01));
  const full = await run(strip(6, 4));
  const errors = [];
  for (const sigma of [0.3, 0.95, 1]) {
    const state = await run(strip(6, 1), { levels: 2, sigma });
    errors.push(Math.abs(state.tangentPoint / full.tangentPoint - 1));
  }
  expect(errors[2]).toBeLessThan(1e-10);
  expect(errors[1]).toBeLessThan(errors[0]);
});

test('a glued ring has no seam, and a Möbius band has one boundary', async () => {
  const ring = plate(strip(6, 2), { start: 'r = 3 / pi; [r * cos(x / r), r * sin(x / r), y]' });
  const { places, parts, intersections } = await ring.glue('x0', 'x1').solve(fixedSteps(5, 0.05));
  expect(parts.bending).toBeCloseTo(3 * (Math.PI / 3) ** 2, 1);
  const radii = places.slice(0, 13).map(([x, y]) => Math.hypot(x, y));
  expect(distance([radii], [radii.map(() => radii[0])])).toBeLessThan(1e-8);
  expect(intersections).toBe(0);
  const grid = new Triangulation(strip(6, 2));
  const seams = seamsOf(grid, { first: 'x0', second: 'x1', flip: true });
  expect(boundaryOf(grid, seams)).toHaveLength(24);
  expect([
    seams.nodeOf[12],
    ...seams
      .turnAt(12)
      .flat()
      .map((entry) => entry + 0),
  ]).toEqual([seams.nodeOf[26], 1, 0, 0, -1]);
});

test('a crossing is found and named, and a gap is measured', async () => {
  const run = record({ records: false });
  const loop = await plate(strip(4, 3), {
    start: 's = x - 2; [s^2, y + s / 9, s^3 / 2 - s]',
  }).solve({ steps: 0 });
  expect([loop.intersections > 0, loop.gap]).toEqual([true, 0]);
  expect(run.warnings().join()).toMatch(/passes through itself near \(/);
  const spiral = await plate(strip(8, 4), {
    start: 'r = 1 + 0.2 * x / (2*pi); [r * cos(x), y, r * sin(x)]',
  }).solve({ steps: 0 });
  expect([spiral.intersections, spiral.gap]).toEqual([0, expect.closeTo(0.2, 1)]);
});

test('refined meshes converge to each other in L²', async () => {
  const states = [];
  for (const cells of [1, 2, 4])
    states.push(await plate(strip(2, cells), { start: cylinder }).solve({ steps: 0 }));
  expect(Math.log2(states[1].distanceTo(states[0]) / states[2].distanceTo(states[1]))).toBeCloseTo(
    2,
    1,
  );
});

test.each([
  [
    () => plate(strip(3, 1)).glue('x0', 'x1').solve(),
    /does not bring the glued edges together at \(3, 0\)/,
  ],
  [() => plate(strip(3, 1)).glue('x0', 'y1').solve(), /same length/],
  [() => plate(strip(3, 1)).glue('x0', 'boundary').solve(), /Only straight edges/],
  [
    () => plate(strip(1, 1), { element: 'morley', rho: 1 }).solve(),
    /needs the element 'kirchhoff'/,
  ],
  [() => plate(strip(1, 1), { hierarchy: { levels: 1, sigma: 2 } }), /sigma must lie between/],
])('bad input is refused: %#', (make, message) =>
  expect((async () => make())()).rejects.toThrow(message),
);

test('an exponent that is no barrier gives a warning', async () => {
  const run = record({ records: false });
  await plate(strip(1, 1), { rho: 1, q: 4 }).solve({ steps: 0 });
  expect(run.warnings()).toEqual([expect.stringMatching(/Use q > 4/)]);
});
