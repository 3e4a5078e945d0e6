/** The real page, in Chromium, with the real menu's template and a stand-in for the preload script. */
import { expect, onTestFinished, test } from 'vitest';
import { menuTemplate } from '../../main/electron/menu.ts';
import { launchChromium } from '../e2e/window.ts';
import { scratch, start, until } from '../fixtures.ts';
import { itemsOf } from './fake-electron.ts';

test('the page has every command of the menus, obeys them, and reports unsaved work', async () => {
  const place = scratch({ 'a.ts': '// saved' });
  const server = start(place, ['serve']);
  const browser = await launchChromium();
  onTestFinished(async () => {
    server.child.kill();
    await Promise.all([server.ended, browser.close()]);
    place.remove();
  });
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  let state;
  await page.exposeFunction('report', (reported) => (state = reported));
  await page.addInitScript(
    'window.lamellaDesktop = { report, onOrder: (obey) => (window.obey = obey) };',
  );
  await page.goto((await until(() => /http:\S+/.exec(server.output.stdout)))[0]);
  await until(() => state);
  expect(state).toMatchObject({ folder: place.folder, unsaved: [] });

  const order = (given) => page.evaluate((own) => globalThis.obey(own), given);
  const items = (send) =>
    itemsOf(
      menuTemplate({
        ...{ isMac: false, commands: state.commands, recentFolders: [], order: send },
        ...{ choose: () => undefined, clearRecent: () => undefined },
      }),
    );
  const item = (label) => items(order).find((own) => own.label === label);
  const ordered = [];
  for (const { click } of items(({ command }) => command && ordered.push(command))) click?.();
  expect(state.commands.map(({ title }) => title)).toEqual(expect.arrayContaining(ordered));
  expect(item('Save').enabled).toBe(false);

  await order({ open: 'a.ts' });
  await page.locator('.view-lines').click();
  await page.keyboard.type('!');
  await until(() => state.unsaved.length > 0);
  expect(state.unsaved).toEqual([{ name: 'a.ts', isKept: true }]);
  expect(item('Save')).toMatchObject({ enabled: true, accelerator: 'CmdOrCtrl+S' });
  await item('Undo').click();
  await until(() => state.unsaved.length === 0);
  await item('Select all').click();
  await page.locator('.selected-text').first().waitFor();
  await item('New sketch').click();
  await until(() => item('Mesh the sketch').enabled);
});
