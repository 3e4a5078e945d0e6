import type { ParameterValue } from './events.ts';
import { outputs } from './outputs.ts';
import { type ParameterSpec, parameterValue, toSpec } from './parameter-spec.ts';

type Widened<Value> = Value extends number ? number : Value extends boolean ? boolean : string;

type ValueOf<Declared> = Declared extends { choices: readonly (infer Choice)[] }
  ? Choice
  : Declared extends { value: infer Value }
    ? Widened<Value>
    : Widened<Declared>;

/**
 * Declares the script's parameters, and returns their values for this run. The workbench builds
 * its form from this call without running it, so write literal values.
 * @example
 * const { mu, cells } = parameters({
 *   mu: { value: 0.6, unit: 'MPa', min: 0, help: 'Shear modulus' },
 *   cells: { value: 8, integer: true, min: 1 },
 * });
 */
export function parameters<const Declared extends Record<string, ParameterSpec | ParameterValue>>(
  declared: Declared,
): { [Name in keyof Declared]: ValueOf<Declared[Name]> } {
  const { settings = {} } = outputs.host;
  const values = Object.fromEntries(
    Object.entries(declared).map(([name, declaration]) => {
      const spec = toSpec(name, declaration);
      return [
        name,
        parameterValue(name, spec, Object.hasOwn(settings, name) ? settings[name] : spec.value),
      ];
    }),
  );
  outputs.emit({ type: 'parameters', values });
  return values as { [Name in keyof Declared]: ValueOf<Declared[Name]> };
}
