import { InvalidArgumentError } from 'commander';

/** The options that every command takes. */
export interface CommonOptions {
  json?: boolean;
  archive?: string;
}

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 65536) return Number(text);
  throw new InvalidArgumentError('A port is a whole number up to 65535.');
}
