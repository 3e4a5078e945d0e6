// Scripts that strain the window, with large frames or with floods of output.
const stretched = (mesh, steps) => `import { box, neoHookean, rectangle, solid } from 'lamella';
  await solid(${mesh}, { material: neoHookean({ mu: 1, lambda: 2 }) })
    .fix('x0').move('x1', { x: 0.3 }).solve({ steps: ${steps} });`;
const flood = (count, line) => `import { setTimeout } from 'node:timers/promises';
  import { curve } from 'lamella';
  const wave = curve('Wave', { x: 'k', y: 'y' });
  for (let k = 0; k < ${count}; k++) { ${line}; if (k % 100 === 0) await setTimeout(10); }`;
export const CASES = {
  small: stretched('rectangle({ cells: 60 })', 60),
  quads: stretched('rectangle({ cells: 400 })', 8),
  million: stretched('rectangle({ cells: 720 })', 3),
  bricks: stretched('box({ cells: 36 })', 4),
  steps: stretched('rectangle({ cells: 2 })', 3000),
  lines: flood(19_000, "console.log('line', k)"),
  points: flood(50_000, 'wave.add(k, Math.sin(k / 300))'),
};
