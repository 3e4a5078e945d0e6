/**
 * Four solvers under an indenter
 *
 * One variant grows under a rigid cylinder and shrinks again, with η at
 * the nodes or the Gauss points, with a threshold or without. The paper
 * has size=750 length=4 cellSize=1.8 radius=50 depth=50 coupling=5000.
 *
 * @method martensite-micromorphic
 * @verify size=50 depth=2 steps=1
 * @verify-full
 * @verify-full coupling=250
 */
import {
  check,
  micromorphicMartensite,
  parameters,
  rectangle,
  table,
  view,
} from 'lamella';

const p = parameters({
  size: { value: 400, unit: 'nm', min: 0, help: 'Of the half model' },
  length: { value: 16, unit: 'nm', min: 0, help: 'ℓ' },
  cellSize: { value: 12.5, unit: 'nm', min: 0 },
  radius: { value: 100, unit: 'nm', min: 0 },
  depth: { value: 30, unit: 'nm', min: 0 },
  threshold: { value: 10, unit: 'MPa', min: 0, help: 'κ' },
  coupling: { value: 1250, unit: 'MPa', help: 'εμ' },
  steps: { value: 12, min: 1, integer: true, help: 'At least, each way' },
});
view({
  time: p.depth / 5,
  field: 'eta 1',
  mirror: 'x',
  edges: false,
  chart: 'Indenter on y1',
});
const mesh = rectangle({
  size: p.size,
  cells: Math.ceil(p.size / p.cellSize),
});

async function cycle(
  formulation: 'conventional' | 'micromorphic',
  threshold: number,
  saveEvery = 0,
) {
  const [name, started] = [
    `${formulation}, κ = ${threshold}`,
    Date.now(),
  ];
  const crystal = micromorphicMartensite(mesh, {
    variants: [[1.05, 0.95]],
    elasticity: { c11: 142e3, c12: 126e3, c44: 96e3 },
    interfaceEnergy: 400,
    interfaceLength: p.length,
    mobility: 1,
    chemicalEnergy: 10,
    couplingPenalty: p.coupling,
    formulation,
    threshold,
  })
    .fix('y0', 'y')
    .fix('x0', 'x')
    .fix('x1', 'x')
    .indenter('y1', {
      radius: p.radius,
      centre: [0, p.size + p.radius],
      name,
    });
  const go = (y: number, until: number) =>
    crystal
      .moveIndenter({ y })
      .solve({ until, steps: p.steps, saveEvery });
  const deepest = await go(-p.depth, p.depth / 5);
  const { steps, iterations } = await go(0, p.depth / 2.5);
  const [{ load }, { mismatch }] = [deepest.contact(), deepest];
  const seconds = (Date.now() - started) / 1000;
  return { name, load, mismatch, steps, iterations, seconds };
}

const rows = [];
for (const [k, threshold] of [p.threshold, 0].entries()) {
  const local = await cycle('micromorphic', threshold, Number(k === 0));
  const nodal = await cycle('conventional', threshold);
  rows.unshift(nodal, local);
  check(`load, κ = ${threshold}`, local.load, {
    reference: nodal.load,
    tolerance: 0.02,
    source: 'the conventional solver',
  });
}
table('Solvers', rows);
// The mismatch goes with 1/(εμ ℓ), and needs a whole interface.
const printed = { 4000: 0.11, 20000: 0.03 }[p.coupling * p.length];
if (printed && p.depth >= 30)
  check('ln of the largest |η − χ|', Math.log(rows[1].mismatch), {
    reference: Math.log(printed),
    tolerance: Math.log(2.5),
    absolute: true,
    source: 'the paper, within a factor of 2.5',
  });
