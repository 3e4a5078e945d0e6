/** Writes runs in the format that the file's extension names. */
import { mkdirSync } from 'node:fs';
import { dirname, posix } from 'node:path';
import { InputError } from '../../solver/errors.ts';
import { writeVtu } from '../../solver/formats/vtk/write.ts';
import { Mesh } from '../../solver/mesh/mesh.ts';
import { element, markup } from '../../solver/post/markup.ts';
import type { FrameEntry } from '../../solver/post/outputs.ts';
import type { FrameEvent } from '../../solver/run/events.ts';
import type { Folder } from '../api/folder.ts';
import type { Archive } from '../archive/archive.ts';
import { exportRuns } from '../archive/transfer.ts';
import { csvFiles } from './csv.ts';
import { report } from './report.ts';
import { StoredRun } from './stored-run.ts';

/** Each file's content is made only when its turn comes. */
type Files = [path: string, content: () => string][];

function vtkFiles(
  archive: Archive,
  ids: readonly number[],
  stem: string,
  isSeries: boolean,
): Files {
  if (ids.length !== 1) throw new InputError('VTU and PVD files hold one run each.');
  const stored = new StoredRun(archive, ids[0]);
  const { frames } = stored.outputs;
  if (frames.length === 0) throw new InputError(`Run ${ids[0]} has no frames.`);
  const vtu = (entry: FrameEntry) => (): string => {
    const { points, blocks } = stored.body(entry);
    return writeVtu(
      new Mesh({ points, blocks, regions: [], periodicLinks: [] }),
      archive.events.load(entry.id) as FrameEvent,
    ).text;
  };
  if (!isSeries) return [[`${stem}.vtu`, vtu(frames[frames.length - 1])]];
  const fileOf = (k: number): string => `${stem}/frame-${String(k).padStart(4, '0')}.vtu`;
  // ParaView merges frames of one time, as when a script solves several problems.
  const isOrdered = frames.every(
    ({ event }, k) => k === 0 || event.time > frames[k - 1].event.time,
  );
  const entries = frames.map(({ event }, k) =>
    element('DataSet', {
      timestep: isOrdered ? event.time : k,
      file: posix.relative(posix.dirname(stem), fileOf(k)),
    }),
  );
  const collection = element(
    'VTKFile',
    { type: 'Collection', version: '1.0' },
    element('Collection', {}, entries),
  );
  return [
    ...frames.map((entry, k): Files[number] => [fileOf(k), vtu(entry)]),
    [`${stem}.pvd`, () => `<?xml version="1.0"?>\n${markup(collection)}\n`],
  ];
}

function filesFor(archive: Archive, ids: readonly number[], path: string): Files {
  const extension = posix.extname(path).toLowerCase();
  const stem = path.slice(0, -extension.length);
  if (extension === '.html') return [[path, () => report(archive, ids)]];
  if (extension === '.csv') return csvFiles(archive, ids, stem);
  if (extension === '.vtu' || extension === '.pvd')
    return vtkFiles(archive, ids, stem, extension === '.pvd');
  throw new InputError(`${path} must end in .lamella, .pvd, .vtu, .csv or .html.`);
}

/** Gives the paths that it wrote. Unless forced, it writes nothing if one of them exists, and gives that. */
export function exportTo(
  archive: Archive,
  ids: readonly number[],
  folder: Folder,
  path: string,
  force: boolean,
): { files: string[] } | { conflict: string } {
  for (const id of ids) archive.get(id);
  const files = /\.(lamella|sqlite)$/i.test(path) ? undefined : filesFor(archive, ids, path);
  const paths = files?.map(([own]) => own) ?? [path];
  const conflict = force ? undefined : paths.findLast((own) => folder.has(own));
  if (conflict !== undefined) return { conflict };
  if (folder.locate(path) === archive.path) throw new InputError(`${path} is the archive itself.`);
  for (const [own, content] of files ?? []) folder.write(own, content());
  if (!files) {
    mkdirSync(dirname(folder.locate(path)), { recursive: true });
    exportRuns(archive, [...new Set(ids)], folder.locate(path));
  }
  return { files: paths };
}
