import { expect, test } from 'vitest';
import {
  box,
  cubicDegradation,
  linearElastic,
  neoHookean,
  phaseFieldFracture,
  rectangle,
  shape,
  solid,
} from '../../../../solver/index.ts';
import { Degradation } from '../../../../solver/models/fracture/degradation.ts';
import { record } from '../../recorder.ts';

const material = linearElastic({ young: 1000, poisson: 0 });
const BRITTLE = { material, toughness: 0.1, length: 1, degradation: '1e-9 + z^2' };
/** All its nodes are held, so that the strain stays uniform. At 0.01, ℓ W = Gc. */
const bar = (options, strain) =>
  phaseFieldFracture(rectangle({ cells: 1 }), { ...BRITTLE, ...options })
    .fix('x0')
    .move('x1', [strain, 0]);
const notched = (options) =>
  phaseFieldFracture(
    shape
      .rectangle({ size: 1 })
      .slit('notch', [0, 0.5], [0.5, 0.5])
      .mesh({ element: 'triangle', size: 0.125 }),
    { ...BRITTLE, length: 0.2, ...options },
  ).fix('y0');

test('a tough sheet of two materials is an elastic solid', async () => {
  record();
  const mesh = rectangle({ cells: 4 }).nameCells('soft', (x) => x > 0.5);
  const materials = { soft: linearElastic({ young: 300, poisson: 0.3 }) };
  const sheet = { material, materials, analysis: 'planeStress', thickness: 0.1 };
  const bend = async (body) =>
    (await body.fix('x0').traction('x1', { y: 1 }).solve()).displacement([1, 1]).y;
  const own = await bend(phaseFieldFracture(mesh, { ...BRITTLE, ...sheet, toughness: 1e9 }));
  expect(own / (await bend(solid(mesh, sheet)))).toBeCloseTo(1, 7);
});

test.each([
  ['none', 1 / 2],
  ['volumetric', 1 / (1 + 2 / 3)],
  ['spectral', 1],
])('compression with the split %s leaves z = %d', async (split, z) => {
  expect((await bar({ split }, -0.01).solve()).integrity([0, 0])).toBeCloseTo(z, 7);
});

test('the bound keeps z on unloading, and the penalty nearly', async () => {
  const unloaded = async (options) => {
    const body = bar(options, 0.01);
    await body.solve();
    return body.move('x1', [0, 0]).solve({ steps: 20 });
  };
  expect((await unloaded({})).integrity([0, 0])).toBeCloseTo(0.5, 7);
  const { healing } = await unloaded({ irreversibility: 'penalty', penalty: 100 });
  expect(healing).toBeGreaterThan(0);
  expect(healing).toBeLessThan(0.01);
});

test('one pass takes the last displacement, and viscosity slows z', async () => {
  const body = bar({ viscosity: '0.8 * tau^2' }, 0.01);
  expect((await body.solve({ passes: 1 })).integrity([0, 0])).toBeCloseTo(1, 10);
  // M/τ (z − 1) + W z = Gc (1 − z)/ℓ
  const state = await body.solve({ passes: 1, until: 1.25 });
  expect(state.integrity([0, 0])).toBeCloseTo(0.3 / 0.4, 7);
});

test('the cubic stays intact longer, and its defect covers any gain of energy', async () => {
  const degradation = cubicDegradation({ slope: 0, residual: 1e-9 });
  expect((await bar({ degradation }, 0.005).solve()).integrity([0, 0])).toBeCloseTo(1, 7);
  // w′(z) W/2 = Gc (1 − z)/ℓ, with w′ = 6 z (1 − z).
  const state = await bar({ degradation, initial: { integrity: 0.99 } }, 0.01).solve({ steps: 10 });
  expect(state.integrity([0, 0])).toBeCloseTo(1 / 3, 5);
  expect(state.convexityDefect).toBeGreaterThan(0);
  expect(state.energies.gained).toBeLessThanOrEqual(state.convexityDefect);
});

test.each(['0.01 + z^2', '(z + 0.1)^2', cubicDegradation({ slope: 1 })])(
  '%s is continued with its slope, positive and bounded',
  (source) => {
    const degradation = new Degradation('w', source);
    const [w, slope] = [0, 1].map((order) => degradation.compile(order));
    for (const z of [-1, -0.01, 0, 0.4, 1, 1.2, 1.5, 1.8, 2, 3]) {
      const [below, above] = w([z - 1e-7, z + 1e-7]);
      expect(below).toBeGreaterThan(0);
      expect((above - below) / 2e-7).toBeCloseTo(slope([z])[0], 5);
    }
    expect([...slope([-1, 3])]).toEqual([0, 0]);
  },
);

