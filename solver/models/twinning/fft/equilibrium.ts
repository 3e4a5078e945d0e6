/** Equilibrium of the whole cell: Newton's method on the mean F, around the fixed point. */
import { brief } from '../../../errors.ts';
import type { Fault } from '../../../fem/equations.ts';
import type { LoopKernel } from '../../../formula/array-loop.ts';
import { jacobian } from '../../../formula/differentiate.ts';
import { solveDense } from '../../../linalg/dense.ts';
import {
  applied,
  combined,
  determinantOf,
  dotProduct,
  dyad,
  inverted,
  type Matrix,
  multiplied,
  tabulate,
  transposed,
} from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import { cauchyStress, type Control, meanOver, type Targets } from './control.ts';
import type { CellFields } from './fields.ts';
import { type Averages, type Demands, FixedPoint, type Relaxed } from './fixed-point.ts';
import { byRows } from './phases.ts';

export interface Tolerances extends Demands {
  /** On the mean stress, as a share of the reference medium's largest modulus. */
  readonly meanTolerance: number;
}

export interface Balance {
  readonly averages: Averages;
  /** The sweeps of the first fixed point, of all of them, and the steps of the mean F. */
  readonly firstSweeps: number;
  readonly sweeps: number;
  readonly meanSteps: number;
  /** The largest error of a prescribed mean stress, before each step and at the end. */
  readonly meanResiduals: readonly number[];
  readonly fault?: Fault;
}

/** ρ, for moduli in GPa. It shrinks with the moduli, for units in which those are small numbers. */
const [REGULARIZATION, MOST_REGULARIZATION] = [1e-3, 1e-4];
const SHORTEST_STEP = 1 / 32;
const MOST_MEAN_STEPS = 100;
/** The imbalance stays this far below the mean's residual, which it would otherwise disturb. */
const FORCING = 1e-3;

const largest = (values: readonly number[]): number => Math.max(0, ...values.map(Math.abs));

export class Equilibrium {
  /** ∂P̄/∂F̄, 9×9. It starts as the mean tangent, and learns the effective one from the steps. */
  readonly tangent = new Float64Array(81);
  private readonly fields: CellFields;
  private readonly control: Control;
  private readonly tolerances: Tolerances;
  private readonly fixedPoint: FixedPoint;
  private tangentSums?: LoopKernel;

  constructor(fields: CellFields, control: Control, tolerances: Tolerances) {
    [this.fields, this.control, this.tolerances] = [fields, control, tolerances];
    this.fixedPoint = new FixedPoint(fields);
  }

  /** With `isExpanded`, the fields hold ∇w already. */
  solve(targets: Targets, isExpanded = false): Balance {
    const { fields, fixedPoint, tolerances } = this;
    this.control.held.forEach(({ entries }, k) => (fields.mean[entries[0]] = targets.held[k]));
    let { averages, sweeps, fault } = fixedPoint.relax(tolerances, isExpanded);
    const [firstSweeps, meanResiduals] = [sweeps, [] as number[]];
    for (let hasFailed = false; !fault;) {
      const error = largest(this.residuals(averages, targets));
      meanResiduals.push(error);
      if (error <= tolerances.meanTolerance * fixedPoint.stiffness) break;
      if (meanResiduals.length > MOST_MEAN_STEPS) {
        fault = {
          text: `the mean stress is still off by ${brief(error)} after ${MOST_MEAN_STEPS} steps`,
        };
        break;
      }
      const isFresh: boolean = hasFailed || this.tangent[0] === 0;
      if (isFresh) this.averageTangent();
      const step = this.searchLine(averages, targets, isFresh);
      sweeps += step.sweeps;
      hasFailed = Boolean(step.fault);
      if (step.fault && (isFresh || !step.isOutOfRange)) fault = step.fault;
      if (!step.fault) averages = step.averages;
    }
    return {
      averages,
      firstSweeps,
      sweeps,
      meanSteps: meanResiduals.length - 1,
      meanResiduals,
      fault,
    };
  }

  private residuals({ P }: Averages, targets: Targets): number[] {
    const { loaded, isCauchy } = this.control;
    const stress = isCauchy ? cauchyStress(byRows(P), byRows(this.fields.mean)) : byRows(P);
    return loaded.map(({ entries }, k) => meanOver(entries, stress) - targets.loaded[k]);
  }

  private get tangentMatrix(): Matrix {
    return tabulate(9, (i, j) => this.tangent[9 * i + j]);
  }

