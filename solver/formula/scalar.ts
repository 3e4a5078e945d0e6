/** Scalar expressions as a graph that simplifies as it grows and shares equal subexpressions. */

const flag = (condition: boolean): number => (condition ? 1 : 0);

export const OPERATIONS = {
  add: (a: number, b: number) => a + b,
  sub: (a: number, b: number) => a - b,
  mul: (a: number, b: number) => a * b,
  div: (a: number, b: number) => a / b,
  neg: (a: number) => -a,
  less: (a: number, b: number) => flag(a < b),
  lessOrEqual: (a: number, b: number) => flag(a <= b),
  equal: (a: number, b: number) => flag(a === b),
  select: (condition: number, a: number, b: number) => (condition !== 0 ? a : b),
  /** Its operand, which differentiation treats as a constant. */
  frozen: (a: number) => a,
  /** `a − frozen(a)`: zero in value, with the derivatives of `a`. */
  variation: () => 0,
  abs: Math.abs,
  floor: Math.floor,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  pow: Math.pow,
  atan2: Math.atan2,
} satisfies Record<string, (...operands: number[]) => number>;

export type Operation = keyof typeof OPERATIONS;

export interface Scalar {
  /** Larger than the ids of all its operands. */
  readonly id: number;
  readonly kind: Operation | 'constant' | 'variable';
  readonly operands: readonly Scalar[];
  /** The value of a constant; NaN for anything else. */
  readonly value: number;
  /** Expressions built on this one. Kept here so that they are collected with their variables. */
  users?: Map<string, Scalar>;
}

let nextId = 0;
const constants = new Map<number, Scalar>();

export function constant(value: number): Scalar {
  let node = constants.get(value);
  if (!node) {
    node = { id: nextId++, kind: 'constant', operands: [], value, users: undefined };
    constants.set(value, node);
  }
  return node;
}

export function variable(): Scalar {
  return { id: nextId++, kind: 'variable', operands: [], value: NaN, users: undefined };
}

export const ZERO = constant(0);
export const ONE = constant(1);

export const isConstant = (node: Scalar): boolean => node.kind === 'constant';

function intern(kind: Operation, ...operands: Scalar[]): Scalar {
  const host = operands.findLast((operand) => !isConstant(operand));
  if (!host) {
    const fold: (...values: number[]) => number = OPERATIONS[kind];
    return constant(fold(...operands.map((operand) => operand.value)));
  }
  let key: string = kind;
  for (const operand of operands) key += ` ${operand.id}`;
  host.users ??= new Map();
  let node = host.users.get(key);
  if (!node) {
    node = { id: nextId++, kind, operands, value: NaN, users: undefined };
    host.users.set(key, node);
  }
  return node;
}

export function neg(a: Scalar): Scalar {
  return a.kind === 'neg' ? a.operands[0] : intern('neg', a);
}

export function add(a: Scalar, b: Scalar): Scalar {
  if (a === ZERO) return b;
  if (b === ZERO) return a;
  if (b.kind === 'neg') return sub(a, b.operands[0]);
  if (a.kind === 'neg') return sub(b, a.operands[0]);
  return a.id < b.id ? intern('add', a, b) : intern('add', b, a);
}

export function sub(a: Scalar, b: Scalar): Scalar {
  if (b === ZERO) return a;
  if (a === ZERO) return neg(b);
  if (a === b && !isConstant(a)) return ZERO;
  return b.kind === 'neg' ? add(a, b.operands[0]) : intern('sub', a, b);
}

export function mul(a: Scalar, b: Scalar): Scalar {
  if (isConstant(a) && isConstant(b)) return intern('mul', a, b);
  if (isConstant(b)) return mul(b, a);
  if (a === ZERO) return ZERO;
  if (a === ONE) return b;
  if (a.value === -1) return neg(b);
  if (a.kind === 'neg') return neg(mul(a.operands[0], b));
  if (b.kind === 'neg') return neg(mul(a, b.operands[0]));
  if (!isConstant(a)) return a.id < b.id ? intern('mul', a, b) : intern('mul', b, a);
  if (b.kind === 'mul' && isConstant(b.operands[0])) {
    return mul(mul(a, b.operands[0]), b.operands[1]);
  }
  return intern('mul', a, b);
}

