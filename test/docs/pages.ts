import { globSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { marked } from 'marked';
import { ROOT } from '../fixtures.ts';

function readPage(path) {
  const tokens = [];
  marked.walkTokens(marked.lexer(readFileSync(join(ROOT, path), 'utf8')), (token) => {
    tokens.push(token);
  });
  const ofType = (...types) => tokens.filter(({ type }) => types.includes(type));
  const blocks = (pattern) =>
    ofType('code').flatMap(({ lang, text }) => (pattern.test(lang) ? text : []));
  return {
    path,
    links: ofType('link', 'image').map(({ href }) => href),
    /** As GitHub makes them from headings. */
    anchors: ofType('heading').map(({ text }) =>
      text
        .toLowerCase()
        .replace(/[^\p{L}\p{N} _-]/gu, '')
        .replaceAll(' ', '-'),
    ),
    spans: ofType('codespan').map(({ raw }) => raw.slice(1, -1)),
    scripts: blocks(/^(ts|typescript|js|javascript)$/),
    commands: blocks(/^sh$/).flatMap((text) => text.split('\n')),
  };
}

/** The README and the manual. */
export const PAGES = globSync(['README.md', 'docs/**/*.md'], { cwd: ROOT })
  .map((path) => readPage(path.replaceAll(sep, '/')))
  .sort((a, b) => a.path.localeCompare(b.path));
