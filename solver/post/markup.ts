/** HTML and SVG as a tree, in which text can only ever be text. */
export interface Element {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string | number | undefined>>;
  readonly children: readonly (Element | string)[];
}

type Child = Element | string | false | undefined;

export const element = (
  tag: string,
  attributes: Element['attributes'] = {},
  ...children: (Child | Child[])[]
): Element => ({
  tag,
  attributes,
  children: children.flat().filter((child): child is Element | string => Boolean(child)),
});

export const escaped = (text: string): string =>
  text
    .replace(/[^\P{Cc}\n\t]/gu, ' ')
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

const EMPTY_TAGS = ['img', 'meta'];

export function markup(node: Element | string): string {
  if (typeof node === 'string') return escaped(node);
  const attributes = Object.entries(node.attributes).map(([name, value]) =>
    value === undefined ? '' : ` ${name}="${escaped(String(value))}"`,
  );
  const opening = `<${node.tag}${attributes.join('')}>`;
  return EMPTY_TAGS.includes(node.tag)
    ? opening
    : `${opening}${node.children.map(markup).join('')}</${node.tag}>`;
}

/** As GitHub names headings, so that a link works there and in the workbench. */
export const anchorOf = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');

/** A number with at most so many digits, in the shorter of plain and exponent form. */
export function formatNumber(value: number, digits = 4): string {
  if (value === 0 || !Number.isFinite(value)) return String(value);
  const rounded = Number(value.toPrecision(digits));
  const isPlain = Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 10 ** Math.max(6, digits);
  return (isPlain ? String(rounded) : rounded.toExponential().replace('e+', 'e')).replace(
    /^-/,
    '−',
  );
}

/** The colours of text, of grid lines and of the background. */
export interface Theme {
  text: string;
  muted: string;
  grid: string;
  surface: string;
}

export const PAPER: Theme = {
  text: '#1f2430',
  muted: '#626b7c',
  grid: '#e4e7ec',
  surface: '#ffffff',
};

export const svg = (width: number, height: number, ...children: (Child | Child[])[]): Element =>
  element(
    'svg',
    {
      xmlns: 'http://www.w3.org/2000/svg',
      width,
      height,
      'font-family': 'Inter, system-ui, sans-serif',
      'font-size': 11.5,
    },
    ...children,
  );
