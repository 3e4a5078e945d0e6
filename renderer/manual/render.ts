import { Marked } from 'marked';
import { escaped } from '../../main/api/shared/post.ts';
import { examples } from '../gallery/examples.ts';
import { imageAt, type ManualPage, PAGES, resolveLink } from './pages.ts';

// Text such as <a>, a direction in a crystal, is no tag.
const markdown = new Marked({ renderer: { html: ({ text }) => escaped(text) } });

const exampleAt = (path: string): (typeof examples.value)[number] | undefined =>
  examples.value.find(({ name }) => name === /^\/resources\/examples\/.*\/(.*)\./.exec(path)?.[1]);

/** A page's elements. A link has the `page` or the `example` that it opens in its data set. */
export function renderPage({ path, text }: ManualPage): DocumentFragment {
  // A template loads no image until its address is mended.
  const template = document.createElement('template');
  template.innerHTML = markdown.parse(text, { async: false });
  const { content } = template;
  for (const image of content.querySelectorAll('img')) {
    const target = resolveLink(path, image.getAttribute('src') ?? '');
    const source = imageAt(target) ?? exampleAt(target)?.image;
    if (source) image.src = source;
    else image.replaceWith(image.alt);
  }
  for (const link of content.querySelectorAll('a')) {
    const href = link.getAttribute('href') ?? '';
    const target = resolveLink(path, href);
    if (href.startsWith('https:')) Object.assign(link, { target: '_blank', rel: 'noreferrer' });
    else if (PAGES.some((own) => own.path === target.split('#')[0])) link.dataset.page = target;
    else if (exampleAt(target)) link.dataset.example = exampleAt(target)?.name;
    else link.replaceWith(...link.childNodes);
  }
  return content;
}
