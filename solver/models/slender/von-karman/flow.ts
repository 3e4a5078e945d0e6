/** The decoupled flow: Newton's method moves w for the old u, and then one linear solve moves u. */
import { compilePointFunction, type PointFunction } from '../../../formula/compile.ts';
import { gradient, jacobian } from '../../../formula/differentiate.ts';
import { constantScope, evaluate } from '../../../formula/evaluate.ts';
import { asScalar, variables } from '../../../formula/tensor.ts';
import { DirectSolver } from '../../../linalg/direct/direct-solver.ts';
import { type Cholesky, repeatedCholesky } from '../../../linalg/direct/tile-cholesky.ts';
import { total } from '../../../linalg/lists.ts';
import {
  createMatrix,
  decouple,
  entryIndex,
  multiply,
  type SparseMatrix,
} from '../../../linalg/sparse-matrix.ts';
import { addScaled, dot, maximumNorm } from '../../../linalg/vector.ts';
import { sumTerms } from '../energy/point-energy.ts';
import type { Samples } from '../flow/charts.ts';
import { type Descent, STATUS } from '../flow/relaxation.ts';
import type { VonKarmanEnergy } from './energy.ts';

export interface StepRule {
  readonly tau: number;
  readonly largestTau: number;
  readonly adaptive: boolean;
  readonly tolerance: number;
  readonly newtonTolerance: number;
  readonly maxIterations: number;
}

const SHORTEST_SHARE = 2 ** -40;

/**
 * A vertex's share of the membrane energy in a step, as a function of its new slope p. S sums the
 * weighted ε̃(u) + X there, and meets the mean of p and the old slope; the energy law rests on that.
 */
const VERTEX_POTENTIAL = `
  both = p + old
  m * (1 + ratio) * dot(p, p)^2 / 2 + (dot(both, S * both) + ratio * tr(S) * dot(both, both)) / 2`;
/** The numbers of a vertex: p, old, m and S. */
const [OLD, MASS, STRESS, ROW] = [2, 4, 5, 9];

function vertexDerivatives(ratio: number): PointFunction {
  const inputs = { p: variables([2]), old: variables([2]), m: variables([]), S: variables([2, 2]) };
  const potential = asScalar(
    evaluate(VERTEX_POTENTIAL, { ...inputs, ...constantScope({ ratio }) }, []),
  );
  const slopes = gradient(potential, inputs.p.entries);
  return compilePointFunction(
    Object.values(inputs).flatMap(({ entries }) => entries),
    [...slopes, ...jacobian(slopes, inputs.p.entries).flat()],
  );
}

/** One field's matrix, with its held unknowns cut off, and its solver. */
class FieldSystem {
  readonly matrix: SparseMatrix;
  readonly held: Int32Array;
  readonly product: Float64Array;
  private readonly metric: SparseMatrix;
  private readonly source: Float64Array;
  private readonly places: Float64Array;
  private readonly cholesky: Cholesky;
  private pivoting?: DirectSolver;
  private factors: Pick<Cholesky, 'solve'>;

  constructor({ work, points }: VonKarmanEnergy, metric: SparseMatrix, isHeld: Uint8Array) {
    this.metric = metric;
    this.matrix = createMatrix(work.arena, metric.pattern, metric.blockSize, true);
    this.places = points.grid.places;
    this.factors = this.cholesky = repeatedCholesky(this.matrix, this.places);
    this.held = Int32Array.from(isHeld.keys()).filter((k) => isHeld[k]);
    [this.source, this.product] = [
      work.arena.float64(metric.size),
      work.arena.float64(metric.size),
    ];
  }

  /** The norm of x. It leaves the metric times x in `product`. */
  norm(x: Float64Array): number {
    this.source.set(x);
    multiply(this.metric, this.source, this.product);
    return Math.sqrt(Math.abs(dot(x, this.product)));
  }

