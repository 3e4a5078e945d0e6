import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { EXAMPLES, scratch, until } from '../fixtures.ts';
import { button, keep, measurePicture, openWindow, retype, runReaches } from './window.ts';

/** After its first step it waits for the file `go`, so that the test sees it mid-run. */
const PLATE = `/** Bent plate */
import { existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { loadMesh, neoHookean, parameters, report, solid } from 'lamella';

const { sink } = parameters({ sink: { value: 100, unit: 'mm', min: 0 } });
const material = neoHookean({ young: 10, poisson: 0.3 });
const plate = solid(await loadMesh('plate.msh'), { material }).fix('x0').move('y0', { z: -sink });
const state = await plate.solve({
  steps: 3,
  onStep: async ({ time }) => {
    while (time > 0.5 && !existsSync('go')) await setTimeout(50);
  },
});
report({ sunk: -state.displacement([3250, 0, 0]).z });
`;

let place, window;
afterEach(async () => {
  await window.close();
  place.remove();
  expect(window.problems).toEqual([]);
});

test('a user runs a script on a Gmsh mesh, watches it deform, and finds it after a restart', async () => {
  place = scratch({
    'plate.ts': PLATE,
    'plate.msh': readFileSync(join(EXAMPLES, 'solid/le10.msh')),
  });
  let { page } = (window = await openWindow(place));
  await page.getByRole('article', { name: 'le10' }).locator('img').waitFor();
  await keep(page, 'gallery');
  await button(page, 'plate.ts').click();
  await page.getByLabel('sink').fill('1200');
  await button(page, 'Run').click();

  await page.getByText('t = 0.3333 ·').waitFor();
  await runReaches(page, 'running');
  const drawn = (isNew = () => true) =>
    until(() =>
      measurePicture(page).then((picture) => picture.colours > 40 && isNew(picture) && picture),
    );
  const live = await drawn();
  expect(live.coverage).toBeGreaterThan(0.15);
  await page
    .getByRole('img', { name: 'Relative residual against Iteration' })
    .locator('svg')
    .first()
    .waitFor();
  await keep(page, 'live');

  writeFileSync(join(place.folder, 'go'), '');
  await runReaches(page, 'finished');
  await page.getByText('t = 1 ·').waitFor();
  const final = await drawn(({ aspect }) => Math.abs(aspect / live.aspect - 1) > 0.1);
  expect(await page.getByRole('table', { name: 'Results' }).innerText()).toMatch(/sunk\s+1200/);

  await window.close('SIGKILL');
  expect(window.problems.filter((problem) => !problem.includes('WebSocket'))).toEqual([]);
  ({ page } = window = await openWindow(place, { colorScheme: 'dark' }));
  await button(page, 'Archive').click();
  await page.getByLabel('Search the archive').fill('nothing like it');
  await page.getByText('No run holds').waitFor();
  await page.getByLabel('Search the archive').fill('bent sink=1200');
  await page.getByRole('cell', { name: 'Bent plate' }).waitFor();
  await keep(page, 'archive');
  await page.getByRole('cell', { name: 'Bent plate' }).click();
  expect((await drawn()).aspect).toBeCloseTo(final.aspect, 1);
  await button(page, 'Curves').click();
  await keep(page, 'results');

  await page.getByLabel('Field').selectOption('displacement');
  await page.getByLabel('Component').selectOption('z');
  await page.getByLabel('Time').fill('1');
  await until(async () => /−4\d\d/.test(await page.getByLabel('Legend').textContent()));
  await button(page, 'Open its script').click();
  await page.getByRole('tab', { name: 'plate.ts run 1' }).waitFor();
  await page.locator('.view-lines').getByText('Bent plate').waitFor();
  expect(await page.getByLabel('sink').inputValue()).toBe('1200');
}, 300_000);

test('the editor knows the API, marks errors, saves, and recovers unsaved text', async () => {
  place = scratch({ 'a.ts': '' });
  let { page } = (window = await openWindow(place));
  await button(page, 'a.ts').click();
  await retype(page, "import { box } from 'lamella';\nbox({ cells: 'many' });\nbox({ cells: 1 })");
  await page.keyboard.type('.nameB');
  await page.locator('.suggest-widget').getByText('nameBoundary').first().waitFor();
  await page.keyboard.press('Escape');
  await page.locator('.squiggly-error').first().waitFor();
  await page.locator('.view-line').nth(1).getByText('box').hover();
  await page.getByText('A meshed box.').waitFor();

  const faulty =
    "import { hyperelastic } from 'lamella';\nhyperelastic(`\nJ = det(F)\nF:F - <b>J`);";
  await retype(page, faulty);
  await page.keyboard.press('ControlOrMeta+Enter');
  await page.getByRole('alert').getByText('failed in a.ts, line 4').waitFor();
  await page.getByRole('alert').getByText('F:F - <b>J').waitFor();
  await page.locator('.failed-line').waitFor();
  await keep(page, 'error');

  await window.close('SIGKILL');
  ({ page } = window = await openWindow(place));
  await page.locator('.view-lines').getByText('det(F)').waitFor();
  expect(readFileSync(join(place.folder, 'a.ts'), 'utf8')).toBe('');
  await page.keyboard.press('ControlOrMeta+K');
  await page.keyboard.type('save');
  await page.keyboard.press('Enter');
  await until(() => readFileSync(join(place.folder, 'a.ts'), 'utf8') === faulty);
}, 300_000);

test('without WebGL an example still runs and can be stopped, and the viewer says why it is blank', async () => {
  place = scratch();
  const { page } = (window = await openWindow(place, {
    flags: ['--disable-gpu', '--disable-software-rasterizer'],
  }));
  await button(page.getByRole('article', { name: 'sheet' }), 'Run').click();
  await page.getByRole('table', { name: 'Checks' }).getByText('✓ energy').waitFor();
  await page.getByText('needs WebGL 2').waitFor();
  await retype(page, 'for (;;);');
  await button(page, 'Run').click();
  await runReaches(page, 'running', 2);
  await button(page, 'Stop').click();
  await runReaches(page, 'stopped', 2);
}, 300_000);
