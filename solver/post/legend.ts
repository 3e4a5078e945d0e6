import { ticksOf } from './chart.ts';
import type { ColourScale } from './colours.ts';
import { type Element, element, formatNumber, svg, type Theme } from './markup.ts';

const [LEAST_WIDTH, LETTER, MOST_LETTERS] = [92, 7.5, 48];
/** Between a label and an end of the bar, as a share of the bar. */
const LEAST_GAP = 0.09;
const [TOP, ROW, BAR] = [42, 17, 12];

function labelsOf({ kind, range, shade }: ColourScale): [number, string][] {
  const [low, high] = range;
  if (low === high) return [[0.5, formatNumber(low)]];
  const largest = Math.max(Math.abs(low), Math.abs(high));
  const digits = Math.min(
    15,
    Math.max(4, 2 + Math.ceil(Math.log10(largest / Math.abs(high - low)))),
  );
  const tidy = (value: number): number =>
    kind !== 'log' && Math.abs(value) < 1e-12 * largest ? 0 : value;
  // The ends are the extremes, and between them stand round numbers.
  const between = ticksOf(range, kind === 'log', 4)
    .map((value): [number, string] => [shade(value), formatNumber(value, 12)])
    .filter(([share]) => share > LEAST_GAP && share < 1 - LEAST_GAP);
  return [[0, formatNumber(tidy(low), digits)], ...between, [1, formatNumber(tidy(high), digits)]];
}

export function drawLegend(
  scale: ColourScale,
  titles: readonly string[],
  height: number,
  theme: Theme,
): Element {
  const { palette, names } = scale;
  const labels = names ? [] : labelsOf(scale);
  const widthOf = (content: string): number => LETTER * Math.min(content.length, MOST_LETTERS);
  const besideBar = [...(names ?? []), ...labels.map(([, label]) => label)].map(widthOf);
  const width = Math.max(LEAST_WIDTH, ...titles.map(widthOf), BAR + 8 + Math.max(...besideBar));
  const text = (content: string, x: number, y: number, weight?: number): Element =>
    element(
      'text',
      {
        x,
        y,
        'text-anchor': 'end',
        'font-weight': weight,
        fill: theme.text,
        stroke: theme.surface,
        'stroke-width': 3,
        'stroke-opacity': 0.7,
        'paint-order': 'stroke',
      },
      content.length > MOST_LETTERS ? `${content.slice(0, MOST_LETTERS - 1)}…` : content,
    );
  const swatch = (y: number, tall: number, fill: string): Element =>
    element('rect', {
      x: width - BAR,
      y,
      width: BAR,
      height: tall,
      fill,
      'shape-rendering': 'crispEdges',
    });
  const [span, beside] = [height - TOP - 8, width - BAR - 6];
  const rows = Math.max(1, Math.floor(span / ROW));
  const stop = (colour: string, k: number): Element =>
    element('stop', { offset: k / (palette.length - 1), 'stop-color': colour });
  const body = names
    ? names
        .slice(0, rows)
        .flatMap((name, k) =>
          k === rows - 1 && names.length > rows
            ? [text(`and ${names.length - k} more`, width, TOP + k * ROW + 6)]
            : [swatch(TOP + k * ROW - 4, BAR, palette[k]), text(name, beside, TOP + k * ROW + 6)],
        )
    : [
        element(
          'linearGradient',
          { id: scale.kind, x1: 0, y1: 1, x2: 0, y2: 0 },
          palette.map(stop),
        ),
        swatch(TOP, span, `url(#${scale.kind})`),
        ...labels.map(([share, label]) => text(label, beside, TOP + (1 - share) * span + 4)),
      ];
  return svg(
    width,
    height,
    titles.map((title, k) => text(title, width, 12 + 16 * k, k === 0 ? 600 : undefined)),
    body,
  );
}
