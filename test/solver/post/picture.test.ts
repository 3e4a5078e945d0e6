import fc from 'fast-check';
import { expect, test } from 'vitest';
import { box, disc, grid, rectangle, show, spaceCurve } from '../../../solver/index.ts';
import { Body } from '../../../solver/post/body.ts';
import { drawChart, slopeOf } from '../../../solver/post/chart.ts';
import { colourScale, extentOf } from '../../../solver/post/colours.ts';
import { drawLegend } from '../../../solver/post/legend.ts';
import { markup, PAPER } from '../../../solver/post/markup.ts';
import { absorb, noOutputs } from '../../../solver/post/outputs.ts';
import { drawFrame, extentOn, scaleFor } from '../../../solver/post/picture.ts';
import { difference, siteAt, valueAt } from '../../../solver/post/probe.ts';
import { valuesOf } from '../../../solver/post/quantities.ts';
import { rasterize } from '../../../solver/post/raster.ts';
import { componentLabel } from '../../../solver/post/symmetry.ts';
import { record } from '../recorder.ts';

function subjectOf(geometry, quantity, fields = {}) {
  const run = record();
  show(geometry, { fields, time: 2 });
  const [body, [frame]] = [new Body([...run.of('mesh'), ...run.of('grid')][0]), run.of('frame')];
  return { body, frame, values: valuesOf(quantity, frame, body) };
}

/** The area of the body as drawn, and the length of a layer of lines. */
function drawn(subject, settings = {}, layer = 'body') {
  const picture = drawFrame(
    subject,
    settings,
    scaleFor(subject.values, extentOn(subject.body, subject.values), settings),
  );
  const { places, vertices, width } = picture.layers[layer];
  const { size } = subject.body.placement;
  let total = 0;
  for (let k = 0; k < vertices.length; k += width) {
    const [u, v] = [1, 2].map((corner) =>
      [0, 1, 2].map(
        (axis) => size * (places[3 * vertices[k + corner] + axis] - places[3 * vertices[k] + axis]),
      ),
    );
    total +=
      width === 2
        ? Math.hypot(...u)
        : Math.hypot(
            u[1] * v[2] - u[2] * v[1],
            u[2] * v[0] - u[0] * v[2],
            u[0] * v[1] - u[1] * v[0],
          ) / 2;
  }
  return total;
}

test.each([
  'tetra',
  'tetra10',
  'wedge',
  'wedge15',
  'wedge18',
  'hexahedron',
  'hexahedron20',
  'hexahedron27',
])('a cube of %s is cut truly', (element) => {
  const cube = subjectOf(box({ cells: 4, element }), { formula: 'x + y + z' });
  const cut = (kind) => ({ cut: { kind, axis: 1, share: 0.3, flips: false } });
  const areas = [{}, cut('slice'), cut('clip'), { isosurface: 0.9 }, { mirror: 'xz' }].map(
    (settings) => drawn(cube, settings),
  );
  expect(areas).toEqual(
    [6, 1, 3.2, (0.81 * Math.sqrt(3)) / 2, 24].map((area) => expect.closeTo(area, 3)),
  );
  expect(drawn(cube, {}, 'outline')).toBeCloseTo(12, 4);
  expect(
    drawn(subjectOf(box({ cells: 4, element }), { formula: 'x' }), { threshold: [0.25, 0.75] }),
  ).toBeCloseTo(4, 4);
});

test('a quadratic field gives a round isosurface, also on voxels', () => {
  const sphere = (geometry) =>
    drawn(subjectOf(geometry, { formula: 'dot(X, X)' }), { isosurface: 0.64 }) /
    ((Math.PI * 0.64) / 2);
  expect([
    sphere(box({ cells: 4, element: 'hexahedron27' })),
    sphere(grid({ cells: [24, 24, 24] })),
  ]).toEqual([expect.closeTo(1, 2), expect.closeTo(1, 2)]);
});

test('curved cells are drawn curved, with their contours', () => {
  const round = subjectOf(disc({ radius: 1, cells: 2, element: 'quad9' }), { formula: 'x' });
  expect(drawn(round) / Math.PI).toBeGreaterThan(0.99);
  expect(drawn(round, { contours: 1, range: [0, 1.2] }, 'contours')).toBeCloseTo(1.6, 1);
});

