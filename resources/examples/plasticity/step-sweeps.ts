/**
 * Equal against adaptive steps
 *
 * The error bound against the number of steps and of solves, for the three examples of Bartels and Keck.
 *
 * @method plasticity-adaptive
 * @verify problem=block
 * @verify-full problem=ring
 * @verify-full problem=bar
 */
import {
  adaptivePlasticity,
  type AdaptiveSolveOptions,
  checker,
  curve,
  type Mesh,
  parameters,
  primalPlasticity,
  rectangle,
  ring,
  table,
  view,
} from 'lamella';

const { problem, cells, levels } = parameters({
  problem: { value: 'ring', choices: ['ring', 'bar', 'block'] },
  cells: { value: 16, integer: true, min: 1, help: 'The paper has 64' },
  levels: { value: 4, integer: true, min: 2, help: 'The paper has 9' },
});
view({
  field: 'plastic strain',
  mirror: 'xy',
  edges: false,
  chart: 'η² against solves',
});

const g = '4 * sqrt(3/2) * t';
const law = {
  young: 70000,
  poisson: 0.33,
  yieldStress: 243,
  kinematic: 1,
};
const material = primalPlasticity({ ...law, dimension: 2 });
const plastic = (mesh: Mesh) => adaptivePlasticity(mesh, { material });
const element = 'triangle';
const quarter = { inner: 1, outer: 2, degrees: 90, element } as const;
const bar = rectangle({
  size: [3, 1],
  cells: [3 * cells, cells],
  element,
})
  .nameBoundary('clamp', (x) => x >= 2)
  .nameBoundary('top', (x, y) => x <= 2 && y === 1);
const bodies = {
  ring: () =>
    plastic(ring({ ...quarter, cells: [cells, 2 * cells] }))
      .fix('start', 'y')
      .fix('end', 'x')
      .pressure('inner', `4 * ${g}`)
      .pressure('outer', g),
  bar: () => plastic(bar).fix('clamp').pressure('top', g),
  block: () =>
    plastic(rectangle({ size: [2, 1], cells: 1, element }))
      .fix('y0')
      .fix('x0', 'x')
      .fix('x1', 'x')
      .pressure('y1', g),
};
const until = { ring: 16, bar: 10, block: 200 }[problem];

const charts = ['steps', 'solves'].map((count) =>
  curve(`η² against ${count}`, { x: `1 / ${count}`, y: 'η²', log: 'xy' }),
);
const rows: Record<string, number | string>[] = [];
async function measure(series: string, control: AdaptiveSolveOptions) {
  const quiet = { until, firstStep: 1, shows: 'nothing' } as const;
  const state = await bodies[problem]().solve({ ...quiet, ...control });
  const { steps, solves, etaSquared, indicatorRate } = state.error;
  charts[0].add(1 / steps, { [series]: etaSquared });
  charts[1].add(1 / solves, { [series]: etaSquared });
  const limit = control.indicatorLimit;
  const most = limit && Math.ceil((2 * indicatorRate * until) / limit);
  const counts = { series, steps, solves, 'η²': etaSquared };
  rows.push({ ...counts, 'step bound': most ?? '' });
  return { ...state.error, tip: state.displacement([0, 1]).y };
}

type Run = Awaited<ReturnType<typeof measure>>;
const [equal, adaptive]: Run[][] = [[], []];
for (let level = 0; level < levels; level++) {
  const shows = level === 0 && problem !== 'block' ? 'all' : 'nothing';
  equal.push(await measure('equal', { firstStep: 2 ** -level, shows }));
  const indicatorLimit =
    10 ** -(problem === 'block' ? 4 + 1.5 * level : 2 + level / 2);
  for (const theta of [1, 0.25])
    adaptive.push(
      await measure(`θ = ${theta}`, { indicatorLimit, theta }),
    );
}
table('Runs', rows);

const source = 'Bartels and Keck, recomputed';
const agrees = checker({ source, tolerance: 0.01 });
const near = checker({ source, tolerance: 1, absolute: true });
const references = {
  ring: [2.3038e-2, 5.9673e-3, 1.5304e-3, 3.8276e-4],
  bar: [6.1415e-3, 1.6646e-3, 4.0854e-4, 9.72e-5],
  block: [2.81149e-5],
}[problem].slice(0, cells === 16 ? levels : 0);
const within = problem === 'block' ? 1e-4 : 0.01;
references.forEach((known, k) =>
  agrees(`η² at τ = 1/${2 ** k}`, equal[k].etaSquared, known, within),
);
if (problem !== 'block' && levels > 3) {
  const fall = equal[0].etaSquared / equal[levels - 1].etaSquared;
  const order = Math.log2(fall) / (levels - 1);
  near('order of η²', order, 2, 0.15, 'Bartels and Keck, (8)');
}
if (problem === 'bar' && cells === 16 && levels > 3)
  agrees('deflection at τ = 1/8', equal[3].tip, -0.033152, 1e-3);
if (problem === 'ring' && cells === 16 && levels > 2) {
  const [eager, cautious] = adaptive.slice(4);
  near('steps at 1e-3', eager.steps, 18);
  near('solves, θ = 1', eager.solves, 37);
  near('solves, θ = 1/4', cautious.solves, 25);
  agrees('η² at 1e-3', eager.etaSquared, 3.859e-3, 0.02);
}
