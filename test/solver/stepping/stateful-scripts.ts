/**
 * A tiny script for each model that has a state. A resumed run must repeat its outputs bit for bit,
 * unless it has a `tolerance`: Newton's method then takes other iterations to the same solution,
 * since factorisations are not part of a checkpoint.
 */
import * as lamella from '../../../solver/index.ts';
import { ALLOY } from '../models/fracture/crystal/bar.ts';
import { upsetting } from '../models/plasticity/upsetting.ts';
import { DAMAGE } from '../models/relaxation/cases.ts';
import { endTime, shot, viscosity } from '../models/shock/materials.ts';
import { fixedSteps, strip } from '../models/slender/checks.ts';
import { MAGNESIUM } from '../models/twinning/magnesium.ts';

const { box, rectangle } = lamella;
const triangles = (cells) => rectangle({ cells, element: 'triangle' });
const brittle = lamella.linearElastic({ young: 1000, poisson: 0 });
const each = (name, variants, make) =>
  variants.map((variant) => ({
    name: `${name} ${JSON.stringify(variant)}`,
    script: () => make(variant),
  }));
const pick = (state, ...keys) => Object.fromEntries(keys.map((key) => [key, state[key]]));

const SOLIDS = [
  {
    name: 'solid, with a support released between stages',
    async script() {
      const material = lamella.neoHookean({ mu: 1, lambda: 2 });
      const body = lamella.solid(box({ cells: 2 }), { material }).fix('x0');
      await body.move('x1', [0.3, 0, 0]).solve({ steps: 2, tolerance: 1e-12 });
      return (await body.release('x1').pressure('z1', 0.05).solve({ steps: 4, tolerance: 1e-12 }))
        .energy;
    },
  },
  {
    name: 'inelastic',
    async script() {
      const material = lamella.inelastic({
        variables: { ev: 'symmetric' },
        energy: 'e = dev(eps) - ev; 50 * tr(eps)^2 + 30 * e:e',
        evolution: { ev: 'ev - ev_old - dt * dev(sigma) / 30' },
      });
      const body = lamella.solid(rectangle({ cells: 2 }), { material, analysis: 'planeStrain' });
      return (await body.fix('x0').move('x1', { y: 0.01 }).solve({ steps: 4 })).energy;
    },
  },
  {
    name: 'fieldProblem',
    async script() {
      const problem = lamella
        .fieldProblem(triangles(3), { fields: { T: {} } })
        .weakForm('(1 + T^2) * dot(grad(T), test(grad(T))) - 9 * t * test(T)')
        .prescribe('boundary', { T: 0 });
      return (await problem.solve({ steps: 4 })).integrate('T');
    },
  },
  {
    name: 'stencilHeat, conduction and an expanding solid',
    async script() {
      const steps = { until: 1, steps: 3 };
      const edges = { temperature: 't^3 * x' };
      const plate = await lamella.stencilHeat({ cells: 8, initial: 0, edges }).solve(steps);
      const mesh = rectangle({ cells: 3 });
      const heat = await lamella
        .conduction(mesh, { conductivity: '1 + T', capacity: 1 })
        .temperature('x0', 1)
        .solve(steps);
      const material = lamella.expanding(brittle, { coefficient: 1e-3 });
      const body = lamella.solid(mesh, { material, analysis: 'planeStrain' }).fix('x0');
      const state = await body.temperature(heat).solve(steps);
      return [
        plate.temperature([0.5, 0.5]),
        heat.temperature([1, 0]),
        state.displacement([1, 0]).x,
      ];
    },
  },
];

const SHOCKS = each(
  'plateImpact',
  [
    { solver: 'fronts' },
    { solver: 'characteristics' },
    { solver: 'godunov', cells: 40 },
    { solver: 'viscous', viscosity, nodes: 60 },
  ],
  async (options) => {
    const run = await shot(1000).solve({ ...options, endTime, gauges: [3e-3], samples: 40 });
    return pick(run, 'times', 'velocities', 'boundary', 'profile');
  },
);

