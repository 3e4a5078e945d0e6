/**
 * Lamella 0.1.0 wrote the files in `format-1`, and `contents.json` is what it read from them.
 * They are never renewed: a later format gets files of its own.
 */
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { draftSchema, tabSchema } from '../../main/api/contract.ts';
import { importRuns } from '../../main/archive/transfer.ts';
import { report } from '../../main/exports/report.ts';
import { readSketch } from '../../solver/formats/sketch-file.ts';
import { meshSketch } from '../../solver/geometry/sketch/meshing.ts';
import { sketchText } from '../../solver/geometry/sketch/sketch.ts';
import { lamella, scratch } from '../fixtures.ts';
import { inArchive, visibleOutputs } from './outputs.ts';

const stored = (name) => readFileSync(new URL(`format-1/${name}`, import.meta.url));
const { runs, regions, boundingBox } = JSON.parse(stored('contents.json'));
const sketch = readSketch(stored('bracket.sketch'), 'bracket.sketch');

let place;
beforeEach(() => {
  place = scratch();
  writeFileSync(place.archive, gunzipSync(stored('archive.sqlite.gz')));
});
afterEach(() => place.remove());

test('a sketch with every kind of entity opens whole, and meshes with its names', () => {
  expect(JSON.parse(sketchText(sketch))).toEqual(JSON.parse(stored('bracket.sketch')));
  expect(meshSketch(sketch)).toMatchObject({ regionNames: regions, boundingBox });
});

test('an archive opens with all its runs, labels, outputs and unsaved work', () =>
  inArchive(place.archive, (archive) => {
    for (const { record, digest } of runs) {
      expect(archive.get(record.id)).toMatchObject(record);
      const hash = createHash('sha256');
      for (const { id } of archive.events.all(record.id))
        hash.update(JSON.stringify(archive.events.load(id)));
      expect(hash.digest('hex')).toBe(digest);
    }
    const found = (search) => archive.catalogue.list(search).map(({ id }) => id);
    expect(['größe tag:paper force>0', 'sweep:1', 'is:deleted'].map(found)).toEqual([
      [1],
      [3],
      [4],
    ]);
    expect(String(archive.catalogue.thumbnail(1).subarray(1, 4))).toBe('PNG');
    expect(report(archive, [1])).toMatch(/<img.*<svg.*Parts.*stencilHeat/s);
    const [tab, draft] = archive.tabs.list(runs[0].record.path.replace('/bracket.ts', ''));
    expect([tabSchema.parse(tab).text, draftSchema.parse(draft).sketch]).toEqual([
      '// Unsaved',
      sketch,
    ]);
  }));

test('its runs can be imported', () => {
  const other = join(place.base, 'other.sqlite');
  expect(inArchive(other, (archive) => importRuns(place.archive, archive))).toHaveLength(3);
  expect(visibleOutputs(other, 1)).toEqual(visibleOutputs(place.archive, 1));
});

test.each(['resume 2', 'rerun 1'])('lamella %s gives the results of that time', async (command) => {
  const { json } = await lamella(place, ...command.split(' '), '--json');
  const { results, checks } = runs[0].record;
  expect([json.status, json.checks]).toEqual(['finished', checks]);
  for (const [name, value] of Object.entries(results))
    expect(json.results[name] / value, name).toBeCloseTo(1, 6);
});
