import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import Database from 'better-sqlite3';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { Archive } from '../../dist/main/archive/archive.js';
import { startDesktop } from '../../dist/main/electron/desktop.js';
import { ROOT, scratch, until } from '../fixtures.ts';
import { fakeElectron, isPrevented, itemsOf, quit } from './fake-electron.ts';

let place, other, electron, seen;
let lastId = 0;

async function launch(args = [ROOT, `--folder=${place.folder}`], options = {}) {
  if (electron) await quit(electron);
  electron = fakeElectron({ userData: place.base, documents: place.base }, options);
  seen = electron.seen;
  await startDesktop(electron, [`--archive=${place.archive}`, ...args]);
}

function call(method, input = {}) {
  const id = ++lastId;
  return new Promise((resolve) => {
    seen.lamella.onReply((reply) => reply.id === id && resolve(reply.value));
    seen.lamella.send({ id, method, input });
  });
}

/** Does what the page does once it has loaded, and returns the orders that it gets. */
async function showPage(state = {}) {
  const orders = [];
  const { folder } = await call('workspace.get');
  seen.lamellaDesktop.onOrder((order) => orders.push(order));
  seen.lamellaDesktop.report({ folder, commands: [], unsaved: [], ...state });
  return orders;
}

const openedFolder = async () => (await call('workspace.get')).folder;
const item = (label) => itemsOf(seen.menu).find((own) => own.label === label);
const recent = () => item('Open a recent folder').submenu.slice(0, -2);

beforeEach(async () => {
  place = scratch({ 'a.ts': 'text', 'parts/b.sketch': '', 'R&D/c.sketch': '' });
  other = scratch({ 'far.sketch': '' });
  await launch();
});
afterEach(async () => {
  await quit(electron);
  place.remove();
  other.remove();
});

test('the window is isolated, sandboxed, and cannot go elsewhere', async () => {
  const { contents } = electron;
  const { main } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  expect(existsSync(join(ROOT, main))).toBe(true);
  expect(seen.options.webPreferences).toMatchObject({
    contextIsolation: true,
    sandbox: true,
    nodeIntegration: false,
  });
  for (const url of ['https://example.org/paper', 'file:///bin/sh', 'smb://host/a', 'nonsense'])
    expect(seen.openWindow({ url })).toEqual({ action: 'deny' });
  expect(seen.external).toEqual(['https://example.org/paper']);
  for (const name of ['will-navigate', 'will-frame-navigate', 'will-attach-webview'])
    expect(isPrevented(contents, name)).toBe(true);
  expect(seen.checkPermission(contents, 'media')).toBe(false);
  expect(await new Promise((grant) => seen.askPermission(contents, 'media', grant))).toBe(false);
  const page = await seen.fetch({ url: contents.mainFrame.url });
  expect(page.headers.get('Content-Security-Policy')).toContain("default-src 'none'");
  for (const url of ['lamella://app/..%2F..%2Fpackage.json', 'lamella://other/'])
    expect((await seen.fetch({ url })).status).toBe(404);
});

test('the page reaches the contract through the preload script, and no other frame does', async () => {
  const { contents, ipcMain } = electron;
  const replies = [];
  seen.lamella.onReply((reply) => replies.push(reply));
  const request = { method: 'files.read', input: { path: 'a.ts' } };
  const { mainFrame } = contents;
  for (const senderFrame of [{ url: mainFrame.url }, null])
    ipcMain.emit('lamella', { sender: contents, senderFrame }, { ...request, id: 1 });
  ipcMain.emit('lamella', { sender: {}, senderFrame: mainFrame }, { ...request, id: 2 });
  mainFrame.url += '#heading';
  seen.lamella.send({ ...request, id: 3 });
  await until(() => replies.length > 0);
  expect(replies).toEqual([{ id: 3, value: 'text' }]);
});

test('a port is served for the page, and for no other frame', () => {
  const { contents, ipcMain } = electron;
  const started = [];
  for (const senderFrame of [{ url: contents.mainFrame.url }, null, contents.mainFrame]) {
    const port = { on: () => undefined, start: () => started.push(senderFrame) };
    ipcMain.emit('lamella-port', { sender: contents, senderFrame, ports: [port] });
  }
  expect(started).toHaveLength(1);
  expect(started[0]).toBe(contents.mainFrame);
});

test("the menu follows the page's commands, and orders them", async () => {
  expect(item('Save').enabled).toBe(false);
  const orders = await showPage({
    commands: [
      { title: 'Save', key: 'Ctrl+S', isEnabled: false },
      { title: 'Save', key: 'Ctrl+S', isEnabled: true },
      { title: 'Stop the run', isEnabled: false },
    ],
  });
  seen.lamellaDesktop.report({ commands: 'no state' });
  expect(item('Save')).toMatchObject({ enabled: true, accelerator: 'CmdOrCtrl+S' });
  expect(item('Stop the run').enabled).toBe(false);
  item('Save').click();
  item('Undo').click();
  await until(() => orders.length === 2);
  expect(orders).toEqual([{ command: 'Save' }, { edit: 'undo' }]);
  expect(seen.hasGesture).toBe(true);
});

