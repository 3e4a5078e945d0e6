import { effectScope, watch } from 'vue';
import type { Tab } from '../../main/api/contract.ts';
import { monaco } from './monaco.ts';
import { tabs } from './tabs.ts';

export interface ScriptDocument {
  readonly model: monaco.editor.ITextModel;
  view: monaco.editor.ICodeEditorViewState | null;
}

const documents = new WeakMap<Tab, ScriptDocument>();

/** A tab's text model, with its undo history. It follows the tab's text, and ends with the tab. */
export function documentOf(tab: Tab): ScriptDocument {
  const known = documents.get(tab);
  if (known) return known;
  const language = /\.m?[tj]s$/.test(tab.name) ? 'typescript' : 'plaintext';
  const model = monaco.editor.createModel(tab.text, language, monaco.Uri.file(`/${tab.id}.ts`));
  model.updateOptions({ tabSize: 2 });
  model.onDidChangeContent(() => (tab.text = model.getValue()));
  const scope = effectScope(true);
  scope.run(() => {
    watch(
      () => tab.text,
      (text) =>
        text !== model.getValue() &&
        model.pushEditOperations(null, [{ range: model.getFullModelRange(), text }], () => null),
    );
    watch(
      () => tabs.includes(tab),
      () => {
        scope.stop();
        model.dispose();
      },
    );
  });
  const created = { model, view: null };
  documents.set(tab, created);
  return created;
}
