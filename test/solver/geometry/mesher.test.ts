import fc from 'fast-check';
import { expect, test } from 'vitest';
import { polycrystal, shape } from '../../../solver/index.ts';
import { pairByTranslation } from '../../../solver/mesh/pairing.ts';
import {
  cellCount,
  hasPositiveJacobians,
  least,
  leastAngle,
  measure,
  skin,
  typesOf,
} from '../measures.ts';

const between = (low, high) =>
  fc.integer({ min: 0, max: 1e6 }).map((k) => low + ((high - low) * k) / 1e6);
const holds = (runs, ...parts) => fc.assert(fc.property(...parts), { seed: 7, numRuns: runs });
const ELEMENTS = ['triangle', 'triangle6', 'quad', 'quad8', 'quad9'];

const star = fc
  .array(between(0.25, 1), { minLength: 3, maxLength: 14 })
  .map((radii) =>
    radii.map((radius, k) =>
      [Math.cos, Math.sin].map((part) => radius * part((2 * Math.PI * k) / radii.length)),
    ),
  );
const overSides = (corners, term) =>
  corners.reduce((sum, a, k) => sum + term(a, corners[(k + 1) % corners.length]), 0);
const plate = (scale = 1) =>
  shape
    .rectangle({ size: [4 * scale, 2 * scale] })
    .subtract(shape.circle({ centre: [2 * scale, scale], radius: 0.5 * scale, edge: 'hole' }));

test('any star is filled exactly, without gaps, by any element', () =>
  holds(80, star, between(0.08, 1), fc.constantFrom(...ELEMENTS), (corners, size, element) => {
    const mesh = shape.polygon(corners, 'rim').mesh({ size, element });
    const perimeter = overSides(corners, (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]));
    expect(typesOf(mesh)).toEqual([element]);
    expect(measure(mesh)).toBeCloseTo(
      overSides(corners, (a, b) => (a[0] * b[1] - a[1] * b[0]) / 2),
      11,
    );
    expect([skin(mesh), measure(mesh, 'rim')]).toEqual([
      expect.closeTo(perimeter, 11),
      expect.closeTo(perimeter, 11),
    ]);
    expect(hasPositiveJacobians(mesh)).toBe(true);
  }));

test('the least angle is met around any hole, however near the edge', () =>
  holds(40, between(0.01, 0.9), between(0.001, 0.09), between(15, 32), (radius, gap, minAngle) => {
    const hole = shape.circle({ centre: [radius + gap, 1], radius });
    const mesh = shape.rectangle({ size: 2 }).subtract(hole).mesh({ size: 0.3, minAngle });
    expect(leastAngle(mesh)).toBeGreaterThanOrEqual(minAngle - 1e-6);
    expect(measure(mesh)).toBeCloseTo(4 - Math.PI * radius ** 2, 4);
    expect(hasPositiveJacobians(mesh)).toBe(true);
  }));

test('Booleans of any two shapes add up', () =>
  holds(
    40,
    star,
    between(-0.5, 0.5),
    between(0.5, 1),
    between(0, 180),
    fc.constantFrom('triangle6', 'quad9'),
    (corners, x, a, angle, element) => {
      const [first, second] = [
        shape.polygon(corners),
        shape.ellipse({ centre: [x / 2, 0.03], radii: [a, 0.3], angle }),
      ];
      const meshes = [first.union(second), first.intersect(second), first].map((body) =>
        body.mesh({ size: 0.3, element }),
      );
      const [either, both, own] = meshes.map((mesh) => measure(mesh));
      expect(either + both - own).toBeCloseTo(Math.PI * a * 0.3, 3);
      expect(meshes.every(hasPositiveJacobians)).toBe(true);
    },
  ));

test.each([
  ['triangle', 2],
  ['triangle6', 4],
  ['quad9', 4],
])('the area of a disc of %s converges at order %i', (element, order) => {
  const [coarse, fine] = [0.2, 0.1].map((size) =>
    shape.circle({ radius: 1, edge: 'rim' }).mesh({ size, element, curveAngle: 45 }),
  );
  const ratio = (Math.PI - measure(coarse)) / (Math.PI - measure(fine));
  expect(
    Math.log(ratio) / Math.log(fine.cellsIn('rim').length / coarse.cellsIn('rim').length),
  ).toBeCloseTo(order, 1);
});

test.each([1e-9, 1e6])('a body scaled by %d meshes like the plain one', (scale) => {
  const [plain, scaled] = [1, scale].map((own) => plate(own).mesh({ size: 0.2 * own }));
  expect(Math.abs(cellCount(scaled) / cellCount(plain) - 1)).toBeLessThan(0.05);
  expect(measure(scaled) / scale ** 2).toBeCloseTo(measure(plain), 9);
  expect(leastAngle(scaled)).toBeGreaterThan(25);
});

