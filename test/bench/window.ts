// Times how long the page answers nothing during solves and floods of output, with software WebGL:
// npm run bench -- window [ROUNDS] [CASE]...
import { button, drawn, openWindow, runReaches } from '../e2e/window.ts';
import { scratch } from '../fixtures.ts';
import { medianOf, roundsAndNames } from './statistics.ts';
import { watchRun } from './watch-page.ts';
import { CASES } from './window-cases.ts';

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
