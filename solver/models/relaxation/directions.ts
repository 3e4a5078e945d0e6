import { InputError, requireCount } from '../../errors.ts';
import { commonDivisor } from '../../linalg/lists.ts';
import { range } from '../../linalg/vector.ts';

/** The rank-one matrix a ⊗ n. Both are vectors of whole numbers, and n is the layers' normal. */
export type RankOne = readonly [a: readonly number[], n: readonly number[]];

/** All a ⊗ n with entries up to this size, or a list of one's own. */
export type RankOneDirections = number | readonly RankOne[];

const MOST_DIRECTIONS = 100_000;

const taxicab = (vector: readonly number[]): number =>
  vector.reduce((sum, entry) => sum + Math.abs(entry), 0);

/** Vectors without a common divisor, one of each opposite pair, the short ones first. */
function primitiveVectors(length: number, reach: number): number[][] {
  const width = 2 * reach + 1;
  return range(width ** length)
    .map((code) => range(length).map((k) => reach - (Math.floor(code / width ** k) % width)))
    .filter((vector) => vector.reduce(commonDivisor, 0) === 1 && (vector.find(Boolean) ?? 0) > 0)
    .toReversed()
    .sort((a, b) => taxicab(a) - taxicab(b) || Math.abs(b[0]) - Math.abs(a[0]));
}

export function rankOneDirections(
  given: RankOneDirections,
  { rows, columns }: { rows: number; columns: number },
): readonly RankOne[] {
  if (typeof given === 'object') {
    const fits = (vector: unknown, length: number): boolean =>
      Array.isArray(vector) &&
      vector.length === length &&
      vector.every(Number.isInteger) &&
      vector.some(Boolean);
    const isPair = (pair: RankOne): boolean => fits(pair?.[0], rows) && fits(pair[1], columns);
    if (given?.length > 0 && given.every(isPair)) return given;
    throw new InputError(
      `directions must list pairs [a, n] of ${rows} and ${columns} whole numbers, neither all zero.`,
    );
  }
  const reach = requireCount('directions', given);
  if ((2 * reach + 1) ** (rows + columns) > 4 * MOST_DIRECTIONS)
    throw new InputError(`directions: ${reach} gives over ${MOST_DIRECTIONS} of them. Take fewer.`);
  const normals = primitiveVectors(columns, reach);
  return primitiveVectors(rows, reach).flatMap((a) => normals.map((n): RankOne => [a, n]));
}
