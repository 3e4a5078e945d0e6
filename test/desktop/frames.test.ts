/** The real page and preload script, in Chromium, before the desktop host with a stand-in for Electron. */
import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { startDesktop } from '../../dist/main/electron/desktop.js';
import { button, launchChromium, measurePicture, runReaches } from '../e2e/window.ts';
import { ROOT, scratch, start, until } from '../fixtures.ts';
import { fakeElectron, quit } from './fake-electron.ts';

const SCRIPT = `import { rectangle, show } from 'lamella';
  show(rectangle({ cells: 8 }), { fields: { count: Array.from({ length: 81 }, (_, k) => k) } });`;

/** Runs in the page, and gives the preload script what it requires. */
function preload(source) {
  const listeners = (globalThis.listeners = {});
  const ipcRenderer = {
    send: (channel, message) => void globalThis.sendToHost(channel, message),
    on: (channel, listener) => (listeners[channel] = listener),
    postMessage(channel, _message, [port]) {
      port.onmessage = async ({ data }) =>
        port.postMessage(await globalThis.askOnPort(channel, data));
    },
  };
  const contextBridge = { exposeInMainWorld: (name, bridge) => (globalThis[name] = bridge) };
  source(() => ({ ipcRenderer, contextBridge }), {});
}

test("on the desktop, frames reach the view's worker by its own port, and never the page", async () => {
  const [place, empty] = [scratch({ 'a.ts': SCRIPT }), scratch()];
  const electron = fakeElectron({ userData: place.base, documents: place.base });
  await startDesktop(electron, [`--archive=${place.archive}`, ROOT, `--folder=${place.folder}`]);
  // It only serves the page's files; its archive has no run.
  const server = start(empty, ['serve']);
  const browser = await launchChromium();
  onTestFinished(async () => {
    await quit(electron);
    server.child.kill();
    await Promise.all([server.ended, browser.close()]);
    for (const own of [place, empty]) own.remove();
  });
  const { contents, ipcMain, seen } = electron;
  const fromPage = { sender: contents, senderFrame: contents.mainFrame };
  const [onBridge, onPort] = [[], []];
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  await page.exposeFunction('sendToHost', (channel, message) => {
    onBridge.push(message.method);
    ipcMain.emit(channel, fromPage, message);
  });
  await page.exposeFunction('askOnPort', (channel, data) => {
    onPort.push(data.method);
    return new Promise((postMessage) => {
      const port = Object.assign(new EventEmitter(), {
        postMessage,
        start: () => port.emit('message', { data }),
      });
      ipcMain.emit(channel, { ...fromPage, ports: [port] });
    });
  });
  const source = readFileSync(seen.options.webPreferences.preload, 'utf8');
  await page.addInitScript(`(${preload})((require, exports) => { ${source}\n })`);
  seen.lamella.onReply((reply) =>
    page.evaluate((own) => globalThis.listeners.lamella({}, own), reply).catch(() => undefined),
  );
  await page.goto((await until(() => /http:\S+/.exec(server.output.stdout)))[0]);

  await button(page, 'a.ts').click();
  await page.locator('.view-lines').waitFor();
  await button(page, 'Run').click();
  await runReaches(page, 'finished');
  const { colours, aspect } = await measurePicture(page);
  expect(colours).toBeGreaterThan(20);
  expect(aspect).toBeCloseTo(1, 1);
  expect(onPort).toEqual(['runs.event', 'runs.frame']);
  expect(onBridge).toContain('runs.follow');
  expect(onBridge.filter((method) => onPort.includes(method))).toEqual([]);
});
