import { formatNumber } from '../../main/api/shared/post.ts';

export { formatNumber };

export function formatSeconds(seconds?: number): string {
  if (seconds === undefined) return '';
  if (seconds < 100) return `${seconds.toFixed(1)} s`;
  return seconds < 6000 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export const formatTime = (iso: string): string => new Date(iso).toLocaleString('sv').slice(0, 16);

export const fileName = (path: string): string => path.split(/[\\/]/).at(-1) ?? path;

export const formatValue = (value: number | string | boolean): string =>
  typeof value === 'number' ? formatNumber(value, 6) : String(value);

export function formatValues(values: Record<string, number | string | boolean>): string {
  return Object.entries(values)
    .map(([name, value]) => `${name} = ${formatValue(value)}`)
    .join(', ');
}

export const formatCount = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** Between digits, a comma may be a decimal mark or a separator, so it is neither. */
export function refuseTightComma(text: string, isList = false): void {
  const [found] = /[−-]?[\d.]*\d,\d[\d.]*/.exec(text) ?? [];
  if (!found) return;
  const [one, two] = ['.', ', '].map((mark) => found.replace(',', mark));
  const asOne = Number.isNaN(Number(one.replace('−', '-'))) ? '' : `, as in ${one}`;
  throw new Error(
    `'${found}' is unclear. Write decimals with a point${asOne}` +
      (isList ? `; and put a space after each comma of a list, as in ${two}.` : '.'),
  );
}

export function parseNumber(text: string): number {
  refuseTightComma(text);
  const value = text.trim() === '' ? NaN : Number(text.replace('−', '-'));
  if (Number.isFinite(value)) return value;
  throw new Error(`'${text.trim()}' is not a number.`);
}

export function parseList(text: string): number[] {
  refuseTightComma(text, true);
  return text
    .trim()
    .split(/\s*[,;\s]\s*/)
    .map(parseNumber);
}
