import { interpolateViridis, schemeTableau10 } from 'd3-scale-chromatic';

export const BODY_COLOUR = '#b9c4d6';
export const INK = '#0c1020';

export const categoryColour = (index: number): string =>
  schemeTableau10[index % schemeTableau10.length];

const STOPS = 33;

/** Viridis, which is perceptually uniform, from low to high. */
export const COLOUR_MAP = Array.from({ length: STOPS }, (_, k) =>
  interpolateViridis(k / (STOPS - 1)),
);

export function toRgb(hex: string): [number, number, number] {
  const channel = (k: number): number => parseInt(hex.slice(1 + 2 * k, 3 + 2 * k), 16) / 255;
  return [channel(0), channel(1), channel(2)];
}
