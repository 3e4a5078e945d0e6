/**
 * Variants under an indenter
 *
 * Four variants of martensite grow under a rigid cylinder. The loop of
 * load against depth widens with the threshold κ. The paper has
 * width=1000 height=1000 length=4 cellSize=1.8 radius=50 depth=30.
 *
 * @method martensite-micromorphic
 * @verify width=48 height=36 depth=2 steps=1 loops=1
 * @verify-full
 */
import {
  check,
  micromorphicMartensite,
  type MicromorphicState,
  parameters,
  rectangle,
  report,
  table,
  view,
} from 'lamella';

const p = parameters({
  threshold: { value: 10, unit: 'MPa', min: 0, help: 'The largest κ' },
  loops: { value: 3, min: 1, integer: true, help: 'From κ = 0 up' },
  speed: { value: 5, unit: 'nm/s', min: 0 },
  depth: { value: 12, unit: 'nm', min: 0 },
  radius: { value: 50, unit: 'nm', min: 0 },
  width: { value: 430, unit: 'nm', min: 0 },
  height: { value: 320, unit: 'nm', min: 0 },
  length: { value: 12, unit: 'nm', min: 0, help: 'ℓ' },
  cellSize: { value: 12, unit: 'nm', min: 0 },
  steps: { value: 10, min: 1, integer: true, help: 'At least, each way' },
});
view({
  time: p.depth / p.speed,
  edges: false,
  units: { stress: 'MPa', displacement: 'nm' },
  chart: 'Indenter on y1',
});
const size = [p.width, p.height];
const mesh = rectangle({
  size,
  cells: size.map((side) => Math.ceil(side / p.cellSize)),
});
// prettier-ignore
const variants = [
  [[1.05, -0.05], [0, 0.95]], [[1.05, 0.05], [0, 0.95]],
  [[0.95, 0], [-0.05, 1.05]], [[0.95, 0], [0.05, 1.05]],
];

const rows = [];
for (let loop = p.loops; loop >= 1; loop--) {
  const isWidest = loop === p.loops;
  const threshold =
    p.threshold * (isWidest ? 1 : (loop - 1) / (p.loops - 1));
  const crystal = micromorphicMartensite(mesh, {
    variants,
    elasticity: { c11: 142e3, c12: 126e3, c44: 96e3 },
    interfaceEnergy: { austenite: 400, variants: 200 },
    interfaceLength: p.length,
    mobility: 1,
    chemicalEnergy: 10,
    threshold,
  })
    .fix('y0', 'y')
    .fix('x0', 'x')
    .fix('x1', 'x')
    .indenter('y1', {
      radius: p.radius,
      centre: [p.width / 2, p.height + p.radius],
      name: `κ = ${threshold} MPa`,
    });
  let [area, liftOff, last] = [0, 0, { load: 0, depth: 0 }];
  const onStep = (state: MicromorphicState): void => {
    const now = state.contact();
    area += ((now.load + last.load) / 2) * (now.depth - last.depth);
    if (now.load === 0 && last.load > 0) liftOff = now.depth;
    last = now;
  };
  const go = (y: number, until: number) =>
    crystal.moveIndenter({ y }).solve({
      until,
      steps: p.steps,
      onStep,
      saveEvery: Number(isWidest),
      tolerance: 1e-5,
    });
  const deepest = await go(-p.depth, p.depth / p.speed);
  await go(0, (2 * p.depth) / p.speed);
  const { load } = deepest.contact();
  rows.unshift({
    threshold,
    area,
    load,
    transformed: deepest.transformed,
    liftOff,
  });
  check(`support, κ = ${threshold}`, deepest.reaction('y0').y, {
    reference: load,
    tolerance: 1e-4,
    source: 'equilibrium',
  });
}
table('Loops', rows);
report({ loopArea: rows[p.loops - 1].area });
for (let k = 1; k < p.loops; k++)
  check(
    `the loop widens to κ = ${rows[k].threshold}`,
    Math.sign(rows[k].area - rows[k - 1].area),
    { reference: 1, tolerance: 0, source: 'the paper' },
  );
