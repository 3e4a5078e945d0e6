/** The one contract between the renderer and the application, on both hosts. */
import { z } from 'zod';
import { sketchSchema } from '../../solver/formats/sketch-file.ts';
import type { Sketch } from '../../solver/geometry/sketch/sketch.ts';
import type { MeshData } from '../../solver/mesh/mesh-data.ts';
import type { RunEvent } from '../../solver/run/events.ts';
import type { DeclaredParameters } from '../../solver/run/script-syntax.ts';
import type { CoarseFrame } from '../archive/events.ts';
import type { Cluster } from '../archive/jobs.ts';
import type { RunRecord, RunSummary, StoredEvent, Sweep } from '../archive/records.ts';
import type { Imported } from '../archive/transfer.ts';
import type { Reading } from '../exports/stored-run.ts';
import { bytes, settingsSchema } from '../runs/messages.ts';
import type { Preview } from '../runs/preview.ts';
import { editSchema, meshSchema } from './mesh-schemas.ts';

export type { MeshEdit } from '../../solver/mesh/edits.ts';
export type * from '../../solver/run/events.ts';
export type * from '../archive/records.ts';
export type { Cluster, DeclaredParameters, MeshData, Preview, Reading };

const id = z.int().nonnegative();
const ids = z.array(id).min(1);
/** From the opened folder, with forward slashes. */
const path = z.string().max(4096);

/** Where a script's text came from, which decides where its relative paths lead. */
const origin = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('file'), path }),
  z.object({ kind: z.literal('example'), name: z.string() }),
  z.object({ kind: z.literal('run'), id }),
  z.object({ kind: z.literal('new') }),
]);
export type Origin = z.infer<typeof origin>;

export const tabSchema = z.object({
  id: z.string(),
  name: z.string(),
  origin,
  text: z.string(),
  /** The text as it was opened or last saved. */
  savedText: z.string(),
  settings: settingsSchema,
  lastRun: id.optional(),
});
export type Tab = z.infer<typeof tabSchema>;

/** The sketch that is open, kept as it changes. `savedText` is its file as last read or written. */
export const draftSchema = z.object({
  path: path.optional(),
  name: z.string(),
  sketch: sketchSchema,
  savedText: z.string().optional(),
  isUnsaved: z.boolean().optional(),
});
export type Draft = z.infer<typeof draftSchema>;

const nothing = z.object({});
const script = z.object({ origin, text: z.string(), settings: settingsSchema });

export const INPUTS = {
  'workspace.get': nothing,
  'workspace.choose': nothing,
  'files.list': z.object({ path }),
  'files.read': z.object({ path }),
  /** Writes only if the file holds `expected`, or without that if it is new; or if forced. */
  'files.write': z.object({
    path,
    text: z.string(),
    origin,
    expected: z.string().optional(),
    force: z.boolean(),
  }),
  /** Copies a file into the folder, under another name if a different file has this one. */
  'files.import': z.object({ name: path, bytes }),
  'sketches.read': z.object({ path }),
  'sketches.mesh': z.object({ sketch: sketchSchema }),
  'draft.get': nothing,
  'draft.put': z.object({ draft: draftSchema.optional() }),
  /** Reads a mesh, or has Gmsh make one. For a `.geo` file this runs it. */
  'meshes.read': z.object({
    path,
    options: z
      .object({ size: z.number(), curveAngle: z.number(), element: z.enum(['tetra', 'tetra10']) })
      .partial(),
  }),
  'meshes.edit': z.object({ mesh: meshSchema, edit: editSchema }),
  'meshes.write': z.object({ path, mesh: meshSchema, force: z.boolean() }),
  'meshes.cancel': nothing,
  'regions.list': z.object({ path }),
  'tabs.list': nothing,
  'tabs.put': tabSchema,
  'tabs.remove': z.object({ id: z.string() }),
  'scripts.parameters': z.object({ text: z.string() }),
  'scripts.preview': script,
  'scripts.cancelPreview': nothing,
  'examples.list': nothing,
  /** One run, or with axes a sweep; here, or on a cluster. `from` is the run whose final state it starts from. */
  'runs.start': script.extend({
    axes: z.array(z.object({ name: z.string(), values: z.string() })).optional(),
    from: id.optional(),
    cluster: z
      .object({ host: z.string(), folder: z.string(), command: z.string(), options: z.string() })
      .optional(),
  }),
  'runs.stop': z.object({ ids }),
  'runs.resume': z.object({ ids }),
  'runs.label': z.object({
    id,
    labels: z
      .object({
        name: z.string(),
        notes: z.string(),
        tags: z.array(z.string()),
        starred: z.boolean(),
      })
      .partial(),
  }),
  'runs.setDeleted': z.object({ ids, isDeleted: z.boolean() }),
  'runs.reclaim': nothing,
  'runs.list': z.object({ search: z.string(), limit: id }),
  'runs.facets': nothing,
  'runs.thumbnail': z.object({ id }),
  'runs.export': z.object({ ids, path, force: z.boolean() }),
  'runs.import': z.object({ path }),
  /** A quantity in each frame after a given one. */
  'runs.scan': z.object({
    id,
    quantity: z.object({ field: z.string(), component: z.string(), formula: z.string() }).partial(),
    places: z.array(z.array(z.number()).length(3)),
    after: id,
  }),
  'runs.frame': z.object({ id, fields: z.array(z.string()) }),
  'sweeps.get': z.object({ id }),
  'clusters.last': nothing,
  'runs.active': nothing,
  /** The run, and its next events after a given one, without their arrays. */
  'runs.follow': z.object({ id, after: id }),
  'runs.event': z.object({ id }),
};

