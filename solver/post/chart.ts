/** Line charts as SVG. The window, the saved file and the report show the same drawing. */
import { scaleLinear, scaleLog } from 'd3-scale';
import { categoryColour } from './colours.ts';
import { type Element, element, formatNumber, svg, type Theme } from './markup.ts';

export interface Series {
  name: string;
  /** In their own order, since a curve may turn back. NaN lifts the pen. */
  x: readonly number[];
  y: readonly number[];
  /** For each point, the time that it belongs to. */
  times?: readonly number[];
  colour?: string;
  style?: 'dashed' | 'dots';
}

export interface Chart {
  xLabel: string;
  yLabel: string;
  log?: string;
  series: readonly Series[];
}

export type Window = Record<'x' | 'y', readonly [number, number]>;

export interface ChartView {
  width: number;
  height: number;
  theme: Theme;
  /** The part that is zoomed into. */
  window?: Window;
  showsSlopes?: boolean;
}

export interface Scale {
  (value: number): number;
  invert(pixel: number): number;
  range(): number[];
}

const MOST_MARKED_POINTS = 200;
const MOST_LEGEND_ROWS = 4;
const [LETTER, ROW] = [6.4, 16];

const isLog = ({ log = '' }: Chart, axis: 'x' | 'y'): boolean => log.includes(axis);

function drawnPoints(chart: Chart, { x, y }: Series): number[] {
  const [leastX, leastY] = (['x', 'y'] as const).map((axis) =>
    isLog(chart, axis) ? 0 : -Infinity,
  );
  const points = [];
  for (let k = 0; k < x.length; k++)
    if (x[k] > leastX && x[k] < Infinity && y[k] > leastY && y[k] < Infinity) points.push(k);
  return points;
}

/** The slope of the least-squares line as the axes show it. On two log axes that is the order of convergence. */
export function slopeOf(chart: Chart, series: Series, window?: Window): number {
  const isInside = (k: number): boolean =>
    (['x', 'y'] as const).every(
      (axis) =>
        !window || (series[axis][k] >= window[axis][0] && series[axis][k] <= window[axis][1]),
    );
  const points = drawnPoints(chart, series).filter(isInside);
  const [u, v] = (['x', 'y'] as const).map((axis) => {
    const values = points.map((k) =>
      isLog(chart, axis) ? Math.log10(series[axis][k]) : series[axis][k],
    );
    const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
    return values.map((value) => value - mean);
  });
  return (
    u.reduce((sum, own, k) => sum + own * v[k], 0) / u.reduce((sum, own) => sum + own * own, 0)
  );
}

function domainOf(chart: Chart, axis: 'x' | 'y'): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const series of chart.series) {
    for (const k of drawnPoints(chart, series)) {
      low = Math.min(low, series[axis][k]);
      high = Math.max(high, series[axis][k]);
    }
  }
  if (low > high) return [1, 10];
  const factor = (high / low) ** 0.05;
  if (isLog(chart, axis)) return factor > 1 ? [low / factor, high * factor] : [low / 2, high * 2];
  const margin =
    high - low > 1e-12 * Math.abs(high) ? 0.04 * (high - low) : 0.1 * Math.abs(high) || 1;
  return [low - margin, high + margin];
}

export function ticksOf(
  domain: readonly [number, number],
  logarithmic: boolean,
  count: number,
): number[] {
  const [low, high] = domain.map(Math.log10);
  if (!logarithmic || high - low < 0.7) return scaleLinear().domain(domain).ticks(count);
  const [first, stride] = [Math.floor(low), Math.ceil((high - low) / count)];
  const decades = Array.from({ length: Math.ceil(high) - first + 1 }, (_, k) => first + k).filter(
    (power) => power % stride === 0,
  );
  const leads = 3 * (high - low) <= count + 2 ? [1, 2, 5] : [1];
  return decades
    .flatMap((power) => leads.map((lead) => Number(`${lead}e${power}`)))
    .filter((tick) => tick >= domain[0] && tick <= domain[1]);
}

/** Of neighbours that share a column of pixels, the first, the last, the highest and the lowest draw the same line as all. */
function thinned(points: number[], { x, y }: Series, scale: Scale): number[] {
  const kept: number[] = [];
  for (let first = 0, next = 1; first < points.length; first = next++) {
    const column = Math.round(scale(x[points[first]]));
    let [low, high] = [points[first], points[first]];
    for (; points[next] === points[next - 1] + 1; next++) {
      const k = points[next];
      if (Math.round(scale(x[k])) !== column) break;
      if (y[k] < y[low]) low = k;
      if (y[k] > y[high]) high = k;
    }
    kept.push(...new Set([points[first], low, high, points[next - 1]].sort((a, b) => a - b)));
  }
  return kept;
}

function pathsOf(
  chart: Chart,
  series: Series,
  scales: Record<'x' | 'y', Scale>,
): { line: string; dots: string } {
  const points = drawnPoints(chart, series);
  const placeOf = (k: number, digits = 1): string =>
    `${scales.x(series.x[k]).toFixed(digits)},${scales.y(series.y[k]).toFixed(digits)}`;
  const isFew = points.length <= MOST_MARKED_POINTS;
  const marked = series.style === 'dots' || isFew ? points : [];
  const dots = [...new Set(marked.map((k) => `M${placeOf(k, isFew ? 1 : 0)}h0`))].join('');
  if (series.style === 'dots') return { line: '', dots };
  const starts = new Set(points.filter((k, place) => points[place - 1] !== k - 1));
  const line = thinned(points, series, scales.x).map(
    (k) => (starts.has(k) ? 'M' : 'L') + placeOf(k),
  );
  return { line: line.join(''), dots };
}

