import { expect, test } from 'vitest';
import { box, linearElastic, neoHookean, rectangle, solid } from '../../../solver/index.ts';
import { record } from '../recorder.ts';

const material = linearElastic({ young: 1000, poisson: 0.3 });
const rubber = neoHookean({ young: 1, poisson: 0.3 });
const block = (own = rubber) =>
  solid(rectangle({ size: [2, 1], origin: [-1, -1], cells: [12, 6] }), { material: own }).fix('y0');
const above = { radius: 0.5, centre: [0, 0.5] };

test("a cylinder's contact is as wide as Hertz says, and pressed as hard", async () => {
  const spread = (s) => 0.2 * s + 5 * s ** 8;
  const mesh = rectangle({ cells: [40, 20] })
    .map((x, y) => [spread(x), -spread(1 - y)])
    .quadratic();
  const state = await solid(mesh, { material })
    .fix('y0')
    .fix('x0', 'x')
    .indenter('y1', { radius: 10, centre: [0, 10] })
    .moveIndenter({ y: -0.002 })
    .solve({ steps: 2 });
  const { load, area } = state.contact();
  const halfWidth = Math.sqrt((4 * 2 * load * 10 * 0.91) / (Math.PI * 1000));
  expect(area / halfWidth).toBeCloseTo(1, 1);
  expect(
    Math.abs(-state.stress([0, 0]).yy / ((4 * load) / (Math.PI * halfWidth)) - 1),
  ).toBeLessThan(0.01);
});

test('in 3D the supports balance the force of a sphere', async () => {
  const state = await solid(box({ cells: 3 }), { material: rubber })
    .fix('z0')
    .indenter('z1', { radius: 1, centre: [0.4, 0.5, 2] })
    .moveIndenter({ z: -0.1 })
    .solve({ steps: 2 });
  const { force } = state.contact();
  expect(force.z).toBeLessThan(-0.01);
  for (const axis of 'xyz') expect(state.reaction('z0')[axis]).toBeCloseTo(-force[axis], 8);
});

test('an indenter goes on from where it is, leaves an elastic body as it was, and is drawn', async () => {
  const run = record();
  const body = block().indenter('y1', { ...above, name: 'soft' });
  const pressed = await body.moveIndenter({ y: -0.2 }).solve({ steps: 2 });
  const held = await body.solve();
  expect(held.contact().load).toBeCloseTo(pressed.contact().load, 8);
  const slid = await body.moveIndenter({ x: '0.1 * (t - 2)' }).solve({ steps: 2 });
  expect(slid.contact().displacement).toEqual({ x: 0.1, y: -0.2, z: 0 });
  const lifted = await body.moveIndenter({ x: 0, y: 0.1 }).solve({ steps: 2 });
  expect(lifted.contact()).toMatchObject({ load: 0, area: 0 });
  expect(lifted.energy).toBeCloseTo(0, 12);
  expect(run.of('frame').at(-1).overlays).toEqual([
    { shape: 'sphere', centre: [0, 0.6], radius: 0.5 },
  ]);
  expect(run.of('curve').filter(({ series }) => series === 'soft').length).toBeGreaterThan(7);
});

test('the overlap falls with the penalty', async () => {
  const overlaps = [];
  for (const penalty of [100, 1000]) {
    const body = block().indenter('y1', { ...above, penalty });
    overlaps.push((await body.moveIndenter({ y: -0.1 }).solve()).contact().overlap);
  }
  expect(overlaps[0] / overlaps[1]).toBeGreaterThan(5);
});

test('one long step cannot carry an indenter through the surface', async () => {
  const body = block().indenter('y1', { radius: 0.25, centre: [0, 3] });
  const state = await body.moveIndenter({ y: -2.85 }).solve();
  expect(state.displacement([0, 0]).y).toBeCloseTo(-0.1, 1);
  const through = block().indenter('y1', { radius: 0.25, centre: [0, 0.25] });
  await expect(through.moveIndenter({ y: -5 }).solve({ cutBacks: 0 })).rejects.toThrow(
    /more than half its radius/,
  );
});

test('bad input is named', async () => {
  expect(() => block().indenter('y1', { radius: 0, centre: [0, 1] })).toThrow(/radius/);
  expect(() => block().indenter('y1', { radius: 1, centre: [0, 1, 0] })).toThrow(/2 numbers/);
  expect(() => block().indenter('y1', { radius: 1, centre: [0, -0.5] })).toThrow(/in the body/);
  expect(() => block().indenter('body', above)).toThrow(/needs a region of edges/);
  expect(() => block().indenter('y1', above).indenter('y1', above)).toThrow(/already/);
  expect(() => block().moveIndenter({ y: 1 })).toThrow(/no indenter/);
  expect(() => block().indenter('y1', above).moveIndenter({ y: 'x' })).toThrow(/rigid/);
  const two = block()
    .indenter('y1', above)
    .indenter('x1', { radius: 1, centre: [2, -0.5] });
  expect(() => two.moveIndenter({ y: 1 })).toThrow(/Name the region/);
  const sunk = block().indenter('y1', { radius: 1, centre: [0, 0.1] });
  await expect(sunk.solve({ cutBacks: 0 })).rejects.toThrow(/deep inside the indenter/);
});
