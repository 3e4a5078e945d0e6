import { interpolateViridis } from 'd3-scale-chromatic';

const STOPS = 33;

/** Viridis, which is perceptually uniform, from low to high. */
export const COLOUR_MAP = Array.from({ length: STOPS }, (_, k) =>
  interpolateViridis(k / (STOPS - 1)),
);

export function toRgb(hex: string): [number, number, number] {
  const channel = (k: number): number => parseInt(hex.slice(1 + 2 * k, 3 + 2 * k), 16) / 255;
  return [channel(0), channel(1), channel(2)];
}
