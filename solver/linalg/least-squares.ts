import { solveDense } from './dense.ts';
import { dot } from './vector.ts';

export interface FitSettings {
  /** The step of the forward differences. */
  readonly difference: number;
  /** The fit has converged when the next step changes no parameter by more than this. */
  readonly tolerance: number;
  /** No parameter changes by more in one step. */
  readonly longestStep: number;
  readonly maxIterations: number;
}

export interface Fit {
  readonly parameters: number[];
  readonly residuals: Float64Array;
  /** Standard errors, if the residuals are independent noise. Infinite where nothing is known. */
  readonly errors: number[];
  readonly hasConverged: boolean;
}

/** Minimises a sum of squares by Levenberg and Marquardt's method. Parameters should be of order 1. */
export async function leastSquares(
  residualsAt: (parameters: readonly number[]) => Promise<Float64Array>,
  start: readonly number[],
  { difference, tolerance, longestStep, maxIterations }: FitSettings,
): Promise<Fit> {
  let parameters = [...start];
  let residuals = await residualsAt(parameters);
  let [damping, hasConverged] = [1e-4, false];
  let gram: number[][] = [];
  for (let iteration = 0; iteration < maxIterations && !hasConverged; iteration++) {
    const [slopes, base] = [[] as Float64Array[], residuals];
    for (const k of parameters.keys()) {
      const moved = await residualsAt(parameters.with(k, parameters[k] + difference));
      slopes.push(moved.map((value, i) => (value - base[i]) / difference));
    }
    gram = slopes.map((a) => slopes.map((b) => dot(a, b)));
    const scale = Math.max(...gram.map((row, k) => row[k]));
    if (!(scale > 0 && scale < Infinity)) break;
    const descent = slopes.map((slope) => [-dot(slope, base)]);
    while (!hasConverged && residuals === base) {
      const damped = gram.map((row, k) => row.with(k, row[k] + damping * scale));
      const step = solveDense(damped, descent).flat();
      const length = Math.max(...step.map(Math.abs));
      hasConverged = length <= tolerance;
      const next = parameters.map(
        (value, k) => value + step[k] * Math.min(1, longestStep / length),
      );
      const trial = length > 0 ? await residualsAt(next) : base;
      if (dot(trial, trial) < dot(base, base))
        [parameters, residuals, damping] = [next, trial, damping / 10];
      else damping = Math.max(10 * damping, 1e-3);
    }
  }
  const variance = dot(residuals, residuals) / Math.max(1, residuals.length - parameters.length);
  const identity = gram.map((row, i) => row.map((_, j) => Number(i === j)));
  const errors = solveDense(gram, identity).map((row, k) =>
    row[k] > 0 ? Math.sqrt(variance * row[k]) : Infinity,
  );
  return { parameters, residuals, errors, hasConverged };
}
