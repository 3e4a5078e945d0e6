/** Tells the desktop's menus what applies and what is unsaved, and does what they order. */
import { watch } from 'vue';
import type { DesktopBridge, Order, PageState, TextEdit } from '../../main/api/shared/desktop.ts';
import { geometryKind, hasExtension } from '../../main/api/shared/files.ts';
import { importRuns } from '../archive/actions.ts';
import { isUnsaved, openFile, tabs } from '../editor/tabs.ts';
import { documents, openGeometry } from '../geometry/documents.ts';
import { SketchDocument } from '../geometry/sketch/document.ts';
import { commands } from './commands.ts';
import { attempt } from './feedback.ts';
import { workspace } from './state.ts';

const pageState = (): PageState => ({
  folder: workspace.value?.folder ?? '',
  commands: commands().map(({ title, keys, run }) => ({
    title,
    key: keys?.at(0),
    isEnabled: run !== undefined,
  })),
  unsaved: [
    ...tabs.filter(isUnsaved).map(({ name }) => ({ name, isKept: true })),
    ...documents
      .filter((document) => document.isUnsaved)
      .map((document) => ({ name: document.name, isKept: document instanceof SketchDocument })),
  ],
});

function runCommand(title: string): unknown {
  if (document.querySelector('dialog[open]')) return undefined;
  return commands()
    .find((command) => command.title === title && command.run)
    ?.run?.();
}

/** The editor and the Geometry page keep histories of their own, which Electron's roles miss. */
async function edit(action: TextEdit): Promise<unknown> {
  const focused = document.activeElement;
  if (focused?.matches('input, textarea') && !focused.matches('.monaco-editor .inputarea'))
    return document.execCommand(action);
  if (focused?.closest('.monaco-editor')) {
    const { monaco } = await import('../editor/monaco.ts');
    const editor = monaco.editor.getEditors().find((own) => own.hasTextFocus());
    return editor?.trigger('menu', action === 'selectAll' ? 'editor.action.selectAll' : action, {});
  }
  if (action === 'selectAll') return document.execCommand(action);
  return runCommand(action === 'undo' ? 'Undo' : 'Redo');
}

async function obey(order: Order): Promise<unknown> {
  if ('command' in order) return runCommand(order.command);
  if ('edit' in order) return edit(order.edit);
  if (hasExtension(order.open, '.lamella')) return importRuns(order.open);
  return geometryKind(order.open) ? openGeometry(order.open) : openFile(order.open);
}

/** Call it once the tabs are restored. In a browser it does nothing. */
export function connectDesktop(): void {
  const desktop = (window as { lamellaDesktop?: DesktopBridge }).lamellaDesktop;
  if (!desktop) return;
  desktop.onOrder((order) => attempt(obey(order)));
  // Compared as text, so that typing does not rebuild the menus at every key.
  watch(
    () => JSON.stringify(pageState()),
    () => desktop.report(pageState()),
    { immediate: true },
  );
}
