/** Offers the regions of the files that a script loads, inside its strings. */
import { geometryKind } from '../../main/api/shared/files.ts';
import { sketchNames } from '../../main/api/shared/sketch.ts';
import { documents } from '../geometry/documents.ts';
import { SketchDocument } from '../geometry/sketch/document.ts';
import { call, onNotice } from '../shell/connection.ts';
import { monaco } from './monaco.ts';
import { activeTab } from './tabs.ts';

const known = new Map<string, Promise<string[]>>();
onNotice('files', () => known.clear());

async function regionsOf(path: string): Promise<string[]> {
  const open = documents.find((document) => document.path === path);
  if (open instanceof SketchDocument) return sketchNames(open.sketch);
  if (!known.has(path))
    known.set(
      path,
      call('regions.list', { path }).catch(() => []),
    );
  return (await known.get(path)) ?? [];
}

/** The text typed so far, if the line ends in a string that is a call's argument or in a list. */
const OPEN_STRING = /(?:(?<!loadMesh|loadText)\(|[,[]|^)\s*(['"])((?:(?!\1)[^\\])*)$/;

monaco.languages.registerCompletionItemProvider('typescript', {
  triggerCharacters: ["'", '"'],
  async provideCompletionItems(model, { lineNumber, column }) {
    const before = model.getLineContent(lineNumber).slice(0, column - 1);
    const [, quote, typed] = OPEN_STRING.exec(before) ?? [];
    if (!quote || before.split(quote).length % 2 === 1) return { suggestions: [] };
    const origin = activeTab.value?.origin;
    const folder = origin?.kind === 'file' ? origin.path.replace(/[^/]*$/, '') : '';
    const files = [...model.getValue().matchAll(/(['"])([^'"\n]+\.\w+)\1/g)]
      .map((match) => match[2])
      .filter(geometryKind);
    const rest = model
      .getLineContent(lineNumber)
      .slice(column - 1)
      .indexOf(quote);
    const range = new monaco.Range(
      lineNumber,
      column - typed.length,
      lineNumber,
      column + Math.max(0, rest),
    );
    const lists = await Promise.all(
      [...new Set(files)].map(async (file) =>
        (await regionsOf(folder + file.replace(/^\.\//, ''))).map((label) => ({
          label,
          range,
          detail: `region of ${file}`,
          kind: monaco.languages.CompletionItemKind.EnumMember,
          insertText: label.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`),
        })),
      ),
    );
    return { suggestions: lists.flat() };
  },
});