const PLASTICITY = [
  {
    name: 'vonMises',
    async script() {
      const material = lamella.vonMises({
        young: 100,
        poisson: 0.3,
        yieldStress: 1,
        kinematicHardening: 8,
      });
      const body = lamella.solid(rectangle({ cells: 2 }), { material, analysis: 'planeStrain' });
      const cycle = { y: '0.1 * sin(5 * t)' };
      return (await body.fix('x0').move('x1', cycle).solve({ steps: 6 })).reaction('x1').y;
    },
  },
  {
    name: 'adaptivePlasticity',
    async script() {
      const law = { young: 100, poisson: 0.3, yieldStress: 1, kinematic: 8, isotropic: 3 };
      const material = lamella.primalPlasticity({ ...law, dimension: 2 });
      const body = lamella.adaptivePlasticity(triangles(3), { material });
      const state = await body.fix('x0').traction('x1', { y: 't' }).solve({ errorTolerance: 0.03 });
      return pick(state.error, 'steps', 'solves', 'bound');
    },
  },
  {
    name: 'thermoplasticContact, with remeshing',
    tolerance: 1e-6,
    async script() {
      const state = await upsetting().move('ram', { y: -0.3 }).solve({ steps: 8 });
      if (state.remeshings < 2) throw new Error('The billet must be remeshed.');
      return { force: state.reaction('ram').y, remeshings: state.remeshings };
    },
  },
];

const MARTENSITE = [
  ...each('multiphaseMartensite', ['monolithic', 'staggered'], async (scheme) => {
    const body = lamella.multiphaseMartensite(rectangle({ size: 0.5, cells: 2 }), {
      variants: lamella.tetragonalVariants(0.922, 1.215).slice(0, 2),
      elasticity: { lambda: 74.62, mu: 72 },
      interface: { width: 1, energy: 0.2, mobility: 2.6 },
      twinBoundary: { width: 0.75, energy: 0.1, mobility: 2.6 },
      entropyChange: -1.47e-3,
      equilibriumTemperature: 215,
      initial: { eta0: '0.7 + 0.2 * x', eta1: '0.4 + y / 2' },
    });
    await body.fix('x0').solve({ until: 0.02, scheme, largestChange: 0.3, firstStep: 0.005 });
    const state = await body.temperature('100 * t').solve({ until: 0.2, scheme, firstStep: 0.02 });
    return { steps: state.steps, energy: state.energies.total };
  }),
  {
    name: 'softeningMartensite',
    async script() {
      const cells = { size: [2, 1], cells: [4, 2], element: 'triangle6', diagonals: 'crossed' };
      const body = lamella.softeningMartensite(rectangle(cells), {
        elasticity: { young: 2e5, poisson: 0.3 },
        variants: [
          [0.1, -0.1],
          [-0.1, 0.1],
        ],
        interaction: 0.1,
        threshold: 0.2,
        mobility: 10,
        scatter: 0.1,
        randomNuclei: { count: 2 },
      });
      return (await body.fix('x0').move('x1', [0.02, 0]).solve({ until: 50, steps: 5 })).energies;
    },
  },
  {
    name: 'micromorphicMartensite, under an indenter',
    tolerance: 1e-6,
    async script() {
      const state = await lamella
        .micromorphicMartensite(rectangle({ size: 9, cells: 3 }), {
          variants: [[1.05, 0.95]],
          elasticity: { c11: 142e3, c12: 126e3, c44: 96e3 },
          interfaceEnergy: 400,
          interfaceLength: 4,
          mobility: 1,
          nuclei: [{ centre: [4.5, 9], radius: 3 }],
        })
        .fix('y0')
        .indenter('y1', { radius: 9, centre: [4.5, 18] })
        .moveIndenter({ y: -0.5 })
        .solve({ until: 0.002, steps: 4 });
      return { load: state.contact().load, transformed: state.transformed };
    },
  },
];

