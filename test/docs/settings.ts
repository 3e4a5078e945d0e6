/** What the manual's scripts take as given, and the sizes at which the tests run them. */
import { execFileSync } from 'node:child_process';
import { expect } from 'vitest';
import { meshWriter } from '../../solver/formats/mesh-file.ts';
import { box } from '../../solver/index.ts';

/** As the tutorial has it drawn. */
const plate = JSON.stringify({
  format: 'lamella-sketch',
  version: 1,
  parameters: { r: 4 },
  points: { point1: { x: 0, y: 0 }, point2: { x: 100, y: 20 } },
  entities: {
    rectangle1: { type: 'rectangle', corner: 'point1', width: 200, height: 40 },
    hole1: { type: 'circle', centre: 'point2', radius: 'r', role: 'hole' },
  },
  marks: {
    'rectangle1.left': { name: 'wall' },
    'rectangle1.right': { name: 'grip' },
    hole1: { name: 'bore', size: 'r / 16' },
  },
  areas: [],
  mesh: {},
});

const mount = box({ size: 40, cells: 2 }).nameRegions('base', ['z0']).nameRegions('flange', ['z1']);

export const FILES = {
  'plate.sketch': plate,
  'mount.msh': meshWriter('mount.msh')(mount).text,
  'bracket.geo': `SetFactory("OpenCASCADE");
    Box(1) = {0, 0, 0, 6, 2, 2}; Box(2) = {1, -1, 0.5, 1, 4, 1}; Box(3) = {4, -1, 0.5, 1, 4, 1};
    BooleanDifference{ Volume{1}; Delete; }{ Volume{2, 3}; Delete; }`,
};

export const makeCadPart = (cwd) =>
  execFileSync('gmsh', ['bracket.geo', '-0', '-o', 'bracket.step'], { cwd });

const strip = (size, cells, element) =>
  `const mesh = rectangle(${JSON.stringify({ size, cells, element })});`;
const MATRIX = 'const F = [[0.5, 0], [0, 0.75]];';

/**
 * By page. `given` is code before its excerpts; `smaller` replaces text, to keep a long solve short;
 * `results` are the figures that the page states for its whole scripts.
 */
export const SETTINGS = {
  'docs/tutorial.md': {
    results: [
      { peak: expect.closeTo(313, -0.5), factor: expect.closeTo(2.5, 1) },
      { residual: expect.toSatisfy((stress) => stress < 0) },
    ],
  },
  'docs/formats.md': { needsCad: true },
  'docs/results.md': {
    given: `const [time, categories] = [0, ['austenite', 'martensite']];
      const [strain, values] = [new Float64Array(64 ** 3), new Float64Array(64 ** 3)];`,
  },
  'docs/methods/contact-thermoplasticity.md': {
    given: `const billet = rectangle({ size: [10, 20], cells: 3 })
        .nameCells('billet', () => true).nameRegions('base', ['y0']);
      const tool = rectangle({ origin: [0, 20], size: [15, 5], cells: [3, 1] })
        .nameCells('tool', () => true).nameRegions('ram', ['y1']);
      const mesh = billet.merge(tool.translate([0, 0.01]));`,
  },
  'docs/methods/crystal-fracture.md': {
    given: 'const mesh = box({ size: [1, 10, 1], cells: [1, 2, 1] });',
  },
  'docs/methods/damage-fracture.md': {
    smaller: [
      ['size: 0.01', 'size: 0.1'],
      ['length: 0.02', 'length: 0.2'],
      ['steps: 70', 'steps: 7'],
    ],
  },
  'docs/methods/envelope-hroc.md': { given: MATRIX + strip(1, 2, 'quad') },
  'docs/methods/envelope-polyconvex.md': {
    given: `${MATRIX}
      const wells = energyDensity('(F:F - 1)^2');
      const polyconvex = polyconvexEnvelope(wells, { radius: 3, spacing: 0.25 });
      const laminate = laminateEnvelope(wells, { radius: 2 });
      const table = await rankOneEnvelope(wells, { radius: 2, points: 9 });`,
  },
  'docs/methods/envelope-rank-one.md': {
    given: 'const [A1, A2] = [[[1, 0], [0, 1]], [[-1, 0], [0, 1]]];' + MATRIX,
    smaller: [
      ['points: 33', 'points: 9'],
      ['cells: 16', 'cells: 4'],
    ],
  },
  'docs/methods/fft-microelasticity.md': {
    smaller: [
      ['cells: 64', 'cells: 16'],
      ['[32, 32, 32], radius: 12.5', '[8, 8, 8], radius: 3'],
    ],
  },
  'docs/methods/knots.md': { smaller: [['steps: 8000', 'steps: 20']] },
  'docs/methods/martensite-micromorphic.md': {
    given: "const mesh = rectangle({ origin: [0, -200], size: 200, cells: 4, element: 'quad9' });",
    smaller: [['y: -30', 'y: -2']],
  },
  'docs/methods/martensite-multiphase.md': { smaller: [['until: 10', 'until: 0.05']] },
  'docs/methods/martensite-softening.md': { smaller: [['cells: [24, 8]', 'cells: [3, 1]']] },
  'docs/methods/plasticity-adaptive.md': {
    given: `${strip([2, 1], 2, 'quad9')}
      const steel = vonMises({ young: 210e3, poisson: 0.3, yieldStress: 180, kinematicHardening: 2e4 });`,
  },
  'docs/methods/plate-accelerated.md': { given: strip([2, 1], [4, 2], 'triangle') },
  'docs/methods/plate-self-avoiding.md': {
    given: `${strip([20, 1], [40, 2], 'triangle')}
      const start = 'a = pi * x / 10; w = y - 0.5; r = 10 / pi + w * sin(a / 2); [r * cos(a), r * sin(a), w * cos(a / 2)]';`,
    smaller: [['ribbon.solve()', 'ribbon.solve({ steps: 5 })']],
  },
  'docs/methods/plate-von-karman.md': { given: strip(1, 4, 'triangle') },
  'docs/methods/solid.md': {
    given: `const mesh = rectangle({ size: [10, 2], cells: [2, 1] });
      const block = rectangle({ origin: [0, -1], size: 1, cells: 8 });
      const material = linearElastic({ young: 210e3, poisson: 0.3 });
      const body = solid(block, { material, analysis: 'axisymmetric' }).fix('y0');`,
  },
  'docs/methods/twinning-plasticity.md': {
    given: 'const mesh = polycrystal({ grains: 2, size: 100 }).mesh({ size: 30 });',
    smaller: [['until: 4', 'until: 0.1']],
  },
};
