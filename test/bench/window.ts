// Times how long the page answers nothing during solves and floods of output, with software WebGL:
// npm run bench -- window [ROUNDS] [CASE]...
import { button, drawn, openWindow, runReaches } from '../e2e/window.ts';
import { scratch } from '../fixtures.ts';
import { medianOf, roundsAndNames } from './statistics.ts';
import { watchRun } from './watch-page.ts';

const stretched = (mesh, steps) => `import { box, neoHookean, rectangle, solid } from 'lamella';
  await solid(${mesh}, { material: neoHookean({ mu: 1, lambda: 2 }) })
    .fix('x0').move('x1', { x: 0.3 }).solve({ steps: ${steps} });`;
const flood = (count, line) => `import { setTimeout } from 'node:timers/promises';
  import { curve } from 'lamella';
  const wave = curve('Wave', { x: 'k', y: 'y' });
  for (let k = 0; k < ${count}; k++) { ${line}; if (k % 100 === 0) await setTimeout(10); }`;
const CASES = {
  small: stretched('rectangle({ cells: 60 })', 60),
  quads: stretched('rectangle({ cells: 400 })', 8),
  million: stretched('rectangle({ cells: 720 })', 3),
  bricks: stretched('box({ cells: 36 })', 4),
  steps: stretched('rectangle({ cells: 2 })', 3000),
  lines: flood(19_000, "console.log('line', k)"),
  points: flood(50_000, 'wave.add(k, Math.sin(k / 300))'),
};

async function measure(name) {
  const place = scratch({ [`${name}.ts`]: CASES[name] });
  const { page, close, problems } = await openWindow(place);
  try {
    await button(page, `${name}.ts`).click();
    const run = await watchRun(page, async () => {
      await runReaches(page, 'finished');
      await page.waitForTimeout(2000);
      await drawn(page);
    });
    if (problems.length > 0) throw new Error(problems.join('\n'));
    return run;
  } finally {
    await close();
    place.remove();
  }
}

const { rounds, names } = roundsAndNames(3);
const table = {};
for (const name of names.length > 0 ? names : Object.keys(CASES)) {
  const runs = [];
  for (let round = 0; round < rounds; round++) runs.push(await measure(name));
  table[name] = {
    ...(runs[0].picture && {
      'first frame, ms': medianOf(runs, 'frame', 0),
      'its picture, ms': medianOf(runs, 'picture', 0),
    }),
    'longest pause, ms': medianOf(runs, 'longest', 0),
    'pauses over 200 ms': medianOf(runs, 'long', 0),
  };
}
console.log(`Medians of ${rounds} rounds.`);
console.table(table);
