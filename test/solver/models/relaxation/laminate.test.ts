import { expect, test } from 'vitest';
import {
  damageEnergy,
  doubleWellEnergy,
  energyDensity,
  hyperelastic,
  kohnStrangEnergy,
  laminateAt,
  laminateEnvelope,
  rectangle,
  relaxedDamage,
  solid,
} from '../../../../solver/index.ts';
import { combined, determinantOf, transposed } from '../../../../solver/linalg/small-matrix.ts';
import { rankOneDirections } from '../../../../solver/models/relaxation/directions.ts';
import { Refinement } from '../../../../solver/models/relaxation/laminate/refinement.ts';
import { treeLength } from '../../../../solver/models/relaxation/laminate/tree.ts';
import { record } from '../../recorder.ts';
import { DAMAGE, diag } from './cases.ts';
import { differences, expectClose, randomMatrices } from './helpers.ts';

const damage = damageEnergy({ ...DAMAGE, alpha: 0.0625 });

test('there are 16 directions in 2D, and 169 in 3D', () => {
  const countIn = (n) => rankOneDirections(1, { rows: n, columns: n }).length;
  expect([countIn(2), countIn(3)]).toEqual([16, 169]);
});

test.each([
  [kohnStrangEnergy(), diag(0, 0)],
  [doubleWellEnergy({ dimension: 3 }), diag(0, 0, 0)],
])('trees keep volume, mean and compatibility, and bound the envelope: %#', (energy, centre) => {
  record();
  const envelope = laminateEnvelope(energy, { radius: 2, samples: 100, depth: 4 });
  const matrices = randomMatrices(6, centre, 0.4);
  const values = envelope.values(Float64Array.from(matrices.flat(2)));
  const requireRankOne = ({ layers }) => {
    if (!layers) return;
    const jump = combined(layers.phases[1].F, -1, layers.phases[0].F);
    const k = layers.normal.findIndex(Boolean);
    expectClose(
      jump,
      jump.map((row) => layers.normal.map((n) => (n * row[k]) / layers.normal[k])),
      12,
    );
    layers.phases.forEach(requireRankOne);
  };
  matrices.forEach((F, k) => {
    const { leaves, value, root, depth } = envelope.at(F);
    const mean = (f) => leaves.reduce((sum, leaf) => sum + leaf.fraction * f(leaf.F), 0);
    expect(depth).toBeGreaterThan(0);
    expect(mean(() => 1)).toBeCloseTo(1, 12);
    expectClose(
      F.flat().map((_, j) => mean((own) => own.flat()[j])),
      F,
      12,
    );
    expect(mean((own) => energy.value(own))).toBeCloseTo(value, 12);
    expect(values[k]).toBe(value);
    expect(value).toBeLessThan(energy.value(F));
    expect(value).toBeGreaterThanOrEqual(energy.exact.value(F) - 1e-12);
    requireRankOne(root);
  });
});

test('the error falls with the square of the spacing', () => {
  record();
  const energy = energyDensity('(F.xx^2 - 1)^2', { dimension: 1 });
  const places = Float64Array.from(randomMatrices(200, [[0]], 0.8).flat(2));
  const errorAt = (samples) =>
    laminateEnvelope(energy, { radius: 2, samples })
      .values(places)
      .reduce((a, b) => a + b);
  expect(Math.log2(errorAt(100) / errorAt(800)) / 3).toBeCloseTo(2, 0);
});

test('screening finds the same laminates', () => {
  record();
  const matrices = Float64Array.from(randomMatrices(80, diag(1.5, 1.3), 0.5).flat(2));
  const [screened, plain] = [true, false].map((screening) =>
    laminateEnvelope(damage, { radius: 6, screening }).values(matrices),
  );
  expect(screened).toEqual(plain);
});

test('the stress of damage is (1 − D) times the elastic one, for any law', () => {
  const elastic = energyDensity('(F:F - 2)/2 - log(J) + log(J)^2 / 4');
  const rational = damageEnergy({ ...DAMAGE, damage: { integral: 'alpha - log(1 + alpha)' } });
  for (const F of [diag(1.05, 1), diag(1.8, 1.1)]) {
    const psi = elastic.value(F);
    const scaled = (factor) =>
      elastic
        .stress(F)
        .flat()
        .map((P) => factor * P);
    expectClose(damage.stress(F), scaled(0.1 + 0.9 * Math.exp(-Math.max(psi, 0.0625) / 0.3)), 12);
    expectClose(rational.stress(F), scaled(1 / (1 + psi)), 12);
  }
  expect(damage.value(diag(-1, 1))).toBe(Infinity);
});

