/** The files of `docs/`, which the build takes in so that they open offline. */
const ROOT = '../../docs/';
const INDEX = 'README.md';

const texts = import.meta.glob<string>('../../docs/**/*.md', {
  query: '?raw',
  import: 'default',
  eager: true,
});
const images = import.meta.glob<string>('../../docs/images/*', {
  query: '?url',
  import: 'default',
  eager: true,
});

export interface ManualPage {
  path: string;
  title: string;
  text: string;
}

/** Where a link on a page leads, as a path from `docs/`. What lies outside starts with a slash. */
export function resolveLink(from: string, link: string): string {
  const { pathname, hash } = new URL(link, `file:///docs/${from}`);
  return decodeURIComponent(pathname.replace(/^\/docs\//, '') + hash);
}

export const imageAt = (path: string): string | undefined => images[ROOT + path];

const linksOn = (path: string): string[] =>
  [...(texts[ROOT + path] ?? '').matchAll(/\]\(([^):#]+\.md)/g)].map(([, link]) =>
    resolveLink(path, link),
  );

/** In the order that the index, and then the list of methods, names them. */
export const PAGES: ManualPage[] = [
  ...new Set([
    INDEX,
    ...linksOn(INDEX),
    ...linksOn('methods.md'),
    ...Object.keys(texts).map((path) => path.slice(ROOT.length)),
  ]),
]
  .filter((path) => ROOT + path in texts)
  .map((path) => {
    const text = texts[ROOT + path];
    return { path, text, title: /^# (.*)/m.exec(text)?.[1] ?? path };
  });
