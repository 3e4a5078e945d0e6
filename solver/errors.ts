/** A mistake in a script or in its input. It is shown to the user without a stack trace. */
export class InputError extends Error {
  override name = 'InputError';
}

/** A well-posed request that the numerics could not fulfil. */
export class SolveError extends Error {
  override name = 'SolveError';
}

/** Lists names for a message, shortened when there are very many. */
export function listNames(names: Iterable<string>, most = 60): string {
  const quoted = [...new Set(names)].map((name) => `'${name}'`);
  if (quoted.length === 0) return 'none';
  const shown = quoted.slice(0, most).join(', ');
  return quoted.length > most ? `${shown} and ${quoted.length - most} more` : shown;
}

/** A number short enough for a message. */
export function brief(value: number): string {
  return String(Number(value.toPrecision(6)));
}

export function briefPoint(point: ArrayLike<number>): string {
  return `(${Array.from(point, brief).join(', ')})`;
}

export function requireFinite(name: string, value: unknown): number {
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  throw new InputError(`${name} must be a finite number, but is ${String(value)}.`);
}

export function requireWithin(name: string, value: unknown, low: number, high: number): number {
  const number = requireFinite(name, value);
  if (number >= low && number <= high) return number;
  throw new InputError(`${name} must lie between ${low} and ${high}, but is ${number}.`);
}

export function requirePositive(name: string, value: unknown): number {
  const number = requireFinite(name, value);
  if (number > 0) return number;
  throw new InputError(`${name} must be positive, but is ${number}.`);
}

export function requireNonNegative(name: string, value: unknown): number {
  const number = requireFinite(name, value);
  if (number >= 0) return number;
  throw new InputError(`${name} must not be negative, but is ${number}.`);
}

export function requireCount(name: string, value: unknown): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 1) return value;
  throw new InputError(`${name} must be a whole number of at least 1, but is ${String(value)}.`);
}

export function requireChoice<T extends string>(name: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw new InputError(`${name} must be one of ${listNames(choices)}, but is '${value}'.`);
}

/** Scripts run without a type check, so a misspelt option must not pass unnoticed. */
export function requireKnownKeys(owner: string, options: unknown, keys: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw new InputError(`${owner} needs an object with some of ${listNames(keys)}.`);
  }
  const unknown = Object.keys(options).find((key) => !keys.includes(key));
  if (unknown !== undefined) {
    throw new InputError(`${owner} does not take '${unknown}'. It takes ${listNames(keys)}.`);
  }
}

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: 'does not exist',
  ENOTDIR: 'does not exist',
  EISDIR: 'is a folder, not a file',
  EEXIST: 'exists already',
  EACCES: 'cannot be accessed: permission is denied',
  EPERM: 'cannot be accessed: permission is denied',
  EROFS: 'cannot be written: the disk is read-only',
  ENOSPC: 'cannot be written: the disk is full',
  ERR_FS_FILE_TOO_LARGE: 'is larger than 2 GB, which is the limit',
};

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

export function describeFileError(path: string, error: unknown): string {
  const problem = FILE_PROBLEMS[(error as { code?: string }).code ?? ''] as string | undefined;
  return `${path} ${problem ?? `cannot be used: ${messageOf(error)}`}.`;
}