export function div(a: Scalar, b: Scalar): Scalar {
  if (b === ONE || (a === ZERO && !isConstant(b))) return a;
  // Only a power of two has an exact reciprocal.
  if (Number.isInteger(Math.log2(Math.abs(b.value)))) return mul(constant(1 / b.value), a);
  return intern('div', a, b);
}

export function pow(base: Scalar, exponent: Scalar): Scalar {
  const n = exponent.value;
  if (isConstant(base) || !Number.isInteger(2 * n) || Math.abs(n) > 16) {
    return intern('pow', base, exponent);
  }
  if (n < 0) return div(ONE, pow(base, constant(-n)));
  if (n === 0) return ONE;
  if (n === 0.5) return intern('sqrt', base);
  // Left whole so that its derivative at zero is 0, where the product rule would give 0·∞.
  if (!Number.isInteger(n)) return intern('pow', base, exponent);
  const half = pow(base, constant(n >> 1));
  return n % 2 ? mul(base, mul(half, half)) : mul(half, half);
}

export function select(condition: Scalar, a: Scalar, b: Scalar): Scalar {
  if (isConstant(condition)) return condition === ZERO ? b : a;
  return a === b ? a : intern('select', condition, a, b);
}

const SIMPLIFIED: Partial<Record<Operation, (...operands: Scalar[]) => Scalar>> = {
  add,
  sub,
  mul,
  div,
  neg,
  pow,
  select,
};

export function apply(kind: Operation, ...operands: Scalar[]): Scalar {
  return SIMPLIFIED[kind]?.(...operands) ?? intern(kind, ...operands);
}

export const less = (a: Scalar, b: Scalar): Scalar => intern('less', a, b);
export const min = (a: Scalar, b: Scalar): Scalar => select(less(b, a), b, a);
export const max = (a: Scalar, b: Scalar): Scalar => select(less(a, b), b, a);
export const times = (factor: number, a: Scalar): Scalar => mul(constant(factor), a);
export const sum = (terms: readonly Scalar[]): Scalar => terms.reduce(add, ZERO);

/** All nodes that the roots need, operands first. The walk does not enter `isLeaf` nodes. */
export function reachable(
  roots: readonly Scalar[],
  isLeaf: (node: Scalar) => boolean = () => false,
): Scalar[] {
  const found = new Set(roots);
  for (const node of found) {
    if (!isLeaf(node)) for (const operand of node.operands) found.add(operand);
  }
  return [...found].sort((a, b) => a.id - b.id);
}

export function dependsOn(roots: readonly Scalar[], variables: readonly Scalar[]): boolean {
  const nodes = new Set(reachable(roots));
  return variables.some((candidate) => nodes.has(candidate));
}

function rewrite(
  roots: readonly Scalar[],
  replace: (node: Scalar, operands: Scalar[]) => Scalar | undefined,
): Scalar[] {
  const changed = new Map<Scalar, Scalar>();
  const current = (node: Scalar): Scalar => changed.get(node) ?? node;
  for (const node of reachable(roots)) {
    const operands = node.operands.map(current);
    const replacement = replace(node, operands);
    if (replacement) changed.set(node, replacement);
    else if (operands.some((operand, k) => operand !== node.operands[k])) {
      changed.set(node, apply(node.kind as Operation, ...operands));
    }
  }
  return roots.map(current);
}

export function substitute(
  roots: readonly Scalar[],
  variables: readonly Scalar[],
  values: readonly Scalar[],
): Scalar[] {
  const replacements = new Map(variables.map((from, k) => [from, values[k]]));
  return rewrite(roots, (node) => replacements.get(node));
}

/** Drops the markers that only differentiation needs. */
export function thaw(roots: readonly Scalar[]): Scalar[] {
  return rewrite(roots, (node, operands) => {
    if (node.kind === 'variation') return ZERO;
    return node.kind === 'frozen' ? operands[0] : undefined;
  });
}
