import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../fixtures.ts';
import { PAGES } from './pages.ts';

const pageAt = (path) => PAGES.find((page) => page.path === path);

const targetsOf = ({ path, links }) =>
  links
    .filter((link) => !link.startsWith('https://'))
    .map((link) => {
      const [file, anchor] = decodeURI(link).split('#');
      return { link, anchor, file: file ? posix.join(posix.dirname(path), file) : path };
    });

const faultsOf = (find) => PAGES.flatMap((page) => find(page).map((own) => `${page.path}: ${own}`));

test('every link and picture leads to a file, and to a heading in it', () => {
  const isBroken = ({ file, anchor }) =>
    !existsSync(join(ROOT, file)) || (anchor && !pageAt(file)?.anchors.includes(anchor));
  const brokenLinks = (page) => targetsOf(page).flatMap((own) => (isBroken(own) ? own.link : []));
  expect(faultsOf(brokenLinks)).toEqual([]);
});

test('the index and the list of methods hold every page', () => {
  const indexes = ['docs/README.md', 'docs/methods.md'].map(pageAt);
  const listed = ['README.md', 'docs/README.md', ...indexes.flatMap(targetsOf).map((t) => t.file)];
  expect(PAGES.map(({ path }) => path).filter((path) => !listed.includes(path))).toEqual([]);
});

test('the source files and npm scripts that the pages name exist', () => {
  const { scripts } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const isStale = (text) => {
    const [, script] = /^npm run (?:-s )?(\S+)/.exec(text) ?? [];
    const [, path] =
      /^(?:node )?((?:main|renderer|resources|solver|test)\/[\w./-]+)( |$)/.exec(text) ?? [];
    return script ? !(script in scripts) : path && !existsSync(join(ROOT, path));
  };
  expect(faultsOf(({ spans, commands }) => [...spans, ...commands].filter(isStale))).toEqual([]);
});
