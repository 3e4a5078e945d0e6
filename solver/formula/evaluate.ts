import { InputError, listNames, requireFinite } from '../errors.ts';
import { FormulaError } from './formula-error.ts';
import { BINARY_OPERATORS, type Builtin, FUNCTIONS, UNARY_OPERATORS } from './functions.ts';
import { type Expression, parse } from './parse.ts';
import { constant } from './scalar.ts';
import {
  asScalar,
  describeShape,
  identity,
  sameShape,
  scalar,
  ShapeError,
  slice,
  stack,
  type Tensor,
} from './tensor.ts';

/** A number, or nested lists of numbers for a vector or tensor. */
export type Numeric = number | readonly Numeric[];

/** Named numbers, vectors and tensors that a formula may use. */
export type Constants = Readonly<Record<string, Numeric>>;

/** What the names in a formula stand for. */
export type Scope = Readonly<Record<string, Tensor | Builtin>>;

const MAXIMUM_OPERATIONS = 200_000;
const MAXIMUM_ENTRIES = 10_000;

export function numericTensor(name: string, value: Numeric): Tensor {
  if (!Array.isArray(value)) return scalar(constant(requireFinite(name, value)));
  const items = (value as readonly Numeric[]).map((item) => numericTensor(name, item));
  if (items.length === 0 || !items.every((item) => sameShape(item.shape, items[0].shape))) {
    throw new InputError(`${name} must have rows of equal length, and not be empty.`);
  }
  return stack(items);
}

export function constantScope(constants: Constants): Scope {
  return Object.fromEntries(
    Object.entries(constants).map(([name, value]) => [
      name,
      numericTensor(`The constant '${name}'`, value),
    ]),
  );
}

function pick(target: Tensor, indices: number[]): Tensor {
  return indices.reduce((current, index) => {
    if (current.shape.length === 0) {
      throw new ShapeError(`Too many indices for ${describeShape(target.shape)}`);
    }
    if (!Number.isInteger(index) || index < 1 || index > current.shape[0]) {
      throw new ShapeError(
        `No such component in ${describeShape(target.shape)}; indices start at 1, or at x`,
      );
    }
    return slice(current, index - 1);
  }, target);
}

type Names = ReadonlyMap<string, Tensor | Builtin>;

class Evaluator {
  private readonly source: string;
  private operations = 0;

  constructor(source: string) {
    this.source = source;
  }

  evaluate(node: Expression, names: Names): Tensor {
    try {
      const value = this.compute(node, names);
      if (++this.operations > MAXIMUM_OPERATIONS || value.entries.length > MAXIMUM_ENTRIES) {
        throw new ShapeError('Too large to compile');
      }
      return value;
    } catch (error) {
      if (!(error instanceof ShapeError)) throw error;
      const problem = error.message[0].toLowerCase() + error.message.slice(1);
      throw new FormulaError(problem, this.source, node.offset);
    }
  }

  private compute(node: Expression, names: Names): Tensor {
    const value = (operand: Expression): Tensor => this.evaluate(operand, names);
    switch (node.kind) {
      case 'number':
        return scalar(constant(node.value));
      case 'name':
        return lookUpValue(node.name, names);
      case 'unary':
        return UNARY_OPERATORS[node.operator](value(node.operand));
      case 'binary':
        return BINARY_OPERATORS[node.operator](value(node.left), value(node.right));
      case 'call':
        return lookUpFunction(node.name, node.operands.length, names)(...node.operands.map(value));
      case 'list':
        return stack(node.items.map(value));
      case 'index':
        return pick(
          value(node.target),
          node.indices.map((index) => asScalar(value(index)).value),
        );
      case 'component':
        return pick(
          value(node.target),
          [...node.letters].map((letter) => 'xyz'.indexOf(letter) + 1),
        );
    }
  }
}

function lookUpValue(name: string, names: Names): Tensor {
  const found = names.get(name) ?? FUNCTIONS.get(name);
  if (typeof found === 'object') return found;
  if (found) throw new ShapeError(`'${name}' is a function and needs brackets`);
  if (name === 'NaN' || name === 'undefined' || name === 'Infinity') {
    throw new ShapeError(`A value that the script put into the text is ${name}`);
  }
  const known = [...names].filter(([, item]) => typeof item === 'object').map(([key]) => key);
  throw new ShapeError(`Unknown name '${name}'. Known names: ${listNames(known)}`);
}

function lookUpFunction(name: string, operandCount: number, names: Names): Builtin {
  const local = names.get(name);
  const found = typeof local === 'function' ? local : FUNCTIONS.get(name);
  if (!found) {
    if (local) throw new ShapeError(`'${name}' is no function. To multiply, write ${name} * (...)`);
    const own = [...names].filter(([, item]) => typeof item === 'function').map(([key]) => key);
    const known = [...own, ...FUNCTIONS.keys()].join(', ');
    throw new ShapeError(`Unknown function '${name}'. Known functions: ${known}`);
  }
  if (found.length !== operandCount) {
    const wanted = found.length === 1 ? '1 argument' : `${found.length} arguments`;
    throw new ShapeError(`'${name}' takes ${wanted}, not ${operandCount}`);
  }
  return found;
}

/** Turns the text of a formula into expressions. With `shape`, the value must have that shape. */
export function evaluate(source: string, scope: Scope, shape?: readonly number[]): Tensor {
  if (typeof source !== 'string') {
    throw new InputError(`A formula must be text, but this is ${String(source)}.`);
  }
  const formula = parse(source);
  const evaluator = new Evaluator(source);
  const standard: Scope = { pi: scalar(constant(Math.PI)), I: identity(3) };
  const names = new Map(Object.entries({ ...standard, ...scope }));
  for (const { name, parameters, body } of formula.definitions) {
    if (!parameters) {
      names.set(name, evaluator.evaluate(body, names));
      continue;
    }
    const visible = [...names];
    const call: Builtin = (...operands) =>
      evaluator.evaluate(
        body,
        new Map([...visible, ...parameters.map((key, k) => [key, operands[k]] as const)]),
      );
    names.set(name, Object.defineProperty(call, 'length', { value: parameters.length }));
  }
  const value = evaluator.evaluate(formula.value, names);
  if (shape && !sameShape(value.shape, shape)) {
    const problem = `the value must be ${describeShape(shape)}, but is ${describeShape(value.shape)}`;
    throw new FormulaError(problem, source, formula.value.offset);
  }
  return value;
}