test('a plane body is revolved, lifted and outlined by region; a curve is a tube', () => {
  const square = subjectOf(
    rectangle({ cells: 4, origin: [1, 0] }).nameCells('left', (x) => x < 1.5),
    { formula: 'y' },
  );
  expect(drawn(square, { revolve: 180 }) / (6 * Math.PI + 2)).toBeCloseTo(1, 2);
  expect(drawn(square, { height: Math.SQRT1_2 })).toBeCloseTo(Math.SQRT2, 5);
  expect(drawn(square, { regions: true }, 'borders')).toBeCloseTo(1, 5);
  const circle = Array.from({ length: 90 }, (_, k) => [
    Math.cos((k * Math.PI) / 45),
    Math.sin((k * Math.PI) / 45),
  ]);
  expect(
    drawn(subjectOf(spaceCurve(circle, { closed: true }), { formula: 'x' }), { tube: 0.1 }) /
      (0.4 * Math.PI ** 2),
  ).toBeCloseTo(0.993, 2);
});

test('principal values have the invariants of any tensor, and formulas agree with them', () =>
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 6, maxLength: 6 }),
      (values) => {
        const { frame, body } = subjectOf(
          grid({ cells: [1, 1] }),
          {},
          { 'my S': { values, location: 'cell' } },
        );
        const of = (quantity) => valuesOf(quantity, frame, body).values[0];
        const [a, b, c, mises] = [
          'max principal',
          'mid principal',
          'min principal',
          'von Mises',
        ].map((component) => of({ field: 'my S', component }));
        const formulas = [
          'tr(my_S)',
          'my_S : my_S',
          'det(my_S)',
          'sqrt(1.5) * norm(dev(my_S))',
        ].map((formula) => of({ formula }));
        expect(formulas).toEqual(
          [a + b + c, a * a + b * b + c * c, a * b * c, mises].map((value) =>
            expect.closeTo(value, 6),
          ),
        );
        expect(Math.min(a - b, b - c)).toBeGreaterThan(-1e-7);
      },
    ),
    { seed: 3, numRuns: 200 },
  ));

test('probes and differences interpolate, also between different meshes', () => {
  const [a, b] = [
    subjectOf(rectangle({ cells: 3, element: 'quad9' }), { formula: 'x * y' }),
    subjectOf(rectangle({ cells: 5, size: [0.5, 1], element: 'triangle6' }), {
      formula: '3 * x * y',
    }),
  ];
  expect([valueAt(a.values, siteAt(a.body, [0.3, 0.7, 0])), siteAt(a.body, [2, 0, 0])]).toEqual([
    expect.closeTo(0.21, 12),
    undefined,
  ]);
  const expected = Array.from(a.values.values, (value, node) =>
    a.body.points[3 * node] > 0.5 ? NaN : expect.closeTo(2 * value, 12),
  );
  expect([...difference(a.body, a.values, b.body, b.values).values]).toEqual(expected);
});

test('each colour scale puts its values where it should', () => {
  const shades = (kind, values, fixed) =>
    values.map(colourScale(kind, extentOf(Float64Array.from(values)), fixed).shade);
  expect(shades('linear', [2, 3, 6, NaN])).toEqual([0, 0.25, 1, NaN]);
  expect(shades('log', [0, 1, 10, 100])).toEqual([0, 0, 0.5, 1]);
  expect(shades('diverging', [-1, 0, 4])).toEqual([0.375, 0.5, 1]);
  expect(shades('cyclic', [90, 450], [0, 360])).toEqual([0.25, 0.25]);
  expect(shades('categorical', [3, 4])).toEqual([0.25, 0.75]);
});

test('a picture without a graphics card has its colours in place, on a clear ground', () => {
  const subject = subjectOf(rectangle({ cells: 2 }), { formula: 'x' });
  const pixels = rasterize(
    drawFrame(
      subject,
      { edges: false },
      scaleFor(subject.values, extentOn(subject.body, subject.values), {}),
    ),
    100,
    100,
  );
  const [ground, left, right] = [2, 10, 90].map((x) => [
    ...pixels.subarray(4 * (5000 + x), 4 * (5001 + x)),
  ]);
  expect([ground[3], left[3], left[2] > left[1], right[1] > right[2]]).toEqual([
    0,
    255,
    true,
    true,
  ]);
});

