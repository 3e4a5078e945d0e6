import { callMath, type FunctionBuilder, type Local } from '../linalg/wasm/builder.ts';
import { emitExp, emitLog } from '../linalg/wasm/elementary.ts';
import { type Code, f64x2 } from '../linalg/wasm/instructions.ts';
import { isConstant, reachable, type Scalar, thaw } from './scalar.ts';

function instruction(node: Scalar, operands: Code[]): Code {
  const [a, b, c] = operands;
  const truth = (mask: Code): Code => f64x2.and(mask, f64x2.constant(1));
  const { kind } = node;
  switch (kind) {
    case 'add':
    case 'sub':
    case 'mul':
    case 'div':
    case 'neg':
    case 'abs':
    case 'floor':
    case 'sqrt':
      return f64x2[kind](...operands);
    case 'less':
      return truth(f64x2.lt(a, b));
    case 'lessOrEqual':
      return truth(f64x2.le(a, b));
    case 'equal':
      return truth(f64x2.eq(a, b));
    case 'select':
      return f64x2.select(b, c, f64x2.ne(a, f64x2.constant(0)));
    case 'constant':
    case 'variable':
    case 'frozen':
    case 'variation':
      throw new Error(`An expression has a ${kind} without a value.`);
    default: {
      const inLane = (lane: number): Code =>
        callMath(kind, ...operands.map((operand) => f64x2.lane(operand, lane)));
      return f64x2.pair(inLane(0), inLane(1));
    }
  }
}

function inlined(builder: FunctionBuilder, node: Scalar, [a, b]: Code[]): Code | undefined {
  if (node.kind === 'exp') return emitExp(builder, a);
  if (node.kind === 'log') return emitLog(builder, a);
  // A whole or variable exponent may have a negative base.
  if (node.kind !== 'pow' || !(Math.abs(node.operands[1].value % 1) > 0)) return undefined;
  return emitExp(builder, f64x2.mul(b, emitLog(builder, a)));
}

/**
 * Emits SIMD code for expressions, at two points at once. `known` gives the code of their
 * variables. `receive` gets each value as soon as it exists, and must copy or store it at once.
 * With `inlinesMath`, exp, log and powers run in both lanes at once, to a few units in the last place.
 */
export function emitExpressions(
  builder: FunctionBuilder,
  expressions: readonly Scalar[],
  known: ReadonlyMap<Scalar, Code>,
  receive: (index: number, value: Code) => void,
  inlinesMath = false,
): void {
  const roots = thaw(expressions);
  const rootIndices = new Map<Scalar, number[]>();
  roots.forEach((root, k) => rootIndices.set(root, [...(rootIndices.get(root) ?? []), k]));
  const nodes = reachable(roots);
  const lastUser = new Map<Scalar, Scalar>();
  for (const node of nodes) for (const operand of node.operands) lastUser.set(operand, node);

  // Locals are reused, since a function may have only 50,000.
  const locals = new Map<Scalar, Local>();
  const spare: Local[] = [];
  const codeOf = (node: Scalar): Code | undefined =>
    isConstant(node) ? f64x2.constant(node.value) : (known.get(node) ?? locals.get(node));
  for (const node of nodes) {
    let value = codeOf(node);
    if (!value) {
      const operands = node.operands.map(codeOf) as Code[];
      const code = (inlinesMath && inlined(builder, node, operands)) || instruction(node, operands);
      for (const operand of node.operands) {
        const local = locals.get(operand);
        if (local && lastUser.get(operand) === node && locals.delete(operand)) spare.push(local);
      }
      const local = builder.set(spare.pop() ?? builder.local('v128'), code);
      locals.set(node, local);
      value = local;
    }
    for (const index of rootIndices.get(node) ?? []) receive(index, value);
  }
}

/** Emits expressions, and keeps each value in a local of its own. */
export function emitValues(
  builder: FunctionBuilder,
  expressions: readonly Scalar[],
  known: ReadonlyMap<Scalar, Code>,
): Local[] {
  const values: Local[] = [];
  emitExpressions(builder, expressions, known, (k, value) => (values[k] = builder.vector(value)));
  return values;
}
