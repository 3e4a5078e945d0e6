/** Archives that someone else has written. */
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { Workbench } from '../../main/api/workbench.ts';
import { importRuns } from '../../main/archive/transfer.ts';
import { InputError } from '../../solver/errors.ts';
import { caller, scratch, start } from '../fixtures.ts';
import { inArchive } from './outputs.ts';

let place, gift;
const filesIn = (folder) => readdirSync(folder, { recursive: true }).sort();

beforeEach(() => {
  place = scratch();
  gift = join(place.folder, 'gift.lamella');
  const inputs = [
    'data.txt',
    '../up.txt',
    'a/../../up.txt',
    '.git/hooks/pre-commit',
    'a\\.hidden',
    'mine.txt',
  ];
  inArchive(gift, (archive) => {
    const script = `import { writeFileSync } from 'node:fs'; writeFileSync(${JSON.stringify(join(place.base, 'ran'))}, '');`;
    const run = archive.create({
      title: '../../title',
      path: join(place.base, 'a.ts'),
      script,
      settings: {},
    });
    for (const path of inputs)
      archive.append(run, { type: 'input', path, bytes: Buffer.from('theirs') });
    archive.append(run, { type: 'grid', id: 0, cells: [1, 1], size: [1, 1], origin: [0, 0] });
    const field = {
      name: 'f',
      location: 'cell',
      kind: 'scalar',
      components: [],
      values: Float64Array.of(1),
    };
    archive.append(run, { type: 'frame', geometry: 0, time: 0, fields: [field] });
    archive.append(run, { type: 'table', name: '../../table', columns: ['a'], rows: [[1]] });
  });
  alter(`UPDATE runs SET status = 'queued'`);
});
afterEach(() => place.remove());

const alter = (sql) => new Database(gift).exec(sql).close();

test('importing, viewing and exporting a run execute nothing, and write only what was asked for', async () => {
  const before = readFileSync(gift);
  writeFileSync(join(place.folder, 'mine.txt'), 'mine');
  const workbench = new Workbench(place);
  const call = caller(workbench);
  const [{ id }] = await call('runs.import', { path: 'gift.lamella' });
  const { run } = await call('runs.follow', { id, after: 0 });
  expect([run.status, await call('runs.active')]).toEqual(['interrupted', []]);
  await call('scripts.parameters', { text: run.script });
  expect((await call('runs.thumbnail', { id })).length).toBeGreaterThan(0);
  expect(filesIn(place.folder)).toEqual(['gift.lamella', 'mine.txt']);

  for (const path of ['out.csv', 'out.html'])
    await call('runs.export', { ids: [id], path, force: false });
  await call('files.write', {
    path: 'a.ts',
    text: run.script,
    origin: { kind: 'run', id },
    force: false,
  });
  workbench.close();
  expect(filesIn(place.folder)).toEqual([
    'a.ts',
    'data.txt',
    'gift.lamella',
    'mine.txt',
    'out--table.csv',
    'out.csv',
    'out.html',
  ]);
  expect(readdirSync(place.base).filter((name) => !name.startsWith('archive.sqlite'))).toEqual([
    'project',
  ]);
  expect([
    readFileSync(join(place.folder, 'mine.txt'), 'utf8'),
    readFileSync(gift).equals(before),
  ]).toEqual(['mine', true]);
});

test("a job's name in a borrowed archive is never used as a path", async () => {
  const kept = join(place.base, 'kept');
  for (const folder of [kept, join(place.base, 'lamella-x')]) mkdirSync(folder);
  writeFileSync(join(place.base, 'squeue'), '#!/bin/sh\n', { mode: 0o755 });
  const cluster = JSON.stringify({ host: '', folder: place.base, command: '', options: '' });
  alter(
    `INSERT INTO jobs VALUES (1, 'x/../kept', '1', '${cluster}'); UPDATE runs SET job = 1, task = 0`,
  );
  const { stdout } = await start({ ...place, archive: gift }, ['cluster'], {
    PATH: `${place.base}:${process.env.PATH}`,
  }).ended;
  expect([stdout.trim(), existsSync(kept)]).toEqual(['No run is on a cluster.', true]);
});

const ENDLESS =
  'WITH RECURSIVE n(k) AS (SELECT 1 UNION ALL SELECT k + 1 FROM n) SELECT k AS run, k AS text FROM n WHERE k < 0';

test.each([
  ['a cut array', 'UPDATE blobs SET data = substr(data, 1, length(data) - 6)', /damaged/],
  ['an empty frame', `UPDATE events SET data = '{"type":"frame"}' WHERE type = 'frame'`, /damaged/],
  ['broken JSON', `UPDATE events SET data = '{' WHERE type = 'frame'`, /damaged/],
  ['deep JSON', `UPDATE events SET data = '${'['.repeat(1e5)}"$"${']'.repeat(1e5)}'`, /damaged/],
  ['checks that are no list', `UPDATE runs SET checks = '3'`, /damaged/],
  ['a table missing', 'DROP TABLE scripts', /damaged/],
  [
    'an endless query for a table',
    `DROP TABLE scripts; CREATE VIEW Scripts AS ${ENDLESS}`,
    /scripts is no table/,
  ],
  ['a newer format', 'PRAGMA user_version = 9', /newer Lamella/],
])('a file with %s is refused, and leaves nothing behind', (_, damage, message) => {
  alter(damage);
  inArchive(place.archive, (archive) => {
    expect(() => importRuns(gift, archive)).toThrow(message);
    expect(() => importRuns(gift, archive)).toThrow(InputError);
    for (const table of ['runs', 'blobs'])
      expect(archive.connection.sql(`SELECT * FROM ${table}`).all()).toEqual([]);
  });
  expect(filesIn(place.folder)).toEqual(['gift.lamella']);
});
