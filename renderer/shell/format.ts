/** A number with at most so many digits, in the shorter of plain and exponent form. */
export function formatNumber(value: number, digits = 4): string {
  if (value === 0 || !Number.isFinite(value)) return String(value);
  const rounded = Number(value.toPrecision(digits));
  const isPlain = Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 10 ** Math.max(6, digits);
  return (isPlain ? String(rounded) : rounded.toExponential().replace('e+', 'e')).replace(
    /^-/,
    '−',
  );
}

export function formatSeconds(seconds?: number): string {
  if (seconds === undefined) return '';
  if (seconds < 100) return `${seconds.toFixed(1)} s`;
  return seconds < 6000 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export const formatTime = (iso: string): string => new Date(iso).toLocaleString('sv').slice(0, 16);

export const fileName = (path: string): string => path.split(/[\\/]/).at(-1) ?? path;

export function formatValues(values: Record<string, number | string | boolean>): string {
  const show = (value: number | string | boolean): string =>
    typeof value === 'number' ? formatNumber(value, 6) : String(value);
  return Object.entries(values)
    .map(([name, value]) => `${name} = ${show(value)}`)
    .join(', ');
}

export const formatCount = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

export function parseNumber(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text.replace('−', '-'));
  if (Number.isFinite(value)) return value;
  throw new Error(`'${text.trim()}' is not a number.`);
}