test.each([2, 3])('singular values have the right derivatives where they meet, in %iD', (n) => {
  const sum = n === 2 ? 's1^4 + s2^4 + s1*s2' : 's1^4 + s2^4 + s3^4 + s1*s2*s3';
  const [spectral, plain] = [sum, 'C:C + J'].map((source) =>
    laminateEnvelope(energyDensity(source, { dimension: n }), { radius: 3, depth: 0 }),
  );
  const rest = diag(...Array(n).fill(1));
  for (const F of [rest, rest.with(0, rest[0].with(0, -2)), ...randomMatrices(3, rest, 1)]) {
    expectClose(spectral.at(F).stress, plain.at(F).stress, 8);
    expectClose(spectral.at(F).tangent, plain.at(F).tangent, 4);
  }
});

test('a phase beside the kink still gives the slope of the envelope', () => {
  const laminate = laminateEnvelope(kohnStrangEnergy(), { radius: 2 }).at(diag(0.3333, 0));
  expect(laminate.stress[0][0]).toBeCloseTo(2, 3);
});

test('the previous direction wins a tie', () => {
  const envelope = laminateEnvelope(damage, { radius: 5 });
  const normalAfter = (F) => envelope.at(diag(1.24, 1.24), envelope.at(F)).root.layers.normal;
  expect([normalAfter(diag(1.3, 1.1)), normalAfter(diag(1.1, 1.3))]).toEqual([
    [1, 0],
    [0, 1],
  ]);
});

test('rotations make the stress isotropic in 3D', () => {
  const energy = damageEnergy({ ...DAMAGE, dimension: 3 });
  const stressWith = (rotations) =>
    laminateEnvelope(energy, { radius: 6, samples: 100, depth: 1, rotations }).at(
      diag(1.2, 1.2, 1.2),
    ).stress;
  const [single, mean] = [stressWith(1), stressWith(12)];
  const pressure = (single[0][0] + single[1][1] + single[2][2]) / 3;
  expect(determinantOf(single)).not.toBeCloseTo(pressure ** 3, 4);
  expectClose(mean, diag(pressure, pressure, pressure), 10);
});

test.each([2, 3])('the cell of a simple laminate has the gradients of its phases, in %iD', (n) => {
  const [F, normal] = [diag(...[0.5, 0, 0].slice(0, n)), [1, 0, 0].slice(0, n)];
  const options = { radius: 2, samples: 16, directions: [[normal, normal]] };
  const laminate = laminateEnvelope(doubleWellEnergy({ dimension: n }), options).at(F);
  const { displacement } = laminate.cell({ cells: 8 }).fields;
  const slopes = [0, 1, 2, 3, 4].map(
    (k) => 1 + 8 * (displacement[n * (k + 1)] - displacement[n * k]),
  );
  expectClose(slopes, [-1, 1, 1, 1, -1], 10);
});

test('a refined tree has the stress and tangent of its own energy', () => {
  const F = [
    [1.25, 0.03],
    [-0.02, 1.22],
  ];
  const { data, depth } = laminateEnvelope(damage, { radius: 5, samples: 200, depth: 2 }).at(F);
  expect(depth).toBe(2);
  damage.withDerivatives((derivatives) => {
    const refinement = new Refinement(data.setup, derivatives);
    const modelAt = (own) => {
      const tree = new Float64Array(treeLength(2));
      tree.set(data.trees[0]);
      const { energy, stress, tangent } = refinement.refine(tree, damage.flatten(own));
      return { energy, stress: [...stress], tangent: [...tangent] };
    };
    const { energy, stress, tangent } = modelAt(F);
    expect(energy).toBeLessThan(data.value);
    expectClose(
      stress,
      differences((own) => modelAt(own).energy, F, 1e-4),
      6,
    );
    const rows = [0, 1, 2, 3].map((k) => differences((own) => modelAt(own).stress[k], F, 1e-4));
    expectClose(tangent, transposed(rows), 4);
  });
});

const strip = (options, solidOptions = {}) =>
  solid(rectangle({ cells: [2, 1] }), {
    material: relaxedDamage({ ...DAMAGE, radius: 5, samples: 60, ...options }),
    ...solidOptions,
  })
    .fix('x0')
    .fix('y0', 'y')
    .fix('y1', 'y');

