/** Monaco with TypeScript and the library's own declarations, all from the bundle. */
import * as monaco from 'monaco-editor/editor';
import EditorWorker from 'monaco-editor/editor/editor.worker?worker';
import 'monaco-editor/features/register.all';
import 'monaco-editor/languages/definitions/typescript/register';
import * as typescript from 'monaco-editor/languages/features/typescript/register';
import TypeScriptWorker from 'monaco-editor/languages/features/typescript/ts.worker?worker';
import { watchEffect } from 'vue';
import { isDark, themeColour } from '../shell/state.ts';

self.MonacoEnvironment = {
  getWorker: (_id, label) => (label === 'typescript' ? new TypeScriptWorker() : new EditorWorker()),
};

const declarations = import.meta.glob<string>('../../dist/solver/**/*.d.ts', {
  query: '?raw',
  import: 'default',
  eager: true,
});

/** Scripts run in Node, whose own declarations are too large to ship. */
const NODE_GLOBALS = `
  declare module 'node:*';
  declare const console: Record<'log' | 'info' | 'warn' | 'error' | 'table', (...values: unknown[]) => void>;
  declare const process: any;
  declare const performance: { now(): number };
  declare function setTimeout(callback: (...values: any[]) => void, milliseconds?: number): unknown;`;

const { typescriptDefaults } = typescript;
typescriptDefaults.setCompilerOptions({
  target: typescript.ScriptTarget.ESNext,
  module: typescript.ModuleKind.ESNext,
  moduleResolution: typescript.ModuleResolutionKind.NodeJs,
  lib: ['esnext'],
  strict: true,
  allowNonTsExtensions: true,
  allowImportingTsExtensions: true,
});
typescriptDefaults.setExtraLibs([
  { filePath: 'file:///node.d.ts', content: NODE_GLOBALS },
  ...Object.entries(declarations).map(([path, content]) => ({
    filePath: path.replace('../../dist/solver', 'file:///node_modules/lamella'),
    content,
  })),
]);
// The editor does not see the user's other files, so it cannot say that a module is missing.
const MODULE_NOT_FOUND = 2307;
typescriptDefaults.setDiagnosticsOptions({ diagnosticCodesToIgnore: [MODULE_NOT_FOUND] });

watchEffect(() => {
  const base = isDark.value ? 'vs-dark' : 'vs';
  // Monaco takes no short colours, and the build shortens the theme's.
  const background = themeColour('surface').replace(/^#(.)(.)(.)$/, '#$1$1$2$2$3$3');
  monaco.editor.defineTheme(`lamella-${base}`, {
    base,
    inherit: true,
    rules: [],
    colors: { 'editor.background': background },
  });
  monaco.editor.setTheme(`lamella-${base}`);
});

export { monaco };
