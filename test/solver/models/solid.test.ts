import { beforeEach, describe, expect, test } from 'vitest';
import {
  box,
  cubicStiffness,
  hyperelastic,
  linearElastic,
  neoHookean,
  orthotropicStiffness,
  rectangle,
  smallStrainElastic,
  solid,
} from '../../../solver/index.ts';
import { heapBytesInUse } from '../../../solver/linalg/wasm/heap.ts';
import { record } from '../recorder.ts';

let run;
beforeEach(() => void (run = record()));

const steel = linearElastic({ young: 200, poisson: 0.25 });
const rubber = neoHookean({ mu: 1, lambda: 4 });
const onRollers = (body) => body.fix('x0', 'x').fix('y0', 'y');
const relativeError = (value, reference) => Math.abs(value / reference - 1);

describe("a thick cylinder meets Lamé's solution", () => {
  const polar = (r, angle, z) => [r * Math.cos(angle), r * Math.sin(angle), z];
  const sector = rectangle({
    origin: [1, 0],
    size: [1, Math.PI / 2],
    cells: [12, 16],
    element: 'quad8',
  }).map(polar);
  const strip = rectangle({ origin: [1, 0], size: [1, 0.2], cells: [12, 1], element: 'quad9' });
  const slice = box({
    origin: [1, 0, 0],
    size: [1, Math.PI / 2, 0.1],
    cells: [12, 16, 1],
    element: 'hexahedron20',
  }).map(polar);
  const [planeStrain, planeStress] = [(1.25 * (0.5 + 4)) / 600, (0.75 + 1.25 * 4) / 600];
  test.each([
    ['planeStrain', planeStrain, (make) => make(sector).fix('y1', 'x')],
    ['planeStress', planeStress, (make) => make(sector).fix('y1', 'x')],
    ['axisymmetric', planeStrain, (make) => make(strip).fix('y1', 'y')],
    ['3d', planeStress, (make) => make(slice).fix('y1', 'x').fix('z0', 'z')],
  ])('in %s', async (analysis, expansion, build) => {
    const state = await build((mesh) => solid(mesh, { material: steel, analysis }))
      .fix('y0', 'y')
      .pressure('x0', 1)
      .solve();
    expect(relativeError(state.displacement([1, 0, 0]).x, expansion)).toBeLessThan(1e-4);
    expect(
      relativeError(state.stress([1, 0, 0])[analysis === 'axisymmetric' ? 'zz' : 'yy'], 5 / 3),
    ).toBeLessThan(3e-3);
  });

  test.each(['quad', 'triangle', 'triangle6'])(
    'at ν = 0.49999 on %s only if locking-free',
    async (element) => {
      const mesh = rectangle({
        origin: [1, 0],
        size: [1, Math.PI / 2],
        cells: [12, 24],
        element,
      }).map(polar);
      const material = linearElastic({ young: 1000, poisson: 0.49999 });
      const errors = [];
      for (const lockingFree of [true, false]) {
        const state = await solid(mesh, { material, lockingFree })
          .fix('y0', 'y')
          .fix('y1', 'x')
          .pressure('x0', 1)
          .solve();
        errors.push(relativeError(state.displacement([1, 0]).x, 2e-3));
      }
      expect(errors[0]).toBeLessThan(0.01);
      expect(errors[1]).toBeGreaterThan(3 * errors[0]);
      expect(run.warnings()).toEqual([expect.stringContaining('lockingFree')]);
    },
  );
});

test('plane stress at finite strain equals a thin free slab', async () => {
  const sheet = solid(rectangle({ cells: 2 }), {
    material: rubber,
    analysis: 'planeStress',
    thickness: 0.1,
  });
  const slab = solid(box({ cells: 2, size: [1, 1, 0.1] }), { material: rubber }).fix('z0', 'z');
  const forces = [];
  for (const body of [sheet, slab])
    forces.push(
      (await onRollers(body).move('x1', { x: 1.5 }).solve({ steps: 3 })).reaction('x1').x,
    );
  expect(forces[0]).toBeCloseTo(forces[1], 8);
});

