import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import Database from 'better-sqlite3';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { Archive } from '../../main/archive/archive.ts';
import { widen } from '../../solver/post/quantities.ts';
import { scratch } from '../fixtures.ts';

let place;
beforeEach(() => void (place = scratch()));
afterEach(() => place.remove());

const RUN = { title: "Größe'); DROP TABLE runs; --", path: '/a.ts', script: '', settings: {} };
const frame = (values) => ({
  type: 'frame',
  geometry: 0,
  time: 1,
  fields: [{ name: 'f', values: Float64Array.from(values) }],
});

function raw(work) {
  const database = new Database(place.archive);
  const result = work(database);
  database.close();
  return result;
}
function filled() {
  const archive = new Archive(place.archive);
  archive.append(archive.create(RUN), frame([1, 2, 3]));
  archive.close();
}

const blobCount = () =>
  raw((database) => database.prepare('SELECT count(*) FROM blobs').pluck().get());

test('arrays come back bit for bit, are stored once, and go with their last run', () => {
  const archive = new Archive(place.archive);
  const event = frame([Math.PI, -0, NaN, 1e-320]);
  const runs = [archive.create(RUN), archive.create(RUN)];
  for (const run of runs) {
    archive.append(run, event);
    archive.end(run, 'finished');
  }
  expect(blobCount()).toBe(1);
  archive.catalogue.setDeleted([runs[0]], true);
  archive.catalogue.reclaim();
  expect(archive.events.loadAll(runs[1], 'frame')).toEqual([event]);
  expect(archive.catalogue.list('GRÖ drop').map(({ title }) => title)).toEqual([RUN.title]);
  archive.catalogue.setDeleted([runs[1]], true);
  archive.catalogue.reclaim();
  expect(blobCount()).toBe(0);
  archive.close();
});

test('only the last checkpoint of a solve is kept, and only the final one once the run has finished', () => {
  const archive = new Archive(place.archive);
  const run = archive.create(RUN);
  for (const [solve, time] of [
    [0, 1],
    [1, 2],
    [1, 3],
  ])
    archive.append(run, { type: 'checkpoint', solve, time, state: { u: Float64Array.of(time) } });
  expect(archive.events.loadAll(run, 'checkpoint').map(({ time }) => time)).toEqual([1, 3]);
  archive.end(run, 'finished');
  expect(blobCount()).toBe(1);
  archive.close();
});

test('an altered array is reported, not shown', () => {
  const archive = new Archive(place.archive);
  archive.append(archive.create(RUN), frame([1, 2, 3]));
  raw((database) => database.exec("UPDATE blobs SET data = x'00'"));
  expect(() => archive.events.loadAll(1, 'frame')).toThrow(/damaged/);
  archive.close();
});

test.each([
  ['a text file', /cannot be opened/, () => writeFileSync(place.archive, 'notes '.repeat(100))],
  [
    "another program's database",
    /not a Lamella archive/,
    () => raw((database) => database.exec('CREATE TABLE t (x)')),
  ],
  ['a cut-off archive', /damaged/, () => [filled(), truncateSync(place.archive, 100_000)]],
  [
    'an overwritten archive',
    /damaged/,
    () => [
      filled(),
      writeFileSync(place.archive, readFileSync(place.archive).fill(7, 160_000, 200_000)),
    ],
  ],
  [
    'a newer archive',
    /newer Lamella/,
    () => [
      new Archive(place.archive).close(),
      raw((database) => database.pragma('user_version = 99')),
    ],
  ],
])('%s is refused and left as it is', (_, message, make) => {
  make();
  const before = readFileSync(place.archive);
  expect(() => new Archive(place.archive)).toThrow(message);
  expect(readFileSync(place.archive).equals(before)).toBe(true);
});

test('a large field comes for pictures with six digits, and otherwise with all', () => {
  const archive = new Archive(place.archive);
  const values = new Float64Array(800_000).map((_, k) => 1e-200 * Math.sin(k + 1));
  archive.append(archive.create(RUN), frame(values));
  const [coarse, exact] = [true, false].map(
    (isCoarse) => archive.events.frame(1, ['f'], isCoarse).fields[0].values,
  );
  expect(coarse.byteLength).toBe(values.byteLength / 2);
  expect(widen(coarse).every((value, k) => Math.abs(value / values[k] - 1) < 1e-6)).toBe(true);
  expect(exact.every((value, k) => value === values[k])).toBe(true);
  archive.close();
});

test.each([
  ['', [3, 2, 1]],
  ['cells>8', [3, 2]],
  ['cells = 16 mu=0.3', [2]],
  ['cells!=16', [3, 1]],
  ['element=quad', [1]],
  ['element>1', []],
  ['force<=2', [2, 1]],
  ['tag:Für', [2]],
  ['tag:fü', []],
  ['tag:"two words" is:starred', [2]],
  ['status:failed', [3]],
  ['method:heat', [1]],
  ['since:2024-03-02 until:2024-03-02', [2]],
  ['#3', [3]],
  ['NOTED', [2]],
  ['%', []],
  ['is:deleted', [4]],
])('the search %j finds %j', (search, ids) => {
  const archive = new Archive(place.archive);
  [8, 16, 32, 64].forEach((cells, k) => {
    const settings = { cells, mu: 0.1 * (k + 2), element: k ? 'tetra' : 'quad' };
    const run = archive.create(
      { ...RUN, settings },
      { method: k ? 'solid' : 'heat', created: new Date(2024, 2, k + 1, 23).toISOString() },
    );
    archive.append(run, { type: 'result', name: 'force', value: k + 1 });
    archive.end(run, k === 2 ? 'failed' : 'finished');
  });
  archive.catalogue.label(2, { tags: ['für', 'two words'], starred: true, notes: 'Well noted' });
  archive.catalogue.setDeleted([4], true);
  expect(archive.catalogue.list(search).map(({ id }) => id)).toEqual(ids);
  archive.close();
});
