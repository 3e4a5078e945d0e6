<script setup lang="ts">
import { onBeforeUnmount, onMounted, useTemplateRef, watch } from 'vue';
import type { RunRecord, Tab } from '../../main/api/contract.ts';
import { themeColour } from '../shell/state.ts';
import { documentOf } from './documents.ts';
import { monaco } from './monaco.ts';
import './region-completion.ts';

const { tab, run = undefined } = defineProps<{ tab: Tab; run?: RunRecord }>();
const host = useTemplateRef('host');
let editor: monaco.editor.IStandaloneCodeEditor;
let marks: monaco.editor.IEditorDecorationsCollection;

function show(next: Tab, previous?: Tab): void {
  if (previous && editor.getModel()) documentOf(previous).view = editor.saveViewState();
  const { model, view } = documentOf(next);
  editor.setModel(model);
  editor.restoreViewState(view);
}

/** Marks the line at which the run failed, for as long as the text is the one that ran. */
function markError(): void {
  const { model } = documentOf(tab);
  const { line, column, file, message = '' } = (run?.script === tab.text && run.error) || {};
  const lines = line && !file && line <= model.getLineCount() ? [line] : [];
  const ranges = lines.map((row) => {
    const start = column ?? model.getLineFirstNonWhitespaceColumn(row);
    const word = column ? model.getWordAtPosition({ lineNumber: row, column }) : undefined;
    return new monaco.Range(
      row,
      start,
      row,
      column ? Math.max(word?.endColumn ?? 0, column + 1) : model.getLineMaxColumn(row),
    );
  });
  monaco.editor.setModelMarkers(
    model,
    'run',
    ranges.map((range) => ({ ...range, message, severity: monaco.MarkerSeverity.Error })),
  );
  marks.set(
    ranges.map((range) => ({ range, options: { isWholeLine: true, className: 'failed-line' } })),
  );
  for (const range of ranges) editor.revealRangeInCenterIfOutsideViewport(range);
}

onMounted(() => {
  editor = monaco.editor.create(host.value as HTMLElement, {
    model: null,
    ariaLabel: 'Script. Press Escape and then Tab to leave it.',
    automaticLayout: true,
    fixedOverflowWidgets: true,
    fontFamily: themeColour('mono'),
    fontSize: 12,
    folding: false,
    lineNumbersMinChars: 3,
    minimap: { enabled: false },
    padding: { top: 8 },
    quickSuggestions: { other: true, strings: true },
    scrollBeyondLastLine: false,
    stickyScroll: { enabled: false },
    wordBasedSuggestions: 'off',
    wordWrap: 'on',
    wrappingIndent: 'indent',
  });
  // Tab indents, so it is Escape and then Tab that leaves the editor.
  editor.onKeyDown(({ browserEvent: { key } }) => {
    const tabFocusMode = key === 'Escape';
    if (key === 'Tab' || key === 'Shift') return;
    if (editor.getOption(monaco.editor.EditorOption.tabFocusMode) !== tabFocusMode)
      editor.updateOptions({ tabFocusMode });
  });
  editor.onDidBlurEditorText(() => editor.updateOptions({ tabFocusMode: false }));
  marks = editor.createDecorationsCollection();
  watch(() => tab, show, { immediate: true });
  watch([() => tab.text, () => run?.id, () => run?.status], markError, {
    immediate: true,
    flush: 'post',
  });
});

onBeforeUnmount(() => editor.dispose());
</script>

<template>
  <div ref="host" class="script-editor" />
</template>

<style>
.script-editor {
  height: 100%;
}
.failed-line {
  background: var(--bad-surface);
}
</style>
