/**
 * The linear programme min Σ ξ Φ with ξ ≥ 0 and Σ ξ m = m(place), by the revised simplex method.
 * It has at most 8 rows, and pivots within a pool of columns that passes over the lattice refill.
 */
import { SolveError } from '../../../errors.ts';
import { stepsTo, widthOf } from '../lattice.ts';
import { type Convexifier, DEGREES, innerPoint, lift, NUDGE, type Samples } from './lifting.ts';

const ARTIFICIAL = -1;
/** On reduced costs, relative to the duals. */
const OPTIMALITY = 1e-12;
const [LEAST_PIVOT, FEASIBILITY] = [1e-9, 1e-11];
const MOST_PIVOTS = 20_000;

export class Simplex implements Convexifier {
  readonly points: Int32Array;
  readonly weights: Float64Array;
  readonly duals: Float64Array;
  private readonly samples: Samples;
  private readonly rows: number;
  /** Bring each row's entries between −1 and 1. */
  private readonly scales: Float64Array;
  private readonly inner: Float64Array;
  private readonly exact: Float64Array;
  private readonly nudged: Float64Array;
  /** Column by column. */
  private readonly basis: Float64Array;
  /** Row by row. */
  private readonly inverse: Float64Array;
  private readonly work: Float64Array;
  private readonly prices: Float64Array;
  private readonly entering: Float64Array;
  private readonly steps: Float64Array;
  private readonly poolPoints: Int32Array;
  private readonly poolColumns: Float64Array;
  private poolSize = 0;
  private isOptimal = false;

  constructor(samples: Samples) {
    const { lattice, values } = samples;
    const degrees = DEGREES[lattice.centre.length];
    const rows = (this.rows = degrees.length);
    const vector = (): Float64Array => new Float64Array(rows);
    this.samples = samples;
    this.scales = Float64Array.from(degrees, (degree) => lattice.half ** -degree);
    this.inner = innerPoint(samples);
    this.points = new Int32Array(rows).fill(ARTIFICIAL);
    [this.weights, this.duals, this.exact] = [vector(), vector(), vector()];
    [this.nudged, this.prices, this.entering] = [vector(), vector(), vector()];
    [this.basis, this.inverse, this.work] = [0, 1, 2].map(() => new Float64Array(rows * rows));
    this.steps = new Float64Array(lattice.centre.length);
    this.poolPoints = new Int32Array((2 * values.length) / widthOf(lattice) + 32);
    this.poolColumns = new Float64Array(rows * this.poolPoints.length);
  }

  solve(place: Float64Array): boolean {
    const { rows, exact, nudged, scales, weights } = this;
    lift(place, exact);
    for (let i = 0; i < rows; i++) {
      nudged[i] = (exact[i] + NUDGE * (this.inner[i] - exact[i])) * scales[i];
      exact[i] *= scales[i];
    }
    // The last basis is optimal wherever it is feasible.
    if (!this.isOptimal || this.applyInverse(nudged, weights).some((weight) => weight < 0)) {
      this.isOptimal = false;
      this.start(place);
      this.optimize(true);
      if (this.infeasibility() > FEASIBILITY) return false;
      this.optimize(false);
      this.isOptimal = !this.points.includes(ARTIFICIAL);
      for (let i = 0; i < rows; i++) this.duals[i] = this.prices[i] * scales[i];
    }
    // One step of refinement makes up for the explicit inverse.
    this.applyInverse(exact, weights);
    for (let j = 0; j < rows; j++)
      for (let i = 0; i < rows; i++) exact[i] -= weights[j] * this.basis[j * rows + i];
    this.applyInverse(exact, this.entering).forEach((change, j) => (weights[j] += change));
    return true;
  }

  /** Pools the last basis and the corners of the place's cell, and takes an artificial basis. */
  private start(place: Float64Array): void {
    const { rows, points, basis } = this;
    const { half } = this.samples.lattice;
    this.poolSize = 0;
    for (const point of points) if (point !== ARTIFICIAL) this.pool(point);
    for (let corner = 0; corner < 2 ** place.length; corner++) {
      let point = 0;
      for (let axis = 0; axis < place.length; axis++) {
        const low = Math.min(half - 1, Math.max(-half, Math.floor(place[axis])));
        point = point * (2 * half + 1) + half + low + ((corner >> axis) & 1);
      }
      if (this.samples.values[point] < Infinity) this.pool(point);
    }
    points.fill(ARTIFICIAL);
    basis.fill(0);
    for (let i = 0; i < rows; i++) basis[i * rows + i] = this.nudged[i] < 0 ? -1 : 1;
    this.invert();
  }

  private pool(point: number): void {
    const { rows, poolColumns } = this;
    const first = rows * this.poolSize;
    lift(stepsTo(point, this.samples.lattice.half, this.steps), poolColumns, first);
    for (let i = 0; i < rows; i++) poolColumns[first + i] *= this.scales[i];
    this.poolPoints[this.poolSize++] = point;
  }

  private infeasibility(): number {
    const { points } = this;
    return this.weights.reduce((sum, own, j) => sum + (points[j] === ARTIFICIAL ? own : 0), 0);
  }

  /** The first phase minimises the artificial weights, and the second the energy. */
  private optimize(isFirstPhase: boolean): void {
    for (let pivots = 0; pivots < MOST_PIVOTS; pivots++) {
      this.applyInverse(this.nudged, this.weights);
      if (isFirstPhase && !this.points.includes(ARTIFICIAL)) return;
      // Many points lie in one plane up to rounding, among which a tight test could cycle.
      const tolerance = OPTIMALITY * this.price(isFirstPhase) * 10 ** Math.min(3, pivots >> 9);
      let column = this.cheapestInPool(isFirstPhase, tolerance);
      if (column < 0) {
        this.refillPool(isFirstPhase, tolerance);
        column = this.cheapestInPool(isFirstPhase, tolerance);
      }
      if (column < 0) return;
      this.pivot(column, isFirstPhase);
    }
    throw new SolveError(`The linear programme has not ended after ${MOST_PIVOTS} pivots.`);
  }

