import { brief, InputError, requireKnownKeys } from '../../../errors.ts';
import { show } from '../../../run/showing.ts';
import type { EnergyDensity } from '../energy.ts';
import { inSteps } from '../steps.ts';
import { diagramOf, evenlySpaced } from '../survey.ts';
import { POLYCONVEX_OPTIONS, polyconvexEnvelope, type PolyconvexOptions } from './envelope.ts';

export interface PolyconvexitySweepOptions<Name extends string> extends PolyconvexOptions {
  /** Two parameters, each with its lowest and highest value. */
  ranges: Readonly<Record<Name, readonly [number, number]>>;
  /** The values of each parameter: one count, or two. The default is 8. */
  points?: number | readonly [number, number];
}

/** Smaller gaps are rounding errors, and are drawn as this one. */
const LEAST_GAP = 1e-9;

/**
 * Maps the largest gap between an energy and its polyconvex envelope over two of its parameters.
 * @example
 * await polyconvexitySweep(exponentiatedHenckyEnergy, {
 *   ranges: { k: [0.05, 0.4], l: [0.03, 0.15] },
 *   radius: 8,
 *   spacing: 0.5,
 * });
 */
export async function polyconvexitySweep<Name extends string>(
  energyFor: (parameters: Record<Name, number>) => EnergyDensity,
  options: PolyconvexitySweepOptions<Name>,
): Promise<{ parameters: Record<Name, number>; gap: number }[]> {
  requireKnownKeys('polyconvexitySweep', options, [...POLYCONVEX_OPTIONS, 'ranges', 'points']);
  const { ranges, points = 8, ...lattice } = options;
  const names = Object.keys(ranges ?? {}) as Name[];
  if (typeof energyFor !== 'function' || names.length !== 2)
    throw new InputError(
      'polyconvexitySweep needs a function that gives the energy, and the ranges of two parameters.',
    );
  const counts = typeof points === 'number' ? [points, points] : points;
  const lists = names.map((name, k) => evenlySpaced(name, ranges[name], counts[k]));
  const pairs = lists[1].flatMap((b) =>
    lists[0].map((a) => ({ [names[0]]: a, [names[1]]: b }) as Record<Name, number>),
  );
  const gaps = new Float64Array(pairs.length);
  await inSteps({
    state: { gaps },
    count: pairs.length,
    work: (k) => (gaps[k] = polyconvexEnvelope(energyFor(pairs[k]), lattice).largestGap().gap),
    note: (k) =>
      `gap ${brief(gaps[k])} at ${names.map((name) => `${name} = ${brief(pairs[k][name])}`).join(', ')}`,
  });
  const logarithms = gaps.map((gap) => Math.log10(Math.max(LEAST_GAP, gap)));
  await show(diagramOf(lists, names, true), { fields: { 'log10 gap': logarithms, gap: gaps } });
  return pairs.map((parameters, k) => ({ parameters, gap: gaps[k] }));
}
