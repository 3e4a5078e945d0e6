/** Equilibrium within the cell, Div P = 0, by the spectral fixed point at a given mean F. */
import { brief } from '../../../errors.ts';
import type { Fault } from '../../../fem/equations.ts';
import type { LoopKernel } from '../../../formula/array-loop.ts';
import {
  constant,
  mul,
  ONE,
  type Scalar,
  select,
  sub,
  sum,
  times,
  ZERO,
} from '../../../formula/scalar.ts';
import * as T from '../../../formula/tensor.ts';
import type { Matrix } from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import { outputs } from '../../../run/outputs.ts';
import { VOIGT_PAIRS } from '../../crystal/elasticity.ts';
import type { CellFields } from './fields.ts';
import { type Complex, innerProduct, scaled, total } from './modes.ts';
import { LAWS } from './voxel-law.ts';

/** Means over the cell. */
export interface Averages {
  readonly P: readonly number[];
  readonly energy: number;
  /** P : ∇w, which is zero in equilibrium. */
  readonly fluctuationWork: number;
  /** The root mean squares of P, and of Div P times a voxel's shortest edge. */
  readonly stress: number;
  readonly imbalance: number;
  /** The imbalance over the stress, or over the least stress that the tolerance can resolve. */
  readonly residual: number;
}

export interface Relaxed {
  readonly averages: Averages;
  readonly sweeps: number;
  readonly fault?: Fault;
  /** Whether a shorter step of the load might succeed. */
  readonly isOutOfRange?: boolean;
}

export interface Demands {
  readonly tolerance: number;
  readonly maxIterations: number;
  /** A bound on the imbalance itself, besides the relative one. */
  readonly imbalance?: number;
}

/** The imbalance that rounding leaves, as a share of the stiffness, with a margin. */
const ROUND_OFF = 2e-14;
/** Momentum starts when a sweep leaves more than this share of the squared residual. */
const SLOW = 0.25;
/** A step has gone too far when the energy rises at its end by this share of its first descent. */
const OVERSHOOT = 0.9;
const MOST_RETREATS = 12;

const voigtIndex = (i: number, j: number): number =>
  VOIGT_PAIRS.findIndex(([a, b]) => a === Math.min(i, j) && b === Math.max(i, j));

/** The inverse of Gᵢₖ = Cᵢⱼₖₗ kⱼ kₗ. */
function inverseAcousticTensor(stiffness: Matrix, wave: readonly Scalar[]): T.Tensor {
  const entry = (i: number, k: number): Scalar =>
    sum(
      VOIGT_PAIRS.map(([j, l]) => {
        const modulus = (a: number, b: number): number =>
          stiffness[voigtIndex(i, a)][voigtIndex(k, b)];
        return times(modulus(j, l) + (j === l ? 0 : modulus(l, j)), mul(wave[j], wave[l]));
      }),
    );
  return T.inverse(T.matrix(3, 3, (i, k) => entry(Math.min(i, k), Math.max(i, k))));
}

export class FixedPoint {
  /** The largest modulus of the reference medium. */
  readonly stiffness: number;
  private readonly fields: CellFields;
  private readonly stresses: LoopKernel;
  private readonly corrections: LoopKernel;
  private readonly advance: LoopKernel;
  /** The next step is a·correction + b·last step, and w moves by c times that. */
  private readonly factors: Float64Array;