test.each([{}, { descent: 'mean' }, { descent: 'steepest' }, { rotations: 2, continuity: false }])(
  'a pulled strip carries the stress of the common tangent: %j',
  async (options) => {
    record();
    const state = await strip({ ...options, alpha: 0.0625 })
      .move('x1', { x: 1 })
      .solve({ steps: 2 });
    expect(state.reaction('x1').x).toBeCloseTo(0.30369, 4);
    expect(state.energy).toBeCloseTo(0.279925, 5);
    const phases = laminateAt(state, [0.2, 0.5]).leaves.map(({ F }) => F[0][0]);
    expectClose(phases, [1.16178, 3.17024], 4);
  },
);

test('a confined cylinder carries that stress too, in axisymmetry', async () => {
  record();
  const material = relaxedDamage({
    ...DAMAGE,
    dimension: 3,
    alpha: 0.0625,
    radius: 5,
    samples: 20,
    depth: 1,
  });
  const state = await solid(rectangle({ cells: 1 }), { material, analysis: 'axisymmetric' })
    .fix('y0')
    .fix('x1', 'x')
    .move('y1', { y: 1 })
    .solve();
  expect(state.reaction('y1').y / Math.PI).toBeCloseTo(0.30369, 4);
});

test('damage stays when an unsplit strip is unloaded', async () => {
  record();
  const body = strip({}).traction('x1', { x: 0.2 });
  const loaded = await body.solve({ steps: 2 });
  const unloaded = await body.traction('x1', { x: 0.05 }).solve();
  const psi = (s) => (s * s - 1) / 2 - Math.log(s) + Math.log(s) ** 2 / 4;
  const [peak, now] = [loaded, unloaded].map((state) => 1 + state.displacement([1, 0]).x);
  const D = 0.9 * (1 - Math.exp(-psi(peak) / 0.3));
  expect(unloaded.variable('damage', [0.5, 0.5])[0]).toBeCloseTo(D, 6);
  expect((1 - D) * (now - 1 / now + Math.log(now) / now / 2)).toBeCloseTo(0.05, 6);
});

test('it works beside an elastic material', async () => {
  record();
  const mesh = rectangle({ cells: [3, 2] }).nameCells('grip', (x) => x < 0.3);
  const material = relaxedDamage({ ...DAMAGE, radius: 5, samples: 60 });
  const materials = { grip: hyperelastic(DAMAGE.elastic, DAMAGE.constants) };
  const state = await solid(mesh, { material, materials })
    .fix('x0')
    .move('x1', { x: 0.5 })
    .solve({ steps: 5 });
  expect(laminateAt(state, [0.9, 0.5]).depth).toBeGreaterThan(0);
});

test('a box that is too small gives a warning, and a step that fails an error', async () => {
  const { warnings } = record();
  expect(laminateEnvelope(damage, { radius: 2.5 }).at(diag(2, 1)).value).toBeCloseTo(0.2953, 3);
  await strip({ radius: 2.8 }).move('x1', { x: 0.6 }).solve({ steps: 2 });
  expect(warnings()).toEqual([
    expect.stringMatching(/edge of the box/),
    expect.stringMatching(/outside the box/),
  ]);
  const hasty = strip({}).traction('x1', { x: 0.25 }).solve({ maxIterations: 1, cutBacks: 0 });
  await expect(hasty).rejects.toThrow(/did not converge/);
});

test.each([
  [() => laminateEnvelope('F:F', { radius: 1 }), /needs an energy/],
  [() => laminateEnvelope(damage, {}), /radius must be a finite/],
  [() => laminateEnvelope(damage, { radius: 2, rotations: 3 }), /even/],
  [
    () =>
      laminateEnvelope(damage, {
        radius: 2,
        directions: [
          [
            [1, 0],
            [0.5, 1],
          ],
        ],
      }),
    /whole numbers/,
  ],
  [() => laminateEnvelope(damage, { radius: 2 }).at(diag(3, 1)), /outside the box/],
  [() => laminateEnvelope(damage, { radius: 2 }).at(diag(1, 1, 1)), /2 rows of 2/],
  [() => laminateEnvelope(damage, { radius: 2 }).at(diag(-1, 1)).stress, /infinite/],
  [() => damageEnergy({ ...DAMAGE, elastic: 'F:F - 2' }), /must be 0 at F = I/],
  [() => energyDensity('s3^2'), /nknown name 's3'/],
  [() => strip({}, { lockingFree: true }).solve(), /lockingFree/],
  [() => strip({ dimension: 3 }).solve(), /dimension: 2/],
])('bad input is refused: %#', async (action, message) => {
  record();
  await expect((async () => action())()).rejects.toThrow(message);
});
