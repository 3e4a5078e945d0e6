/** The least value of ∫ f(x, u, u′) dx between two fixed ends, by finite differences. */
import { InputError, requireCount, requireFinite, requireKnownKeys } from '../../../errors.ts';
import { withConstants } from '../../../fem/place-formula.ts';
import { type Constants, evaluate } from '../../../formula/evaluate.ts';
import { formula } from '../../../formula/formula.ts';
import { div, mul, sub, sum, times } from '../../../formula/scalar.ts';
import * as T from '../../../formula/tensor.ts';
import { range } from '../../../linalg/vector.ts';
import { outputs } from '../../../run/outputs.ts';
import { minimise, type Minimum } from '../descent/minimise.ts';
import { compileLine, LineFunctional, type LineKernels } from './line-functional.ts';
import { chooseIteration, COLLOCATION_KEYS, type CollocationOptions } from './solvers.ts';

export interface LineProblemOptions {
  /** A formula of `x`, `u`, and its slope `du`. */
  integrand: string;
  /** The values of u at both ends. */
  ends: readonly [number, number];
  /** The default is from 0 to 1. */
  interval?: readonly [number, number];
  cells: number;
  constants?: Constants;
}

export interface LineSolveOptions extends CollocationOptions {
  /** A formula of `x`. The default is straight between the ends. */
  start?: string;
}

export interface LineState extends Minimum {
  readonly positions: readonly number[];
  readonly values: readonly number[];
}

function requirePair(name: string, given: readonly number[]): number[] {
  if (given?.length !== 2) throw new InputError(`${name} must be a list of two numbers.`);
  return given.map((value) => requireFinite(`Each of ${name}`, value));
}

export class LineProblem {
  private readonly kernels: LineKernels;
  private readonly positions: readonly number[];
  private readonly ends: readonly number[];
  private readonly constants: Constants;

  /** @internal */
  constructor(options: LineProblemOptions) {
    const keys = ['integrand', 'ends', 'interval', 'cells', 'constants'];
    requireKnownKeys('lineProblem', options, keys);
    const { integrand, constants = {} } = options;
    if (typeof integrand !== 'string')
      throw new InputError('integrand must be a formula of x, u and du.');
    const [from, to] = requirePair('interval', options.interval ?? [0, 1]);
    if (to <= from) throw new InputError('The interval must rise.');
    const cells = requireCount('cells', options.cells);
    this.positions = range(cells + 1).map((k) => from + ((to - from) * k) / cells);
    [this.ends, this.constants] = [requirePair('ends', options.ends), constants];
    // The trapezoidal rule, with the cell's slope at both of its ends.
    this.kernels = compileLine((x, u) => {
      const width = sub(x[1], x[0]);
      const du = T.scalar(div(sub(u[1], u[0]), width));
      const atEnds = [0, 1].map((end) => {
        const scope = withConstants({ x: T.scalar(x[end]), u: T.scalar(u[end]), du }, constants);
        return T.asScalar(evaluate(integrand, scope, []));
      });
      return mul(times(0.5, width), sum(atEnds));
    });
  }

  async solve(options: LineSolveOptions = {}): Promise<LineState> {
    requireKnownKeys('solve', options, ['start', ...COLLOCATION_KEYS]);
    outputs.usesMethod('cavitation-spectral');
    const { positions, ends, constants } = this;
    const last = positions.length - 1;
    const given = options.start && formula(options.start, { inputs: { x: [] }, constants });
    const start = positions.map((x, k) =>
      given && k % last > 0 ? given({ x })[0] : ends[0] + ((ends[1] - ends[0]) * k) / last,
    );
    const mass = positions[1] - positions[0];
    const functional = new LineFunctional(this.kernels, { places: positions, start, mass });
    if (functional.evaluate() === Infinity)
      throw new InputError('The integrand or its derivative is not finite at the start.');
    const advice = 'The integral may have no least value.';
    const minimum = await minimise(chooseIteration(functional, options), { advice }, options);
    return { ...minimum, positions, values: [...functional.values] };
  }
}

/**
 * A variational problem on a line. Unlike finite elements, its differences can find singular minima.
 * @example lineProblem({ integrand: '(u^3 - x)^2 * du^6', ends: [0, 1], cells: 40 }).solve()
 */
export const lineProblem = (options: LineProblemOptions): LineProblem => new LineProblem(options);
