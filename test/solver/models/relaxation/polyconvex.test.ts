import loadHighs from 'highs';
import { expect, test } from 'vitest';
import {
  doubleWellEnergy,
  energyDensity,
  exponentiatedHenckyEnergy,
  kohnStrangEnergy,
  laminateEnvelope,
  polyconvexEnvelope,
  polyconvexitySweep,
  relaxationBounds,
  saintVenantKirchhoffEnergy,
  surveyEnvelopes,
  wellsEnergy,
} from '../../../../solver/index.ts';
import { multiplied, transposed } from '../../../../solver/linalg/small-matrix.ts';
import { range } from '../../../../solver/linalg/vector.ts';
import { isPositiveSum } from '../../../../solver/models/relaxation/polyconvex/exact.ts';
import { signedDecomposition } from '../../../../solver/models/relaxation/singular-values.ts';
import { record } from '../../recorder.ts';
import { diag, MINORS, solveWithHighs } from './cases.ts';
import { differences, expectClose, randomMatrices } from './helpers.ts';

const kohnStrang = kohnStrangEnergy();
const hencky = exponentiatedHenckyEnergy({ k: 0.06, l: 0.06 });
const svk = saintVenantKirchhoffEnergy({ young: 1, poisson: 0.25 });
const wells = wellsEnergy([
  diag(1, 0.5),
  [
    [0, 0.5],
    [-0.5, 1],
  ],
]);

const highs = await loadHighs();

test.each([
  [kohnStrang, { radius: 1.25, spacing: 0.125 }, diag(0, 0), 0.6],
  [hencky, { radius: 8, spacing: 0.5 }, diag(4, 2), 1],
  [svk, { radius: 2, spacing: 0.5 }, diag(0.5, 0.5, 0.5), 0.7],
  [wells, { radius: 1.5, spacing: 0.75, isotropic: false }, diag(0.5, 0.5), 0.5],
])('the programme has the optimum that HiGHS finds: %#', (energy, lattice, centre, spread) => {
  record();
  const envelope = polyconvexEnvelope(energy, lattice);
  for (const F of [centre, ...randomMatrices(2, centre, spread)]) {
    const { value, place, support, duals } = envelope.at(F);
    expect(value).toBeCloseTo(solveWithHighs(highs, energy, lattice, place), 7);
    const minorsOf = MINORS[place.length];
    const mixed = minorsOf(place).map((_, i) =>
      support.reduce((sum, own) => sum + own.weight * minorsOf(own.place)[i], 0),
    );
    expectClose(mixed, minorsOf(place), 9);
    expect(support.length).toBeLessThanOrEqual(mixed.length);
    expect(mixed.reduce((sum, minor, i) => sum + minor * duals[i], 0)).toBeCloseTo(value, 9);
  }
});

test.each([
  [kohnStrang, { radius: 1.5, spacing: 0.125 }],
  [energyDensity('1 + 0 * J'), { radius: 1.5, spacing: 0.25 }],
  [hencky, { radius: 1.5, spacing: 0.125 }],
  [energyDensity('-F:F', { where: 'abs(J - 0.25) < 1e-9' }), { radius: 1.5, spacing: 0.25 }],
  [wells, { radius: 1.5, spacing: 1.5, isotropic: false }],
])('hull and programme agree, on nodes and faces too: %#', async (energy, lattice) => {
  record();
  const nodes = range(169).map((k) => diag((k % 13) / 4 - 1.5, Math.floor(k / 13) / 4 - 1.5));
  const matrices = Float64Array.from([...nodes, ...randomMatrices(100, diag(0, 0), 0.7)].flat(2));
  const [lp, hull] = ['lp', 'hull'].map((solver) =>
    polyconvexEnvelope(energy, { ...lattice, solver }).values(matrices),
  );
  expect(lp.some(Number.isFinite)).toBe(true);
  expectClose([...hull], [...lp], 9);
});

test('the sign of a sum is exact where rounding hides it', () => {
  const signOf = (last) =>
    isPositiveSum(Float64Array.of(3, 1, -3), Float64Array.of(0.1, last, 0.1));
  expect([1e-300, 0, -1e-300].map(signOf)).toEqual([true, false, false]);
});

test('finer lattices fall towards the closed form, at second order', () => {
  record();
  const matrices = randomMatrices(24, diag(0.3, 0.7, 1.2), 0.3);
  const errors = [0.5, 0.25, 0.125].map((spacing) =>
    polyconvexEnvelope(svk, { radius: 2, spacing })
      .values(Float64Array.from(matrices.flat(2)))
      .map((value, k) => value - svk.exact.value(matrices[k])),
  );
  matrices.forEach((_, k) => {
    expect(errors[2][k]).toBeGreaterThan(-1e-9);
    expect(errors[2][k]).toBeLessThan(errors[1][k] + 1e-9);
    expect(errors[1][k]).toBeLessThan(errors[0][k] + 1e-9);
  });
  const [coarse, , fine] = errors.map((own) => own.reduce((a, b) => a + b));
  expect(Math.log2(coarse / fine) / 2).toBeCloseTo(2, 0);
});