test('a follower pressure is a Cauchy stress, and a traction a nominal one', async () => {
  const cube = () => onRollers(solid(box({ cells: 2 }), { material: rubber })).fix('z0', 'z');
  expect(
    (await cube().pressure('x1', 1).solve({ steps: 3 })).stress([0.5, 0.5, 0.5]).xx,
  ).toBeCloseTo(-1, 7);
  expect((await cube().traction('x1', { x: -1 }).solve({ steps: 3 })).reaction('x0').x).toBeCloseTo(
    1,
    7,
  );
});

test('reactions and moments balance the loads', async () => {
  const mesh = box({ size: [4, 1, 1], cells: [4, 1, 1], element: 'tetra10' }).namePoint(
    'tip',
    [4, 0, 0],
  );
  const state = await solid(mesh, { material: steel })
    .fix('x0')
    .bodyForce({ z: '-0.003 * x' })
    .force('x1', { y: 0.01 })
    .force('tip', { x: 0.02 })
    .solve();
  expect(Object.values(state.reaction('x0'))).toEqual(
    [-0.02, -0.01, 0.024].map((value) => expect.closeTo(value, 10)),
  );
  expect(state.moment('x0').y).toBeCloseTo(-0.064, 10);
});

test('an axisymmetric solid cylinder carries its whole weight, and its axis stays put', async () => {
  const state = await solid(rectangle({ cells: 4, element: 'triangle' }), {
    material: steel,
    analysis: 'axisymmetric',
  })
    .fix('y0', 'y')
    .bodyForce({ y: -1 })
    .solve();
  expect(state.reaction('y0').y).toBeCloseTo(Math.PI, 10);
  expect(state.displacement([0, 0.5]).x).toBe(0);
});

test('anisotropic stiffness follows its axes', async () => {
  const modulus = async (constants) => {
    const mesh = box({ cells: 1 }).namePoint('a', [0, 0, 0]).namePoint('b', [0, 1, 0]);
    const state = await solid(mesh, { material: linearElastic(constants) })
      .fix('x0', 'x')
      .fix('a')
      .fix('b', 'z')
      .traction('x1', { x: 1 })
      .solve();
    return 1 / state.integrate('eps.xx');
  };
  const [c11, c12, c44] = [168, 121, 75];
  const along111 = (3 * c44 * (c11 + 2 * c12)) / (c11 + 2 * c12 + c44);
  expect(
    await modulus({
      stiffness: cubicStiffness({ c11, c12, c44 }),
      axes: [
        [1, 1, 1],
        [1, -2, 1],
      ].map((_, i) => [1 / Math.sqrt(3), [1, -1][i] / Math.SQRT2, 1 / Math.sqrt(6)]),
    }),
  ).toBeCloseTo(along111, 7);
  const stiffness = orthotropicStiffness({
    e1: 140,
    e2: 10,
    e3: 9,
    g12: 5,
    g13: 5,
    g23: 3,
    nu12: 0.3,
    nu13: 0.3,
    nu23: 0.4,
  });
  expect(await modulus({ stiffness })).toBeCloseTo(140, 8);
  expect(
    await modulus({
      stiffness,
      axes: [
        [0, 1, 0],
        [-1, 0, 0],
      ],
    }),
  ).toBeCloseTo(10, 8);
});

test('a stress probe keeps to its side of an interface', async () => {
  const mesh = rectangle({ cells: 2 })
    .nameCells('upper', (_x, y) => y > 0.5)
    .nameCells('lower', (_x, y) => y < 0.5);
  const materials = {
    upper: linearElastic({ young: 3, poisson: 0 }),
    lower: linearElastic({ young: 1, poisson: 0 }),
  };
  const state = await onRollers(solid(mesh, { materials })).move('x1', { x: 0.01 }).solve();
  expect(state.stress([0.5, 0.5], 'upper').xx).toBeCloseTo(0.03, 12);
  expect(state.stress([0.5, 0.5], 'lower').xx).toBeCloseTo(0.01, 12);
});

