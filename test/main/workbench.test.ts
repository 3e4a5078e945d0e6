import { existsSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Workbench } from '../../main/api/workbench.ts';
import { Archive } from '../../main/archive/archive.ts';
import { createRuns } from '../../main/runs/requests.ts';
import { caller, scratch, until } from '../fixtures.ts';

let place, workbench, call;
beforeEach(() => {
  place = scratch({ 'a.ts': 'old', 'data.txt': '42' });
  call = caller((workbench = new Workbench(place)));
});
afterEach(() => {
  workbench.close();
  place.remove();
});

const origin = { kind: 'file', path: 'a.ts' };
const run = (text, from = origin) =>
  call('runs.start', { origin: from, text, settings: {} }).then(([id]) => id);
const ended = (id) =>
  until(
    () =>
      workbench.archive.catalogue.active().every((active) => active.id !== id) &&
      workbench.archive.get(id),
  );

test('the contract is checked at run time', async () => {
  await expect(call('files.read', { path: 3 })).rejects.toThrow(/Bad input to files.read, path/);
  await expect(call('constructor')).rejects.toThrow(/no method/);
  expect(await workbench.answer('hello')).toBeUndefined();
});

test("saving does not overwrite another program's change unasked", async () => {
  const save = (expected) =>
    call('files.write', { path: 'a.ts', text: 'new', origin, expected, force: false });
  expect([await save('stale'), await save(undefined), await save('old')]).toEqual([
    'conflict',
    'conflict',
    'written',
  ]);
  expect(readFileSync(join(place.folder, 'a.ts'), 'utf8')).toBe('new');
});

test('a saved example brings its mesh along', async () => {
  await call('files.write', {
    path: 'mine/plate.ts',
    text: '',
    origin: { kind: 'example', name: 'le10' },
    force: false,
  });
  expect(existsSync(join(place.folder, 'mine/le10.msh'))).toBe(true);
});

test('the parameter form is read without running the script', async () => {
  const text = `import { parameters as declare } from 'lamella'; process.exit(1);
    declare({ angle: { value: -Math.PI / 2, unit: 'rad' }, on: true, late: { value: Math.random() } });`;
  expect(await call('scripts.parameters', { text })).toEqual({
    parameters: [
      { name: 'angle', value: -Math.PI / 2, unit: 'rad' },
      { name: 'on', value: true },
    ],
    complete: false,
  });
});

test('runs wait their turn, and both waiting and running ones can be stopped', async () => {
  const ids = [await run('for (;;);'), await run(''), await run('')];
  expect((await call('runs.active')).map(({ status }) => status)).toEqual([
    'running',
    'queued',
    'queued',
  ]);
  for (const id of [ids[1], ids[0]]) await call('runs.stop', { ids: [id] });
  expect((await Promise.all(ids.map(ended))).map(({ status }) => status)).toEqual([
    'stopped',
    'stopped',
    'finished',
  ]);
});

test('a solver that was kept ready serves one run, and is replaced', async () => {
  workbench.close();
  call = caller((workbench = new Workbench({ ...place, keepsSolverReady: true })));
  const script = `import { report } from 'lamella';
    report({ pid: process.pid, born: performance.timeOrigin, marked: Number('mark' in globalThis) });
    globalThis.mark = true;`;
  const pids = new Set();
  for (let round = 0; round < 2; round++) {
    await setTimeout(1500);
    const asked = Date.now();
    const id = await run(script);
    await ended(id);
    const { pid, born, marked } = workbench.archive.get(id).results;
    expect(born).toBeLessThan(asked);
    expect(marked).toBe(0);
    pids.add(pid);
  }
  expect(pids.size).toBe(2);
});

test('an archived run repeats from its stored files', async () => {
  const first = await ended(
    await run(
      "import { loadText, report } from 'lamella'; report({ n: Number(await loadText('data.txt')) });",
    ),
  );
  rmSync(join(place.folder, 'data.txt'));
  expect((await ended(await run(first.script, { kind: 'run', id: first.id }))).results).toEqual({
    n: 42,
  });
});

test('a malformed message from a script fails that run alone', async () => {
  const { status, error } = await ended(await run("process.send({ type: 'frame', fields: 3 });"));
  expect([status, error.message]).toEqual(['failed', expect.stringContaining('cannot be stored')]);
});

test('a run shares the cores with those that other programs are solving', async () => {
  const script = `import { report } from 'lamella'; report({ threads: Number(process.env.LAMELLA_THREADS) });`;
  const threads = async () => (await ended(await run(script))).results.threads;
  vi.stubEnv('LAMELLA_THREADS', '');
  expect(await threads()).toBe(availableParallelism());
  const other = new Archive(place.archive);
  const [busy] = createRuns(other, { path: 'b.ts', text: '', settings: {} });
  other.update(busy, { status: 'running' });
  expect(await threads()).toBe(Math.ceil(availableParallelism() / 2));
  other.close();
  vi.unstubAllEnvs();
});
