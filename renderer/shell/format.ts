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

export function parseNumber(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text.replace('−', '-'));
  if (Number.isFinite(value)) return value;
  throw new Error(`'${text.trim()}' is not a number.`);
}

export const parseList = (text: string): number[] =>
  text
    .trim()
    .split(/\s*[,;\s]\s*/)
    .map(parseNumber);
