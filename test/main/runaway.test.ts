/** Scripts that get out of hand, and what they leave behind. The window's part is in e2e/knocks. */
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { toWire } from '../../main/api/shared/wire.ts';
import { isAlive, scratch, start, until } from '../fixtures.ts';
import { inArchive } from './outputs.ts';

let place;
beforeEach(() => void (place = scratch()));
afterEach(() => place.remove());

function run(text, environment) {
  writeFileSync(
    join(place.folder, 'a.ts'),
    `import { report, show, grid } from 'lamella';\n${text}`,
  );
  return start(place, ['run', 'a.ts', '--json'], environment);
}

test.each([
  [
    'arrays',
    'new Float64Array(1e6).fill(1)',
    { LAMELLA_MEMORY: '0.4' },
    /out of memory, at its limit of 0.4 GB/,
  ],
  [
    'objects',
    'Array(1e5).fill(0.5)',
    { NODE_OPTIONS: '--max-old-space-size=100' },
    /out of memory\./,
  ],
])(
  'a script that hoards %s fails with that cause, and keeps its results',
  async (_, item, environment, cause) => {
    const { ended } = run(
      `report({ early: 1 }); await show(grid({ cells: [1, 1] }));
     for (const all = []; all.length < 2000; ) all.push(${item});`,
      environment,
    );
    const { status, stdout } = await ended;
    expect([status, JSON.parse(stdout)]).toMatchObject([
      1,
      { status: 'failed', results: { early: 1 }, error: { message: expect.stringMatching(cause) } },
    ]);
  },
);

test.each([
  ['many lines', `for (let k = 0; k < 1e5; k++) console.log('out of memory', k);`, 20_000, 1e6],
  ['long lines', `for (let k = 0; k < 1e3; k++) console.warn('x'.repeat(1e5));`, 251, 5.1e6],
  [
    'raw text',
    `for (let k = 0; k < 300; k++) await new Promise((go) => process.stdout.write('out of memory'.repeat(1e4), go));`,
    1000,
    1.2e6,
  ],
])(
  'a flood of %s is cut off with a warning, and the run goes on',
  async (_, text, lines, characters) => {
    const { stdout } = await run(`${text} report({ late: 1 });`).ended;
    expect(JSON.parse(stdout)).toMatchObject({ status: 'finished', results: { late: 1 } });
    const log = inArchive(place.archive, ({ events }) => events.loadAll(1, 'log'));
    expect(log.length).toBeLessThanOrEqual(lines);
    expect(log.reduce((sum, line) => sum + line.text.length, 0)).toBeLessThan(characters);
    expect(log.at(-1)).toMatchObject({
      level: 'warning',
      text: expect.stringContaining('dropped'),
    });
  },
);

describe.skipIf(process.platform === 'win32')('no process is left', () => {
  /** Starts a program, as meshing starts Gmsh, and notes both their numbers in a file. */
  const BUSY = `import { spawn } from 'node:child_process';
    import { renameSync, writeFileSync } from 'node:fs';
    import { show, grid } from 'lamella';
    writeFileSync('part', JSON.stringify([process.pid, spawn('sleep', ['100']).pid]));
    renameSync('part', 'pids');`;
  const ENDLESS = 'for (;;);';
  const STEPPING = 'for (const body = grid({ cells: [1, 1] }); ; ) await show(body);';

  test.each([
    ['the application is killed', ENDLESS, (app) => app.kill('SIGKILL')],
    ['the solver is killed', ENDLESS, (_, solver) => process.kill(solver, 'SIGKILL')],
    ['the user stops the run', STEPPING, (app) => app.kill('SIGINT')],
  ])('when %s', async (_, loop, cut) => {
    writeFileSync(join(place.folder, 'a.ts'), BUSY + loop);
    const { child, ended } = start(place, ['run', 'a.ts']);
    const note = join(place.folder, 'pids');
    const pids = await until(() => existsSync(note) && JSON.parse(readFileSync(note, 'utf8')));
    expect(pids.map(isAlive)).toEqual([true, true]);
    cut(child, pids[0]);
    await ended;
    await until(() => !pids.some(isAlive));
  });

  test('when the server is killed during a preview and a meshing', async () => {
    const [program, note] = ['gmsh', 'gmsh-pids'].map((name) => join(place.base, name));
    writeFileSync(
      program,
      `#!/bin/sh\necho "[$PPID, $$]" > '${note}.part'\nmv '${note}.part' '${note}'\nexec sleep 100\n`,
      { mode: 0o755 },
    );
    writeFileSync(join(place.folder, 'part.geo'), '');
    const server = start(place, ['serve'], { LAMELLA_GMSH: program, TMPDIR: place.base });
    const [address] = await until(() => /http:\S+/.exec(server.output.stdout));
    const socket = new WebSocket(`${address}api`).on('error', () => undefined);
    await once(socket, 'open');
    const script = { origin: { kind: 'new' }, text: BUSY + ENDLESS, settings: {} };
    socket.send(toWire({ id: 1, method: 'scripts.preview', input: script }));
    socket.send(toWire({ id: 2, method: 'meshes.read', input: { path: 'part.geo', options: {} } }));
    const notes = [note, join(place.folder, 'pids')];
    await until(() => notes.every(existsSync));
    const pids = notes.flatMap((own) => JSON.parse(readFileSync(own, 'utf8')));
    expect(pids.filter(isAlive)).toHaveLength(4);
    server.child.kill('SIGKILL');
    await until(() => !pids.some(isAlive));
  });
});
