import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { listExamples } from '../../main/runs/examples.ts';
import { scratch, until } from '../fixtures.ts';
import { button, keep, measurePicture, openWindow, runReaches, set } from './window.ts';

/** It goes on, at a lower rate, until the file `enough` is there. */
const FLOOD = `import { existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { curve, rectangle, show, view, warn } from 'lamella';
view({ time: 3, chart: 'Noise' });
const mesh = rectangle({ cells: 30 });
const noise = curve('Noise', { x: 'k', y: 'noise' });
for (let time = 0; time < 100 || !existsSync('enough'); time++) {
  for (let k = 100 * time; k < 100 * time + 100; k++) {
    noise.add(k, Math.sin(k * k));
    (k % 2 ? warn : console.log)('line ' + k);
  }
  curve('Other', { x: 't', y: 'time' }).add(time, time);
  await show(mesh, { time, fields: { f: Array.from({ length: mesh.nodeCount }, (_, k) => k * time) } });
  if (time >= 100) await setTimeout(100);
}
`;

let place, window, page;
beforeAll(async () => {
  place = scratch({ 'flood.ts': FLOOD });
  ({ page } = window = await openWindow(place));
});
afterEach(async ({ task }) => {
  if (task.result.state === 'fail') await keep(page, 'failure');
  expect(window.problems.splice(0)).toEqual([]);
});
afterAll(async () => {
  await window.close();
  place.remove();
});

async function press(...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

const hasFocus = (locator) => locator.evaluate((element) => element.matches(':focus'));

async function tabTo(locator) {
  for (let presses = 0; !(await hasFocus(locator)); presses++) {
    expect(presses, `Tab never reaches ${locator}`).toBeLessThan(80);
    await press('Escape', 'Tab');
  }
}

async function command(words) {
  await press('ControlOrMeta+K');
  await page.keyboard.type(words);
  await press('Enter');
}

const loads = (image) => until(() => image.evaluate(({ naturalWidth }) => naturalWidth > 100));

test('the gallery shows every example with a picture and a line, and filters them', async () => {
  const cards = page.locator('article');
  await loads(cards.first().locator('img'));
  const complete = cards.filter({ has: page.locator('img[src]') }).locator('p:not(:empty)');
  expect(await complete.count()).toBe(listExamples().length);
  await press('Alt+G');
  await until(() => hasFocus(page.getByLabel('Filter the examples')));
  await page.keyboard.type('mobius');
  expect(await cards.locator('code').allTextContents()).toEqual(['moebius-band']);
  await page.getByLabel('Method').selectOption('knots');
  await button(page, 'Show all').click();
  await page.getByLabel('Method').selectOption('knots');
  expect(await cards.count()).toBe(
    listExamples().filter(({ method }) => method === 'knots').length,
  );
});

test('the manual and the verification page open offline, with their links and pictures', async () => {
  await button(page, 'About the method').click();
  await page.getByRole('heading', { name: 'Knots and confined rods' }).waitFor();
  const text = page.getByRole('article');
  await loads(text.locator('img').first());
  await page.getByLabel('Search the manual').fill('overlay a csv');
  await button(page, 'Studying results').click();
  await loads(text.locator('img').first());
  await page.getByLabel('Search the manual').fill('');
  await command('verification');
  await text.getByRole('link', { name: 'Solids', exact: true }).click();
  const heading = text.getByRole('heading', { name: 'Solids', exact: true });
  expect((await heading.boundingBox()).y).toBeLessThan(720);
  await keep(page, 'verification');
  await text.getByRole('link', { name: 'twist', exact: true }).first().click();
  await page.getByRole('tab', { name: 'twist.ts' }).waitFor();
  await press('Alt+W');
});

test('a new problem is solved, turned and probed with the keyboard alone, and 0,3 is refused', async () => {
  await press('Alt+N');
  await page.getByRole('dialog', { name: 'New problem' }).waitFor();
  await keep(page, 'templates');
  await press('ArrowDown', 'Enter');
  await page.locator('.view-lines').getByText('Stress in a part').waitFor();
  await tabTo(page.getByLabel('poisson'));
  await page.keyboard.type('0,3');
  await press('F5');
  await page.getByRole('alert').getByText(/'0,3'/).first().waitFor();
  await press('ControlOrMeta+A');
  await page.keyboard.type('0.25');
  await press('F5');
  await runReaches(page, 'finished');

  // The way there leads through the editor.
  await tabTo(page.getByLabel('Warp'));
  const warp = await page.getByLabel('Warp').inputValue();
  await page.keyboard.type('0,3');
  await press('Enter');
  await page.getByText("'0,3' is unclear").waitFor();
  expect(await page.getByLabel('Warp').inputValue()).toBe(warp);
  expect(await page.getByTitle('Not saved').count()).toBe(0);
  await tabTo(page.getByTestId('picture'));
  await press('z');
  await until(async () => (await measurePicture(page)).aspect > 8);
  await press('Enter');
  expect(await page.getByLabel('Places at rest').inputValue()).toMatch(/, 10$/);
  const history = page.getByRole('figure', { name: 'History' });
  await tabTo(history.getByRole('img', { name: 'against' }));
  // The history arrives after its chart, and Enter needs a point to go to.
  await history.locator('svg svg path[d*="L"]').first().waitFor({ state: 'attached' });
  await press('ArrowRight');
  await history.getByText('probe 1: 0, 0').waitFor();
  await press('Enter');
  await page.getByText('t = 0 ·').waitFor();

  await button(page, 'Sweep…').click();
  await page.getByRole('dialog').getByLabel('load').fill('0,3');
  await button(page, 'Start').click();
  await page.getByRole('dialog').getByRole('alert').getByText('0.3').waitFor();
  await press('Escape', 'Alt+W');
  for (const toast of (await button(page, 'Dismiss').all()).reverse()) await toast.click();
});

test('a sketch is drawn and an edge named with the keyboard alone', async () => {
  await command('new sketch');
  const sheet = page.getByRole('application', { name: 'Sketch' });
  await tabTo(sheet);
  await press('r');
  for (const entry of ['0, 0', '20, 10']) {
    await page.keyboard.type(entry);
    await press('Enter');
  }
  await press('Escape', 'Escape', 'Escape', 'PageDown', 'PageDown', 'F2');
  await until(() => hasFocus(page.getByLabel('Name', { exact: true })));
  await page.keyboard.type('grip');
  await press('Enter');
  await sheet.getByText('grip').waitFor();
  await set(page, 'Cell size', '0,3');
  await page.getByLabel('Meshing').getByText("'0,3' is unclear").waitFor();
  await press('Alt+1');
});

test('the window answers amid many frames, points and lines, and ends at the view that was asked for', async () => {
  await button(page, 'flood.ts').click();
  await page.getByRole('tab', { name: 'flood.ts' }).waitFor();
  await press('F5');
  await page.getByText(/of [1-9]\d\d+$/).waitFor();
  await page.getByLabel('Time').fill('50');
  await page.getByText('t = 50 ·').waitFor();
  await runReaches(page, 'running');
  expect(await page.getByLabel('Log').locator('p').count()).toBeLessThan(2200);
  const line = page.getByRole('figure', { name: 'Noise' }).locator('svg svg path').first();
  expect((await line.getAttribute('d')).split('L').length).toBeLessThan(2500);
  writeFileSync(join(place.folder, 'enough'), '');
  await runReaches(page, 'finished');
  await press('Alt+3');
  await page.getByText('t = 3 · frame 4 of').waitFor();
});