test('free thermal expansion and a rigid turn converge without any force to measure by', async () => {
  const heated = smallStrainElastic('e = eps - 0.001 * t * I; e:e + tr(e)^2');
  const expanded = await onRollers(solid(box({ cells: 3 }), { material: heated }))
    .fix('z0', 'z')
    .solve();
  expect(expanded.displacement([1, 1, 1]).z).toBeCloseTo(0.001, 12);
  const turn = '[[cos(2*t) - 1, -sin(2*t)], [sin(2*t), cos(2*t) - 1]] * X';
  const turned = await solid(rectangle({ cells: 3 }), { material: rubber })
    .move('x0', turn)
    .solve({ steps: 8 });
  expect(turned.displacement([1, 0]).y).toBeCloseTo(Math.sin(2), 9);
});

test.each([1e-9, 1, 1e6])(
  'a slender cantilever of size %s bends as the elastica does',
  async (size) => {
    const mesh = rectangle({ size: [100 * size, size], cells: [40, 1], element: 'quad9' });
    const force = (2 * (1e9 * size ** 3)) / 12 / (100 * size) ** 2;
    const state = await solid(mesh, { material: neoHookean({ young: 1e9, poisson: 0 }) })
      .fix('x0')
      .force('x1', { y: force })
      .solve({ steps: 4 });
    // The elliptic integrals of the elastica, at PL²/EI = 2
    expect(state.displacement([100 * size, size / 2]).y / size).toBeCloseTo(49.346, 1);
  },
);

describe('stages', () => {
  const bar = () =>
    onRollers(
      solid(rectangle({ cells: 2 }), { material: linearElastic({ young: 100, poisson: 0 }) }),
    );
  const history = async (body, read, steps = 2) => {
    const values = [];
    await body.solve({ steps, onStep: (state) => values.push(Number(read(state).toFixed(9)) + 0) });
    return values;
  };
  const tip = (state) => 100 * state.displacement([1, 0]).x;

  test('a load ramps, stays, is replaced, and is released', async () => {
    const body = bar();
    expect(await history(body.traction('x1', { x: 2 }), tip)).toEqual([1, 2]);
    expect(await history(body, tip)).toEqual([2, 2]);
    expect(await history(body.traction('x1', { x: -2 }), tip)).toEqual([0, -2]);
    expect(await history(body.release('x1'), tip)).toEqual([-1, 0]);
    expect(await history(body.traction('x1', { x: 't' }), tip)).toEqual([4.5, 5]);
  });

  test('fix holds a region where it is, and release lets its reaction fall', async () => {
    const body = bar();
    await body.move('x1', { x: 0.04 }).solve();
    expect(await history(body.fix('x1', 'x'), (state) => state.reaction('x1').x)).toEqual([4, 4]);
    expect(await history(body.release('x1'), tip)).toEqual([2, 0]);
  });
});

test('a periodic cell with an inclusion repeats itself, at finite strain and locking-free', async () => {
  const cell = async (copies) => {
    const mesh = rectangle({ size: [copies, 1], cells: [4 * copies, 4], element: 'quad9' })
      .nameCells('hard', (x, y) => x % 1 < 0.5 && y < 0.5)
      .namePoint('pin', [0, 0]);
    const body = solid(mesh, {
      material: rubber,
      materials: { hard: neoHookean({ mu: 5, lambda: 9 }) },
      lockingFree: true,
    });
    const state = await body
      .periodic('x0', 'x1', { x: 0.2 * copies })
      .periodic('y0', 'y1', { x: 0.1 })
      .fix('pin')
      .solve({ steps: 2 });
    return [state.energy / copies, state.reaction('x1').x];
  };
  expect(await cell(2)).toEqual((await cell(1)).map((value) => expect.closeTo(value, 7)));
});