test('folders and the window are remembered', async () => {
  expect(seen.options).toMatchObject({ name: expect.any(String), windowStatePersistence: true });
  seen.answers.push([], [join(place.folder, 'R&D')]);
  await call('workspace.choose');
  expect(await openedFolder()).toBe(place.folder);
  item('Open a folder…').click();
  await until(() => seen.loads === 2);

  await launch([]);
  expect(await openedFolder()).toBe(join(place.folder, 'R&D'));
  expect(recent().map(({ label }) => label)).toEqual([join(place.folder, 'R&&D'), place.folder]);
  recent()[1].click();
  await until(() => seen.loads === 2);
  expect(await openedFolder()).toBe(place.folder);

  rmSync(join(place.folder, 'R&D'), { recursive: true });
  await launch([]);
  expect(recent()).toHaveLength(1);
  item('Clear the list').click();
  expect(item('Open a recent folder').enabled).toBe(false);
  writeFileSync(join(seen.paths.userData, 'recent-folders.json'), '{ damaged');
  await launch([]);
  expect(await openedFolder()).toBe(join(place.base, 'Lamella'));
});

test('a second instance hands its files to the first, and ends', async () => {
  const { profile } = seen.lock;
  await launch([join(place.folder, 'parts', 'b.sketch')], { isFirst: false });
  expect(seen).toMatchObject({ hasQuit: true, lock: { profile } });
  expect(seen.window).toBeUndefined();
  const { data } = seen.lock;

  await launch();
  const orders = await showPage();
  seen.isMinimized = true;
  electron.app.emit('second-instance', {}, [], '/', data);
  await until(() => orders.length > 0);
  expect(orders).toEqual([{ open: 'parts/b.sketch' }]);
  expect(seen).toMatchObject({ isMinimized: false, hasFocus: true, loads: 1 });

  place.archive = other.archive;
  await launch();
  expect(seen.lock.profile).not.toBe(profile);
});

test('a file from the system opens in its folder, once the page is there', async () => {
  const far = join(other.folder, 'far.sketch');
  const beforeReady = (app) => isPrevented(app, 'open-file', far);
  for (const given of [[[far]], [[pathToFileURL(far).href]], [[], { beforeReady }]]) {
    await launch(...given);
    expect(await showPage()).toEqual([{ open: 'far.sketch' }]);
    expect(await openedFolder()).toBe(other.folder);
  }
  await launch([join(other.folder, 'gone.sketch')]);
  expect(seen.questions[0].detail).toContain('gone.sketch does not exist');
});

test('changing the folder asks about unsaved work', async () => {
  const orders = await showPage({ unsaved: [{ name: 'part.msh', isKept: false }] });
  seen.answers.push('Cancel', 'Change the folder');
  const openFar = () => isPrevented(electron.app, 'open-file', join(other.folder, 'far.sketch'));
  openFar();
  await setImmediate();
  expect(await openedFolder()).toBe(place.folder);
  openFar();
  await until(() => seen.loads === 2);
  expect(orders).toEqual([]);
  expect(await showPage()).toEqual([{ open: 'far.sketch' }]);
});

test('quitting asks about unsaved work, and otherwise does not', async () => {
  await showPage({
    unsaved: [
      { name: 'a.ts', isKept: true },
      { name: 'part.msh', isKept: false },
    ],
  });
  seen.answers.push('Cancel');
  seen.window.close();
  seen.window.close();
  await setImmediate();
  expect(seen.hasQuit).toBeUndefined();
  expect(seen.questions).toHaveLength(1);
  expect(seen.questions[0].detail).toMatch(/part\.msh will be lost[^]*a\.ts are not in their/);
  await showPage();
  seen.window.close();
  await until(() => seen.hasQuit);
  expect(seen.questions).toHaveLength(1);
});

test('quitting asks about a run, which is then left to resume', async () => {
  const text = 'await new Promise((resolve) => setTimeout(resolve, 1e6));';
  const [id] = await call('runs.start', { origin: { kind: 'new' }, text, settings: {} });
  seen.answers.push('Quit');
  seen.window.close();
  await until(() => seen.hasQuit);
  expect(seen.questions[0].message).toBe('A run is not finished.');
  await launch();
  expect((await call('runs.follow', { id, after: 0 })).run.status).toBe('interrupted');
});

test("while a run is stored, the thread that carries the window's input never touches the archive", async () => {
  const prepare = vi.spyOn(Database.prototype, 'prepare');
  onTestFinished(() => prepare.mockRestore());
  await launch();
  const text = "import { box, show } from 'lamella'; show(box({ cells: 2 }));";
  const [id] = await call('runs.start', { origin: { kind: 'new' }, text, settings: {} });
  await until(async () => (await call('runs.follow', { id, after: 0 })).run.status === 'finished');
  expect(prepare).not.toHaveBeenCalled();
  new Archive(place.archive).close();
  expect(prepare).toHaveBeenCalled();
  seen.window.close();
  await until(() => seen.hasQuit);
  expect(seen.questions).toEqual([]);
});

test('a crashed page is reloaded, and gets no answer that was meant for the old one', async () => {
  seen.lamella.send({ id: 1, method: 'regions.list', input: { path: 'parts/b.sketch' } });
  electron.contents.emit('render-process-gone', {}, { reason: 'oom' });
  await until(() => seen.loads === 2);
  const replies = [];
  seen.lamella.onReply((reply) => 'id' in reply && replies.push(reply.id));
  await call('regions.list', { path: 'parts/b.sketch' });
  expect(replies).toEqual([lastId]);
  expect(seen.questions[0].message).toContain('oom');
});

test('an archive that cannot be opened ends the start with its reason', async () => {
  writeFileSync((place.archive = other.archive), 'This is no database, but it is long enough.');
  await launch();
  expect(seen).toMatchObject({ status: 1, error: expect.stringContaining(other.archive) });
});
