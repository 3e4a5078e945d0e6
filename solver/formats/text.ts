import { InputError } from '../errors.ts';

/** V8's strings end near 2²⁹ characters. */
const LONGEST_TEXT = 500_000_000;

/** Decodes UTF-8, or else Windows-1252, which covers Latin-1. */
export function decodeText(bytes: Uint8Array): string {
  if (bytes.length > LONGEST_TEXT) throw new InputError('A text file may have up to 500 MB.');
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** Drops a byte order mark, and turns UTF-16 into UTF-8. Other bytes pass unchanged. */
export function toSingleByteText(bytes: Uint8Array): Uint8Array {
  const [a, b, c, d] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return bytes.subarray(3);
  const isLittle = (a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0);
  const isBig = (a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0);
  if (!isLittle && !isBig) return bytes;
  return new TextEncoder().encode(
    new TextDecoder(isLittle ? 'utf-16le' : 'utf-16be').decode(bytes),
  );
}

/** A text file in any of those encodings. */
export const textOf = (bytes: Uint8Array): string => decodeText(toSingleByteText(bytes));

/** Reads a decimal number, with Fortran's `D` exponent too. Anything else gives NaN. */
export function parseNumber(word: string): number {
  return /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i.test(word)
    ? Number(word.replace(/d/i, 'e'))
    : NaN;
}
