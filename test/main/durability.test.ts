import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { Archive } from '../../main/archive/archive.ts';
import { Workbench } from '../../main/api/workbench.ts';
import { seededRandom } from '../../solver/linalg/random.ts';
import { caller, lamella, LAUNCHER, scratch, start, until } from '../fixtures.ts';
import { inArchive } from './outputs.ts';

/** Frame k holds k + sin(i) in each cell i, so a torn or mixed frame shows. */
const FRAMES = `import { grid, parameters, show } from 'lamella';
  const { frames } = parameters({ frames: 1e9 });
  const body = grid({ cells: [100, 100] });
  for (let time = 0; time < frames; time++)
    await show(body, { time, fields: { f: new Float64Array(1e4).map((_, i) => time + Math.sin(i)) } });`;

/** Writes the same frames as the application does, but starts several times as fast. */
const WRITER = `import { Archive } from '${new URL('../../dist/main/archive/archive.js', import.meta.url)}';
  const archive = new Archive(process.argv[1]);
  const run = archive.create({ title: '', path: '', script: '', settings: {} });
  for (let time = 0; ; time++) {
    const values = new Float64Array(1e4).map((_, i) => time + Math.sin(i));
    archive.append(run, { type: 'frame', time, fields: [{ name: 'f', values }] });
  }`;

let place;
beforeEach(() => void (place = scratch({ 'frames.ts': FRAMES })));
afterEach(() => place.remove());

/** How many frames a run has. All must be whole, and in order. */
function soundFrames(archive, run) {
  const frames = archive.events.loadAll(run, 'frame');
  expect(
    frames.every(
      ({ time, fields: [{ values }] }, k) =>
        time === k &&
        values.length === 1e4 &&
        values.every((value, i) => value === k + Math.sin(i)),
    ),
  ).toBe(true);
  return frames.length;
}

const expectIntact = ({ connection: { database } }) =>
  expect([
    database.pragma('integrity_check', { simple: true }),
    database.pragma('foreign_key_check'),
  ]).toEqual(['ok', []]);

test('50 kills at random moments lose no committed frame', async () => {
  const random = seededRandom(11);
  const seen = new Map();
  for (let kill = 0; kill < 50; kill++) {
    const child =
      kill % 10 === 9
        ? start(place, ['run', 'frames.ts']).child
        : spawn(process.execPath, ['--input-type=module', '-e', WRITER, place.archive]);
    const ended = once(child, 'close');
    // Every fifth falls into the start, and the first ones into the making of the archive.
    if (kill % 5 === 0) await setTimeout(150 * random());
    else {
      const watcher = new Archive(place.archive);
      const run = await until(
        () =>
          watcher.catalogue
            .active()
            .find(({ id }) => !seen.has(id) && watcher.events.ofType(id, 'frame').length > 0)?.id,
      );
      await setTimeout(30 * random());
      seen.set(run, watcher.events.ofType(run, 'frame').length);
      watcher.close();
      await setTimeout(10 * random());
    }
    child.kill('SIGKILL');
    await ended;
  }
  inArchive(place.archive, (archive) => {
    expectIntact(archive);
    expect(seen.size).toBe(40);
    for (const { id, status } of archive.catalogue.list()) {
      expect(status).toBe('interrupted');
      expect(soundFrames(archive, id)).toBeGreaterThanOrEqual(seen.get(id) ?? 0);
    }
  });
}, 400_000);

test('the workbench and two commands write one archive at once', async () => {
  const workbench = new Workbench(place);
  const commands = [0, 1].map(() => lamella(place, 'run', 'frames.ts', '--set', 'frames=60'));
  await caller(workbench)('runs.start', {
    origin: { kind: 'new' },
    text: FRAMES,
    settings: { frames: 60 },
  });
  expect((await Promise.all(commands)).map(({ status }) => status)).toEqual([0, 0]);
  await until(() => workbench.archive.catalogue.list('status:finished').length === 3);
  expect([1, 2, 3].map((run) => soundFrames(workbench.archive, run))).toEqual([60, 60, 60]);
  expectIntact(workbench.archive);
  workbench.close();
});

function expectCleanFailure({ status, stdout, stderr }, path) {
  expect([status, JSON.parse(stdout).status]).toEqual([1, 'failed']);
  expect(stderr).toMatch(/could not be written to the archive.*disk/);
  expect(stderr).not.toMatch(/\n\s+at /);
  inArchive(path, (archive) => {
    expectIntact(archive);
    expect(archive.get(1).status).toMatch(/failed|interrupted/);
    expect(soundFrames(archive, 1)).toBeGreaterThan(3);
  });
}

test.skipIf(process.platform === 'win32')(
  'an archive that cannot grow fails the run cleanly',
  () => {
    const args = [
      '-c',
      'ulimit -f 6000; exec "$@"',
      'sh',
      process.execPath,
      LAUNCHER,
      'run',
      'frames.ts',
      '--json',
      '--archive',
      place.archive,
    ];
    expectCleanFailure(
      spawnSync('sh', args, { cwd: place.folder, encoding: 'utf8' }),
      place.archive,
    );
  },
);

test('a full disk fails the run cleanly', async ({ skip }) => {
  const disk = join(place.base, 'disk');
  mkdirSync(disk);
  skip(
    spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=3m', 'tmpfs', disk]).status !== 0,
    'a small disk cannot be mounted here',
  );
  try {
    const archive = join(disk, 'archive.sqlite');
    const outcome = await lamella({ ...place, archive }, 'run', 'frames.ts', '--json');
    spawnSync('mount', ['-o', 'remount,size=30m', disk]);
    expectCleanFailure(outcome, archive);
  } finally {
    spawnSync('umount', [disk]);
  }
});
