import { InputError } from '../errors.ts';
import { compilePointFunction } from './compile.ts';
import { type Constants, constantScope, evaluate, numericTensor } from './evaluate.ts';
import { describeShape, sameShape, variables } from './tensor.ts';

export interface FormulaOptions {
  /** The shape of each input: `[]` for a scalar, `[3]` for a vector, `[3, 3]` for a tensor. */
  inputs?: Readonly<Record<string, readonly number[]>>;
  constants?: Constants;
}

/** A compiled formula. It returns the entries of its value, row by row. */
export type CompiledFormula = (inputs?: Constants) => number[];

/**
 * Compiles a formula for use in a script.
 * @example
 * const stress = formula('diff(mu/2 * F:F, F)', { inputs: { F: [3, 3] }, constants: { mu: 2 } });
 * stress({ F: [[1, 0.1, 0], [0, 1, 0], [0, 0, 1]] });
 */
export function formula(source: string, options: FormulaOptions = {}): CompiledFormula {
  const inputs = Object.entries(options.inputs ?? {}).map(
    ([name, shape]) => [name, variables(shape)] as const,
  );
  const scope = { ...constantScope(options.constants ?? {}), ...Object.fromEntries(inputs) };
  const compiled = compilePointFunction(
    inputs.flatMap(([, input]) => input.entries),
    evaluate(source, scope).entries,
  );
  return (values = {}) => {
    const row = inputs.flatMap(([name, { shape }]) => {
      const given = numericTensor(`The input '${name}'`, values[name]);
      if (sameShape(given.shape, shape)) return given.entries.map((entry) => entry.value);
      throw new InputError(`The input '${name}' must be ${describeShape(shape)}.`);
    });
    return [...compiled(row)];
  };
}