  /** Leaves the fields expanded. */
  private averageTangent(): void {
    const { law, inputs, voxels, setup } = this.fields;
    const pairs = range(9).flatMap((i) => range(i + 1).map((j) => [i, j]));
    if (!this.tangentSums) {
      const tangent = jacobian(law.P.entries, inputs.fluctuation);
      this.tangentSums = voxels.compile(
        [],
        pairs.map(([i, j]) => tangent[i][j]),
      );
    }
    this.fields.expand();
    this.tangentSums().forEach((sum, k) => {
      const [i, j] = pairs[k];
      this.tangent[9 * i + j] = this.tangent[9 * j + i] = sum / setup.grid.count;
    });
  }

  /** (K̄ + ρ I) ΔF̄ = −R, on the components whose stress is prescribed. */
  private newtonStep(averages: Averages, residuals: readonly number[]): number[] {
    const { loaded, isCauchy } = this.control;
    const [F, P] = [byRows(this.fields.mean), byRows(averages.P)];
    const directions = loaded.map(({ entries }) =>
      range(9).map((k) => Number(entries.includes(k))),
    );
    const responses = directions.map((direction) => {
      const [dF, dP] = [byRows(direction), byRows(applied(this.tangentMatrix, direction))];
      if (!isCauchy) return dP;
      const swelling = dotProduct(transposed(inverted(F)).flat(), direction);
      const turned = combined(
        cauchyStress(dP, F),
        1 / determinantOf(F),
        multiplied(P, transposed(dF)),
      );
      return combined(turned, -swelling, cauchyStress(P, F));
    });
    const moduli = this.fields.setup.phases.stiffnesses.flatMap((own) =>
      own.map((row, k) => row[k]),
    );
    const rho = moduli.reduce(
      (least, own) => Math.min(least, MOST_REGULARIZATION * own),
      REGULARIZATION,
    );
    const matrix = tabulate(
      loaded.length,
      (i, j) => meanOver(loaded[i].entries, responses[j]) + (i === j ? rho : 0),
    );
    const amounts = solveDense(
      matrix,
      residuals.map((own) => [-own]),
    ).flat();
    return applied(transposed(directions), amounts);
  }

  /** Halves the step until the residual falls, or the energy does. A failed one is taken back. */
  private searchLine(from: Averages, targets: Targets, isExpanded: boolean): Relaxed {
    const { mean } = this.fields;
    const [start, residuals] = [[...mean], this.residuals(from, targets)];
    const step = this.newtonStep(from, residuals);
    const slopeOf = (own: readonly number[]): number =>
      dotProduct(
        own,
        this.control.loaded.map(({ entries }) => entries.length * step[entries[0]]),
      );
    const demands = { ...this.tolerances, imbalance: FORCING * largest(residuals) };
    let [sweeps, fault]: [number, Fault?] = [0];
    for (let share = 1; share >= SHORTEST_STEP; share /= 2) {
      mean.set(start.map((value, k) => value + share * step[k]));
      const trial = this.fixedPoint.relax(demands, isExpanded && share === 1);
      sweeps += trial.sweeps;
      fault ??= trial.fault;
      if (trial.isOutOfRange) continue;
      if (trial.fault) return { ...trial, sweeps };
      const reached = this.residuals(trial.averages, targets);
      if (
        largest(reached) < largest(residuals) ||
        Math.abs(slopeOf(reached)) < -slopeOf(residuals)
      ) {
        this.learn(
          step.map((entry) => share * entry),
          trial.averages.P.map((entry, k) => entry - from.P[k]),
        );
        return { ...trial, sweeps };
      }
    }
    mean.set(start);
    fault ??= { text: `no step brings the mean stress closer than ${brief(largest(residuals))}` };
    return { averages: from, sweeps, fault, isOutOfRange: true };
  }

  /** The BFGS update. The mean tangent ignores that w relaxes, so alone it converges only linearly. */
  private learn(step: readonly number[], change: readonly number[]): void {
    const expected = applied(this.tangentMatrix, step);
    const [found, assumed] = [dotProduct(change, step), dotProduct(expected, step)];
    if (!(found > 0 && assumed > 0)) return;
    const without = combined(this.tangentMatrix, -1 / assumed, dyad(expected, expected));
    this.tangent.set(combined(without, 1 / found, dyad(change, change)).flat());
  }
}
