/** Sums the terms of the error bound of Bartels and Keck, step by step. */
import { addScaled, range } from '../../../linalg/vector.ts';
import type { LoadNorm } from './load-norm.ts';

/** What is known of the error that the time steps have caused, from t = 0 on. */
export interface SteppingError {
  /** The accepted steps, and all that were computed. */
  readonly steps: number;
  readonly solves: number;
  /** The last step's indicator ε. */
  readonly indicator: number;
  /** η² = Σ τ·ε */
  readonly etaSquared: number;
  /** What a load that is curved in time adds to the bound, besides 8η². */
  readonly dataTerms: number;
  /** A bound on the squared error in the energy norm, at all times. Infinite where none is proved. */
  readonly bound: number;
  /** The root of that, over the largest norm of the solution. */
  readonly relativeBound: number;
  /** M of Proposition 1: a step τ has ε ≤ M·τ, so that 2MT/ε_max steps always suffice. */
  readonly indicatorRate: number;
}

/** The share of one step. */
export interface StepTerms {
  readonly length: number;
  readonly indicator: number;
  /** sup ‖A⁻¹ℓ̈‖² and sup ‖A⁻¹(ℓ − ℓ̂)‖² over the step. */
  readonly curvature: number;
  readonly interpolation: number;
  /** ‖y‖² at its end. */
  readonly squaredNorm: number;
}

/** Suprema are taken over the ends of a step and seven uneven places, which no period fits. */
const SHARES = range(9).map((k) => (1 - Math.cos((Math.PI * k) / 8)) / 2);
/** Keeps the ends on the step's own side of a kink. */
const INSET = 1e-9;

export function dataTerms(
  loads: LoadNorm,
  from: number,
  to: number,
): Pick<StepTerms, 'curvature' | 'interpolation'> {
  let [curvature, interpolation] = [0, 0];
  if (!loads.isCurved) return { curvature, interpolation };
  const [first, last] = [loads.at(from), loads.at(to)];
  for (const share of SHARES) {
    const time = from + (to - from) * Math.min(1 - INSET, Math.max(INSET, share));
    curvature = Math.max(curvature, loads.squaredNorm(loads.curvatureAt(time)));
    if (share === 0 || share === 1) continue;
    const miss = loads.at(time);
    addScaled(miss, miss, share - 1, first);
    addScaled(miss, miss, -share, last);
    interpolation = Math.max(interpolation, loads.squaredNorm(miss));
  }
  return { curvature, interpolation };
}

/** ¼ sup ‖A⁻¹ℓ̇‖², from the chords between the given times. */
export function indicatorRate(loads: LoadNorm, times: readonly number[]): number {
  const parts = loads.isCurved ? Math.ceil(64 / (times.length - 1)) : 1;
  let most = 0;
  times.slice(1).forEach((end, k) => {
    const length = (end - times[k]) / parts;
    for (const part of range(parts)) {
      const change = loads.at(times[k] + (part + 1) * length);
      addScaled(change, change, -1, loads.at(times[k] + part * length));
      most = Math.max(most, loads.squaredNorm(change) / length ** 2 / 4);
    }
  });
  return most;
}

const [STEPS, INDICATOR, ETA, CURVATURE, INTERPOLATION, PEAK] = range(6);

export class ErrorAccount {
  /** Is rolled back with a step. */
  readonly sums = new Float64Array(6);
  /** Is not. */
  readonly rejections = new Float64Array(1);
  indicatorRate = 0;

  /** The largest ‖y‖² so far. */
  get peak(): number {
    return this.sums[PEAK];
  }

  add({ length, indicator, curvature, interpolation, squaredNorm }: StepTerms): void {
    const { sums } = this;
    sums[STEPS]++;
    sums[INDICATOR] = indicator;
    sums[ETA] += length * indicator;
    sums[CURVATURE] += length ** 3 * curvature;
    sums[INTERPOLATION] = Math.max(sums[INTERPOLATION], interpolation);
    sums[PEAK] = Math.max(sums[PEAK], squaredNorm);
  }

  summary(time: number, isProved: boolean): SteppingError {
    const { sums } = this;
    const dataTerms = 2 * sums[INTERPOLATION] + 8 * time * sums[CURVATURE];
    // Corollary 1; and for loads that are linear in each step, Remark 1.
    const proved = dataTerms > 0 ? 8 * sums[ETA] + dataTerms : 2 * sums[ETA];
    const bound = isProved ? Math.max(0, proved) : Infinity;
    return {
      steps: sums[STEPS],
      solves: sums[STEPS] + this.rejections[0],
      indicator: sums[INDICATOR],
      etaSquared: sums[ETA],
      dataTerms,
      bound,
      relativeBound: bound && Math.sqrt(bound / sums[PEAK]),
      indicatorRate: isProved ? this.indicatorRate : Infinity,
    };
  }
}
