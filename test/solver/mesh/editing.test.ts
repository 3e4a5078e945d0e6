import { expect, test } from 'vitest';
import { block, box, disc, rectangle, ring, shape } from '../../../solver/index.ts';
import { cellCount, hasPositiveJacobians, least, measure, skin, typesOf } from '../measures.ts';

const PLANE = ['triangle', 'triangle6', 'quad', 'quad8', 'quad9'];
const SOLID = [
  'tetra',
  'tetra10',
  'wedge',
  'wedge15',
  'wedge18',
  'hexahedron',
  'hexahedron20',
  'hexahedron27',
];
const grid = (element) => (PLANE.includes(element) ? rectangle : box)({ cells: 2, element });
const near = (...values) => values.map((value) => expect.closeTo(value, 10));

test.each([...PLANE, ...SOLID])(
  '%s survives refining, mirroring, merging, deleting and a change of order',
  (element) => {
    const mesh = grid(element);
    const sides = 2 * mesh.dimension;
    const fine = mesh.refine();
    expect([typesOf(fine), cellCount(fine)]).toEqual([
      [element],
      2 ** mesh.dimension * cellCount(mesh),
    ]);
    for (const same of [
      fine,
      mesh.linear(),
      mesh.quadratic(),
      mesh.mirror('y'),
      mesh.rotate(30),
      fine.smooth(),
    ]) {
      expect([measure(same), skin(same), measure(same, 'x1')]).toEqual(near(1, sides, 1));
      expect(hasPositiveJacobians(same)).toBe(true);
    }
    const both = mesh.merge(mesh.mirror('x'));
    expect([measure(both), skin(both), measure(both, 'x1')]).toEqual(near(2, 2 * sides - 2, 2));
    const half = mesh.without((x) => x > 0.5);
    expect([measure(half), measure(half, 'y0')]).toEqual(near(0.5, 0.5));
    expect(half.regionNames).not.toContain('x1');
  },
);

test.each(['triangle', 'triangle6', 'tetra', 'tetra10'])(
  'local refinement of %s leaves no hanging node, and keeps the quality',
  (element) => {
    let mesh = grid(element).namePoint('tip', [0, 0]);
    for (let round = 0; round < 6; round++) mesh = mesh.refine('tip');
    expect([measure(mesh), skin(mesh), measure(mesh, 'x0')]).toEqual(
      near(1, 2 * mesh.dimension, 1),
    );
    expect(
      mesh.nameNodes('close', (...place) => Math.hypot(...place) < 0.02).nodesIn('close').length,
    ).toBeGreaterThan(2);
    expect(cellCount(mesh)).toBeLessThan(2000);
    expect(least(mesh.quality())).toBeGreaterThan(0.15);
  },
);

test('refinement keeps curved edges and periodic links', () => {
  const mesh = shape
    .rectangle({ size: 2 })
    .subtract(shape.circle({ centre: [1, 1], radius: 0.5 }))
    .mesh({ periodic: [['x0', 'x1']] });
  for (const fine of [mesh.refine(), mesh.refine('x0')]) {
    expect(measure(fine)).toBeCloseTo(measure(mesh), 11);
    expect(fine.periodicLinks[0].length).toBe(2 * fine.nodesIn('x1').length);
    expect(fine.nodesIn('x0').length).toBe(fine.nodesIn('x1').length);
  }
});

test.each(PLANE)('%s extrudes and revolves, with its names', (element) => {
  const slab = grid(element).extrude({ height: 3, layers: 3, grading: 2 });
  expect([measure(slab), skin(slab), measure(slab, 'x1'), measure(slab, 'z1')]).toEqual(
    near(3, 14, 3, 1),
  );
  const isCurved = /\d/.test(element);
  const full = grid(element).translate([1, 0]).revolve({ layers: 48 });
  const sector = grid(element).revolve({ layers: 12, degrees: 90 });
  // Pappus: the area times the way of its centre.
  expect(measure(full) / (3 * Math.PI)).toBeCloseTo(1, isCurved ? 5 : 2);
  expect(skin(full) / (12 * Math.PI)).toBeCloseTo(1, isCurved ? 5 : 2);
  expect(measure(sector) / (Math.PI / 4)).toBeCloseTo(1, isCurved ? 5 : 2);
  expect([slab, full, sector].every(hasPositiveJacobians)).toBe(true);
});

test.each([
  ['rising', 2],
  ['falling', 2],
  ['alternating', 2],
  ['crossed', 4],
])("Cook's membrane with %s diagonals", (diagonals, split) => {
  const mesh = block({
    corners: [
      [0, 0],
      [48, 44],
      [48, 60],
      [0, 44],
    ],
    cells: 4,
    grading: [2, 1],
    element: 'triangle',
    diagonals,
  });
  expect([cellCount(mesh), measure(mesh), measure(mesh, 'x1')]).toEqual([
    16 * split,
    ...near(1440, 16),
  ]);
});

test('discs and rings close', () => {
  const [full, hollow] = [
    disc({ radius: 2, cells: 8, element: 'quad9' }),
    ring({ inner: 1, outer: 2, cells: [3, 48], element: 'triangle6' }),
  ];
  expect(
    [measure(full), skin(full), measure(hollow), skin(hollow)].map((value) => value / Math.PI),
  ).toEqual([4, 4, 3, 6].map((value) => expect.closeTo(value, 3)));
});

test('quality tells inverted cells, and smoothing mends a poor mesh', () => {
  const shift = (by) =>
    rectangle({ cells: 2 }).map((x, y) => (x === 0.5 && y === 0.5 ? [x + by, y + by] : [x, y]));
  expect([...shift(0).quality()]).toEqual(near(1, 1, 1, 1));
  expect(least(shift(0.4).quality())).toBeLessThan(0);
  expect(least(shift(0.4).smooth().quality())).toBeGreaterThan(0.9);
});