test('a chart fits the order of convergence, and keeps text as text', () => {
  const x = [0, 0.1, 0.2, 0.4, 8];
  const chart = {
    xLabel: '<h>',
    yLabel: '',
    log: 'xy',
    series: [{ name: 'e', x, y: x.map((h) => Math.min(5, 3 * h ** 2)) }],
  };
  expect(slopeOf(chart, chart.series[0], { x: [0, 1], y: [0, 1] })).toBeCloseTo(2, 12);
  expect(markup(drawChart(chart, { width: 400, height: 300, theme: PAPER }).drawing)).not.toMatch(
    /<h>|NaN|Infinity/,
  );
});

test.each(['point', 'cell'])(
  'a mirror image turns the sign of odd components on each %s',
  (location) => {
    const mesh = rectangle({ cells: 1 });
    const values = Array.from({ length: location === 'cell' ? 6 : 24 }, () => 1);
    const fields = { stress: { values, location } };
    const shown = (component, mirror) => {
      const settings = { field: 'stress', component, mirror };
      const subject = subjectOf(mesh, settings, fields);
      const scale = scaleFor(subject.values, extentOn(subject.body, subject.values), settings);
      const { values: shades } = drawFrame(subject, settings, scale).layers.body.shades;
      const copies = 2 ** mirror.length;
      return Array.from({ length: copies }, (_, k) =>
        scale.valueAt(shades[(k * shades.length) / copies]),
      );
    };
    expect(shown('xy', 'xy')).toEqual([1, -1, -1, 1]);
    expect(shown('yz', 'xy')).toEqual([1, 1, -1, -1]);
    for (const even of ['xx', 'yz', 'max principal'])
      expect(shown(even, 'x')[1]).toBeGreaterThan(0);
    expect(componentLabel({ component: 'zz', revolve: 90 })).toBe('θθ');
    expect(componentLabel({ component: 'max principal', revolve: 90 })).toBe('max principal');
  },
);

test('categories at nodes are not blended, and the legend has their whole names', () => {
  const categories = ['austenite', 'absent', 'martensite of the second variant'];
  const phase = { values: [0, 0, 0, 2], categories };
  const subject = subjectOf(rectangle({ cells: 1 }), { field: 'phase' }, { phase });
  const scale = scaleFor(subject.values, extentOn(subject.body, subject.values), {});
  const { onItems, values } = drawFrame(subject, {}, scale).layers.body.shades;
  expect([onItems, ...Array.from(values, (shade) => Math.floor(3 * shade))]).toEqual([true, 0, 0]);
  expect(markup(drawLegend(scale, ['phase'], 200, PAPER))).toContain(`>${categories[2]}<`);
});

test('a long curve is drawn with few points, and keeps its one spike and its gap', () => {
  const x = Array.from({ length: 100_000 }, (_, k) => k);
  const y = x.map((k) => (k === 777 ? 9 : k === 50_000 ? NaN : Math.sin(k * k)));
  const chart = { xLabel: '', yLabel: '', series: [{ name: '', x, y }] };
  const view = drawChart(chart, { width: 400, height: 300, theme: PAPER });
  const { d } = view.drawing.children.find(({ tag }) => tag === 'svg').children[0].attributes;
  expect(d.split('L').length).toBeLessThan(1600);
  expect(d.match(/M/g)).toHaveLength(2);
  expect(d).toContain(`${view.x(777).toFixed(1)},${view.y(9).toFixed(1)}`);
});

test("a second body's history is a series of its own, but a loop stays one", () => {
  const seriesOf = (xLabel) =>
    [0, 1, 2, 0, 1]
      .map((x, id) => ({
        id,
        event: { type: 'curve', chart: 'F', series: 'y', xLabel, x: [x], y: [x] },
      }))
      .reduce(absorb, noOutputs())
      .charts.get('F')
      .series.map(({ name, x }) => `${name}: ${x}`);
  expect(seriesOf('t')).toEqual(['y: 0,1,2', 'y (2): 0,1']);
  expect(seriesOf('Strain')).toEqual(['y: 0,1,2,0,1']);
});
