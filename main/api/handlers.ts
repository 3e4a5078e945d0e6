import { existsSync, readFileSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import { InputError } from '../../solver/errors.ts';
import type { InputFile, StartEvent } from '../../solver/run/events.ts';
import { readParameters } from '../../solver/run/script-syntax.ts';
import type { Archive } from '../archive/archive.ts';
import { VERSION } from '../installation.ts';
import { exampleFiles, findExample, listExamples } from '../runs/examples.ts';
import type { Previewer } from '../runs/preview.ts';
import type { RunQueue } from '../runs/queue.ts';
import { createRuns, finalState, requestOf } from '../runs/requests.ts';
import { cancelOnCluster } from '../runs/slurm/follow.ts';
import { submitToSlurm } from '../runs/slurm/submit.ts';
import type { ClusterWatcher } from '../runs/slurm/watcher.ts';
import type { JobName } from '../workers/child.ts';
import type { Workers } from '../workers/workers.ts';
import {
  draftSchema,
  type Input,
  type Method,
  type Notice,
  type Origin,
  type Output,
  tabSchema,
} from './contract.ts';
import type { Folder } from './folder.ts';

export interface Services {
  readonly archive: Archive;
  readonly queue: RunQueue;
  readonly workers: Workers;
  readonly clusters: ClusterWatcher;
  readonly previewer: Previewer;
  readonly folder: Folder;
  /** Asks the user for another folder. Only the desktop can. */
  readonly chooseFolder?: () => Promise<void>;
  notify(notice: Notice): void;
}

type Handlers = {
  [M in Method]: (input: Input<M>, services: Services) => Output<M> | Promise<Output<M>>;
};

/** Where a script counts as lying, and the files that travel with it. */
function placeOf(
  origin: Origin,
  { folder, archive }: Services,
): { path: string; storedFiles: InputFile[]; start?: StartEvent } {
  switch (origin.kind) {
    case 'file':
      return { path: folder.locate(origin.path), storedFiles: [] };
    case 'new':
      return { path: join(folder.root, 'untitled.ts'), storedFiles: [] };
    case 'example':
      return {
        path: join(folder.root, `${origin.name}.ts`),
        storedFiles: exampleFiles(findExample(origin.name)),
      };
    case 'run':
      return requestOf(archive, origin.id);
  }
}

/** The open sketch is kept among the tabs, under this id. */
const DRAFT = 'sketch';

const inWorker =
  <Name extends JobName>(name: Name) =>
  (input: Input<Name>, { workers, folder, archive }: Services): Promise<Output<Name>> =>
    workers.run({ name, input, root: folder.root, archivePath: archive.path }) as Promise<
      Output<Name>
    >;

/** Tells the windows that runs change. The notice leaves a moment later. */
function changed(services: Services): Services {
  services.notify('runs');
  return services;
}

export const HANDLERS: Handlers = {
  'workspace.get': (_, { folder, archive, chooseFolder }) => ({
    folder: folder.root,
    name: basename(folder.root) || folder.root,
    archive: archive.path,
    version: VERSION,
    canChoose: chooseFolder !== undefined,
  }),
  async 'workspace.choose'(_, { chooseFolder }) {
    if (!chooseFolder)
      throw new InputError('To work in another folder, start lamella serve there.');
    await chooseFolder();
    return null;
  },
  'files.list': ({ path }, { folder }) => folder.list(path),
  'files.read': ({ path }, { folder }) => folder.readText(path),
  'files.write'({ path, text, origin, expected, force }, services) {
    const { folder } = services;
    if (!force && folder.has(path) && folder.readText(path) !== expected) return 'conflict';
    folder.write(path, text);
    // A saved example or archived script gets the files that it reads, where they are missing.
    const isGone = origin.kind === 'run' && !services.archive.has(origin.id);
    for (const file of isGone ? [] : placeOf(origin, services).storedFiles) {
      const target = posix.join(posix.dirname(path), file.path);
      // An imported run names its own files, so none goes upwards or into a hidden folder.
      if (!/(^|[/\\])\./.test(file.path) && !folder.has(target)) folder.write(target, file.bytes);
    }
    return 'written';
  },
  'files.import': ({ name, bytes }, { folder }) => folder.add(posix.basename(name), bytes),
  'sketches.read': inWorker('sketches.read'),
  'sketches.mesh': inWorker('sketches.mesh'),
  'draft.get': (_, { archive, folder }) =>
    archive.tabs
      .list(folder.root)
      .map((entry) => draftSchema.safeParse(entry).data)
      .find(Boolean) ?? null,
  'draft.put'({ draft }, { archive, folder }) {
    if (draft) archive.tabs.put(folder.root, { ...draft, id: DRAFT });
    else archive.tabs.remove(folder.root, DRAFT);
    return null;
  },
  'meshes.read': inWorker('meshes.read'),
  'meshes.edit': inWorker('meshes.edit'),
  'meshes.write': inWorker('meshes.write'),
  'meshes.cancel'(_, { workers }) {
    workers.cancel(/^(meshes|sketches)\./);
    return null;
  },
  'regions.list': inWorker('regions.list'),
  'tabs.list': (_, { archive, folder }) =>
    archive.tabs.list(folder.root).flatMap((tab) => tabSchema.safeParse(tab).data ?? []),
  'tabs.put'(tab, { archive, folder }) {
    archive.tabs.put(folder.root, tab);
    return null;
  },
  'tabs.remove'({ id }, { archive, folder }) {
    archive.tabs.remove(folder.root, id);
    return null;
  },
  'scripts.parameters': ({ text }) => readParameters(text) ?? null,
  'scripts.preview': ({ origin, text, settings }, services) =>
    services.previewer.preview({ ...placeOf(origin, services), text, settings }),
  'scripts.cancelPreview'(_, { previewer }) {
    previewer.cancel();
    return null;
  },
  'examples.list': () =>
    listExamples().map(({ name, title, method, summary, text, path }) => {
      const picture = path.replace(/\.ts$/, '.png');
      return {
        name,
        title,
        method,
        summary,
        text,
        picture: existsSync(picture) ? new Uint8Array(readFileSync(picture)) : undefined,
      };
    }),
  async 'runs.start'({ origin, text, settings, axes = [], from, cluster }, services) {
    const { archive } = services;
    const request = {
      ...placeOf(origin, services),
      text,
      settings,
      ...(from !== undefined && { start: finalState(archive, from) }),
    };
    if (cluster)
      return submitToSlurm(archive, request, axes, cluster).finally(() =>
        changed(services).clusters.hurry(),
      );
    const runs = createRuns(archive, request, axes);
    services.queue.add(runs);
    return runs;
  },
  async 'runs.stop'({ ids }, { archive, queue, clusters }) {
    // The last go first, or each would start as the one before it stops.
    for (const run of (await cancelOnCluster(archive, ids)).reverse()) queue.stop(run);
    clusters.hurry();
    return null;
  },
  'runs.resume'({ ids }, { queue }) {
    for (const run of ids) queue.resume(run);
    return null;
  },
  'runs.label'({ id, labels }, services) {
    changed(services).archive.catalogue.label(id, labels);
    return null;
  },
  'runs.setDeleted'({ ids, isDeleted }, services) {
    changed(services).archive.catalogue.setDeleted(ids, isDeleted);
    return null;
  },
  'runs.reclaim': inWorker('runs.reclaim'),
  'runs.list': ({ search, limit }, { archive }) => archive.catalogue.list(search, limit),
  'runs.facets': (_, { archive }) => archive.catalogue.facets(),
  'runs.thumbnail': (input, services) =>
    services.archive.catalogue.thumbnail(input.id) ?? inWorker('runs.thumbnail')(input, services),
  'runs.export': inWorker('runs.export'),
  'runs.import': inWorker('runs.import'),
  'runs.scan': inWorker('runs.scan'),
  'runs.active': (_, { archive }) => archive.catalogue.active(),
  // The run is read first: if it has ended, all its events are there.
  'runs.follow': ({ id, after }, { archive }) => ({
    run: archive.get(id),
    events: archive.events.page(id, after),
  }),
  'runs.event': ({ id }, { archive }) => archive.events.load(id),
  'runs.frame': ({ id, fields }, { archive }) => archive.events.frame(id, fields, true),
  'sweeps.get': ({ id }, { archive }) => archive.catalogue.sweep(id),
  'clusters.last': (_, { archive }) => archive.jobs.lastCluster() ?? null,
};
