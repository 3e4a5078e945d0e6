import { InputError } from '../../solver/errors.ts';
import { parseNumber } from '../../solver/formats/text.ts';
import type { ParameterValue } from '../../solver/run/events.ts';
import type { DeclaredParameters } from '../../solver/run/script-syntax.ts';

/** A parameter with its values as typed: `1, 2, 5`, `1..4`, `0..1:11` or `1e-3..1:4:log`, or several of them. */
export interface Axis {
  name: string;
  values: string;
}

const MOST_MEMBERS = 10_000;

function requireFew(count: number): number {
  if (count <= MOST_MEMBERS) return count;
  throw new InputError(
    `A sweep may have up to ${MOST_MEMBERS.toLocaleString('en')} runs, not ${count.toLocaleString('en')}.`,
  );
}

function expand(name: string, item: string): ParameterValue[] {
  const [, first = '', last = '', count, log] =
    /^(.+?)\s*\.\.\s*(.+?)(?:\s*:\s*(\d+)(\s*:\s*log)?)?$/.exec(item) ?? [];
  const [from, to] = [parseNumber(first), parseNumber(last)];
  if (Number.isNaN(from)) return [item];
  const refuse = (rule: string): InputError =>
    new InputError(`The range '${item}' of '${name}' ${rule}.`);
  if (!Number.isFinite(from + to)) throw refuse('must be like 1..4, 0..1:11 or 1e-3..1:4:log');
  if (count === undefined && !Number.isInteger(to - from))
    throw refuse(`needs a count of values, as in ${item}:5`);
  if (Number(count) < 2) throw refuse('needs at least 2 values');
  if (log && !(from * to > 0)) throw refuse('cannot reach or cross zero');
  const length = requireFew(count === undefined ? Math.abs(to - from) + 1 : Number(count));
  return Array.from({ length }, (_, k) => {
    const share = k / Math.max(1, length - 1);
    const value = log ? from * (to / from) ** share : (1 - share) * from + share * to;
    return !log && Math.abs(value) < 1e-14 * Math.abs(to - from)
      ? 0
      : Number(value.toPrecision(13));
  });
}

/** `isText` keeps `..` as it is, as in a path. Commas in brackets or quotes do not separate. */
export function axisValues({ name, values }: Axis, isText = false): ParameterValue[] {
  const items = (values.match(/(?:"[^"]*"|\((?:[^()]|\([^()]*\))*\)|[^,])+/g) ?? [])
    .map((item) => item.trim().replace(/^"(.*)"$/, '$1'))
    .filter(Boolean);
  if (items.length === 0) throw new InputError(`'${name}' needs values, such as 1,2,5 or 0..1:11.`);
  return items.flatMap((item) => (isText ? [item] : expand(name, item)));
}

/** The grid of all axes, the last varying fastest. */
export function combinations(
  axes: readonly Axis[],
  declared?: DeclaredParameters,
): Record<string, ParameterValue>[] {
  const twice = axes.find(({ name }, k) => axes.findIndex((other) => other.name === name) !== k);
  if (twice) throw new InputError(`'${twice.name}' is swept twice.`);
  const lists = axes.map((axis) =>
    axisValues(
      axis,
      typeof declared?.parameters.find(({ name }) => name === axis.name)?.value === 'string',
    ),
  );
  requireFew(lists.reduce((count, { length }) => count * length, 1));
  return axes.reduce<Record<string, ParameterValue>[]>(
    (all, { name }, k) =>
      all.flatMap((known) => lists[k].map((value) => ({ ...known, [name]: value }))),
    [{}],
  );
}
