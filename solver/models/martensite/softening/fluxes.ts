/**
 * The fluxes between the phases at one point, over one step: (38) of Idesman et al. (2005).
 *
 * With the amount f ≥ 0 that each phase passes to each other, and the changes Δc that follow, they
 * minimise Σ (f²/2w + k f) − b·Δc + ½ Δc·G Δc. No phase gives more than it had at the step's start.
 * So an empty phase passes nothing on, as (10) demands, and no fraction falls below zero.
 *
 * What a phase keeps counts as a flux to itself, at no cost; then each donor's fluxes have a fixed
 * sum. One of them, its pivot, makes up for the others. A primal active-set method frees one flux
 * at a time, and so ends in a local minimum also where a long step makes the problem concave.
 */

/** Relative to the largest force, a gain below this is round-off. */
const NEGLIGIBLE = 1e-13;

/** Phase 0 is austenite. Arrays of pairs are indexed by `donor * phaseCount + receiver`. */
export class FluxSolver {
  /** The fractions at the step's start. */
  readonly fractions: Float64Array;
  /** b, the driving forces if nothing transformed. */
  readonly trialForces: Float64Array;
  /** G, by which the forces fall as the fractions grow. */
  readonly coupling: Float64Array;
  /** w, each pair's mobility times the step. */
  readonly weights: Float64Array;
  /** k */
  readonly thresholds: Float64Array;
  /** The results: f, Δc, and b − G Δc. */
  readonly fluxes: Float64Array;
  readonly changes: Float64Array;
  readonly forces: Float64Array;
  /** How many fluxes are free to change, apart from the pivots. */
  freeCount = 0;
  private readonly phaseCount: number;
  private readonly donors: Int32Array;
  private readonly receivers: Int32Array;
  /** For each donor, the receiver of its pivot. */
  private readonly pivots: Int32Array;
  private readonly pivotRates: Float64Array;
  private readonly direction: Float64Array;
  /** The Cholesky factor of the Hessian in the free fluxes, as a packed lower triangle. */
  private readonly factor: Float64Array;

  constructor(phaseCount: number) {
    const pairCount = phaseCount ** 2;
    this.phaseCount = phaseCount;
    this.fractions = new Float64Array(phaseCount);
    this.trialForces = new Float64Array(phaseCount);
    this.changes = new Float64Array(phaseCount);
    this.forces = new Float64Array(phaseCount);
    this.pivotRates = new Float64Array(phaseCount);
    this.pivots = new Int32Array(phaseCount);
    this.coupling = new Float64Array(pairCount);
    this.weights = new Float64Array(pairCount);
    this.thresholds = new Float64Array(pairCount);
    this.fluxes = new Float64Array(pairCount);
    this.direction = new Float64Array(pairCount);
    this.donors = new Int32Array(pairCount);
    this.receivers = new Int32Array(pairCount);
    this.factor = new Float64Array((pairCount * (pairCount + 1)) / 2);
  }

  /** Returns whether it found the minimum. */
  solve(): boolean {
    const { phaseCount: n, fluxes, trialForces } = this;
    let largest = 0;
    for (let pair = 0; pair < n * n; pair++) fluxes[pair] = 0;
    for (let phase = 0; phase < n; phase++) {
      fluxes[phase * (n + 1)] = this.fractions[phase];
      this.pivots[phase] = phase;
      this.changes[phase] = 0;
      this.forces[phase] = trialForces[phase];
      largest = Math.max(largest, Math.abs(trialForces[phase]));
    }
    this.freeCount = 0;
    for (let round = 0; round < 20 * n * n; round++) {
      // The allowance grows, so that round-off cannot make a flux come and go for ever.
      if (!this.freeSteepest(NEGLIGIBLE * largest * (1 + round))) return true;
      while (this.freeCount > 0 && !this.descend());
    }
    return false;
  }

  /** A phase's fraction at the step's end. It is exactly 0 for one that was emptied. */
  finalFraction(phase: number): number {
    const { phaseCount: n, fluxes } = this;
    let fraction = 0;
    for (let donor = 0; donor < n; donor++) fraction += fluxes[donor * n + phase];
    return fraction;
  }

  /**
   * For rows of `width` numbers R, one for each phase, finds Y with YᵀY = Rᵀ (∂Δc/∂b) R at the
   * present active set. Y has `freeCount` rows.
   */
  sensitivity(rows: Float64Array, width: number, result: Float64Array): void {
    const { factor, donors, receivers, pivots } = this;
    this.factorize();
    for (let a = 0; a < this.freeCount; a++) {
      const first = (a * (a + 1)) / 2;
      for (let k = 0; k < width; k++) {
        let value = rows[receivers[a] * width + k] - rows[pivots[donors[a]] * width + k];
        for (let b = 0; b < a; b++) value -= factor[first + b] * result[b * width + k];
        result[a * width + k] = value / factor[first + a];
      }
    }
  }

  /** What one more unit of a flux costs. */
  private cost(donor: number, receiver: number): number {
    if (donor === receiver) return 0;
    const pair = donor * this.phaseCount + receiver;
    const drag = this.fluxes[pair] / this.weights[pair] + this.thresholds[pair];
    return drag - this.forces[receiver] + this.forces[donor];
  }

  private slope(donor: number, receiver: number): number {
    return this.cost(donor, receiver) - this.cost(donor, this.pivots[donor]);
  }

  private viscosity(donor: number, receiver: number): number {
    return donor === receiver ? 0 : 1 / this.weights[donor * this.phaseCount + receiver];
  }