export const colourOf = (series: Series, index: number): string =>
  series.colour ?? categoryColour(index);

function legendOf(
  chart: Chart,
  { width, theme, window, showsSlopes }: ChartView,
): { rows: number; marks: Element[] } {
  if (chart.series.length < 2 && !showsSlopes) return { rows: 0, marks: [] };
  let [x, row] = [12, 0];
  const marks = chart.series.flatMap((series, k) => {
    const slope = showsSlopes ? slopeOf(chart, series, window) : NaN;
    const label = series.name + (Number.isFinite(slope) ? `, slope ${formatNumber(slope, 3)}` : '');
    const length = 26 + LETTER * label.length;
    if (x > 12 && x + length > width) [x, row] = [12, row + 1];
    const [left, top] = [(x += length) - length, 14 + ROW * row];
    return row >= MOST_LEGEND_ROWS
      ? []
      : [
          element('circle', { cx: left + 4, cy: top - 4, r: 4, fill: colourOf(series, k) }),
          element('text', { x: left + 12, y: top, fill: theme.text }, label),
        ];
  });
  return { rows: Math.min(MOST_LEGEND_ROWS, row + 1), marks };
}

export function drawChart(chart: Chart, view: ChartView): { drawing: Element; x: Scale; y: Scale } {
  const { width, height, theme } = view;
  const legend = legendOf(chart, view);
  const window = view.window ?? { x: domainOf(chart, 'x'), y: domainOf(chart, 'y') };
  const [top, bottom, right] = [10 + ROW * legend.rows, height - 38, width - 16];
  const label = (tick: number): string => formatNumber(tick, 12);
  const yTicks = ticksOf(window.y, isLog(chart, 'y'), Math.max(2, (bottom - top) / 32));
  const left = 30 + LETTER * Math.max(1, ...yTicks.map((tick) => label(tick).length));
  const xTicks = ticksOf(window.x, isLog(chart, 'x'), Math.max(2, (right - left) / 90));
  const scale = (axis: 'x' | 'y', pixels: number[]): Scale =>
    (isLog(chart, axis) ? scaleLog() : scaleLinear()).domain(window[axis]).range(pixels);
  const [x, y] = [scale('x', [left, right]), scale('y', [bottom, top])];
  const text = (content: string, attributes: Element['attributes']): Element =>
    element('text', { fill: theme.muted, 'text-anchor': 'middle', ...attributes }, content);
  const grid = [
    ...xTicks.map((tick) => `M${x(tick)},${top}V${bottom}`),
    ...yTicks.map((tick) => `M${left},${y(tick)}H${right}`),
  ];
  const curves = chart.series.flatMap((series, k) => {
    const { line, dots } = pathsOf(chart, series, { x, y });
    const pen = { fill: 'none', stroke: colourOf(series, k), 'stroke-linejoin': 'round' };
    return [
      element('path', {
        ...pen,
        d: line || undefined,
        'stroke-width': 1.6,
        'stroke-dasharray': series.style === 'dashed' ? '5 3' : undefined,
      }),
      element('path', {
        ...pen,
        d: dots || undefined,
        'stroke-width': 4.6,
        'stroke-linecap': 'round',
      }),
    ];
  });
  const frame = {
    x: left,
    y: top,
    width: Math.max(1, right - left),
    height: Math.max(1, bottom - top),
  };
  // In a low chart, a long label gets smaller letters.
  const middle = (top + bottom) / 2;
  const squeeze = Math.min(
    1,
    (2 * Math.min(middle, height - middle)) / (LETTER * chart.yLabel.length),
  );
  const drawing = svg(
    width,
    height,
    element('rect', { width, height, fill: theme.surface }),
    element('path', { d: grid.join(''), stroke: theme.grid, 'shape-rendering': 'crispEdges' }),
    // An inner drawing cuts off what lies outside it.
    element('svg', { ...frame, viewBox: Object.values(frame).join(' ') }, curves),
    xTicks.map((tick) => text(label(tick), { x: x(tick), y: bottom + 15 })),
    yTicks.map((tick) => text(label(tick), { x: left - 6, y: y(tick) + 4, 'text-anchor': 'end' })),
    text(chart.xLabel, { x: (left + right) / 2, y: height - 6 }),
    text(chart.yLabel, { transform: `translate(14,${middle}) rotate(-90) scale(${squeeze})` }),
    legend.marks,
  );
  return { drawing, x, y };
}

/** A chart as rows: one x column if its series share it, or else one for each. */
export function chartRows({ xLabel, series }: Chart): (number | string)[][] {
  const isShared = series.every(
    ({ x }) =>
      x.length === series[0].x.length && x.every((value, k) => Object.is(value, series[0].x[k])),
  );
  const columns = series.flatMap(({ name, x, y }, k): [string, readonly number[]][] => [
    ...(k === 0 || !isShared
      ? [
          [isShared ? xLabel || 'x' : `${xLabel || 'x'} (${name})`, x] as [
            string,
            readonly number[],
          ],
        ]
      : []),
    [name, y],
  ]);
  const length = Math.max(0, ...columns.map(([, values]) => values.length));
  return [
    columns.map(([name]) => name),
    ...Array.from({ length }, (_, row) =>
      columns.map(([, values]) => (Number.isFinite(values[row]) ? values[row] : '')),
    ),
  ];
}
