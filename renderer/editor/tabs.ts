/** The open scripts. They are stored as they change, so unsaved text survives a crash. */
import { computed, reactive, ref, shallowRef, watch } from 'vue';
import type { ExampleCard, Input, Origin, Tab } from '../../main/api/contract.ts';
import { saveSketchFor } from '../geometry/documents.ts';
import { call, isConnected, onNotice } from '../shell/connection.ts';
import { coalesce } from '../shell/feedback.ts';
import { fileName } from '../shell/format.ts';
import { askForPath, mayClose, writeText } from '../shell/saving.ts';
import { isGalleryOpen, page, shown, showResults } from '../shell/state.ts';
import { closePreview } from './preview.ts';
import { TEMPLATES } from './templates.ts';

export const tabs = reactive<Tab[]>([]);
const activeId = ref<string>();
export const activeTab = computed(
  () => tabs.find(({ id }) => id === activeId.value) ?? tabs.at(-1),
);

/** The tab whose sweep is being set up, and for each tab the values that were last typed there. */
export const launching = shallowRef<{ tab: Tab; from?: number }>();
export const typedAxes = new Map<string, Map<string, string>>();

export const isUnsaved = (tab: Tab): boolean => tab.text !== tab.savedText;

const plainCopy = <T>(value: T): T => JSON.parse(JSON.stringify(value)) as T;

/** Each tab as it was last stored. */
const stored = new Map<string, string>();

const store = coalesce(async () => {
  for (const id of stored.keys()) {
    if (tabs.some((tab) => tab.id === id)) continue;
    await call('tabs.remove', { id });
    stored.delete(id);
  }
  for (const tab of plainCopy(tabs)) {
    if (stored.get(tab.id) === JSON.stringify(tab)) continue;
    await call('tabs.put', tab);
    stored.set(tab.id, JSON.stringify(tab));
  }
});

/** Takes over what other programs wrote, in tabs that have no changes of their own. */
const reloadFiles = coalesce(async () => {
  for (const tab of tabs) {
    if (tab.origin.kind !== 'file' || isUnsaved(tab)) continue;
    const known = tab.savedText;
    const text = await call('files.read', { path: tab.origin.path }).catch(() => undefined);
    if (text !== undefined && tab.text === known && tab.savedText === known)
      tab.text = tab.savedText = text;
  }
});

export async function restoreTabs(): Promise<void> {
  tabs.push(...(await call('tabs.list', {})));
  for (const tab of tabs) stored.set(tab.id, JSON.stringify(tab));
  shown.value = { run: activeTab.value?.lastRun };
  watch([tabs, isConnected], store);
  onNotice('files', reloadFiles);
  reloadFiles();
}

export function activate(tab: Tab): Tab {
  [activeId.value, page.value, isGalleryOpen.value] = [tab.id, 'Problem', false];
  return tab;
}

const findTab = (origin: Origin): Tab | undefined =>
  tabs.find((tab) => JSON.stringify(tab.origin) === JSON.stringify(origin));

function addTab(name: string, origin: Origin, text: string, more: Partial<Tab> = {}): Tab {
  tabs.push({
    id: crypto.randomUUID(),
    name,
    origin,
    text,
    savedText: text,
    settings: {},
    ...more,
  });
  return tabs[tabs.length - 1];
}

export function newScript(text = TEMPLATES[0].text, name = 'untitled.ts'): void {
  activate(addTab(name, { kind: 'new' }, text));
}

export function openExample({ name, text }: ExampleCard): Tab {
  const origin = { kind: 'example', name } as const;
  return activate(findTab(origin) ?? addTab(`${name}.ts`, origin, text));
}

export async function openFile(path: string): Promise<void> {
  const text = await call('files.read', { path });
  const origin = { kind: 'file', path } as const;
  activate(findTab(origin) ?? addTab(fileName(path), origin, text));
}

/** Opens an archived run with the script and parameters that it had. Nothing is run. */
export async function openRun(id: number): Promise<void> {
  const { run } = await call('runs.follow', { id, after: Number.MAX_SAFE_INTEGER });
  const origin = { kind: 'run', id } as const;
  const tab =
    findTab(origin) ?? addTab(fileName(run.path), origin, run.script, { settings: run.settings });
  shown.value = { run: (activate(tab).lastRun = id) };
}

export async function runTab(
  tab: Tab,
  more: Pick<Input<'runs.start'>, 'axes' | 'from' | 'cluster'> = {},
): Promise<void> {
  if (!(await saveSketchFor(tab.text))) return;
  await closePreview();
  const { origin, text, settings } = plainCopy(tab);
  [tab.lastRun] = await call('runs.start', { origin, text, settings, ...more });
  shown.value = { run: tab.lastRun };
  if (!more.axes?.length) return;
  const { run } = await call('runs.follow', { id: tab.lastRun, after: Number.MAX_SAFE_INTEGER });
  showResults({ sweep: run.sweep });
}

/** Returns whether the text was saved. */
export async function saveTab(tab: Tab, asksForName = false): Promise<boolean> {
  const { origin, text, savedText } = plainCopy(tab);
  const ownPath = origin.kind === 'file' ? origin.path : undefined;
  const path =
    ownPath !== undefined && !asksForName ? ownPath : await askForPath(ownPath ?? tab.name);
  if (path === undefined) return false;
  if (
    !(await writeText({ path, text, origin, expected: path === ownPath ? savedText : undefined }))
  )
    return false;
  Object.assign(tab, { name: fileName(path), origin: { kind: 'file', path }, savedText: text });
  return true;
}

export async function closeTab(tab: Tab): Promise<void> {
  if (isUnsaved(tab) && !(await mayClose(tab.name, () => saveTab(tab)))) return;
  if (tabs.includes(tab)) tabs.splice(tabs.indexOf(tab), 1);
}

/** Keeps the settings whose name passes the test, and adds others. */
export function changeSettings(
  tab: Tab,
  keeps: (name: string) => boolean,
  added: Tab['settings'] = {},
): void {
  tab.settings = {
    ...Object.fromEntries(Object.entries(tab.settings).filter(([name]) => keeps(name))),
    ...added,
  };
}
