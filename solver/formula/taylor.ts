import { partial } from './differentiate.ts';
import {
  constant,
  dependsOn,
  div,
  mul,
  type Scalar,
  select,
  sub,
  sum,
  thaw,
  times,
  add,
  neg,
  ZERO,
} from './scalar.ts';

/** The power of each variable in a term. */
export type Powers = readonly number[];

/** Every list of powers that is nowhere above the given one. */
function below(powers: Powers): number[][] {
  let all: number[][] = [[]];
  for (const most of powers) {
    const longer: number[][] = [];
    for (const head of all)
      for (let power = 0; power <= most; power++) longer.push([...head, power]);
    all = longer;
  }
  return all;
}

/**
 * Taylor coefficients of any order, as expressions. Repeated differentiation would grow without
 * bound; these recurrences grow with the square of the number of terms.
 */
export class Taylor {
  private readonly variables: readonly Scalar[];
  private readonly steps: readonly number[];
  private readonly known = new Map<Scalar, { varies: boolean[]; terms: Map<number, Scalar> }>();

  /** Each variable is measured in its step, which keeps the coefficients of moderate size. */
  constructor(variables: readonly Scalar[], steps: readonly number[]) {
    this.variables = variables;
    this.steps = steps;
  }

  /** The derivative with these orders, times the steps to their powers. */
  derivative(expression: Scalar, powers: Powers): Scalar {
    return times(
      powers.reduce((product, power) => product * factorial(power), 1),
      this.term(thaw([expression])[0], powers),
    );
  }

  private term(node: Scalar, powers: Powers): Scalar {
    if (powers.every((power) => power === 0)) return node;
    if (!this.known.has(node))
      this.known.set(node, {
        varies: this.variables.map((variable) => dependsOn([node], [variable])),
        terms: new Map(),
      });
    const { varies = [], terms = new Map<number, Scalar>() } = this.known.get(node) ?? {};
    if (powers.some((power, axis) => power > 0 && !varies[axis])) return ZERO;
    const key = powers.reduce((code, power) => 64 * code + power, 0);
    if (!terms.has(key)) terms.set(key, this.expand(node, powers));
    return terms.get(key) ?? ZERO;
  }

  private expand(node: Scalar, powers: Powers): Scalar {
    const [a, b, c] = node.operands;
    const own = (operand: Scalar): Scalar => this.term(operand, powers);
    /** Σ weight · first[β] · second[α − β]. The second is made only where it counts. */
    const convolve = (first: Scalar, second: Scalar, weight: (part: Powers) => number): Scalar =>
      sum(
        below(powers).map((part) => {
          const factor = weight(part) === 0 ? ZERO : this.term(first, part);
          return factor === ZERO
            ? ZERO
            : mul(
                times(weight(part), factor),
                this.term(
                  second,
                  powers.map((power, axis) => power - part[axis]),
                ),
              );
        }),
      );
    const axis = powers.findIndex(Boolean);
    switch (node.kind) {
      case 'variable':
        return powers[axis] === 1 ? constant(this.steps[axis]) : ZERO;
      case 'add':
        return add(own(a), own(b));
      case 'sub':
        return sub(own(a), own(b));
      case 'neg':
        return neg(own(a));
      case 'select':
        return select(a, own(b), own(c));
      case 'mul':
        return convolve(a, b, () => 1);
      case 'div':
        return div(
          sub(
            own(a),
            convolve(b, node, (part) => Number(part.some(Boolean))),
          ),
          b,
        );
      default:
        // The chain rule along one axis, v′ = Σ ∂v/∂u · u′, term by term.
        return sum(
          node.operands.map((operand, k) =>
            convolve(operand, partial(node, k), (part) => part[axis] / powers[axis]),
          ),
        );
    }
  }
}

export const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);