  /** At long steps the matrix of w can be indefinite. */
  factorize(): boolean {
    decouple(this.matrix, this.held);
    this.factors = this.cholesky;
    if (this.cholesky.factorize()) return true;
    this.factors = this.pivoting ??= new DirectSolver(this.matrix, this.places);
    return this.pivoting.factorize('ldlt').replacedPivots === 0;
  }

  solve(x: Float64Array): Float64Array {
    for (const k of this.held) x[k] = 0;
    this.factors.solve(x, x);
    return x;
  }

  dispose(): void {
    this.cholesky.dispose();
    this.pivoting?.dispose();
  }
}

export class VonKarmanFlow implements Descent {
  readonly arrays: { values: Float64Array };
  readonly tally = {
    status: STATUS.running as number,
    steps: 0,
    energy: 0,
    residual: 0,
    /** The last step, and the one to try next. */
    tau: 0,
    nextTau: 0,
    iterations: 0,
    dissipation: 0,
    /** The most by which a step has broken the energy law. */
    breach: 0,
    rejected: 0,
  };
  parts: Record<string, number> = {};
  private readonly energy: VonKarmanEnergy;
  private readonly rule: StepRule;
  private readonly w: FieldSystem;
  private readonly u: FieldSystem;
  private readonly derivatives: PointFunction;
  private readonly rows: Float64Array;

  constructor(energy: VonKarmanEnergy, values: Float64Array, isHeld: Uint8Array, rule: StepRule) {
    const { bendingMatrix, strainMatrix, law, points } = energy;
    [this.energy, this.rule, this.arrays] = [energy, rule, { values }];
    this.w = new FieldSystem(energy, bendingMatrix, isHeld.subarray(0, bendingMatrix.size));
    this.u = new FieldSystem(energy, strainMatrix, isHeld.subarray(bendingMatrix.size));
    this.u.matrix.values.set(strainMatrix.values);
    if (!this.u.factorize()) this.tally.status = STATUS.singular;
    this.derivatives = vertexDerivatives(law.ratio);
    this.rows = new Float64Array(ROW * points.grid.vertexCount);
    this.tally.nextTau = rule.tau;
  }

  /** Also leaves the gradient, not scaled, in the workspace. */
  measure(): void {
    const { work, bending, others, law } = this.energy;
    const parts = Object.entries(sumTerms(work, [bending, ...others], this.arrays.values));
    this.parts = Object.fromEntries(parts.map(([name, value]) => [name, law.scale * value]));
    this.tally.energy = total(Object.values(this.parts));
  }

  samples(): Samples {
    const { energy, steps, tau, iterations, residual } = this.tally;
    return {
      Energy: { energy, ...this.parts },
      ...(steps > 0 && {
        'Step size': { tau },
        'Newton iterations': { iterations },
        Speed: { residual },
      }),
    };
  }

  step(): void {
    const { tally, rule, w, u } = this;
    const { work, others, law } = this.energy;
    const { values } = this.arrays;
    const [deflection, shift] = [values.subarray(0, w.matrix.size), values.subarray(w.matrix.size)];
    this.freezeStrain();
    let change: Float64Array | undefined;
    for (tally.tau = tally.nextTau; !(change = this.newton()); tally.tau /= 2, tally.rejected++)
      if (!rule.adaptive || tally.tau < SHORTEST_SHARE * rule.tau) {
        tally.status = STATUS.diverged;
        return;
      }
    const { tau, energy: before } = tally;
    addScaled(deflection, deflection, 1, change);
    // The metric of u is its stiffness, so the step goes a share of the way to the static solution.
    sumTerms(work, others, values);
    const way = u.solve(work.gradient.slice(w.matrix.size));
    addScaled(shift, shift, -tau / (1 + tau), way);
    this.measure();

    const speeds = [w.norm(change) / tau, u.norm(way) / (1 + tau)];
    const dissipated = law.scale * tau * (speeds[0] ** 2 + speeds[1] ** 2);
    tally.steps++;
    tally.dissipation += dissipated;
    tally.breach = Math.max(tally.breach, tally.energy + dissipated - before);
    tally.residual = (speeds[0] + speeds[1]) / Math.min(1, tau);
    tally.nextTau = rule.adaptive ? Math.min(2 * tau, rule.largestTau) : tau;
    if (!Number.isFinite(tally.energy)) tally.status = STATUS.overflow;
    else if (tally.residual < rule.tolerance) tally.status = STATUS.converged;
  }

