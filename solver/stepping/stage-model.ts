/** What a staged problem takes from a script and from a model. */
import type { Term } from '../fem/assembler.ts';
import type { Equations, Fault } from '../fem/equations.ts';
import type { Snapshot } from '../fem/sampler.ts';
import type { Scalar } from '../formula/scalar.ts';
import type { SolverChoice } from '../linalg/linear-solver.ts';
import type { FrameField, ModelState } from '../run/events.ts';
import type { Stage, Support } from './conditions.ts';
import type { Indenter } from './indenter.ts';
import type { NewtonOptions, NewtonResult } from './newton.ts';
import type { AdaptiveSteps } from './pace.ts';

export interface SolveOptions<State> {
  /** The number of equal steps. The default is 1. A step that fails is halved. */
  steps?: number;
  /** The time `t` at the end of this stage. By default a stage lasts 1, and the first starts at 0. */
  until?: number;
  /** On the residual, relative to loads and reactions. The default is 1e-8. */
  tolerance?: number;
  /** Newton iterations before a step is halved. The default is 25. */
  maxIterations?: number;
  /** How often a step may be halved. The default is 10. */
  cutBacks?: number;
  /** The linear solver. The default, `'auto'`, takes the one that should be faster. */
  solver?: SolverChoice;
  /** Keeps a frame only at every n-th step, and at the last. With 0 it keeps none. */
  saveEvery?: number;
  /** Is called after each converged step. */
  onStep?: (state: State) => unknown;
  /** Ends the stage early, after the first step of which this is true. */
  stopWhen?: (state: State) => boolean;
  /**
   * By default, a resumed run calls `onStep` for the earlier steps again, so that what it collects
   * is whole. That keeps each step's state until the run has finished.
   */
  replay?: boolean;
}

/** A converged state. */
export interface Solution extends Snapshot {
  readonly time: number;
  readonly history: Float64Array;
  /** For each value, the force that its support or tie exerts. */
  readonly forces: Float64Array;
  readonly supports: readonly Support[];
  readonly indenters: readonly Indenter[];
}

/** What a model adds to a stage. */
export interface StageModel<State> {
  readonly terms: readonly Term[];
  readonly saddlePoint: boolean;
  /** Values are rounded as if they were at least this large. */
  readonly valueSize: number;
  /** The residual is measured against at least this force, for a body that carries no load. */
  readonly leastForce?: number;
  /** Finds the equilibrium at t = 0 first, by a step of no length. */
  readonly settlesFirst?: boolean;
  /** What to tell the user when there is no solution. */
  readonly advice: string;
  toState(solution: Solution): State;
  frameFields(state: State): FrameField[];
  /** Is called for the start of the first stage too. */
  record?(state: State): void;
  /** Sets the values of given fields for a step. It may return more parameters. */
  prepare?(step: Step): ReadonlyMap<Scalar, number> | undefined;
  /** Takes the place of the one call of `newton` in a step, as a staggered scheme must. */
  solveStep?(
    equations: Equations,
    gap: Float64Array,
    options: NewtonOptions,
    step: Step,
  ): NewtonResult;
  /** Arrays of the model's own, which are rolled back, saved and restored with the values. */
  readonly state?: ModelState;
  /** More such arrays, which are not rolled back. */
  readonly lasting?: ModelState;
  /** Says that each step minimises a convex energy, which the line search can use. */
  readonly isConvex?: boolean;
  /** Lets the model choose the steps, in place of the script's `steps` and `cutBacks`. */
  readonly adaptive?: AdaptiveSteps;
  /** Rejects a converged step with a fault, or gives the factor by which adaptive steps grow. */
  judge?(trial: Trial): Fault | number;
  /** Is called for each step that did not converge or was rejected. */
  onRejection?(from: number, to: number): void;
}

export interface Step {
  readonly stage: Stage;
  readonly from: number;
  readonly to: number;
  readonly values: Float64Array;
  /** The length of the stage's last step, or 0; and the mean rate of the values in it. */
  readonly lastStep: number;
  readonly rate: Float64Array;
}

/** A step that has converged and is not yet accepted. */
export interface Trial {
  readonly before: Solution;
  /** Its arrays are valid only during the call. */
  readonly after: Solution;
  readonly iterations: number;
}
