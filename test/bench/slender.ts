// Times rods and plates, each case in a process of its own: npm run bench -- slender [CASE]...
import { spawnSync } from 'node:child_process';
import {
  box,
  harmonicMap,
  plate,
  rectangle,
  rod,
  torusKnot,
  vonKarmanPlate,
} from '../../solver/index.ts';
import { record } from '../solver/recorder.ts';
import { median, timed } from './statistics.ts';

const fixed = { safe: false, shows: 'nothing' };
const sheet = (cells) => rectangle({ origin: [-5, -2], size: [10, 4], cells, element: 'triangle' });

const knot = (solver, steps) => () =>
  rod(torusKnot({ windings: 2, lobes: 3 }), { rho: 0.1 }).solve({
    ...fixed,
    tau: 0.05,
    tolerance: 0,
    steps,
    solver,
  });

function frame({ level, levels = 0, law = {}, ...rule }) {
  const [h, cells] = [2 ** -level, 2 ** (level - levels)];
  const mesh = sheet([10 * cells, 4 * cells])
    .without((x, y) => Math.abs(x) < 4 && Math.abs(y) < 1)
    .nameBoundary('corner', (x, y) => x < -3.999 && y < -0.999 && (x < -4.999 || y < -1.999));
  const hierarchy = levels ? { levels, sigma: 0.9 } : undefined;
  return plate(mesh, { curvature: 0.75, rho: h, hierarchy, ...law })
    .clamp('corner')
    .solve({ ...fixed, tau: h, ...rule });
}
const early = { level: 3, steps: 40, tolerance: 0 };

const tube = (cells, rule) => () =>
  plate(sheet(cells), { element: 'morley', curvature: 1 })
    .clamp('x0')
    .solve({ ...fixed, stop: 'energy', tolerance: 1e-4, ...rule });

const hedgehog = (solver) => () =>
  harmonicMap(box({ origin: [-0.5, -0.5, -0.5], cells: 8, element: 'tetra' }))
    .fix('boundary', 'X')
    .solve({ ...fixed, tau: 1 / 8, steps: 50, tolerance: 0, solver });

const wrinkles = (adaptive) => () =>
  vonKarmanPlate(rectangle({ origin: [0, -0.5], cells: 32, element: 'triangle' }), {
    gamma: 1 / 640,
    start: { u: '[0, -y / 10]', w: 'x^2 * (1 - x)^2 * sin(4 * pi * y) / 2' },
  })
    .clamp('x0')
    .solve({ steps: 50, tolerance: 0, adaptive, shows: 'nothing' });

/** The rounds and the solve of each case. */
const CASES = {
  knot: [5, knot('reduced', 2000)],
  'knot-multipliers': [3, knot('multipliers', 2000)],
  'knot-saddle': [3, knot('saddle', 500)],
  frame: [3, () => frame({ level: 2 })],
  'frame-saddle': [3, () => frame({ level: 2, solver: 'saddle', steps: 50, tolerance: 0 })],
  'fine-frame': [3, () => frame(early)],
  'fine-frame-boundary': [3, () => frame({ ...early, law: { potential: 'boundary' } })],
  'fine-frame-hierarchy': [3, () => frame({ ...early, levels: 2 })],
  tube: [1, tube(16, { scheme: 'restart', tau: 0.01 })],
  'small-tube': [3, tube(8, { scheme: 'restart', tau: 0.02 })],
  'small-tube-gradient': [1, tube(8, { tau: 0.02 })],
  ...Object.fromEntries(
    ['saddle', 'reduced', 'diagonal', 'incomplete'].map((solver) => [
      `map-${solver}`,
      [3, hedgehog(solver)],
    ]),
  ),
  wrinkles: [3, wrinkles(true)],
  'wrinkles-fixed': [3, wrinkles(false)],
};

const names = process.argv.slice(2);
if (names.length === 1) {
  record({ records: false });
  const [rounds, solve] = CASES[names[0]];
  const times = [];
  let state;
  while (times.length < rounds) times.push(await timed(async () => (state = await solve())));
  const [seconds, megabytes] = [median(times), process.resourceUsage().maxRSS / 1024];
  console.log(
    `${names[0]}: ${seconds.toFixed(2)} s (median of ${rounds}), ${state.steps} steps of ` +
      `${((1000 * seconds) / state.steps).toPrecision(3)} ms, energy ${state.energy.toPrecision(6)}, ${Math.round(megabytes)} MB`,
  );
} else {
  for (const name of names.length > 0 ? names : Object.keys(CASES))
    spawnSync(process.execPath, [import.meta.filename, name], { stdio: 'inherit' });
}
