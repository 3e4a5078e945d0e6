// Times a Newton iteration of the two micromorphic models: npm run bench -- micromorphic
import { execFileSync } from 'node:child_process';
import {
  micromorphicMartensite,
  neoHookean,
  rectangle,
  solid,
  twinningCrystal,
} from '../../solver/index.ts';
import { outputs } from '../../solver/run/outputs.ts';
import { median } from './statistics.ts';

const ITERATIONS = 7;
// prettier-ignore
const variants = [
  [[1.05, -0.05], [0, 0.95]], [[1.05, 0.05], [0, 0.95]],
  [[0.95, 0], [-0.05, 1.05]], [[0.95, 0], [0.05, 1.05]],
];

/** Each has about the given number of unknowns, and every point changes in every step. */
const MODELS = {
  martensite(unknowns) {
    const cells = Math.round(Math.sqrt(unknowns / 6));
    return micromorphicMartensite(rectangle({ size: 1.5 * cells, cells }), {
      variants,
      elasticity: { c11: 142e3, c12: 126e3, c44: 96e3 },
      interfaceEnergy: { austenite: 400, variants: 200 },
      interfaceLength: 2,
      mobility: 1,
      threshold: 5,
      initial: 'random',
    })
      .fix('y0')
      .solve({ until: 1, firstStep: 1e-4 });
  },
  twinning(unknowns) {
    const cells = Math.round(Math.sqrt(unknowns / 7));
    return twinningCrystal(rectangle({ size: 5 * cells, cells }), {
      twin: { cOverA: 1.624 },
      elasticity: { c11: 63.5e3, c33: 66.5e3, c12: 25.9e3, c13: 21.7e3, c44: 18.4e3 },
      strengths: { twin: 15, basal: 15, pyramidal: 150 },
      slipRate: 1,
      twinSpeed: 100,
      interfaceEnergy: 150,
      interfaceLength: 5,
      nuclei: [{ centre: [2.5 * cells, 2.5 * cells], radius: cells }],
    })
      .deform({ rate: 10, angle: 22.5 })
      .solve();
  },
  'elastic baseline'(unknowns) {
    const mesh = rectangle({ cells: Math.round(Math.sqrt(unknowns / 2)) });
    const material = neoHookean({ young: 1, poisson: 0.3 });
    return solid(mesh, { material })
      .fix('y0')
      .move('y1', { x: 1 })
      .solve({ steps: 8, solver: 'direct' });
  },
};

/** Reports and exits once enough iterations are timed. Those that settle the start do not count. */
async function measure(model, size) {
  const seconds = [];
  let [last, unknowns, hasBegun] = [0, '', false];
  const emit = (event) => {
    if (event.type === 'log') unknowns ||= /([\d,]+) unknowns/.exec(event.text)?.[1];
    hasBegun ||= event.type === 'step';
    if (event.type !== 'iteration') return;
    if (hasBegun && event.iteration > 0) seconds.push((performance.now() - last) / 1000);
    last = performance.now();
    if (seconds.length < ITERATIONS) return;
    const megabytes = Math.round(process.resourceUsage().maxRSS / 1024);
    console.log(
      JSON.stringify({ model, unknowns, seconds: +median(seconds).toFixed(3), megabytes }),
    );
    process.exit(0);
  };
  outputs.connect({ emit, records: false });
  await MODELS[model](size);
}

const [model, size] = process.argv.slice(2);
if (model) await measure(model, Number(size));
else {
  const cases = Object.keys(MODELS).flatMap((name) =>
    ['6000', '60000', '100000'].map((own) => [name, own]),
  );
  console.table(
    cases.map((own) => JSON.parse(execFileSync(process.execPath, [import.meta.filename, ...own]))),
  );
}
