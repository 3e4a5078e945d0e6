/** The relaxed energy between its bounds, and what follows for the material. */
import { brief, InputError, requireKnownKeys, requirePositive } from '../../errors.ts';
import { outputs } from '../../run/outputs.ts';
import { table } from '../../run/reporting.ts';
import { briefMatrix, type Landscape } from './energy.ts';
import { EnvelopeTable } from './grid/table.ts';
import { LaminateEnvelope } from './laminate/envelope.ts';
import { PolyconvexEnvelope } from './polyconvex/envelope.ts';
import { type MatrixSlice, type Survey, surveyEnvelopes } from './survey.ts';

const VERDICTS = [
  'stable',
  'laminate, exact',
  'laminate, bounded',
  'undecided',
  'inadmissible',
] as const;
export type Verdict = (typeof VERDICTS)[number];

export interface BoundsOptions extends MatrixSlice {
  /**
   * Energies that differ by less count as equal. It must exceed the error of the polyconvex
   * lattice. The default is 1 % of the most that any bound lies below the energy.
   */
  tolerance?: number;
}

export interface RelaxationBounds {
  readonly survey: Survey;
  /** For each sample: the least of the energy and its upper bounds, and the lower bound. */
  readonly upper: Float64Array;
  readonly lower: Float64Array;
  readonly verdicts: readonly Verdict[];
  /** The share of the samples with each verdict. */
  readonly shares: Readonly<Record<Verdict, number>>;
  readonly tolerance: number;
}

function verdictOn(energy: number, upper: number, lower: number, tolerance: number): Verdict {
  if (upper === Infinity) return lower === Infinity ? 'inadmissible' : 'undecided';
  // An infinite lower bound below a finite upper one only says that the lattice ends.
  const meet = lower < Infinity && upper - lower <= tolerance;
  if (energy - upper <= tolerance) return meet ? 'stable' : 'undecided';
  return meet ? 'laminate, exact' : 'laminate, bounded';
}

/** The stretches of a path that have one verdict. */
function stretchesOf({ survey, verdicts }: RelaxationBounds): Record<string, string | number>[] {
  const starts = verdicts.flatMap((verdict, k) => (verdict === verdicts[k - 1] ? [] : [k]));
  const at = (sample: number): number => Number(brief(survey.places[sample][0]));
  return starts.map((start, k) => ({
    from: at(start),
    to: at((starts[k + 1] ?? verdicts.length) - 1),
    verdict: verdicts[start],
  }));
}

/**
 * Draws an energy with a polyconvex lower bound and rank-one upper bounds, along a path or on a
 * plane. Where an upper bound lies below the energy, the material forms microstructure. Where the
 * lower bound reaches the energy, it is stable. Where the bounds meet, the relaxed energy is known.
 * @example await relaxationBounds({ polyconvex, laminate }, { F: '[[s, 0], [0, t]]', s: [0, 2], t: [0, 2] })
 */
export async function relaxationBounds(
  envelopes: Readonly<Record<string, Landscape>>,
  options: BoundsOptions,
): Promise<RelaxationBounds> {
  const keys = ['F', 's', 't', 'points', 'axes', 'title', 'constants', 'tolerance'];
  requireKnownKeys('relaxationBounds', options, keys);
  const { tolerance: given, ...slice } = options;
  if (given !== undefined) requirePositive('tolerance', given);
  const namesOf = (test: (own: Landscape) => boolean): string[] =>
    Object.keys(envelopes ?? {}).filter((name) => test(envelopes[name]));
  const below = namesOf((own) => own instanceof PolyconvexEnvelope);
  const above = namesOf((own) => own instanceof LaminateEnvelope || own instanceof EnvelopeTable);
  if (below.length === 0 || above.length === 0)
    throw new InputError(
      'relaxationBounds needs a polyconvexEnvelope, and a laminateEnvelope or a rankOneEnvelope.',
    );
  const survey = await surveyEnvelopes(envelopes, slice);
  const { values } = survey;
  const { energy } = values;
  // Every lattice lies above the polyconvex envelope, so of several the lowest is the best.
  const [lower, upper] = [below, [...above, 'energy']].map((names) =>
    energy.map((_, k) => Math.min(...names.map((name) => values[name][k]))),
  );
  const largest = (samples: Float64Array): number =>
    samples.reduce((most, own) => (Number.isFinite(own) ? Math.max(most, own) : most), 0);
  const excess = lower.map((own, k) => own - upper[k]);
  const drop = largest(energy.map((own, k) => own - Math.min(lower[k], upper[k])));
  const tolerance = given ?? Math.max(0.01 * drop, 1e-9 * largest(energy.map(Math.abs)));
  if (largest(excess) > tolerance && drop > tolerance) {
    const F = survey.matrix(excess.indexOf(largest(excess)));
    outputs.warn(
      `At F = ${briefMatrix(F.flat(), F[0].length)} the lower bound lies ${brief(largest(excess))} above the upper one, more than the tolerance of ${brief(tolerance)}. ` +
        'Its lattice is too coarse or too small to be sure where the bounds meet.',
    );
  }
  const verdicts = Array.from(energy, (own, k) => verdictOn(own, upper[k], lower[k], tolerance));
  const shareOf = (verdict: Verdict): number =>
    verdicts.filter((own) => own === verdict).length / verdicts.length;
  const shares = Object.fromEntries(VERDICTS.map((verdict) => [verdict, shareOf(verdict)]));
  const bounds = {
    survey,
    upper,
    lower,
    verdicts,
    tolerance,
    shares: shares as RelaxationBounds['shares'],
  };
  const labels = verdicts.map((verdict) => VERDICTS.indexOf(verdict));
  await survey.show({
    'upper − lower': excess.map((own) => (Number.isFinite(own) ? -own : NaN)),
    verdict: { values: labels, categories: VERDICTS },
  });
  const present = VERDICTS.filter((verdict) => shares[verdict] > 0);
  table(
    slice.t ? 'Verdicts on the plane' : 'Verdicts along the path',
    slice.t ? present.map((verdict) => ({ verdict, share: shares[verdict] })) : stretchesOf(bounds),
  );
  return bounds;
}