test('sizes follow a number, an edge, a point and a formula', () => {
  const spacing = (mesh, name) => measure(mesh, name) / mesh.cellsIn(name).length;
  const mesh = plate()
    .point('spot', [0.5, 1])
    .mesh({ size: 0.25, sizes: { hole: 0.02, spot: 0.01 }, element: 'triangle' });
  expect(spacing(mesh, 'x1')).toBeCloseTo(0.25, 1);
  expect(spacing(mesh, 'hole')).toBeCloseTo(0.02, 3);
  const near = mesh.nameNodes('near', (x, y) => Math.hypot(x - 0.5, y - 1) < 0.02);
  expect(near.nodesIn('near').length).toBeGreaterThan(5);
  const graded = plate().mesh({ size: 'h * (1 + x)', constants: { h: 0.05 } });
  expect(spacing(graded, 'x1') / spacing(graded, 'x0')).toBeCloseTo(5, 0);
});

test('quads on curved outlines are of fair quality', () => {
  for (const body of [plate(), shape.circle({ radius: 1 }), shape.ellipse({ radii: [2, 1] })])
    expect(least(body.mesh({ size: 0.15, element: 'quad9' }).quality())).toBeGreaterThan(0.4);
});

test('materials share their nodes, and the faces of a slit do not', () => {
  const square = shape.rectangle({ size: 2 });
  const mesh = square
    .named('matrix')
    .union(shape.circle({ centre: [1, 1], radius: 0.5 }).named('fibre'))
    .mesh();
  expect(skin(mesh)).toBeCloseTo(8, 12);
  expect(measure(mesh, 'fibre')).toBeCloseTo(Math.PI / 4, 4);
  for (const element of ELEMENTS) {
    const cracked = square.slit('crack', [0, 1], [0.5, 1], [0.8, 1.4]).mesh({ element });
    expect([skin(cracked), measure(cracked, 'crack')]).toEqual([
      expect.closeTo(10, 11),
      expect.closeTo(2, 11),
    ]);
  }
});

test('fillets, arcs and splines enclose what they should', () => {
  expect(measure(shape.rectangle({ size: 2 }).fillet(0.5).mesh())).toBeCloseTo(3 + Math.PI / 4, 4);
  expect(
    measure(shape.outline([0, 0]).lineTo([2, 0]).arcTo([0, 2], { radius: 2 }).close().mesh()),
  ).toBeCloseTo(Math.PI, 5);
  const around = Array.from({ length: 24 }, (_, k) => [
    Math.cos((k * Math.PI) / 12),
    Math.sin((k * Math.PI) / 12),
  ]);
  expect(measure(shape.spline(around).mesh())).toBeCloseTo(Math.PI, 3);
});

test('periodic edges match, though only one is refined', () => {
  const body = shape
    .rectangle({ size: 1 })
    .subtract(shape.circle({ centre: [0.12, 0.3], radius: 0.1 }));
  for (const element of ELEMENTS) {
    const mesh = body.mesh({
      size: 0.2,
      element,
      periodic: [
        ['x0', 'x1'],
        ['y0', 'y1'],
      ],
    });
    expect(pairByTranslation(mesh, 'x0', 'x1').length).toBe(2 * mesh.nodesIn('x0').length);
    expect(mesh.periodicLinks[0].length).toBe(2 * mesh.nodesIn('x0').length);
  }
});

test('any polycrystal tiles its box, and goes on across it', () =>
  holds(20, fc.integer({ min: 1, max: 40 }), fc.nat(1000), fc.nat(3), (grains, seed, relax) => {
    const shortestEdge = [0, 0.1, 0.5][seed % 3];
    const mesh = polycrystal({ grains, seed, relax, shortestEdge, size: [2, 1] }).mesh({
      size: 0.15,
      element: 'triangle',
    });
    const cells = mesh.regionNames
      .filter((name) => /^grain \d/.test(name))
      .map((name) => mesh.cellsIn(name).length);
    expect(cells.filter((count) => count > 0)).toHaveLength(grains);
    expect(cells.reduce((sum, count) => sum + count)).toBe(mesh.topology.bodyCells.length);
    expect([measure(mesh), skin(mesh)]).toEqual([expect.closeTo(2, 10), expect.closeTo(6, 10)]);
    expect(pairByTranslation(mesh, 'y0', 'y1').length).toBe(2 * mesh.nodesIn('y0').length);
  }));

test.each([true, false])('without short edges, grains (periodic: %s) add few cells', (periodic) => {
  const count = (body) => body.mesh({ size: 0.05, element: 'triangle' }).topology.bodyCells.length;
  const grains = polycrystal({ grains: 30, periodic, shortestEdge: 0.05 });
  expect(count(grains) / count(shape.rectangle({ size: 1 }))).toBeLessThan(1.5);
});

test.each([
  [
    () =>
      shape.polygon([
        [0, 0],
        [2, 2],
        [2, 0],
        [0, 2],
      ]),
    /crosses itself at \(1, 1\)/,
  ],
  [() => plate().mesh({ size: 1e-5 }), /limit is 4,000,000/],
  [() => plate().mesh({ size: 'x - 1' }), /size.* at \(/],
  [() => plate().mesh({ sizes: { hol: 1 } }), /no edge, point or region 'hol'.*'hole'/],
  [() => plate().mesh({ periodic: [['x0', 'hole']] }), /'x0'.*'hole'|'hole'.*'x0'/],
  [() => plate().fillet(3), /does not fit at/],
  [() => plate().subtract(plate()).mesh(), /no material/],
])('a mistake is named: %#', (make, message) => expect(make).toThrow(message));
