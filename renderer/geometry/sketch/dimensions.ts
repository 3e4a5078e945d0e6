/** Typed text as dimensions. */
import type { Dimension, Sketch } from '../../../main/api/shared/sketch.ts';
import { parseNumber, refuseTightComma } from '../../shell/format.ts';

/** Drops the noise that arithmetic leaves in the last digits. */
export const tidy = (value: number): number => Number(value.toPrecision(12));

/** Names that formulas need for themselves. */
const RESERVED = /^(x|y|pi|__proto__)$/;

export function setParameter(sketch: Sketch, name: string, value: number): void {
  if (!/^[A-Za-z_]\w*$/.test(name) || RESERVED.test(name))
    throw new Error(`'${name}' cannot be the name of a parameter.`);
  sketch.parameters[name] = value;
}

/** A number or a formula. `name = number` declares a parameter, and stands for it. */
export function toDimension(sketch: Sketch, text: string): Dimension {
  const [name, value] = text.split('=').map((part) => part.trim());
  if (name === '') throw new Error('Type a number, a formula, or name = number.');
  // In a call such as max(1,2), commas separate.
  if (!name.includes('(')) refuseTightComma(name);
  if (value !== undefined) setParameter(sketch, name, parseNumber(value));
  return Number.isFinite(Number(name)) ? Number(name) : name;
}

/** Splits at commas outside brackets. */
export const splitList = (text: string): string[] => text.split(/[,;](?![^(]*\))/);
