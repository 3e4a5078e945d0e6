import { beforeEach, expect, test } from 'vitest';
import { box, rectangle, thermoplastic, thermoplasticContact } from '../../../../solver/index.ts';
import { leastAngle } from '../../measures.ts';
import { record } from '../../recorder.ts';
import { metal, upsetting } from './upsetting.ts';

let run;
beforeEach(() => void (run = record()));

const elastic = thermoplastic({ young: 1000, poisson: 0 });
const size = ({ x, y, z }) => Math.hypot(x, y, z);
const dot = (a, b) => a.x * b.x + a.y * b.y + a.z * b.z;

/** (37) to (40) */
function expectAdmissible({ pairs, meanPressure }, friction) {
  const slack = 1e-6 * meanPressure;
  for (const { status, gap, pressure, shear, slip } of pairs) {
    expect(gap).toBeGreaterThan(-1e-9);
    expect(pressure).toBeGreaterThan(-slack);
    expect(size(shear)).toBeLessThan(friction * pressure + slack);
    if (status === 'open') expect(pressure).toBe(0);
    else expect(gap).toBeLessThan(1e-12);
    if (status === 'stick') expect(size(slip)).toBeLessThan(1e-12);
    if (status === 'slip')
      expect(Math.abs(dot(shear, slip) + friction * pressure * size(slip))).toBeLessThan(
        slack * size(slip) + 1e-15,
      );
  }
}

const stacked = (mesh, axis) =>
  mesh
    .nameCells('base', (...place) => place[axis] < 0.5)
    .nameCells('block', (...place) => place[axis] > 0.5);

/** A block on a base, both of one width, pressed together. */
function stack(options, mesh = rectangle({ size: [4, 1], cells: [8, 2], element: 'triangle' })) {
  const up = 'xyz'[mesh.dimension - 1];
  return thermoplasticContact(stacked(mesh, mesh.dimension - 1), {
    material: elastic,
    bodies: ['base'],
    analysis: mesh.dimension === 2 ? 'planeStrain' : '3d',
  })
    .contact('base', 'block', options)
    .fix(`${up}0`)
    .fix(`${up}1`)
    .move(`${up}1`, { [up]: -1e-4 });
}

test('a gap closes, carries an even pressure, and opens again', async () => {
  const body = stack({ gap: 0.4e-4 });
  const forces = [];
  const state = await body.solve({ steps: 5, onStep: (now) => forces.push(now.reaction('y1').y) });
  [0, 0, 0.08, 0.16, 0.24].forEach((force, k) => expect(-forces[k]).toBeCloseTo(force, 4));
  for (const { pressure } of state.between('base', 'block').pairs)
    expect(pressure).toBeCloseTo(0.06, 4);
  expect(state.between('block', 'base').force.y).toBeCloseTo(-0.24, 4);
  const parted = await body.move('y1', { y: 1e-4 }).solve();
  expect(parted.between('base', 'block').area).toBe(0);
  expect(parted.reaction('y1').y).toBeCloseTo(0, 9);
});

test.each([
  [{ friction: 0.3 }, (p) => 0.3 * p],
  [{ friction: 0.3, shearLimit: 0.01 }, () => 0.01],
  [{ shearLimit: '0.05 * sqrt(p) * (1 + s.x / 2)' }, (p) => 0.075 * Math.sqrt(p)],
])('a block slides against the friction law %j', async (law, limit) => {
  const body = stack(law);
  await body.solve();
  const state = await body.move('y1', { x: 1e-3 }).solve({ steps: 2 });
  const { pairs, force } = state.between('base', 'block');
  for (const { status, pressure, shear } of pairs) {
    expect(status).toBe('slip');
    expect(-shear.x).toBeCloseTo(limit(pressure), 6);
  }
  expect(state.reaction('y1').x).toBeCloseTo(-force.x, 7);
  expect(state.reaction('y0').x).toBeCloseTo(force.x, 7);
});

test.each(['tangent', 'constant'])(
  'in 3D the slip turns to follow the drag, with the %s matrix',
  async (matrix) => {
    const body = stack({ friction: 0.2 }, box({ size: [2, 2, 1], cells: [3, 3, 2] }));
    const options = { matrix, tolerance: 1e-9 };
    await body.solve(options);
    const onStep = (now) => expectAdmissible(now.between('base', 'block'), 0.2);
    await body.move('z1', { x: 1e-4 }).solve({ ...options, steps: 3, onStep });
    const state = await body
      .move('z1', { x: 1e-4 - 3e-3, y: 4e-3 })
      .solve({ ...options, steps: 4, onStep });
    const { x, y, z } = state.reaction('z1');
    expect(x / z).toBeCloseTo(0.2 * 0.6, 3);
    expect(y / z).toBeCloseTo(-0.2 * 0.8, 3);
  },
);

test('three bodies that meet at a point carry a uniform stress', async () => {
  const mesh = rectangle({ cells: 4 })
    .nameCells('a', (x, y) => y < 0.5)
    .nameCells('b', (x, y) => y > 0.5 && x < 0.5)
    .nameCells('c', (x, y) => y > 0.5 && x > 0.5);
  const state = await thermoplasticContact(mesh, { material: elastic, bodies: ['a', 'b', 'c'] })
    .contact('a', 'b')
    .contact('a', 'c')
    .contact('b', 'c')
    .fix('x0', 'x')
    .fix('y0', 'y')
    .move('x1', { x: -1e-5 })
    .pressure('y1', 0.03)
    .solve();
  for (const [first, second, expected] of [
    ['a', 'b', 0.03],
    ['a', 'c', 0.03],
    ['b', 'c', 0.01],
  ])
    for (const { pressure } of state.between(first, second).pairs)
      expect(pressure).toBeCloseTo(expected, 5);
});

