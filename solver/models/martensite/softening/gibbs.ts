import { InputError, requireCount, requireKnownKeys, requireWithin } from '../../../errors.ts';
import { dotProduct } from '../../../linalg/small-matrix.ts';
import { readTensor, type VariantTensor } from '../../crystal/variants.ts';
import type { Body } from './body.ts';
import type { Extremes } from './limits.ts';

export interface GibbsOptions {
  /** A symmetric matrix, or its diagonal. */
  stress: VariantTensor;
  /** Counted from 1, which is the default. */
  variant?: number;
}

/** G(c) − G(0) = c (Δψ − σ : εₜ) + A c (1 − c). All phases are equally stiff, so G_el drops out. */
export function gibbsEnergy(
  { material }: Body,
  { least, greatest }: Extremes,
  options: GibbsOptions,
): (fraction: number) => number {
  requireKnownKeys('gibbsEnergy', options, ['stress', 'variant']);
  const { variants, coefficients } = material;
  const variant = requireWithin(
    'variant',
    requireCount('variant', options.variant ?? 1),
    1,
    variants.length,
  );
  const [thermal, interaction] = [material.thermalEnergy, material.interaction].map((k) => {
    if (greatest[k] - least[k] <= 1e-9 * Math.abs(least[k])) return least[k];
    throw new InputError(
      `gibbsEnergy needs a uniform body, but ${coefficients[k].name} varies in it.`,
    );
  });
  const stress = readTensor('stress', options.stress, 'strain');
  const work = dotProduct(stress.flat(), variants[variant - 1].flat());
  return (c) => requireWithin('The fraction', c, 0, 1) * (thermal - work + interaction * (1 - c));
}