test.each([
  [kohnStrang, diag(0.3, -0.2)],
  [svk, diag(0.4, 1.3, -0.9)],
])('the value ignores rotations, and the stress is its derivative: %#', (energy, centre) => {
  record();
  const envelope = polyconvexEnvelope(energy, { radius: 2, spacing: 0.25 });
  for (const F of randomMatrices(3, centre, 0.2)) {
    const { left, values, right } = signedDecomposition(F);
    expectClose(multiplied(left, diag(...values), transposed(right)), F, 12);
    expect(envelope.at(multiplied(right, F, left)).value).toBeCloseTo(envelope.at(F).value, 9);
    expectClose(
      envelope.at(F).stress,
      differences((own) => envelope.at(own).value, F),
      6,
    );
  }
});

test('an infinite value says whether the place is outside the lattice or the domain', () => {
  const { warnings } = record();
  const energy = energyDensity('F:F', { where: 'J > 0' });
  const envelope = polyconvexEnvelope(energy, { radius: 2, spacing: 0.5 });
  expect([diag(3, 1), diag(1, -1)].map((F) => envelope.at(F).value)).toEqual([Infinity, Infinity]);
  polyconvexEnvelope(doubleWellEnergy(), { radius: 0.5, spacing: 0.25 }).at(diag(0.1, 0));
  const texts = [/outside the lattice/, /within the lattice, but no mixture/, /on the edge/];
  expect(warnings()).toEqual(texts.map((text) => expect.stringMatching(text)));
});

test('a sweep finds where polyconvexity ends', async () => {
  // |F|² + a |F|⁴ + b J is polyconvex for any b, as long as a is not negative.
  const energyFor = (constants) => energyDensity('F:F + a * (F:F)^2 + b * J', { constants });
  const options = { ranges: { a: [-1, 1], b: [0, 9] }, points: [3, 2], radius: 2, spacing: 0.5 };
  record();
  for (const { parameters, gap } of await polyconvexitySweep(energyFor, options))
    expect(gap > 1e-9).toBe(parameters.a < 0);
});

test('the bounds tell stable matrices from laminates, and where they stay apart', async () => {
  record();
  const envelopes = {
    lower: polyconvexEnvelope(kohnStrang, { radius: 2, spacing: 0.1 }),
    upper: laminateEnvelope(kohnStrang, { radius: 2, samples: 200, depth: 1 }),
  };
  const { verdicts } = await relaxationBounds(envelopes, {
    F: '[[s, 0], [0, t]]',
    s: [0, 1.2],
    t: [0, 1.2],
    points: 5,
    tolerance: 1e-3,
  });
  // One level of layers reaches the envelope on the axes, but not off them.
  expect([1, 6, 24].map((k) => verdicts[k])).toEqual([
    'laminate, exact',
    'laminate, bounded',
    'stable',
  ]);
});

const lattice = { radius: 1, spacing: 0.5 };
const path = { F: 's * I', s: [0, 1] };
const lower = (energy = kohnStrang) => polyconvexEnvelope(energy, lattice);
test.each([
  [() => lower(wells), /not isotropic.*isotropic: false/],
  [() => lower(energyDensity('F:F + F.zz^2', { dimension: 3 })), /not isotropic/],
  [() => polyconvexEnvelope(svk, { ...lattice, solver: 'hull' }), /take solver: 'lp'/],
  [() => polyconvexEnvelope(svk, { ...lattice, isotropic: false }), /2×2/],
  [() => polyconvexEnvelope(svk, { radius: 1, spacing: 2 }), /must not exceed/],
  [() => polyconvexEnvelope(svk, { radius: 1, spacing: 1e-4 }), /memory/],
  [() => saintVenantKirchhoffEnergy({ young: 1, poisson: 0.5 }), /poisson/],
  [() => relaxationBounds({ lower: lower() }, path), /laminateEnvelope/],
  [() => surveyEnvelopes({ a: lower(), b: lower(doubleWellEnergy()) }, path), /different energies/],
  [() => surveyEnvelopes({ a: lower() }, { ...path, F: 'I / s' }), /not finite at 0/],
])('bad input is refused: %#', async (action, message) => {
  record();
  await expect((async () => action())()).rejects.toThrow(message);
});
