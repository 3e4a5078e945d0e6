import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Exhibit } from '../../renderer/viewer/worker/exhibit.ts';
import { box, rectangle, show } from '../../solver/index.ts';
import { fit, homeCamera, lookFrom, outermost } from '../../solver/post/camera.ts';
import { projection } from '../../solver/post/picking.ts';
import { record } from '../solver/recorder.ts';

const surface = { width: 600, height: 400, pixelRatio: 1 };

/** An archive in memory, in which an event's number is its place in the list. Frame k shows (k + 1)(3x + y). */
function archiveOf(...meshes) {
  const run = record();
  meshes.forEach((mesh, k) => {
    const { points } = mesh;
    const heat = Array.from(
      { length: points.length / 3 },
      (_, node) => (k + 1) * (3 * points[3 * node] + points[3 * node + 1]),
    );
    show(mesh, { fields: { heat }, time: k });
  });
  const events = [...run.of('mesh'), ...run.of('frame')];
  const asked = [];
  const call = async (_method, { id }) => {
    asked.push(id);
    if (!events[id]) throw new Error('Gone.');
    return events[id];
  };
  const wish = (k, more = {}) => {
    const frame = run.of('mesh').length + k;
    const { geometry } = events[frame];
    return { run: 1, frame, geometry, fields: ['heat'], quantity: { field: 'heat' }, ...more };
  };
  return { exhibit: new Exhibit(call), events, asked, wish };
}

const lookOf = ({ body, values }) => ({
  settings: {},
  extent: values.extent,
  placedAs: body,
  isDark: false,
});

test('what the page learns of a frame does not grow with the mesh', async () => {
  const sizes = [];
  for (const cells of [2, 16]) {
    const { exhibit, wish } = archiveOf(box({ cells }));
    const frame = await exhibit.load(wish(0));
    const { framed, ...others } = exhibit.compose(lookOf(frame));
    expect(frame.values.extent).toMatchObject({ low: 0, high: 4 });
    expect(JSON.stringify([frame, others]).length).toBeLessThan(400);
    sizes.push(framed.map(({ length }) => length));
  }
  expect(sizes[1]).toEqual(sizes[0]);
});

test('the outermost places frame a view as all places do', () => {
  const cloud = fc
    .array(fc.integer({ min: -1000, max: 1000 }), { minLength: 3, maxLength: 90 })
    .map((list) => Float32Array.from(list.slice(list.length % 3), (value) => value / 1000));
  fc.assert(
    fc.property(fc.array(cloud, { maxLength: 3 }), (clouds) => {
      const home = homeCamera(false);
      const few = [outermost(clouds, home)];
      for (const camera of [
        home,
        ...[
          [1, 0, 0],
          [0, -1, 0],
          [0, 0, 1],
        ].map(lookFrom),
      ])
        expect(fit(camera, few, surface, 90)).toEqual(fit(camera, clouds, surface, 90));
    }),
    { seed: 1 },
  );
});

test('a click on a mark gives its place back, and a line its values', async () => {
  const { exhibit, wish } = archiveOf(rectangle({ cells: 4 }));
  const { framed } = exhibit.compose(lookOf(await exhibit.load(wish(0))));
  const camera = fit(homeCamera(true), framed, surface, 0);
  const [mark, outside] = exhibit.marks([
    [0.3, 0.6, 0],
    [2, 0, 0],
  ]);
  expect([mark.value, outside]).toEqual([expect.closeTo(1.5, 12), undefined]);
  const pixel = [...projection(camera, surface)(mark.at)];
  expect(exhibit.pick({ camera, surface }, pixel)).toEqual([0.3, 0.6, 0]);
  expect(exhibit.pick({ camera, surface }, [1, 1])).toBeUndefined();
  for (const [to, slope] of [
    [[1, 0, 0], 3],
    [[0, 1, 0], 1],
  ]) {
    const { x, y } = exhibit.along([0, 0, 0], to);
    expect(y).toEqual(x.map((distance) => expect.closeTo(slope * distance, 12)));
  }
});

test('probes read the frame in the picture, while the next is only loaded', async () => {
  const mesh = rectangle({ cells: 2 });
  const { exhibit, wish } = archiveOf(mesh, mesh);
  exhibit.compose(lookOf(await exhibit.load(wish(0))));
  const next = await exhibit.load(wish(1));
  expect(exhibit.marks([[1, 1, 0]])[0].value).toBeCloseTo(4, 12);
  exhibit.compose(lookOf(next));
  expect(exhibit.marks([[1, 1, 0]])[0].value).toBeCloseTo(8, 12);
});

test('a difference is taken across meshes', async () => {
  const { exhibit, wish } = archiveOf(rectangle({ cells: 2 }), rectangle({ cells: 3 }));
  const { values } = await exhibit.load(wish(0), wish(1));
  expect(values.extent).toMatchObject({ low: expect.closeTo(0, 12), high: expect.closeTo(4, 12) });
});

test('a body and a frame fetched ahead are asked for once, and a failure again', async () => {
  const mesh = rectangle({ cells: 2 });
  const { exhibit, events, asked, wish } = archiveOf(mesh, mesh, mesh);
  const [first, second] = [wish(0, { ahead: 2 }), wish(1, { ahead: 3 })];
  const last = events.pop();
  await exhibit.load(first);
  await exhibit.load({ ...first, quantity: { formula: '2 * heat' } });
  await exhibit.load(second);
  await new Promise(setImmediate);
  expect(asked).toEqual([0, 1, 2, 3]);
  events.push(last);
  expect((await exhibit.load(wish(2))).values.extent.high).toBeCloseTo(12, 12);
});
