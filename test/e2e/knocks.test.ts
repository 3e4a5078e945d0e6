import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { lamella, scratch, until } from '../fixtures.ts';
import { NAMING } from '../main/scripts.ts';
import { button, openWindow, retype, runReaches } from './window.ts';

const MARKUP = '<marquee id=made>text';
const SCRIPTS = {
  'loop.ts': 'for (;;);',
  'memory.ts': 'for (const all = []; all.length < 300; ) all.push(new Float64Array(1e6).fill(1));',
  'flood.ts': `import { setImmediate } from 'node:timers/promises';
    for (let k = 0; ; k++) (k % 2 ? console.log : console.warn)('line', k), k % 100 || await setImmediate();`,
};
const place = scratch({ ...SCRIPTS, 'shared.ts': '// First', 'naming.ts': NAMING });

let window, page;
beforeAll(async () => {
  await lamella(place, 'run', 'naming.ts', '--set', `text=${MARKUP}`);
  await lamella(
    place,
    'label',
    '1',
    ...['name', 'notes', 'tags'].map((key) => `--${key}=${MARKUP}`),
  );
  vi.stubEnv('LAMELLA_MEMORY', '0.5');
  ({ page } = window = await openWindow(place));
});
afterEach(() => expect(window.problems).toEqual([]));
afterAll(async () => {
  await window.close();
  place.remove();
});

async function run(name) {
  await button(page, 'Problem').click();
  await button(page, name).click();
  await page.getByRole('tab', { name, selected: true }).waitFor();
  await button(page, 'Run').click();
}

/** A search needs the page, the application and the archive to answer. */
async function searchAndReturn() {
  await button(page, 'Archive').click();
  await page.getByLabel('Search the archive').fill('nothing like it');
  await page.getByText('No run holds').waitFor();
  await page.getByLabel('Search the archive').fill('');
  await button(page, 'Problem').click();
}

test('the window stays usable during an endless loop and a flood of log lines, and after a memory blow-up', async () => {
  await run('loop.ts');
  await runReaches(page, 'running', 2);
  await searchAndReturn();
  await button(page, 'Stop').click();
  await runReaches(page, 'stopped', 2);

  await run('memory.ts');
  await page.getByRole('alert').getByText('ran out of memory').waitFor();

  await run('flood.ts');
  const log = page.getByRole('region', { name: 'Log' });
  await log
    .getByText(/line \d+/)
    .first()
    .waitFor();
  await searchAndReturn();
  await log.getByText('The log is full').waitFor();
  await button(page, 'Stop').click();
  await runReaches(page, 'stopped', 4);
});

test('a script that has changed on disk is overwritten only after a question', async () => {
  const file = join(place.folder, 'shared.ts');
  await button(page, 'Problem').click();
  await button(page, 'shared.ts').click();
  await page.locator('.view-lines').getByText('First').waitFor();
  writeFileSync(file, '// Second');
  await page.locator('.view-lines').getByText('Second').waitFor();

  await retype(page, '// Mine');
  writeFileSync(file, '// Theirs');
  const dialog = page.getByRole('dialog');
  for (const choice of ['Cancel', 'Overwrite']) {
    await page.locator('.view-lines').getByText('Mine').click();
    await page.keyboard.press('ControlOrMeta+S');
    await dialog.getByText('Another program has changed shared.ts').waitFor();
    expect(readFileSync(file, 'utf8')).toBe('// Theirs');
    await button(dialog, choice).click();
  }
  await until(() => readFileSync(file, 'utf8') === '// Mine');
});

test('markup in names, notes, outputs and errors stays text', async () => {
  const expectText = async (owner) => {
    await owner.getByText(MARKUP).filter({ visible: true }).first().waitFor();
    expect(await page.locator('marquee, #made').count()).toBe(0);
  };
  await button(page, 'Archive').click();
  await expectText(page.getByRole('row'));
  await page.getByRole('cell', { name: '1', exact: true }).click();
  for (const owner of [page.getByLabel('Legend'), page.getByRole('alert')]) await expectText(owner);
  await button(page, 'Results and checks').click();
  await expectText(page.getByRole('table', { name: 'Checks' }));
  await button(page, 'Curves').click();
  await expectText(page.locator('svg'));
  await button(page, 'Open its script').click();
  await expectText(page.getByRole('region', { name: 'Log' }));
});
