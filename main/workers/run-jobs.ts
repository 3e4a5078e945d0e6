/** The slow work on archived runs. */
import { Archive } from '../archive/archive.ts';
import { importRuns } from '../archive/transfer.ts';
import { exportTo } from '../exports/export.ts';
import { StoredRun } from '../exports/stored-run.ts';
import type { Jobs, Place } from './job.ts';

const THUMBNAIL = [160, 100] as const;

function inArchive<T>({ archivePath }: Place, work: (archive: Archive) => T): T {
  const archive = new Archive(archivePath);
  try {
    return work(archive);
  } finally {
    archive.close();
  }
}

function thumbnail(archive: Archive, run: number): Uint8Array {
  const known = archive.catalogue.thumbnail(run);
  if (known) return new Uint8Array(known);
  const png =
    new StoredRun(archive, run).picture(...THUMBNAIL, { edges: false })?.png ?? Buffer.alloc(0);
  archive.catalogue.setThumbnail(run, png);
  return new Uint8Array(png);
}

export const RUN_JOBS: Jobs<
  'runs.scan' | 'runs.thumbnail' | 'runs.export' | 'runs.import' | 'runs.reclaim'
> = {
  'runs.scan': ({ id, quantity, places, after }, place) =>
    inArchive(place, (archive) => new StoredRun(archive, id).scan(quantity, places, after)),
  'runs.thumbnail': ({ id }, place) => inArchive(place, (archive) => thumbnail(archive, id)),
  'runs.export': ({ ids, path, force }, place) =>
    inArchive(place, (archive) => exportTo(archive, ids, place.folder, path, force)),
  'runs.import': ({ path }, place) =>
    inArchive(place, (archive) => importRuns(place.folder.locate(path), archive)),
  'runs.reclaim': (_, place) => inArchive(place, ({ catalogue }) => catalogue.reclaim()),
};
