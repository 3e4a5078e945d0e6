import { EventEmitter } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { startDesktop } from '../../dist/main/electron/desktop.js';
import { ROOT, scratch, until } from '../fixtures.ts';

/** Stands in for Electron, as far as the desktop host and its preload script use it. */
function fakeElectron(switches) {
  const seen = {};
  const [ipcMain, ipcRenderer] = [new EventEmitter(), new EventEmitter()];
  const contents = Object.assign(new EventEmitter(), {
    mainFrame: {},
    isDestroyed: () => false,
    send: (channel, message) => ipcRenderer.emit(channel, {}, structuredClone(message)),
    setWindowOpenHandler: (handler) => (seen.openWindow = handler),
  });
  ipcRenderer.send = (channel, message) =>
    ipcMain.emit(channel, { sender: contents, senderFrame: contents.mainFrame }, message);
  const app = Object.assign(new EventEmitter(), {
    whenReady: async () => undefined,
    commandLine: { getSwitchValue: (name) => switches[name] },
  });
  class BrowserWindow extends EventEmitter {
    webContents = contents;
    constructor(options) {
      super();
      seen.preferences = options.webPreferences;
      app.emit('web-contents-created', {}, contents);
    }
    async loadURL(url) {
      contents.mainFrame.url = url;
      const contextBridge = { exposeInMainWorld: (name, bridge) => (seen[name] = bridge) };
      const require = (name) => (name === 'electron' ? { contextBridge, ipcRenderer } : undefined);
      runInNewContext(readFileSync(seen.preferences.preload, 'utf8'), { require, exports: {} });
    }
  }
  return {
    seen,
    contents,
    app,
    BrowserWindow,
    ipcMain,
    dialog: { showErrorBox: (_, message) => expect.fail(message) },
    Menu: { setApplicationMenu: () => undefined, buildFromTemplate: () => undefined },
    protocol: {
      registerSchemesAsPrivileged: () => undefined,
      handle: (_, handler) => (seen.fetch = handler),
    },
    session: {
      defaultSession: { setPermissionRequestHandler: (handler) => (seen.askPermission = handler) },
    },
  };
}

let place, electron;
beforeEach(async () => {
  place = scratch({ 'a.ts': 'text' });
  await startDesktop((electron = fakeElectron(place)));
});
afterEach(() => {
  electron.app.emit('will-quit');
  place.remove();
});

test('the window is isolated, sandboxed, and cannot go elsewhere', async () => {
  const { seen, contents } = electron;
  expect(
    existsSync(join(ROOT, JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).main)),
  ).toBe(true);
  expect(seen.preferences).toMatchObject({
    contextIsolation: true,
    sandbox: true,
    nodeIntegration: false,
  });
  expect(seen.openWindow()).toEqual({ action: 'deny' });
  const navigation = new Event('will-navigate', { cancelable: true });
  contents.emit('will-navigate', navigation);
  expect(navigation.defaultPrevented).toBe(true);
  expect(await new Promise((grant) => seen.askPermission(contents, 'media', grant))).toBe(false);
  expect(
    (await seen.fetch({ url: contents.mainFrame.url })).headers.get('Content-Security-Policy'),
  ).toContain("default-src 'none'");
  expect((await seen.fetch({ url: 'lamella://app/..%2F..%2Fpackage.json' })).status).toBe(404);
});

test('the page reaches the contract through the preload script, and no other frame does', async () => {
  const { seen, contents, ipcMain } = electron;
  const replies = [];
  seen.lamella.onReply((reply) => replies.push(reply));
  const request = { method: 'files.read', input: { path: 'a.ts' } };
  ipcMain.emit(
    'lamella',
    { sender: contents, senderFrame: { url: contents.mainFrame.url } },
    { ...request, id: 1 },
  );
  seen.lamella.send({ ...request, id: 2 });
  await until(() => replies.length > 0);
  expect(replies).toEqual([{ id: 2, value: 'text' }]);
});
