/** The Geometry page holds one sketch and one mesh. The sketch is stored as it changes. */
import { computed, shallowReactive, shallowRef, watch } from 'vue';
import { geometryKind } from '../../main/api/shared/files.ts';
import { emptySketch } from '../../main/api/shared/sketch.ts';
import { call, isConnected, onNotice } from '../shell/connection.ts';
import { coalesce } from '../shell/feedback.ts';
import { mayClose } from '../shell/saving.ts';
import { page } from '../shell/state.ts';
import { MeshDocument } from './mesh/document.ts';
import { SketchDocument } from './sketch/document.ts';

export type GeometryDocument = SketchDocument | MeshDocument;

export const documents = shallowReactive<GeometryDocument[]>([]);
const chosen = shallowRef<GeometryDocument>();
export const activeDocument = computed(
  () => documents.find((own) => own === chosen.value) ?? documents.at(-1),
);
const sketchDocument = computed(() => documents.find((own) => own instanceof SketchDocument));

export function activateDocument(document: GeometryDocument): void {
  [chosen.value, page.value] = [document, 'Geometry'];
}

/** Returns whether it was closed. */
export async function closeDocument(document: GeometryDocument): Promise<boolean> {
  if (document.isUnsaved && !(await mayClose(document.name, () => document.save()))) return false;
  if (documents.includes(document)) documents.splice(documents.indexOf(document), 1);
  return true;
}

export async function openDocument(document: GeometryDocument): Promise<void> {
  const old = documents.find((own) => own.constructor === document.constructor);
  if (old && !(await closeDocument(old))) return;
  documents.push(document);
  activateDocument(document);
}

export const newSketch = (): Promise<void> => openDocument(SketchDocument.empty());

export async function openGeometry(path: string): Promise<void> {
  page.value = 'Geometry';
  const known = documents.find((own) => own.path === path);
  if (known && (known.isUnsaved || known instanceof SketchDocument)) activateDocument(known);
  else
    await openDocument(
      await (geometryKind(path) === 'sketch' ? SketchDocument : MeshDocument).read(path),
    );
}

/** A script reads the sketch's file, so that must be what the user sees. */
export async function saveSketchFor(script: string): Promise<boolean> {
  const document = sketchDocument.value;
  return document?.path && document.isUnsaved && script.includes(document.name)
    ? document.save()
    : true;
}

const store = coalesce(
  async () => void (await call('draft.put', { draft: sketchDocument.value?.draft })),
);

/** Takes over what other programs wrote, unless the sketch has changes of its own. */
const reload = coalesce(async () => {
  const old = sketchDocument.value;
  const path = old?.path;
  if (!old || path === undefined || old.isUnsaved) return;
  const known = old.draft.savedText;
  const text = await call('files.read', { path }).catch(() => known);
  const fresh =
    text !== old.draft.savedText && (await SketchDocument.read(path).catch(() => undefined));
  if (!fresh || old.isUnsaved || known !== old.draft.savedText || !documents.includes(old)) return;
  if (chosen.value === old) chosen.value = fresh;
  documents.splice(documents.indexOf(old), 1, fresh);
});

export async function restoreSketch(): Promise<void> {
  const draft = await call('draft.get', {});
  if (draft)
    documents.push(new SketchDocument(draft, draft.isUnsaved ? emptySketch() : draft.sketch));
  watch([() => sketchDocument.value?.draft, isConnected], store);
  onNotice('files', reload);
  reload();
}