  /** Frees the flux whose growth gains most, if that is more than `least`. */
  private freeSteepest(least: number): boolean {
    const { phaseCount: n, freeCount, donors, receivers } = this;
    let steepest = -least;
    for (let donor = 0; donor < n; donor++) {
      if (this.fractions[donor] === 0) continue;
      for (let receiver = 0; receiver < n; receiver++) {
        const pair = donor * n + receiver;
        if (this.fluxes[pair] > 0 || (donor !== receiver && this.weights[pair] === 0)) continue;
        const slope = this.slope(donor, receiver);
        if (!(slope < steepest)) continue;
        steepest = slope;
        donors[freeCount] = donor;
        receivers[freeCount] = receiver;
        this.freeCount = freeCount + 1;
      }
    }
    return this.freeCount > freeCount;
  }

  /** Returns the first row whose pivot is not positive, or `freeCount`. */
  private factorize(): number {
    const { phaseCount: n, factor, donors, receivers, pivots, coupling } = this;
    for (let a = 0; a < this.freeCount; a++) {
      const first = (a * (a + 1)) / 2;
      const gains = receivers[a] * n;
      const loses = pivots[donors[a]] * n;
      for (let b = 0; b <= a; b++) {
        const other = (b * (b + 1)) / 2;
        const pivot = pivots[donors[b]];
        let entry = coupling[gains + receivers[b]] - coupling[gains + pivot];
        entry += coupling[loses + pivot] - coupling[loses + receivers[b]];
        if (donors[a] === donors[b]) entry += this.viscosity(donors[b], pivot);
        if (a === b) entry += this.viscosity(donors[a], receivers[a]);
        for (let k = 0; k < b; k++) entry -= factor[first + k] * factor[other + k];
        if (a === b && !(entry > 0)) return a;
        factor[first + b] = a === b ? Math.sqrt(entry) : entry / factor[other + b];
      }
    }
    return this.freeCount;
  }

  /** Finds Newton's step, or a falling direction of negative curvature. Returns how far to go. */
  private findDirection(): number {
    const { factor, donors, receivers, direction, freeCount } = this;
    const rank = this.factorize();
    const isConvex = rank === freeCount;
    direction.fill(0, 0, freeCount);
    for (let a = 0; a < rank; a++) {
      if (!isConvex) {
        direction[a] = -factor[(rank * (rank + 1)) / 2 + a];
        continue;
      }
      const first = (a * (a + 1)) / 2;
      let value = -this.slope(donors[a], receivers[a]);
      for (let b = 0; b < a; b++) value -= factor[first + b] * direction[b];
      direction[a] = value / factor[first + a];
    }
    for (let a = rank - 1; a >= 0; a--) {
      const first = (a * (a + 1)) / 2;
      direction[a] /= factor[first + a];
      for (let b = 0; b < a; b++) direction[b] -= factor[first + b] * direction[a];
    }
    if (isConvex) return 1;
    direction[rank] = 1;
    let slope = 0;
    for (let a = 0; a <= rank; a++) slope += direction[a] * this.slope(donors[a], receivers[a]);
    if (slope > 0) for (let a = 0; a <= rank; a++) direction[a] = -direction[a];
    return Infinity;
  }

  /** Moves the free fluxes. Returns whether they reached their minimum before one fell to zero. */
  private descend(): boolean {
    const { phaseCount: n, fluxes, donors, receivers, pivots, pivotRates, direction } = this;
    let length = this.findDirection();
    let blocked = -1;
    pivotRates.fill(0);
    for (let a = 0; a < this.freeCount; a++) pivotRates[donors[a]] -= direction[a];
    for (let a = 0; a < this.freeCount + n; a++) {
      const donor = a - this.freeCount;
      const pair = donor < 0 ? donors[a] * n + receivers[a] : donor * n + pivots[donor];
      const rate = donor < 0 ? direction[a] : pivotRates[donor];
      if (!(rate < 0) || fluxes[pair] + length * rate > 0) continue;
      length = -fluxes[pair] / rate;
      blocked = pair;
    }
    for (let a = 0; a < this.freeCount; a++)
      this.move(donors[a] * n + receivers[a], length * direction[a]);
    for (let donor = 0; donor < n; donor++)
      this.move(donor * n + pivots[donor], length * pivotRates[donor]);
    if (blocked >= 0) fluxes[blocked] = 0;
    this.dropEmptyFluxes();
    this.updateForces();
    return blocked < 0;
  }

  private move(pair: number, change: number): void {
    this.fluxes[pair] = Math.max(0, this.fluxes[pair] + change);
  }

  /** Where a pivot has fallen to zero, another flux of its donor takes its place. */
  private dropEmptyFluxes(): void {
    const { phaseCount: n, fluxes, donors, receivers, pivots } = this;
    let kept = 0;
    for (let a = 0; a < this.freeCount; a++) {
      const donor = donors[a];
      if (fluxes[donor * n + receivers[a]] === 0) continue;
      if (fluxes[donor * n + pivots[donor]] === 0) pivots[donor] = receivers[a];
      else {
        donors[kept] = donor;
        receivers[kept++] = receivers[a];
      }
    }
    this.freeCount = kept;
  }

  private updateForces(): void {
    const { phaseCount: n, fluxes, changes, forces, coupling } = this;
    for (let i = 0; i < n; i++) {
      changes[i] = 0;
      for (let j = 0; j < n; j++) if (j !== i) changes[i] += fluxes[j * n + i] - fluxes[i * n + j];
    }
    for (let i = 0; i < n; i++) {
      forces[i] = this.trialForces[i];
      for (let j = 0; j < n; j++) forces[i] -= coupling[i * n + j] * changes[j];
    }
  }
}
