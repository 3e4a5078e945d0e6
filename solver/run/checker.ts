import { requireKnownKeys } from '../errors.ts';
import { check, type CheckOptions } from './reporting.ts';

/** A `check` whose last two arguments replace those that it was made with. */
export type Checker = (
  name: string,
  value: number,
  reference: number,
  tolerance?: number,
  source?: string,
) => boolean;

/**
 * For several checks that share their source or their tolerance.
 * @example
 * const agrees = checker({ source: 'Lamé', tolerance: 0.01 });
 * agrees('hoop stress', state.stress([10, 0]).yy, 166.67);
 */
export function checker(shared: Partial<Omit<CheckOptions, 'reference'>> = {}): Checker {
  requireKnownKeys('checker', shared, ['tolerance', 'absolute', 'source']);
  return (name, value, reference, tolerance = shared.tolerance, source = shared.source) =>
    check(name, value, { ...shared, reference, tolerance: tolerance as number, source });
}