  /** Adds the response to a random load, which is smooth and keeps the supports. */
  disturb(size: number, random: () => number): void {
    const { w } = this;
    w.matrix.values.set(this.energy.bendingMatrix.values);
    if (!w.factorize()) return;
    const response = w.solve(
      new Float64Array(w.matrix.size).map((_, k) => (k % 3 ? 0 : random() - 0.5)),
    );
    const height = maximumNorm(response.filter((_, k) => k % 3 === 0));
    const deflection = this.arrays.values.subarray(0, w.matrix.size);
    if (height > 0) addScaled(deflection, deflection, size / height, response);
  }

  dispose(): void {
    this.w.dispose();
    this.u.dispose();
  }

  /** Fills all of each vertex's row but p. */
  private freezeStrain(): void {
    const { rows } = this;
    const { values } = this.arrays;
    const { points, law } = this.energy;
    const { strain, grid } = points;
    const first = this.w.matrix.size;
    rows.fill(0);
    grid.triangles.forEach((vertex, corner) => {
      const weight = strain.weights[corner];
      rows[ROW * vertex + MASS] += weight;
      for (let entry = 0; entry < 4; entry++) {
        const name = entry === 0 ? 0 : entry === 3 ? 1 : 2;
        const mirror = name === 2 ? 3 - entry : entry;
        let value = (law.prestrain[4 * corner + entry] + law.prestrain[4 * corner + mirror]) / 2;
        for (let k = 0; k < 6; k++)
          value +=
            strain.rows[18 * corner + 6 * name + k] * values[first + strain.dofs[6 * corner + k]];
        rows[ROW * vertex + STRESS + entry] += weight * value;
      }
      for (let c = 0; c < 2; c++) rows[ROW * vertex + OLD + c] = values[3 * vertex + 1 + c];
    });
  }

  /** The change of w in a step, if Newton's method finds it in time. */
  private newton(): Float64Array | undefined {
    const { w, rows, rule, tally } = this;
    const { work, bending, bendingMatrix, law } = this.energy;
    const { matrix } = w;
    const factor = 1 / tally.tau + law.gamma ** 2;
    sumTerms(work, [bending], this.arrays.values);
    const [change, start] = [new Float64Array(matrix.size), work.gradient.slice(0, matrix.size)];
    addScaled(start, start, -1, law.forces);
    for (tally.iterations = 1; tally.iterations <= rule.maxIterations; tally.iterations++) {
      for (let vertex = 0; 3 * vertex < matrix.size; vertex++)
        for (let c = 0; c < 2; c++)
          rows[ROW * vertex + c] = rows[ROW * vertex + OLD + c] + change[3 * vertex + 1 + c];
      const own = this.derivatives(rows);
      const residual = new Float64Array(matrix.size);
      w.norm(change);
      addScaled(residual, start, factor, w.product);
      addScaled(matrix.values, matrix.values.fill(0), factor, bendingMatrix.values);
      for (let vertex = 0; 3 * vertex < matrix.size; vertex++) {
        const block = entryIndex(matrix, 3 * vertex + 1, 3 * vertex + 1);
        for (let i = 0; i < 2; i++) {
          residual[3 * vertex + 1 + i] += own[6 * vertex + i];
          for (let j = 0; j < 2; j++)
            matrix.values[block + 3 * i + j] += own[6 * vertex + 2 + 2 * i + j];
        }
      }
      if (!w.factorize()) return undefined;
      const correction = w.solve(residual);
      addScaled(change, change, -1, correction);
      if (w.norm(correction) <= rule.newtonTolerance) return change;
    }
    return undefined;
  }
}
