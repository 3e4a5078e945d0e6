import type { BlockOperator, NormalEquations, NormalTerm } from './operator.ts';
import type { Penalty } from './penalties.ts';

/** factor/2 ‖B z − target‖² */
export interface Square {
  readonly operator: BlockOperator;
  readonly factor: number;
  readonly target?: Float64Array;
}

/** Minimise the sum of all squares and penalties. */
export interface ConvexProblem {
  readonly squares: readonly Square[];
  readonly penalties: readonly Penalty[];
}

export const squareTerms = ({ squares }: ConvexProblem): NormalTerm[] =>
  squares.map(({ operator, factor }) => [operator, factor]);

/** What the squares add to the right side of the normal equations. */
export function squareLoads({ squares }: ConvexProblem, unknownCount: number): Float64Array {
  const loads = new Float64Array(unknownCount);
  for (const { operator, factor, target } of squares)
    if (target) operator.addAdjoint(loads, factor, target);
  return loads;
}

/** The step τ starts at `largest`, and is halved down to `least` while the residual stalls. */
export interface StepRange {
  readonly least: number;
  readonly largest: number;
}

/** The residual has stalled if so many iterations leave more than this share of it. */
const [WINDOW, CONTRACTION] = [10, 0.7];

/** The alternating direction method of multipliers, with steps that never grow (Algorithm 3). */
export class Admm {
  readonly z: Float64Array;
  /** For each penalty, the multiplier λ; and r, which stands for B z. */
  readonly multipliers: Float64Array[];
  readonly splits: Float64Array[];
  /** The step, the iterations in the present window, and the residual at the window's start. */
  readonly control = new Float64Array(3);
  private readonly problem: ConvexProblem;
  private readonly system: NormalEquations;
  private readonly steps: StepRange;
  private readonly loads: Float64Array;
  private readonly rightSide: Float64Array;
  private readonly images: Float64Array[];
  private readonly work: Float64Array[];
  private factorizedStep = NaN;

  constructor(problem: ConvexProblem, system: NormalEquations, z: Float64Array, steps: StepRange) {
    const arrays = (): Float64Array[] =>
      problem.penalties.map(({ operator }) => new Float64Array(operator.size));
    this.problem = problem;
    this.system = system;
    this.z = z;
    this.steps = steps;
    [this.multipliers, this.splits, this.images, this.work] = [0, 1, 2, 3].map(arrays);
    this.loads = squareLoads(problem, z.length);
    this.rightSide = new Float64Array(z.length);
    this.restart();
  }

  /** Goes back to the largest step. The multipliers stay, as a warm start. */
  restart(): void {
    this.control.set([this.steps.largest, 0, Number.MAX_VALUE]);
  }

  /** Call this before iterating, whenever z has been changed from outside. */
  prepare(): void {
    this.problem.penalties.forEach(({ operator }, k) => operator.apply(this.z, this.images[k]));
  }

  /** One iteration. Returns R = (‖Δλ‖² + τ² ‖B Δz‖²)^½. */
  iterate(): number {
    const { problem, rightSide } = this;
    const [step] = this.control;
    if (step !== this.factorizedStep) {
      const terms = problem.penalties.map(({ operator }): NormalTerm => [operator, step]);
      this.system.factorize([...squareTerms(problem), ...terms]);
      this.factorizedStep = step;
    }
    rightSide.set(this.loads);
    problem.penalties.forEach((penalty, k) => {
      const [lambda, r, image, work] = this.arraysOf(k);
      for (let i = 0; i < r.length; i++) r[i] = image[i] + lambda[i] / step;
      penalty.proximal(r, step);
      for (let i = 0; i < r.length; i++) work[i] = step * r[i] - lambda[i];
      penalty.operator.addAdjoint(rightSide, 1, work);
    });
    this.system.solve(rightSide, this.z);
    let sum = 0;
    problem.penalties.forEach(({ operator }, k) => {
      const [lambda, r, image, work] = this.arraysOf(k);
      const { rows, weights } = operator;
      operator.apply(this.z, work);
      let own = 0;
      for (let block = 0, i = 0; block < weights.length; block++) {
        for (let row = 0; row < rows; row++, i++) {
          const mismatch = work[i] - r[i];
          const change = work[i] - image[i];
          own += weights[block] * (mismatch * mismatch + change * change);
          lambda[i] += step * mismatch;
          image[i] = work[i];
        }
      }
      sum += own;
    });
    const residual = step * Math.sqrt(sum);
    this.adaptStep(residual);
    return residual;
  }

  private arraysOf(k: number): Float64Array[] {
    return [this.multipliers[k], this.splits[k], this.images[k], this.work[k]];
  }

  private adaptStep(residual: number): void {
    const { control } = this;
    if (++control[1] < WINDOW) return;
    const hasStalled = residual > CONTRACTION * control[2];
    const step = hasStalled ? Math.max(this.steps.least, control[0] / 2) : control[0];
    control.set([step, 0, residual]);
  }
}
