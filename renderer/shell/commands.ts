import { nextTick } from 'vue';
import { previewTab } from '../editor/preview.ts';
import {
  activeTab,
  closeTab,
  launching,
  newScript,
  openExample,
  runTab,
  saveTab,
} from '../editor/tabs.ts';
import { examples } from '../gallery/examples.ts';
import { activeDocument, closeDocument, newSketch } from '../geometry/documents.ts';
import { SketchDocument } from '../geometry/sketch/document.ts';
import { showManual } from '../manual/place.ts';
import { call } from './connection.ts';
import { attempt } from './feedback.ts';
import { importByDialog } from './importing.ts';
import {
  activeRuns,
  isChoosingTemplate,
  isGalleryOpen,
  isPaletteOpen,
  page,
  PAGES,
  toggleTheme,
  workspace,
} from './state.ts';

export interface Command {
  title: string;
  /** Ctrl stands for ⌘ too. */
  keys?: string[];
  /** Absent while the command does not apply. */
  run?: () => unknown;
}

function geometryCommands(): Command[] {
  const body = page.value === 'Geometry' ? activeDocument.value : undefined;
  // In a text field, these keys belong to the text.
  const isTyping = !body || document.activeElement?.matches('input[type=text]');
  const afterTyping = (run: () => unknown) => (): unknown => {
    (document.activeElement as HTMLElement | null)?.blur();
    return run();
  };
  return [
    { title: 'New sketch', run: newSketch },
    { title: 'Import a mesh, a drawing, a CAD part or runs…', run: importByDialog },
    {
      title: 'Mesh the sketch',
      keys: ['Ctrl+Enter'],
      run: body instanceof SketchDocument ? afterTyping(() => body.mesh()) : undefined,
    },
    { title: 'Undo', keys: isTyping ? [] : ['Ctrl+Z'], run: body && (() => body.history.go(-1)) },
    {
      title: 'Redo',
      keys: isTyping ? [] : ['Ctrl+Y', 'Ctrl+Shift+Z'],
      run: body && (() => body.history.go(1)),
    },
    { title: 'Save', keys: ['Ctrl+S'], run: body && afterTyping(() => body.save()) },
    { title: 'Save as…', keys: ['Ctrl+Shift+S'], run: body && afterTyping(() => body.save(true)) },
    { title: 'Close the tab', keys: ['Alt+W'], run: body && (() => closeDocument(body)) },
  ];
}

async function showGallery(): Promise<void> {
  [page.value, isGalleryOpen.value] = ['Problem', true];
  await nextTick();
  document.querySelector<HTMLInputElement>('[aria-label="Filter the examples"]')?.select();
}

export function commands(): Command[] {
  const tab = page.value === 'Problem' ? activeTab.value : undefined;
  const running = activeRuns.value.find(({ id }) => id === tab?.lastRun) ?? activeRuns.value.at(0);
  return [
    { title: 'Run the script', keys: ['Ctrl+Enter', 'F5'], run: tab && (() => runTab(tab)) },
    { title: 'Sweep, or send to a cluster…', run: tab && (() => (launching.value = { tab })) },
    {
      title: 'Preview the mesh, supports and loads',
      keys: ['F6'],
      run: tab && (() => previewTab(tab)),
    },
    {
      title: 'Stop the run',
      keys: ['Shift+F5'],
      run: running && (() => call('runs.stop', { ids: [running.id] })),
    },
    { title: 'Save', keys: ['Ctrl+S'], run: tab && (() => saveTab(tab)) },
    { title: 'Save as…', keys: ['Ctrl+Shift+S'], run: tab && (() => saveTab(tab, true)) },
    { title: 'New problem…', keys: ['Alt+N'], run: () => (isChoosingTemplate.value = true) },
    { title: 'New script', run: () => newScript() },
    { title: 'Close the tab', keys: ['Alt+W'], run: tab && (() => closeTab(tab)) },
    {
      title: 'Open a folder…',
      run: workspace.value?.canChoose ? () => call('workspace.choose', {}) : undefined,
    },
    ...geometryCommands(),
    { title: 'Show the example gallery', keys: ['Alt+G'], run: showGallery },
    { title: 'Show the verification page', run: () => showManual('verification.md') },
    ...PAGES.map((name, k) => ({
      title: `Go to ${name}`,
      keys: [`Alt+${k + 1}`],
      run: () => (page.value = name),
    })),
    { title: 'Switch between light and dark', run: toggleTheme },
    {
      title: 'Show all commands',
      keys: ['Ctrl+K', 'F1', 'Ctrl+Shift+P'],
      run: () => (isPaletteOpen.value = true),
    },
    ...examples.value.map((example) => ({
      title: `Open the example ${example.name}: ${example.title}`,
      run: () => openExample(example),
    })),
  ];
}

export const execute = (command: Command): void => attempt(Promise.resolve().then(command.run));

/** Names a key press as the commands do. */
function chordOf(event: KeyboardEvent): string {
  // With Alt, or on a layout that is not Latin, the key's place says more than its character.
  const isLatin = /^[a-z]$/i.test(event.key);
  const key = isLatin
    ? event.key.toUpperCase()
    : event.code.replace(/^(Key|Digit|Numpad(?=Enter))/, '');
  const modifiers = [
    (event.ctrlKey || event.metaKey) && 'Ctrl',
    event.altKey && 'Alt',
    event.shiftKey && 'Shift',
  ];
  return [...modifiers.filter(Boolean), key].join('+');
}

export function onKeyDown(event: KeyboardEvent): void {
  if (document.querySelector('dialog[open]')) return;
  const matches = commands().filter(({ keys }) => keys?.includes(chordOf(event)));
  if (matches.length === 0) return;
  event.preventDefault();
  event.stopPropagation();
  const command = matches.find(({ run }) => run);
  if (command) execute(command);
}
