/** The options that mean the same in every model. */
import { InputError, requireChoice, requireCount } from '../errors.ts';

export function requireBoolean(name: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw new InputError(`${name} must be true or false, but is ${JSON.stringify(value)}.`);
}

export const requireCountOrZero = (name: string, value: number): number =>
  value === 0 ? 0 : requireCount(name, value);

export function seedOf({ seed = 1 }: { seed?: number }): number {
  if (Number.isInteger(seed)) return seed;
  throw new InputError(`seed must be a whole number, but is ${JSON.stringify(seed)}.`);
}

/** More halvings than this would be lost in the rounding of the time. */
const MOST_CUT_BACKS = 40;

export const cutBacksOf = ({ cutBacks }: { cutBacks?: number }, usual: number): number =>
  Math.min(requireCountOrZero('cutBacks', cutBacks ?? usual), MOST_CUT_BACKS);

/** What a solve records, where one run holds several. */
export interface ShownOptions {
  /** `'charts'` leaves out the frames, and `'nothing'` the charts too. The default is `'all'`. */
  shows?: 'all' | 'charts' | 'nothing';
  /** Names this solve's series in the charts, which all solves share. */
  label?: string;
}

export const showsOf = ({ shows = 'all' }: ShownOptions): Required<ShownOptions>['shows'] =>
  requireChoice('shows', shows, ['all', 'charts', 'nothing']);

export function requireAtRest(isSolving: boolean): void {
  if (isSolving) throw new InputError('The last solve has not ended. Write await before it.');
}
