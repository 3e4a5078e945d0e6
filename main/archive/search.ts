/** The language of the archive's search field, as SQL. What the user typed is only ever a bound value. */
import { InputError, listNames } from '../../solver/errors.ts';
import { parseNumber } from '../../solver/formats/text.ts';
import { STATUSES } from './records.ts';

export interface Condition {
  sql: string;
  values: (string | number)[];
}

/** Searching ignores case, and how accents are composed. */
export const fold = (text: string): string => text.normalize('NFC').toLowerCase();

/** The start of a local day, some days on. */
function dayStart(text: string, later = 0): string {
  const [year, month, day] = /^(\d{4})-(\d\d?)-(\d\d?)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (new Date(year, month - 1, day).getMonth() !== month - 1)
    throw new InputError(`'${text}' is no date like 2026-01-31.`);
  return new Date(year, month - 1, day + later).toISOString();
}

function oneOf(value: string, choices: readonly string[]): string {
  if (choices.includes(value)) return value;
  throw new InputError(`'${value}' is none of ${listNames(choices)}.`);
}

const FILTERS: Record<string, (value: string) => Condition> = {
  status: (value) => ({ sql: 'status = ?', values: [oneOf(value, STATUSES)] }),
  method: (value) => ({ sql: 'method = ?', values: [value] }),
  tag: (value) => ({ sql: 'instr(words, ?)', values: [`\ntag:${value}\n`] }),
  sweep: (value) => ({ sql: 'sweep = ?', values: [Number(value)] }),
  since: (value) => ({ sql: 'created >= ?', values: [dayStart(value)] }),
  until: (value) => ({ sql: 'created < ?', values: [dayStart(value, 1)] }),
  is: (value) => ({
    sql: oneOf(value, ['starred', 'deleted']) === 'starred' ? 'starred' : 'deleted IS NOT NULL',
    values: [],
  }),
};

/** Equal numbers agree to 12 digits, so that a swept 0.3 is found. */
function comparison(name: string, sign: string, text: string): Condition {
  const number = parseNumber(text);
  const path = `$.${JSON.stringify(name)}`;
  const own = 'coalesce(parameters ->> ?, results ->> ?)';
  const values = [path, path];
  if (Number.isNaN(number)) {
    if (!sign.endsWith('=') || /[<>]/.test(sign))
      throw new InputError(`'${text}' is no number to compare ${name} with.`);
    const flag = { true: 1, false: 0 }[text];
    return { sql: `${own} ${sign} ?`, values: [...values, typeof flag === 'number' ? flag : text] };
  }
  if (/[<>]/.test(sign))
    return {
      sql: `${own} ${sign} ? AND typeof(${own}) != 'text'`,
      values: [...values, number, ...values],
    };
  const margin = 1e-12 * Math.abs(number);
  return {
    sql: `${own} ${sign === '=' ? '' : 'NOT '}BETWEEN ? AND ?`,
    values: [...values, number - margin, number + margin],
  };
}

function conditionOf(term: string): Condition {
  const [, key = '', value] = /^(\w+):(.+)$/s.exec(fold(term)) ?? [];
  if (Object.hasOwn(FILTERS, key)) return FILTERS[key](value);
  const [, name, sign, text] = /^([^<>=!]+)(<=|>=|!=|[<>=])(.+)$/s.exec(term) ?? [];
  if (name) return comparison(name, sign, text);
  if (/^#\d+$/.test(term)) return { sql: 'id = ?', values: [Number(term.slice(1))] };
  const word = fold(term);
  return {
    sql: 'instr(words, ?) OR status = ? OR instr((SELECT folded FROM scripts WHERE run = runs.id), ?)',
    values: [word, word, word],
  };
}

/** All terms must hold. Quotes keep words together. */
export function searchCondition(search: string): Condition {
  const terms = (
    search.replace(/\s*(<=|>=|!=|[<>=])\s*/g, '$1').match(/(?:"[^"]*"|\S)+/g) ?? []
  ).map((term) => term.replaceAll('"', ''));
  if (terms.length > 100) throw new InputError('A search may have up to 100 words.');
  const conditions = terms.map(conditionOf);
  if (!terms.some((term) => fold(term) === 'is:deleted'))
    conditions.unshift({ sql: 'deleted IS NULL', values: [] });
  return {
    sql: conditions.map(({ sql }) => `(${sql})`).join(' AND '),
    values: conditions.flatMap(({ values }) => values),
  };
}
