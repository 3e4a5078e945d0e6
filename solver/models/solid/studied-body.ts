/** What results need to know of a deformed body, whichever model has solved it. */
import type { Domain } from '../../fem/domain.ts';
import type { PlaceFormulas } from '../../fem/place-formula.ts';
import { Sampler } from '../../fem/sampler.ts';
import type { Field, Space } from '../../fem/space.ts';
import { mul } from '../../formula/scalar.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import type { Formulation } from './formulation.ts';
import type { Inelasticity } from './inelasticity.ts';
import type { Kinematics } from './kinematics.ts';
import { listedEntries } from './stress.ts';

export type PointResults = Pick<
  Formulation,
  'sampling' | 'internal' | 'energy' | 'displacementGradient' | 'stress'
>;

/** The cells of one material. */
export interface StudiedPart extends PointResults {
  readonly material: { readonly inelasticity?: Pick<Inelasticity, 'variables'> };
  readonly regions: readonly string[];
  readonly domain: Domain;
  /** Compiled when first asked for. */
  sampler(output: 'stress' | 'energy'): Sampler;
}

export interface StudiedBody {
  readonly mesh: Mesh;
  readonly space: Space;
  readonly formulas: PlaceFormulas;
  readonly kinematics: Kinematics;
  readonly temperature?: { readonly field: Field };
  readonly parts: readonly StudiedPart[];
  readonly partOf: Int32Array;
  readonly isFinite: boolean;
  readonly stressComponents: readonly string[];
}

export function samplersOf(
  { space, kinematics }: Pick<StudiedBody, 'space' | 'kinematics'>,
  domain: Domain,
  { stress, energy, sampling }: PointResults,
): StudiedPart['sampler'] {
  const expressions = {
    stress: listedEntries(stress, space.dimension),
    energy: [mul(kinematics.weight, energy)],
  };
  const known: Partial<Record<keyof typeof expressions, Sampler>> = {};
  return (output) => (known[output] ??= new Sampler(space, domain, sampling, expressions[output]));
}
