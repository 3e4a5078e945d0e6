import { expect, test } from 'vitest';
import { readSketch } from '../../../solver/formats/sketch-file.ts';
import { anchorOf, layOut } from '../../../solver/geometry/sketch/layout.ts';
import { meshSketch } from '../../../solver/geometry/sketch/meshing.ts';
import { sketchText } from '../../../solver/geometry/sketch/sketch.ts';
import { measure, skin } from '../measures.ts';
import { SKETCH } from '../formats/samples.ts';

const read = (text) => readSketch(Buffer.from(text), 'part.sketch');
const changed = (change) => {
  const sketch = read(SKETCH);
  change(sketch);
  return sketch;
};

test('a sketch is written as it was read', () => expect(sketchText(read(SKETCH))).toBe(SKETCH));

test.each([2, 5])('names, holes and materials follow a radius of %d', (radius) => {
  const mesh = meshSketch(read(SKETCH), { radius });
  const rounded = 4 * (4 - Math.PI);
  expect(measure(mesh, 'bore')).toBeCloseTo(2 * Math.PI * radius, 3);
  expect(measure(mesh, 'insert')).toBeCloseTo(Math.PI * 6, 3);
  expect(measure(mesh)).toBeCloseTo(800 - Math.PI * radius ** 2 - rounded, 2);
  expect(measure(mesh, 'grip')).toBeCloseTo(16, 10);
  expect(measure(mesh, 'crack')).toBeCloseTo(6, 10);
  expect(skin(mesh)).toBeCloseTo(112 + 2 * Math.PI * (1 + radius) + 6, 3);
  expect(mesh.point(mesh.nodesIn('pin')[0])).toEqual([0, 0, 0]);
});

test('a figure that crosses the outline adds to it, or as a hole cuts a notch', () => {
  const withCircle = (role) =>
    changed(
      ({ entities }) => (entities.notch = { type: 'circle', centre: 'plate.y', radius: 2, role }),
    );
  const [plain, added, cut] = [read(SKETCH), withCircle(), withCircle('hole')].map((sketch) =>
    measure(meshSketch(sketch)),
  );
  expect([added - plain, cut - plain]).toEqual([
    expect.closeTo(3 * Math.PI, 3),
    expect.closeTo(-Math.PI, 3),
  ]);
});

test('every area is found again from its anchor', () => {
  const sketch = changed(
    ({ entities }) => (entities.more = { type: 'circle', centre: 'plate.y', radius: 2 }),
  );
  const { arrangement } = layOut(sketch);
  const areas = arrangement.faces.map((_, face) => anchorOf(arrangement, face));
  expect(layOut({ ...sketch, areas }).entries).toEqual([0, 1, 2, 3, 4]);
});

test.each([
  [({ entities }) => delete entities.crack.role, /open at \(3, 10\)/],
  [({ entities }) => (entities.bore.radius = 'radios'), /bore: .*radios/],
  [({ entities }) => (entities.bore.radius = '-radius'), /bore: The radius must be positive/],
  [({ entities }) => (entities.bore.centre = 'gone'), /bore: There is no point 'gone'/],
  [({ points }) => (points.origin.from = 'plate.x'), /measured from each other/],
  [({ marks }) => (marks['plate.xy'].fillet = 30), /does not fit at \(40, 20\)/],
])('a mistake is named with its place: %#', (change, message) =>
  expect(() => meshSketch(changed(change))).toThrow(message),
);

test.each([
  ['"version": 1', '"version": 2', /needs a newer Lamella/],
  ['"width": 40,', '"width": 40', /part.sketch, line 15:/],
  ['"width": 40', '"width": forty', /part.sketch, line 15:/],
  ['"width"', '"wide"', /at entities.plate/],
])('%s turned into %s is refused', (from, to, message) =>
  expect(() => read(SKETCH.replace(from, to))).toThrow(message),
);