test('direct and iterative solvers agree, and free their memory', async () => {
  const before = heapBytesInUse();
  const energies = [];
  for (const solver of ['direct', 'iterative']) {
    energies.push(
      (
        await solid(box({ cells: 5 }), { material: rubber })
          .fix('x0')
          .pressure('z1', 0.1)
          .solve({ solver })
      ).energy,
    );
  }
  expect(relativeError(...energies)).toBeLessThan(1e-7);
  expect(heapBytesInUse()).toBe(before);
});

test('a column beyond its buckling load, and small strain that is not small, give warnings', async () => {
  await solid(rectangle({ size: [20, 1], cells: [20, 2] }), { material: rubber })
    .fix('x0')
    .move('x1', [-1, 0])
    .solve({ steps: 4 });
  await solid(rectangle({ cells: 1 }), { material: steel })
    .fix('x0')
    .move('x1', [1, 0])
    .solve();
  expect(run.warnings()).toEqual([
    expect.stringContaining('unstable'),
    expect.stringContaining('small-strain'),
  ]);
});

describe('mistakes are named', () => {
  const square = rectangle({ cells: 2 });
  const body = () => solid(square, { material: rubber });
  test.each([
    [() => body().fix('left'), /no region 'left'.*'x0', 'x1'/],
    [() => body().traction('x1', { x: 1 }).solve(), /not supported.*move along x/],
    [() => body().fix('x0', 'y').fix('y0', 'x').solve(), /free to rotate/],
    [
      () =>
        solid(
          square.map((x, y) => [x, y, x * y]),
          { material: rubber },
        ),
      /not supported.*surface/,
    ],
    [
      () =>
        solid(
          square.map((x, y) => (x === 0.5 && y === 0.5 ? [3, 3] : [x, y])),
          { material: rubber },
        ),
      /element \d.* is inverted/,
    ],
    [() => solid(square, {}), /no material/],
    [() => solid(Promise.resolve(square), { material: rubber }), /await/],
    [() => solid(square, { material: rubber, analysis: '3d' }), /does not fit/],
    [() => solid(square, { material: rubber, lockingfree: true }), /does not take 'lockingfree'/],
    [() => body().move('x1', { z: 1 }), /does not take 'z'/],
    [() => body().move('x1', { x: NaN }), /finite number/],
    [() => body().pressure('body', 1), /needs a region of edges/],
    [() => body().periodic('x0', 'y0'), /no partner/],
    [() => neoHookean({ young: 1, poisson: 0.5 }), /poisson/],
    [() => hyperelastic('mu * F:F'), /Unknown name 'mu'|unknown name 'mu'/],
    [
      () =>
        solid(square, { material: hyperelastic('sqrt(1 - F:F)') })
          .fix('x0')
          .solve(),
      /energy gives a force that is NaN/,
    ],
    [
      () => body().fix('x0').move('x1', { x: 'sqrt(0.6 - t)' }).solve({ steps: 2 }),
      /beyond t = 0\.59.*'x1' is NaN/,
    ],
    [
      () => body().fix('x0').move('x1', { x: -2 }).solve({ steps: 4 }),
      /did not converge beyond t = 0\.[1-5]/,
    ],
    [async () => (await body().fix('x0').solve()).stress([2, 0]), /outside/],
  ])('%#: %s', async (mistake, message) => {
    await expect(async () => mistake()).rejects.toThrow(message);
  });

  test('a part that hangs on a hinge never looks solved', async () => {
    const { points, blocks } = square;
    const diagonal = new square.constructor({
      points,
      blocks: [{ type: 'quad', nodes: blocks[0].nodes.filter((_, k) => k < 4 || k >= 12) }],
      regions: [],
      periodicLinks: [],
    });
    const hinged = diagonal.nameNodes('base', (x) => x === 0).namePoint('tip', [1, 1]);
    await expect(
      solid(hinged, { material: steel }).fix('base').force('tip', { x: 1 }).solve(),
    ).rejects.toThrow(/did not converge/);
  });
});
