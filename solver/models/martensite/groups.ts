/** Coefficients that belong to pairs, triples or quadruples of variants. */
import { range } from '../../linalg/vector.ts';

/** One value for all, or a function of the variants' numbers, which count from 1 and rise. */
export type ByVariants<T> = T | ((...variants: number[]) => T);

/** All rising lists of `size` indices below `count`. */
export const groupsOf = (count: number, size: number): number[][] =>
  size === 0
    ? [[]]
    : range(count).flatMap((last) => groupsOf(last, size - 1).map((group) => [...group, last]));

/** The value for a group of variants, whose indices count from 0. */
export const valueFor = <T>(given: ByVariants<T>, group: readonly number[]): T =>
  typeof given === 'function'
    ? (given as (...variants: number[]) => T)(...group.map((index) => index + 1))
    : given;

/** "variants 1 and 2", for messages. */
export const describeGroup = (group: readonly number[]): string =>
  `variant${group.length > 1 ? 's' : ''} ${group.map((index) => index + 1).join(' and ')}`;
