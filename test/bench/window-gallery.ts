// Runs each example in the window for some seconds, and times its first frame and the page's pauses:
// npm run bench -- window-gallery [SECONDS] [EXAMPLE]...
import { listExamples } from '../../main/runs/examples.ts';
import { button, drawn, openWindow } from '../e2e/window.ts';
import { scratch } from '../fixtures.ts';
import { median, roundsAndNames } from './statistics.ts';
import { watchRun } from './watch-page.ts';

const MEASURES = ['frame', 'picture', 'longest'];

const { rounds: seconds, names } = roundsAndNames(10);
const place = scratch();
const { page, close, problems } = await openWindow(place);
const ended = page.locator('.run-state:not([data-status=running], [data-status=queued])').first();

async function untilDone() {
  await ended.waitFor({ timeout: 1000 * seconds }).catch(() => undefined);
  if (await ended.isVisible()) await drawn(page);
}

async function measure(name) {
  await page.getByRole('tab', { name: 'Examples' }).click();
  await button(page.getByRole('article', { name, exact: true }), 'Open').click();
  const run = await watchRun(page, untilDone);
  await page.keyboard.press('Shift+F5');
  await ended.waitFor();
  await button(page, `Close ${name}.ts`).click();
  if (problems.length > 0) throw new Error(problems.join('\n'));
  return run;
}

const runs = [];
try {
  console.log('Example; first frame, its picture and the longest pause, in ms');
  for (const name of names.length > 0 ? names : listExamples().map((own) => own.name)) {
    const run = await measure(name);
    runs.push(run);
    console.log(name.padEnd(28), ...MEASURES.map((key) => (run[key]?.toFixed() ?? '').padStart(6)));
  }
} finally {
  await close();
  place.remove();
}
const table = {};
for (const key of MEASURES) {
  const times = runs.flatMap((run) => run[key] ?? []);
  table[key] = {
    examples: times.length,
    'under 1 s': times.filter((time) => time < 1000).length,
    'median, ms': Math.round(median(times)),
    'most, ms': Math.round(Math.max(...times)),
  };
}
console.table(table);