  constructor(fields: CellFields) {
    const { arena, modes, law, setup, inputs, spectra } = (this.fields = fields);
    const { reference } = setup.phases;
    this.stiffness = Math.max(...reference.flat());
    const work = T.inner(T.vector(law.P.entries), T.vector(inputs.fluctuation));
    this.stresses = fields.voxels.compile(
      law.P.entries.map((entry, k) => [fields.values[k], entry]),
      [law.W, work, T.inner(law.P, law.P), sub(ONE, law.isAdmissible), ...law.P.entries],
    );

    const steps = range(3).map(() => modes.transform.newSpectrum());
    const [P, last, w] = [spectra, steps, fields.displacement].map((own) =>
      own.map((spectrum) => modes.read(spectrum)),
    );
    const force = range(3).map((i) =>
      scaled(
        constant(1 / setup.grid.count),
        total(range(3).map((j) => modes.derivative(j, P[3 * i + j]))),
      ),
    );
    const green = inverseAcousticTensor(reference, modes.wave);
    const correction = range(3).map((i): Complex =>
      total(range(3).map((k) => scaled(T.entryAt(green, i, k), force[k]))).map((part) =>
        select(modes.waveSquared, part, ZERO),
      ),
    );
    // The corrections take the place of the first three spectra of P.
    this.corrections = modes.loop.compile(
      correction.flatMap((own, i) => modes.write(spectra[i], own)),
      [force, correction, last].map((other) => mul(modes.weight, innerProduct(force, other))),
    );

    this.factors = arena.float64(3);
    const [a, b, c] = modes.loop.shared(this.factors);
    const where = (factor: Scalar, value: Complex): Complex =>
      scaled(factor, value).map((part) => select(factor, part, ZERO));
    this.advance = modes.loop.compile(
      range(3).flatMap((i) => {
        const step = total([where(a, P[i]), where(b, last[i])]);
        return [
          ...modes.write(steps[i], step),
          ...modes.write(fields.displacement[i], total([w[i], scaled(c, step)])),
        ];
      }),
    );
  }

  /**
   * Sweeps w ← w + G⁻¹ Div P, which is steepest descent of the energy. Where that is slow, as with
   * a contrast of stiffness, Fletcher and Reeves's momentum is added. With `isExpanded`, the fields
   * hold ∇w already.
   */
  relax(demands: Demands, isExpanded = false): Relaxed {
    const { limit } = LAWS[this.fields.setup.law];
    let [length, lastPower, descent, retreats] = [1, Infinity, 0, 0];
    for (let sweeps = 0; ; sweeps++) {
      if (sweeps > 0 || !isExpanded) this.fields.expand();
      const { averages, isAdmissible, power, slope } = this.evaluate(demands.tolerance);
      const { residual, imbalance } = averages;
      if (isAdmissible) outputs.emit({ type: 'iteration', iteration: sweeps, residual });
      const bound = Math.max(demands.imbalance ?? Infinity, ROUND_OFF * this.stiffness);
      if (isAdmissible && residual <= demands.tolerance && imbalance <= bound)
        return { averages, sweeps };
      if (!isAdmissible && (sweeps === 0 || retreats >= MOST_RETREATS))
        return { averages, sweeps, fault: { text: limit }, isOutOfRange: true };
      if (sweeps >= demands.maxIterations || retreats > MOST_RETREATS) {
        const text = `the fixed point still has a residual of ${brief(residual)} after ${sweeps} sweeps`;
        return { averages, sweeps, fault: { text } };
      }
      if (!isAdmissible || (sweeps > 0 && slope < -OVERSHOOT * descent)) {
        // The reference medium is too soft here: take half of the step back, and stiffen it.
        this.move(0, 0.5, -1);
        [length, descent, lastPower] = [length / 2, descent / 2, Infinity];
        retreats++;
        continue;
      }
      const ratio = power / lastPower;
      const momentum = ratio > SLOW && slope > 0 ? Math.min(ratio, 1) : 0;
      this.move(length, momentum, 1);
      [lastPower, descent] = [power, length * power + (momentum && momentum * slope)];
    }
  }

  private move(...factors: number[]): void {
    this.factors.set(factors);
    this.advance();
  }

  /** `power` and `slope` are the energy's descent along the correction, and along the last step. */
  private evaluate(tolerance: number): {
    averages: Averages;
    isAdmissible: boolean;
    power: number;
    slope: number;
  } {
    const { count, spacing } = this.fields.setup.grid;
    const [energy, fluctuationWork, squares, failures, ...P] = this.stresses().map(
      (own) => own / count,
    );
    this.fields.transformValues();
    const [forceSquared, power, slope] = this.corrections();
    const [stress, imbalance] = [
      Math.sqrt(squares),
      Math.sqrt(forceSquared) * Math.min(...spacing),
    ];
    const residual = imbalance / Math.max(stress, (ROUND_OFF * this.stiffness) / tolerance);
    const averages = { P, energy, fluctuationWork, stress, imbalance, residual };
    return { averages, isAdmissible: failures === 0 && Number.isFinite(residual), power, slope };
  }
}
