import { interpolateRdBu, interpolateViridis, schemeTableau10 } from 'd3-scale-chromatic';
import type { ViewHint } from '../run/events.ts';

export const BODY_COLOUR = '#b9c4d6';
export const INK = '#0c1020';
export const NO_VALUE = '#999999';

export type Colours = NonNullable<ViewHint['colours']>;
export const COLOUR_KINDS: Colours[] = ['linear', 'log', 'diverging', 'cyclic', 'categorical'];

const STOPS = 33;
const MOST_CATEGORIES = 1000;

const toHex = (rgb: readonly number[]): string =>
  `#${rgb.map((value) => Math.round(value).toString(16).padStart(2, '0')).join('')}`;

export function toRgb(hex: string): [number, number, number] {
  const channel = (k: number): number => parseInt(hex.slice(1 + 2 * k, 3 + 2 * k), 16) / 255;
  return [channel(0), channel(1), channel(2)];
}

/** A colour by its lightness, chroma and share of the hue circle in Oklab, where equal steps look equal. */
function oklch(lightness: number, chroma: number, turn: number): string {
  const [a, b] = [Math.cos, Math.sin].map((part) => chroma * part(2 * Math.PI * turn));
  const [l, m, s] = [
    [0.39634, 0.2158],
    [-0.10556, -0.06385],
    [-0.08948, -1.29149],
  ].map(([p, q]) => (lightness + p * a + q * b) ** 3);
  const linear = [
    4.07674 * l - 3.30771 * m + 0.23097 * s,
    -1.26844 * l + 2.60976 * m - 0.34132 * s,
    -0.0042 * l - 0.70342 * m + 1.70761 * s,
  ];
  return toHex(
    linear.map(
      (value) => 255 * Math.min(1, Math.max(0, 1.055 * Math.max(0, value) ** (1 / 2.4) - 0.055)),
    ),
  );
}

/** Beyond ten, hues advance by the golden angle. */
export const categoryColour = (index: number): string =>
  schemeTableau10[index] ?? oklch(0.62 + 0.09 * (index % 3), 0.11, 0.382 * index);

const sampled = (colourAt: (share: number) => string): string[] =>
  Array.from({ length: STOPS }, (_, k) => colourAt(k / (STOPS - 1)));

const VIRIDIS = sampled(interpolateViridis);
const PALETTES = {
  linear: VIRIDIS,
  log: VIRIDIS,
  diverging: sampled((share) =>
    toHex((interpolateRdBu(1 - share).match(/\d+/g) ?? []).map(Number)),
  ),
  cyclic: sampled((share) => oklch(0.72, 0.12, share)),
};

/** How values become colours. */
export interface ColourScale {
  readonly kind: Colours;
  readonly range: readonly [number, number];
  readonly palette: readonly string[];
  /** For categorical colours, the name of each. */
  readonly names?: readonly string[];
  /** From 0 to 1, and back. */
  shade(value: number): number;
  valueAt(share: number): number;
}

/** The least, the least positive and the largest of some values. */
export interface Extent {
  low: number;
  leastPositive: number;
  high: number;
}

/** Without a value it spans nothing. Differences of round-off size count as none. */
export function extentOf(values: Float64Array, isCounted?: Uint8Array): Extent {
  let [low, leastPositive, high] = [Infinity, Infinity, -Infinity];
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (value - value !== 0 || isCounted?.[k] === 0) continue;
    if (value < low) low = value;
    if (value > high) high = value;
    if (value < leastPositive && value > 0) leastPositive = value;
  }
  if (low > high) return { low: 0, leastPositive, high: 0 };
  return { low: high - low <= 1e-9 * Math.abs(high) ? high : low, leastPositive, high };
}

function automaticRange(kind: Colours, { low, leastPositive, high }: Extent): [number, number] {
  if (kind === 'diverging') return [-Math.max(-low, high), Math.max(-low, high)];
  if (kind !== 'log') return [low, high];
  return high > 0 ? [Math.max(leastPositive, 1e-12 * high), high] : [1, 1];
}

export function colourScale(
  kind: Colours,
  extent: Extent,
  fixed?: readonly [number, number],
  categories?: readonly string[],
): ColourScale {
  if (kind === 'categorical') {
    const first = categories ? 0 : Math.round(extent.low);
    const count = Math.max(
      1,
      Math.min(MOST_CATEGORIES, categories?.length ?? Math.round(extent.high) - first + 1),
    );
    const names = Array.from({ length: count }, (_, k) => categories?.[k] ?? String(first + k));
    return {
      kind,
      names,
      range: [first, first + count - 1],
      palette: names.map((_, k) => categoryColour(k)),
      shade: (value) => ((Math.round(value - first) % count) + 0.5) / count,
      valueAt: (share) => first + share * (count - 1),
    };
  }
  const range = fixed && (kind !== 'log' || fixed[0] > 0) ? fixed : automaticRange(kind, extent);
  const [low, high] = kind === 'log' ? range.map(Math.log) : range;
  const share = (value: number): number =>
    high > low ? (value - low) / (high - low) : 0.5 + 0 * value;
  const wrapped = (own: number): number => (own >= 0 && own <= 1 ? own : own - Math.floor(own));
  return {
    kind,
    range,
    palette: PALETTES[kind],
    shade:
      kind === 'log'
        ? (value) => share(Math.log(Math.max(value, range[0])))
        : kind === 'cyclic'
          ? (value) => wrapped(share(value))
          : share,
    valueAt: (own) =>
      kind === 'log' ? Math.exp(low + own * (high - low)) : low + own * (high - low),
  };
}