  /** Solves Bᵀ y = c with one step of refinement, and returns the size of y. */
  private price(isFirstPhase: boolean): number {
    const { rows, points, prices, basis, inverse, entering: misfit } = this;
    prices.fill(0);
    for (let round = 0; round < 2; round++) {
      for (let j = 0; j < rows; j++) {
        if (points[j] === ARTIFICIAL) misfit[j] = Number(isFirstPhase);
        else misfit[j] = isFirstPhase ? 0 : this.samples.values[points[j]];
        for (let i = 0; i < rows; i++) misfit[j] -= prices[i] * basis[j * rows + i];
      }
      for (let j = 0; j < rows; j++)
        for (let i = 0; i < rows; i++) prices[i] += misfit[j] * inverse[j * rows + i];
    }
    let size = 0;
    for (let i = 0; i < rows; i++) size += Math.abs(prices[i]);
    return size;
  }

  private cheapestInPool(isFirstPhase: boolean, tolerance: number): number {
    const { rows, prices, poolColumns, poolPoints } = this;
    const { values } = this.samples;
    let best = -1;
    let least = -tolerance;
    for (let column = 0; column < this.poolSize; column++) {
      let cost = isFirstPhase ? 0 : values[poolPoints[column]];
      for (let i = 0; i < rows; i++) cost -= prices[i] * poolColumns[column * rows + i];
      if (cost >= least) continue;
      least = cost;
      best = column;
    }
    return best;
  }

  /** Pools the cheapest point of each row of the lattice, along which the plane is a line. */
  private refillPool(isFirstPhase: boolean, tolerance: number): void {
    const { rows, prices, scales, steps, entering: lifted } = this;
    const { lattice, values } = this.samples;
    const width = widthOf(lattice);
    if (this.poolSize + values.length / width > this.poolPoints.length) this.poolSize = 0;
    const plane = (): number => {
      lift(steps, lifted);
      let height = 0;
      for (let i = 0; i < rows; i++) height += prices[i] * scales[i] * lifted[i];
      return height;
    };
    for (let first = 0; first < values.length; first += width) {
      stepsTo(first, lattice.half, steps);
      const start = plane();
      steps[steps.length - 1] = lattice.half;
      const slope = (plane() - start) / (width - 1);
      let best = -1;
      let least = start - tolerance;
      for (let x = 0; x < width; x++) {
        const value = values[first + x];
        const cost = (isFirstPhase && value < Infinity ? 0 : value) - slope * x;
        if (cost >= least) continue;
        least = cost;
        best = x;
      }
      if (best >= 0) this.pool(first + best);
    }
  }

  private pivot(column: number, isFirstPhase: boolean): void {
    const { rows, points, weights } = this;
    const own = this.poolColumns.subarray(column * rows, (column + 1) * rows);
    const rates = this.applyInverse(own, this.entering);
    let leaving = -1;
    let least = Infinity;
    for (let j = 0; j < rows; j++) {
      // An artificial column that has stayed, with no weight, must not gain any.
      const isStuck = !isFirstPhase && points[j] === ARTIFICIAL;
      if ((isStuck ? Math.abs(rates[j]) : rates[j]) <= LEAST_PIVOT) continue;
      const ratio = isStuck ? 0 : Math.max(0, weights[j]) / rates[j];
      if (ratio > least || (ratio === least && rates[j] <= rates[leaving])) continue;
      least = ratio;
      leaving = j;
    }
    if (leaving < 0) throw new SolveError('The linear programme has lost its accuracy.');
    points[leaving] = this.poolPoints[column];
    this.basis.set(own, leaving * rows);
    this.invert();
  }

  private applyInverse(vector: Float64Array, target: Float64Array): Float64Array {
    const { rows, inverse } = this;
    for (let j = 0; j < rows; j++) {
      let sum = 0;
      for (let i = 0; i < rows; i++) sum += inverse[j * rows + i] * vector[i];
      target[j] = sum;
    }
    return target;
  }

  /** By Gauss and Jordan's elimination. Starting anew at each pivot keeps errors from growing. */
  private invert(): void {
    const { rows: n, work, inverse, basis } = this;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        work[i * n + j] = basis[j * n + i];
        inverse[i * n + j] = Number(i === j);
      }
    }
    for (let c = 0; c < n; c++) {
      let best = c;
      for (let r = c + 1; r < n; r++)
        if (Math.abs(work[r * n + c]) > Math.abs(work[best * n + c])) best = r;
      const reciprocal = 1 / work[best * n + c];
      for (let j = 0; j < n; j++) {
        const lead = work[best * n + j] * reciprocal;
        const other = inverse[best * n + j] * reciprocal;
        work[best * n + j] = work[c * n + j];
        inverse[best * n + j] = inverse[c * n + j];
        work[c * n + j] = lead;
        inverse[c * n + j] = other;
      }
      for (let r = 0; r < n; r++) {
        const factor = work[r * n + c];
        if (r === c || factor === 0) continue;
        for (let j = 0; j < n; j++) {
          work[r * n + j] -= factor * work[c * n + j];
          inverse[r * n + j] -= factor * inverse[c * n + j];
        }
      }
    }
  }
}
