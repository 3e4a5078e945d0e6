import {
  add,
  apply,
  constant,
  div,
  less,
  mul,
  neg,
  ONE,
  pow,
  reachable,
  type Scalar,
  select,
  sub,
  sum,
  times,
  ZERO,
} from './scalar.ts';

/** ∂node/∂(operand k) */
export function partial(node: Scalar, k: number): Scalar {
  const [a, b] = node.operands;
  switch (node.kind) {
    case 'add':
    case 'variation':
      return ONE;
    case 'sub':
      return constant(k === 0 ? 1 : -1);
    case 'neg':
      return constant(-1);
    case 'mul':
      return k === 0 ? b : a;
    case 'div':
      return k === 0 ? div(ONE, b) : neg(mul(node, div(ONE, b)));
    case 'abs':
      return select(less(a, ZERO), constant(-1), ONE);
    case 'sqrt':
      return times(0.5, div(ONE, node));
    case 'exp':
      return node;
    case 'log':
      return div(ONE, a);
    case 'sin':
      return apply('cos', a);
    case 'cos':
      return neg(apply('sin', a));
    case 'tan':
      return add(ONE, mul(node, node));
    case 'asin':
    case 'acos':
      return div(constant(node.kind === 'asin' ? 1 : -1), apply('sqrt', sub(ONE, mul(a, a))));
    case 'atan':
      return div(ONE, add(ONE, mul(a, a)));
    case 'sinh':
      return apply('cosh', a);
    case 'cosh':
      return apply('sinh', a);
    case 'tanh':
      return sub(ONE, mul(node, node));
    case 'pow':
      return k === 0 ? mul(b, pow(a, sub(b, ONE))) : mul(node, apply('log', a));
    case 'atan2':
      return div(k === 0 ? b : neg(a), add(mul(a, a), mul(b, b)));
    default:
      return ZERO;
  }
}

/** An adjoint in parts, each under the condition on which it counts (ONE for always). */
type Adjoint = Map<Scalar, Scalar>;

const total = (adjoint: Adjoint): Scalar =>
  sum([...adjoint].map(([condition, part]) => select(condition, part, ZERO)));

/** One part that counts where any of them does. Kept apart, they would double at each nested choice. */
function merged(adjoint: Adjoint): Iterable<[Scalar, Scalar]> {
  if (adjoint.size === 1) return adjoint;
  const conditions = [...adjoint.keys()];
  const any = adjoint.has(ONE) ? ONE : conditions.reduce((a, b) => select(a, ONE, b));
  return [[any, total(adjoint)]];
}

/**
 * The derivatives of each output with respect to each variable, in reverse mode.
 * Conditions stay outside the chain rule, so a NaN in a branch not taken does no harm.
 */
export function jacobian(outputs: readonly Scalar[], variables: readonly Scalar[]): Scalar[][] {
  const independent = new Set(variables);
  const active = new Set(variables);
  const nodes = reachable(outputs, (node) => node.kind === 'frozen' || independent.has(node));
  for (const node of nodes) {
    if (node.kind !== 'frozen' && node.operands.some((o) => active.has(o))) active.add(node);
  }
  const backwards = nodes.filter((node) => active.has(node) && !independent.has(node)).reverse();

  return outputs.map((output) => {
    const adjoints = new Map<Scalar, Adjoint>([[output, new Map([[ONE, ONE]])]]);
    const contribute = (target: Scalar, condition: Scalar, part: Scalar): void => {
      if (part === ZERO) return;
      const adjoint: Adjoint = adjoints.get(target) ?? new Map<Scalar, Scalar>();
      adjoints.set(target, adjoint.set(condition, add(adjoint.get(condition) ?? ZERO, part)));
    };
    for (const node of backwards) {
      const adjoint = adjoints.get(node);
      if (!adjoint) continue;
      for (const [condition, part] of merged(adjoint)) {
        node.operands.forEach((operand, k) => {
          if (!active.has(operand)) return;
          if (node.kind !== 'select') {
            contribute(operand, condition, mul(part, partial(node, k)));
          } else if (k > 0) {
            const [test] = node.operands;
            const taken = k === 1 ? test : apply('equal', test, ZERO);
            contribute(operand, condition === ONE ? taken : select(condition, taken, ZERO), part);
          }
        });
      }
    }
    return variables.map((target) => total(adjoints.get(target) ?? new Map<Scalar, Scalar>()));
  });
}

export function gradient(output: Scalar, variables: readonly Scalar[]): Scalar[] {
  return jacobian([output], variables)[0];
}