const TWINNING = [
  {
    name: 'twinningCrystal',
    tolerance: 1e-6,
    async script() {
      const mesh = rectangle({ size: 20, cells: 4 }).nameCells('right', (x) => x > 10);
      const grains = { nuclei: [{ region: 'right' }], orientations: { right: 20 } };
      const cell = lamella.twinningCrystal(mesh, { ...MAGNESIUM, ...grains });
      await cell.deform({ rate: 1 }).solve({ until: 0.002, steps: 1 });
      const state = await cell.deform({ rate: 1, angle: 90 }).solve({ until: 0.004, steps: 3 });
      return state.meanStress.xy;
    },
  },
  {
    name: 'fftCell',
    async script() {
      const twins = {
        variants: [0.1, -0.1].map((shear) => ({ direction: [1, 0, 0], normal: [0, 1, 0], shear })),
        nuclei: [4, 11].map((x, k) => ({
          centre: [x, 6, 0.5],
          radius: 4,
          variant: k + 1,
        })),
        penalty: 6,
        energy: 0.5,
        width: 4,
      };
      const state = await lamella
        .fftCell({ cells: [15, 12, 1], elasticity: { mu: 25, lambda: 37.5 }, twins })
        .load({ stress: { xy: 1 }, others: 'free' })
        .solve({ until: 0.3, steps: 6 });
      return { phi: state.values('phi'), deformation: state.deformation };
    },
  },
];

const FRACTURE = [
  ...each(
    'phaseFieldFracture',
    [{ split: 'spectral' }, { density: 100, damping: 1e-3 }],
    async (options) => {
      const mesh = lamella.shape
        .rectangle({ size: 1 })
        .slit('notch', [0, 0.5], [0.5, 0.5])
        .mesh({ element: 'triangle', size: 0.125 });
      const law = { material: brittle, toughness: 0.1, length: 0.2, degradation: '1e-9 + z^2' };
      const body = lamella.phaseFieldFracture(mesh, { ...law, ...options }).fix('y0');
      return pick(
        await body.move('y1', [0, '0.02 * t']).solve({ steps: 4 }),
        'crackArea',
        'energies',
      );
    },
  ),
  {
    name: 'gradientDamage',
    async script() {
      const law = {
        material: brittle,
        degradation: '0.01 + z^2',
        threshold: 1,
        gradientWeight: 0.01,
      };
      const body = lamella.gradientDamage(triangles(4), law).fix('x0').move('x1', { y: 0.1 });
      return (await body.solve({ steps: 5 })).energies;
    },
  },
  ...each('totalVariation', ['admm', 'primalDual', 'flow'], async (solver) => {
    const mesh = rectangle({ cells: 6, size: 2, origin: [-1, -1], element: 'triangle' });
    const disc = { data: 'x^2 + y^2 < 0.25', alpha: 10, boundary: 'zero' };
    return (await lamella.totalVariation(mesh, disc).solve({ solver, refinements: 1 })).means();
  }),
  {
    name: 'crystalFracture',
    async script() {
      const mesh = rectangle({ origin: [-0.5, -1], size: [1, 2], cells: [2, 4] });
      const waisted = mesh.map((x, y) => [x * (0.7 + 0.3 * y * y), y]);
      const state = await lamella
        .crystalFracture(waisted, { ...ALLOY, orientation: 15, viscosity: 2 })
        .fix('y0')
        .move('y1', { x: 0, y: '0.05 * t' })
        .solve({ steps: 6, largestChange: 0.2 });
      return { peak: state.peakReaction('y1').y, slip: state.integrate('s') };
    },
  },
];

const kohnStrang = lamella.kohnStrangEnergy();

const RELAXATION = [
  {
    name: 'rankOneEnvelope and minimizeEnergy',
    async script() {
      const energy = await lamella.rankOneEnvelope(kohnStrang, {
        radius: 1,
        points: 7,
        order: 'random',
      });
      const options = { energy, boundary: '[x*y/3, y/4]', regularization: 1, tolerance: 0.01 };
      return [energy.nodes, (await lamella.minimizeEnergy(triangles(3), options)).values];
    },
  },
  {
    name: 'polyconvexitySweep',
    script: () =>
      lamella.polyconvexitySweep(
        (constants) => lamella.energyDensity('F:F + a * (F:F)^2 + b * J', { constants }),
        { ranges: { a: [-1, 1], b: [0, 9] }, points: [3, 2], radius: 2, spacing: 0.5 },
      ),
  },
  {
    name: 'relaxationBounds',
    async script() {
      const envelopes = {
        lower: lamella.polyconvexEnvelope(kohnStrang, { radius: 2, spacing: 0.25 }),
        upper: lamella.laminateEnvelope(kohnStrang, { radius: 2, samples: 60, depth: 1 }),
      };
      const slice = { F: '[[s, 0], [0, t]]', s: [0, 1.2], t: [0, 1.2], points: 5 };
      return pick(await lamella.relaxationBounds(envelopes, slice), 'lower', 'upper');
    },
  },
  {
    name: 'relaxedDamage',
    tolerance: 1e-6,
    async script() {
      const mesh = rectangle({ cells: [3, 2] }).nameCells('grip', (x) => x < 0.3);
      const material = lamella.relaxedDamage({ ...DAMAGE, radius: 5, samples: 60 });
      const materials = { grip: lamella.hyperelastic(DAMAGE.elastic, DAMAGE.constants) };
      const body = lamella.solid(mesh, { material, materials }).fix('x0').move('x1', { x: 0.5 });
      return lamella.laminateAt(await body.solve({ steps: 5 }), [0.9, 0.5]).depth;
    },
  },
];

