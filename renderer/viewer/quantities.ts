import type { FrameField } from '../../main/api/contract.ts';

/** What can be shown of a field, the default first. */
export function quantitiesOf({ kind, components }: FrameField): string[] {
  return kind === 'scalar' ? [] : [kind === 'vector' ? 'magnitude' : 'von Mises', ...components];
}

/** One number for each node or cell. */
export function evaluateQuantity({ components, values }: FrameField, quantity = ''): Float64Array {
  const width = Math.max(1, components.length);
  const result = new Float64Array(values.length / width);
  const reader = (name: string): ((item: number) => number) => {
    const place = components.indexOf(name);
    return place < 0 ? () => 0 : (item) => values[item * width + place];
  };
  if (components.length === 0) return values;
  if (quantity === 'magnitude') {
    values.forEach((value, k) => (result[Math.floor(k / width)] += value * value));
    return result.map(Math.sqrt);
  }
  if (quantity !== 'von Mises') {
    const read = reader(quantity);
    return result.map((_, item) => read(item));
  }
  const [xx, yy, zz, xy, yz, xz] = ['xx', 'yy', 'zz', 'xy', 'yz', 'xz'].map(reader);
  return result.map((_, k) => {
    const normal = (xx(k) - yy(k)) ** 2 + (yy(k) - zz(k)) ** 2 + (zz(k) - xx(k)) ** 2;
    return Math.sqrt(normal / 2 + 3 * (xy(k) ** 2 + yz(k) ** 2 + xz(k) ** 2));
  });
}

/** The least and the largest finite value. Differences of round-off size count as none. */
export function rangeOf(values: Iterable<number>): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  if (low > high) return [0, 0];
  return high - low <= 1e-9 * Math.abs(high) ? [high, high] : [low, high];
}

/** 1 if the displacement is visible as it is, or else a round factor that makes it so. */
export function automaticWarp(largestDisplacement: number, bodySize: number): number {
  const share = largestDisplacement / bodySize;
  if (!(share > 0 && share < 0.025)) return 1;
  const wanted = 0.07 / share;
  const decade = 10 ** Math.floor(Math.log10(wanted));
  return decade * ([5, 2].find((step) => step * decade <= wanted) ?? 1);
}