export interface Workspace {
  folder: string;
  name: string;
  archive: string;
  version: string;
  canChoose: boolean;
}

export interface FileEntry {
  name: string;
  path: string;
  kind: 'folder' | 'script' | 'mesh' | 'sketch' | 'cad' | 'runs' | 'other';
}

export interface ShownMesh {
  mesh: MeshData;
  /** For each cell of the body. */
  quality: Float64Array;
  remarks: string[];
}

export interface ExampleCard {
  name: string;
  title: string;
  method: string;
  summary: string;
  text: string;
  /** A PNG file. */
  picture?: Uint8Array;
}

interface Outputs {
  'workspace.get': Workspace;
  'workspace.choose': null;
  'files.list': FileEntry[];
  'files.read': string;
  'files.write': 'written' | 'conflict';
  'files.import': string;
  'sketches.read': { sketch: Sketch; skipped: string[]; text?: string };
  'sketches.mesh': ShownMesh | { problem: string; place?: readonly [number, number] };
  'draft.get': Draft | null;
  'draft.put': null;
  'meshes.read': ShownMesh;
  'meshes.edit': ShownMesh;
  /** What the format could not hold. */
  'meshes.write': string[] | 'conflict';
  'meshes.cancel': null;
  'regions.list': string[];
  'tabs.list': Tab[];
  'tabs.put': null;
  'tabs.remove': null;
  'scripts.parameters': DeclaredParameters | null;
  'scripts.preview': Preview;
  'scripts.cancelPreview': null;
  'examples.list': ExampleCard[];
  'runs.start': number[];
  'runs.stop': null;
  'runs.resume': null;
  'runs.label': null;
  'runs.setDeleted': null;
  'runs.reclaim': { runs: number; bytes: number };
  'runs.list': RunSummary[];
  'runs.facets': { methods: string[]; tags: string[]; deleted: number };
  /** A PNG file, or nothing for a run without frames. */
  'runs.thumbnail': Uint8Array;
  'runs.export': { files: string[] } | { conflict: string };
  'runs.import': Imported[];
  'runs.scan': Reading[];
  'runs.frame': CoarseFrame;
  'sweeps.get': Sweep;
  'clusters.last': Cluster | null;
  'runs.active': RunSummary[];
  'runs.follow': { run: RunRecord; events: StoredEvent[] };
  'runs.event': RunEvent;
}

export type Method = keyof typeof INPUTS;
export type Input<M extends Method> = z.infer<(typeof INPUTS)[M]>;
export type Output<M extends Method> = Outputs[M];

export const requestSchema = z.object({ id, method: z.string(), input: z.unknown() });
export type Request = z.infer<typeof requestSchema>;

/** Says only that something has changed. The renderer asks for what it shows. */
export type Notice = 'runs' | 'files' | 'workspace';

export type Reply =
  { id: number; value: unknown } | { id: number; error: string } | { notice: Notice };

/** What the desktop's preload script gives to the page. */
export interface Bridge {
  send(request: Request): void;
  onReply(listener: (reply: Reply) => void): void;
}
