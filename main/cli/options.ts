import { InvalidArgumentError } from 'commander';
import { InputError } from '../../solver/errors.ts';

/** The options that every command takes. */
export interface CommonOptions {
  json?: boolean;
  archive?: string;
}

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 65536) return Number(text);
  throw new InvalidArgumentError('A port is a whole number up to 65535.');
}

export function parseCount(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number.');
}

/** Gathers the values of an option that is repeated. */
export const collect = (value: string, all: string[] = []): string[] => [...all, value];

export function parseSettings(
  assignments: readonly string[] = [],
  option = '--set',
): Record<string, string> {
  return Object.fromEntries(
    assignments.map((assignment) => {
      const match = /^([^=]+)=([^]*)$/.exec(assignment);
      if (!match) throw new InputError(`${option} needs name=value, but got '${assignment}'.`);
      return [match[1].trim(), match[2]];
    }),
  );
}
