import { readFileSync, writeFileSync } from 'node:fs';
import Database from 'better-sqlite3';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { Archive } from '../../main/archive/archive.ts';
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
  archive.remove(runs[0]);
  expect(archive.eventsOfType(runs[1], 'frame')).toEqual([event]);
  expect(archive.list('GRÖ drop').map(({ title }) => title)).toEqual([RUN.title]);
  archive.remove(runs[1]);
  expect(blobCount()).toBe(0);
  archive.close();
});

test('only the last checkpoint of a solve is kept, and none once the run has finished', () => {
  const archive = new Archive(place.archive);
  const run = archive.create(RUN);
  for (const [solve, time] of [
    [0, 1],
    [1, 2],
    [1, 3],
  ])
    archive.append(run, { type: 'checkpoint', solve, time, state: { u: Float64Array.of(time) } });
  expect(archive.eventsOfType(run, 'checkpoint').map(({ time }) => time)).toEqual([1, 3]);
  archive.end(run, 'finished');
  expect(blobCount()).toBe(0);
  archive.close();
});

test('an altered array is reported, not shown', () => {
  const archive = new Archive(place.archive);
  archive.append(archive.create(RUN), frame([1, 2, 3]));
  raw((database) => database.exec("UPDATE blobs SET data = x'00'"));
  expect(() => archive.eventsOfType(1, 'frame')).toThrow(/damaged/);
  archive.close();
});

test.each([
  ['a text file', /cannot be opened/, () => writeFileSync(place.archive, 'notes '.repeat(100))],
  [
    "another program's database",
    /not a Lamella archive/,
    () => raw((database) => database.exec('CREATE TABLE t (x)')),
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