const CAVITATION = [
  {
    name: 'cavityDisc',
    async script() {
      const disc = lamella.cavityDisc({ energy: lamella.stretchEnergy(), layers: 6, sectors: 8 });
      const state = await disc.solve({ boundary: '[1.6 * x, 1.4 * y]', tolerance: 1e-4 });
      return pick(state, 'cavity', 'iterations');
    },
  },
  ...each('cavityRing', [{ solver: 'picard', tolerance: 1e-2 }], async (options) => {
    const energy = lamella.normEnergy({ kappa: 2 / 3, p: 1.5, h: '(d - 1)^2 / 2 + 1 / d' });
    const ring = lamella.cavityRing({ energy, flaw: 0.1, layers: 2, sectors: 12 });
    return pick(await ring.solve({ boundary: 2, ...options }), 'cavity', 'iterations');
  }),
  {
    name: 'lineProblem',
    async script() {
      const line = { integrand: 'du^2 + u^4', interval: [0, 2], ends: [1, 3], cells: 40 };
      return (await lamella.lineProblem(line).solve()).values;
    },
  },
];

const SLENDER = Object.entries({
  'rod with torsion, in two solves': async () => {
    const around = { range: [0, 2 * Math.PI], closed: true, elements: 16 };
    const ring = lamella.parametricCurve('[cos(s), sin(s), 0.1 * sin(2*s)]', around);
    const wire = lamella.rod(ring, { torsion: 0.8, turns: 3 });
    await wire.solve(fixedSteps(3, 0.01));
    return wire.solve({ ...fixedSteps(9, 0.02), saveEvery: 2, solver: 'incomplete' });
  },
  'knotted rod': () =>
    lamella
      .rod(lamella.torusKnot({ windings: 2, lobes: 3, elements: 24 }), { rho: 0.1 })
      .solve({ tau: 1, steps: 40, tolerance: 0, solver: 'multipliers' }),
  'plate with BDF2': () =>
    lamella
      .plate(strip(2, 2), { element: 'morley' })
      .clamp('x0')
      .bodyForce([0, 0, 0.3])
      .solve({ scheme: 'bdf2', ...fixedSteps(30, 0.3) }),
  'self-avoiding plate': () =>
    lamella
      .plate(strip(3, 1), { curvature: 1, rho: 0.1, hierarchy: { levels: 1, sigma: 0.8 } })
      .clamp('x0')
      .solve({ steps: 6, tolerance: 0 }),
  vonKarmanPlate: () =>
    lamella
      .vonKarmanPlate(triangles(8), {
        gamma: 0.01,
        poisson: 0,
        prestrain: '[[0, x / 50], [0, 0.01]]',
        start: { u: '[0, -y / 10]', w: 'x^2 * (1 - x)^2 * sin(4 * pi * y) / 2' },
      })
      .clamp('x0')
      .solve({ steps: 12 }),
  harmonicMap: () => lamella.harmonicMap(triangles(5)).fix('boundary').solve(fixedSteps(6, 0.1)),
}).map(([name, solve]) => ({ name, script: async () => pick(await solve(), 'energy', 'steps') }));

const within = (tolerance, scripts) => scripts.map((own) => ({ tolerance, ...own }));

export const STATEFUL_SCRIPTS = [
  within(1e-10, SOLIDS),
  SHOCKS,
  within(1e-10, PLASTICITY),
  within(1e-9, MARTENSITE),
  TWINNING,
  within(1e-6, FRACTURE),
  RELAXATION,
  CAVITATION,
  SLENDER,
].flat();
