import { InputError, listNames, requireKnownKeys } from '../errors.ts';
import { parseNumber } from '../formats/text.ts';
import type { ParameterValue } from './events.ts';

/** A parameter as a script declares it. */
export interface ParameterSpec<Value extends ParameterValue = ParameterValue> {
  /** The default. Its type is the parameter's type. */
  value: Value;
  /** A label only; nothing is converted. */
  unit?: string;
  help?: string;
  min?: number;
  max?: number;
  /** Allows only whole numbers. */
  integer?: boolean;
  /** The only values allowed. */
  choices?: readonly Value[];
  /** Marks text as the path of a file. On the command line it counts from the current folder. */
  file?: boolean;
}

const KEY_TYPES = {
  unit: 'string',
  help: 'string',
  min: 'number',
  max: 'number',
  integer: 'boolean',
  file: 'boolean',
};

/** Checks a declaration, which may be just the default. */
export function toSpec(name: string, declared: unknown): ParameterSpec {
  const spec = (typeof declared === 'object' ? declared : { value: declared }) as ParameterSpec;
  const owner = `The parameter '${name}'`;
  requireKnownKeys(owner, spec, ['value', 'choices', ...Object.keys(KEY_TYPES)]);
  if (!['number', 'string', 'boolean'].includes(typeof spec.value)) {
    throw new InputError(`${owner} needs a value that is a number, text, or true or false.`);
  }
  for (const [key, type] of Object.entries(KEY_TYPES)) {
    const given = spec[key as keyof typeof KEY_TYPES];
    if (given !== undefined && typeof given !== type)
      throw new InputError(`${owner} needs a ${type} for ${key}.`);
  }
  const { choices = [] } = spec;
  if (!Array.isArray(choices) || choices.some((choice) => typeof choice !== typeof spec.value)) {
    throw new InputError(
      `${owner} needs a list of choices that are of the same type as its value.`,
    );
  }
  return spec;
}

/** Converts a setting, which may be text, to the parameter's type, and checks it. */
export function parameterValue(
  name: string,
  spec: ParameterSpec,
  given: ParameterValue,
): ParameterValue {
  const refuse = (rule: string): InputError =>
    new InputError(`The parameter '${name}' must be ${rule}, but is '${given}'.`);
  let value: ParameterValue;
  if (typeof spec.value === 'boolean') {
    if (!['true', 'false'].includes(String(given))) throw refuse('true or false');
    value = String(given) === 'true';
  } else if (typeof spec.value === 'number') {
    value = parseNumber(String(given).trim());
    if (!Number.isFinite(value)) throw refuse('a number');
    if (spec.integer && !Number.isInteger(value)) throw refuse('a whole number');
    if (value < (spec.min ?? -Infinity)) throw refuse(`at least ${spec.min}`);
    if (value > (spec.max ?? Infinity)) throw refuse(`at most ${spec.max}`);
  } else {
    value = String(given);
  }
  if (spec.choices && !spec.choices.includes(value))
    throw refuse(`one of ${listNames(spec.choices.map(String))}`);
  return value;
}

export function requireDeclared(settings: object, declared: readonly string[]): void {
  const unknown = Object.keys(settings).find((name) => !declared.includes(name));
  if (unknown !== undefined) {
    throw new InputError(
      `The script has no parameter '${unknown}'. Its parameters: ${listNames(declared)}.`,
    );
  }
}