test('both matrices and all nestings find the same solution', async () => {
  const forces = [];
  for (const options of [
    {},
    { nesting: 'stick' },
    { nesting: 'elastic' },
    { matrix: 'constant' },
    { matrix: 'constant', acceleration: 0, relaxation: 1.5, tolerance: 1e-4 },
  ]) {
    const state = await upsetting()
      .move('ram', { y: -0.007 })
      .solve({ steps: 2, ...options });
    forces.push(state.reaction('ram').y);
  }
  expect(-forces[0]).toBeGreaterThan(Math.PI);
  for (const force of forces) expect(force / forces[0]).toBeCloseTo(1, 3);
});

test('remeshing keeps angles, pairs, volume and names through a large upsetting', async () => {
  const forces = [];
  const onStep = (now) => {
    expectAdmissible(now.between('billet', 'platen'), 0.15);
    forces.push(-now.reaction('ram').y);
  };
  const state = await upsetting().move('ram', { y: -0.45 }).solve({ steps: 15, onStep });
  expect(state.remeshings).toBeGreaterThan(3);
  expect(forces).toEqual(forces.toSorted((a, b) => a - b));
  // Siebel's slab estimate: σ A (1 + 2μR/3H)
  const [height, area] = [0.55, Math.PI / 0.55];
  const slab =
    (1 - Math.log(height)) * area * (1 + (0.15 * Math.sqrt(area / Math.PI)) / (3 * height));
  expect(forces.at(-1) / slab).toBeCloseTo(1, 1);
  expect(state.integrate('J / exp(v)', 'billet') / Math.PI).toBeCloseTo(1, 2);
  const moved = state.nodalDisplacements();
  let node = 0;
  expect(
    leastAngle(state.mesh.map((x, y) => [x + moved[2 * node], y + moved[2 * node++ + 1]])),
  ).toBeGreaterThan(14);
  expect(run.warnings()).toEqual([]);
});

test('a new mesh on which steps fail is first brought to equilibrium, which changes no result', async () => {
  const forces = [];
  for (const maxIterations of [25, 2]) {
    const onStep = (now) => expectAdmissible(now.between('billet', 'platen'), 0.15);
    const state = await upsetting()
      .move('ram', { y: -0.3 })
      .solve({ steps: 6, maxIterations, onStep });
    forces.push(state.reaction('ram').y);
  }
  expect(run.of('log').map(({ text }) => text)).toContainEqual(
    expect.stringMatching(/new mesh has found its equilibrium/),
  );
  expect(forces[1] / forces[0]).toBeCloseTo(1, 2);
});

test('loads and a released support carry over to a new mesh', async () => {
  const mesh = rectangle({ size: [1, 1], cells: 3, element: 'triangle' });
  const body = thermoplasticContact(mesh, {
    material: metal,
    analysis: 'planeStrain',
    remesh: { minAngle: 25 },
  })
    .fix('x0', 'x')
    .fix('y0', 'y')
    .pressure('x1', 0.5)
    .move('y1', { y: -0.5 });
  const pressed = await body.solve({ steps: 8 });
  expect(pressed.remeshings).toBeGreaterThan(0);
  expect(pressed.stress([0.4, 0.6]).xx).toBeCloseTo(-0.5, 5);
  const free = await body.release('y1').solve({ steps: 2 });
  expect(free.remeshings).toBeGreaterThan(pressed.remeshings);
  // The fading forces sit unevenly on the new nodes, so only the mean stress is exact afterwards.
  const mean = (name) => free.integrate(`J * sigma.${name}`) / free.integrate('J');
  expect(mean('yy')).toBeCloseTo(0, 5);
  expect(mean('xx')).toBeCloseTo(-0.5, 5);
});

test('without remeshing, pairs that have slid apart give one warning', async () => {
  await upsetting({ remesh: false }).move('ram', { y: -0.2 }).solve({ steps: 8 });
  expect(run.warnings()).toEqual([expect.stringMatching(/miss each other by .* Switch remesh on/)]);
});

test('mistakes with contact are named', async () => {
  const mesh = stacked(rectangle({ cells: 2 }), 1);
  const joined = thermoplasticContact(mesh, { material: elastic });
  expect(() => joined.contact('base', 'block')).toThrow(/are joined at .* under bodies/);
  expect(() => joined.contact('base', 'lid')).toThrow(/no region 'lid'/);
  const loose = thermoplasticContact(mesh, { material: elastic, bodies: ['base'] }).fix('y0');
  await expect(loose.solve()).rejects.toThrow(/is not supported/);
  expect(() => stack({ friction: -1 })).toThrow(/friction must not be negative/);
  await expect(stack({ friction: '-p' }).solve({ cutBacks: 0 })).rejects.toThrow(
    /friction between 'base' and 'block' gives/,
  );
  await expect(stack({}).solve({ relaxation: 0.5 })).rejects.toThrow(
    /belong to matrix: 'constant'/,
  );
  const state = await stack({}).solve();
  expect(() => state.between('base', 'y1')).toThrow(/There are: 'base' and 'block'/);
});