test('a damped oscillation converges to first order', async () => {
  // The free end has the mass ρ/3 and the stiffness E, and so ω = 1. Damping is halved by its factor.
  const decay = 0.05;
  const frequency = Math.sqrt(1 - decay ** 2);
  const exact = (1e-3 * Math.exp(-decay) * Math.sin(frequency)) / frequency;
  const errorWith = async (steps) => {
    const state = await phaseFieldFracture(rectangle({ cells: 1 }), {
      ...BRITTLE,
      toughness: 1e9,
      density: 3000,
      damping: 4 * decay,
      dampingDegradation: '0.5',
      initial: { velocity: { x: '1e-3 * x' } },
    })
      .fix('x0')
      .solve({ steps });
    return Math.abs(state.displacement([1, 0]).x / exact - 1);
  };
  expect(Math.log2((await errorWith(20)) / (await errorWith(40)))).toBeCloseTo(1, 1);
});

test('a free block cracks under tractions, keeps its momentum, and gains no energy', async () => {
  const mesh = box({ cells: [4, 2, 1], size: [2, 1, 0.5], element: 'tetra' });
  const state = await phaseFieldFracture(
    mesh.nameNodes('flaw', (x, y) => x === 1 && y === 0),
    {
      ...BRITTLE,
      length: 0.5,
      density: 1000,
      damping: linearElastic({ young: 10, poisson: 0.2 }),
      cracks: ['flaw'],
      initial: { velocity: { z: 0.01 } },
    },
  )
    .traction('x0', { x: -6 })
    .traction('x1', { x: 6 })
    .solve({ until: 4, steps: 25 });
  expect(state.integrate('u.z')).toBeCloseTo(0.04, 8);
  expect(state.integrity([1, 1, 0.25])).toBeLessThan(0.2);
  expect(state.energies.dissipated).toBeGreaterThan(0);
  expect(state.energies.gained).toBeLessThan(1e-8 * state.energies.work);
});

test('converged passes end where single ones change nothing more', async () => {
  const body = notched().move('y1', [0, 0.008]);
  const own = await body.solve({ passTolerance: 1e-7 });
  const later = await body.solve({ passes: 1, steps: 3 });
  expect(own.passes).toBeGreaterThan(5);
  expect(own.reaction('y1').y / later.reaction('y1').y).toBeCloseTo(1, 5);
});

test('the tip is that of the crack at the origin, not of another', async () => {
  const mesh = rectangle({ cells: 10 }).nameNodes(
    'cuts',
    (x, y) => y === 0 && (x < 0.31 || x > 0.79),
  );
  const state = await phaseFieldFracture(mesh, { ...BRITTLE, length: 0.1, cracks: ['cuts'] })
    .fix('y1')
    .solve();
  expect(state.crackTip([0, 0]).x).toBeCloseTo(0.3, 1);
  expect(state.crackTip([0.5, 1]).distance).toBe(0);
});

test.each([
  [{ length: 0.05 }, {}, /cells that are larger than the length 0.05/],
  [{}, { passes: 2, steps: 4 }, /still changing after the last of 2 passes/],
  [{ density: 1 }, {}, /a fast crack will lag/],
])('%o with %o warns', async (options, solving, message) => {
  const { warnings } = record();
  await notched(options).move('y1', [0, 0.03]).solve(solving);
  expect(warnings()).toContainEqual(expect.stringMatching(message));
});

test.each([
  [{ toughness: 'x - 0.5' }, /toughness must be positive, but is -0.5 at/],
  [{ toughness: '1 + t' }, /not on t/],
  [{ length: undefined }, /length/],
  [{ density: -1 }, /density must be positive/],
  [{ degradation: 'z^2' }, /must stay positive/],
  [{ degradation: '0.1 + (1 - z)^2' }, /must grow with z/],
  [{ material: neoHookean({ young: 1, poisson: 0.3 }) }, /need a linear elastic material/],
  [{ initial: { integrity: 2 } }, /between 0 and 1/],
  [{ initial: { velocity: [1, 0] } }, /needs a density/],
  [{ cracks: ['flaw'] }, /flaw/],
  [{ penalty: 2 }, /needs irreversibility/],
])('%o is refused', (options, message) => {
  expect(() => bar(options, 0)).toThrow(message);
});
