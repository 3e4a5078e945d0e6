// Times a Newton iteration of the softening and the multiphase model, beside a neo-Hookean solid on
// the same mesh: npm run bench -- martensite [softening | multiphase]
import { execFileSync } from 'node:child_process';
import {
  habitPlanes,
  multiphaseMartensite,
  neoHookean,
  rectangle,
  softeningMartensite,
  solid,
  tetragonalVariants,
} from '../../solver/index.ts';
import { record } from '../solver/recorder.ts';
import { median } from './statistics.ts';

const ITERATIONS = 15;

const MODELS = {
  softening: {
    sizes: [8, 26, 46],
    mesh: (n) =>
      rectangle({ size: [3, 1], cells: [3 * n, n], element: 'triangle6', diagonals: 'crossed' }),
    solve: (mesh) =>
      softeningMartensite(mesh, {
        elasticity: { young: 2e5, poisson: 0.3 },
        variants: [
          [0.1, -0.1],
          [-0.1, 0.1],
        ],
        interaction: 0.1,
        threshold: 0.2,
        mobility: 10,
      })
        .fix('x0')
        .move('x1', [0.06, 0])
        .solve({ until: 4000, steps: 30 }),
  },
  multiphase: {
    sizes: [20, 64],
    mesh: (n) => rectangle({ size: [0.75 * n, 0.5 * n], cells: [1.5 * n, n], element: 'quad9' }),
    solve(mesh) {
      const variants = tetragonalVariants(0.922, 1.215).slice(0, 2);
      const [{ section }] = habitPlanes(...variants);
      return multiphaseMartensite(mesh, {
        analysis: 'generalizedPlaneStrain',
        variants,
        orientation: section.orientation,
        elasticity: { lambda: 74.62, mu: 72 },
        interface: { width: 1, energy: 0.2, mobility: 2.6 },
        twinBoundary: { width: 0.75, energy: 0.1, mobility: 2.6 },
        initial: { eta0: 0.9, eta1: '0.6 + 0.2 * sin(3 * x) * cos(y)' },
      })
        .move(
          'boundary',
          section.gradient.map(([x, y]) => `${x} * x + ${y} * y`),
        )
        .solve({ until: 2, steps: 40 });
    },
  },
};

const baseline = (mesh) =>
  solid(mesh, { analysis: 'planeStrain', material: neoHookean({ mu: 1, lambda: 2 }) })
    .fix('x0')
    .move('x1', [0.5, 0])
    .solve({ steps: 8 });

/** Prints one row, and ends the process once it has seen enough iterations. */
async function measure(name, size, isBaseline) {
  const mesh = MODELS[name].mesh(size);
  const seconds = [];
  let [last, isStarted] = [0, false];
  const finish = () => {
    const perNode = name === 'multiphase' && !isBaseline ? 5 : 2;
    const row = {
      model: isBaseline ? 'neo-Hookean' : name,
      unknowns: perNode * mesh.nodeCount,
      'median, s': median(seconds).toFixed(3),
      'mean, s': (seconds.reduce((a, b) => a + b) / seconds.length).toFixed(3),
      'peak, MB': process.resourceUsage().maxRSS >> 10,
    };
    console.log(JSON.stringify(row));
    process.exit();
  };
  record({
    records: false,
    emit({ type, iteration }) {
      // The equilibrium at t = 0, or the solid's first step, does not count.
      isStarted ||= type === 'step';
      if (type !== 'iteration') return;
      if (isStarted && iteration > 0) seconds.push((performance.now() - last) / 1000);
      if (seconds.length === ITERATIONS) finish();
      last = performance.now();
    },
  });
  await (isBaseline ? baseline : MODELS[name].solve)(mesh);
  finish();
}

const [name, size, kind] = process.argv.slice(2);
if (size) await measure(name, Number(size), kind === 'baseline');
const inChild = (...args) =>
  JSON.parse(execFileSync(process.execPath, [import.meta.filename, ...args]));
console.table(
  (name ? [name] : Object.keys(MODELS)).flatMap((model) =>
    MODELS[model].sizes.flatMap((own) =>
      ['model', 'baseline'].map((which) => inChild(model, String(own), which)),
    ),
  ),
);
