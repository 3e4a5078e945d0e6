/** One step's problem for z: minimise ∫ w(z) ψ − a₁ z + κ |∇z|ʳ/r, with 0 ≤ z ≤ its last value. */
import type { Fault } from '../../../fem/equations.ts';
import type { PointFunction } from '../../../formula/compile.ts';
import { DisjointSets } from '../../../linalg/graph.ts';
import type { Simplices } from '../../../mesh/simplices.ts';
import type { ModelState } from '../../../run/events.ts';
import type { Degradation } from '../degradation.ts';
import { Admm } from '../variation/admm.ts';
import { BlockOperator, NormalEquations } from '../variation/operator.ts';
import { powerEnergy, type PowerPenalty, powerPenalty } from '../variation/penalties.ts';
import { continuousSpace, gradientOperator } from '../variation/spaces.ts';

export interface DamageConstants {
  readonly degradation: Degradation;
  /** a₁ at each node of the mesh. */
  readonly threshold: Float64Array;
  /** r and κ. */
  readonly exponent: number;
  readonly weight: number;
}

const MOST_ITERATIONS = 20_000;

/**
 * ADMM with the two splits r = ∇z and y = z. The terms without a gradient are integrated at the
 * nodes and go with y, so the matrix does not depend on the displacement, and y is what is returned:
 * it keeps its bounds exactly.
 */
export class DamageMinimiser {
  /** ADMM iterations in the last solve. */
  iterations = 0;
  private readonly simplices: Simplices;
  private readonly ofCorner: Int32Array;
  private readonly curvature: number;
  private readonly factor: PointFunction;
  private readonly slope: PointFunction;
  private readonly gradient: PowerPenalty;
  private readonly system: NormalEquations;
  private readonly admm: Admm;
  /** The length that makes y comparable with a gradient. */
  private readonly length: number;
  /** The size of the multipliers' norm. */
  private readonly unit: number;
  /** For each unknown: its share of the volume, a₁, the mean ψ around it, the upper bound, and y. */
  private readonly volumes: Float64Array;
  private readonly threshold: Float64Array;
  private readonly drive: Float64Array;
  private readonly upper: Float64Array;
  private readonly y: Float64Array;

  constructor(simplices: Simplices, constants: DamageConstants, ties: readonly Int32Array[]) {
    const { degradation, exponent, weight } = constants;
    const tied = new DisjointSets(simplices.mesh.nodeCount);
    for (const pairs of ties)
      for (let k = 0; k < pairs.length; k += 2) tied.join(pairs[k], pairs[k + 1]);
    const space = continuousSpace(simplices, undefined, (node) => tied.find(node));
    const count = space.coordinates.length / 3;
    const array = (): Float64Array => new Float64Array(count);
    this.simplices = simplices;
    this.ofCorner = space.ofCorner;
    this.curvature = degradation.largestCurvature;
    [this.factor, this.slope] = [degradation.compile(0), degradation.compile(1)];
    [this.volumes, this.threshold, this.drive, this.upper, this.y] = [0, 1, 2, 3, 4].map(array);
    this.addToCorners(this.volumes, () => 1);
    this.gather(constants.threshold, this.threshold);

    const typical = this.integrate((k) => this.threshold[k]) / simplices.volume;
    const cellSize = (simplices.volume / simplices.count) ** (1 / simplices.dimension);
    // The width of a damaged zone's edge, and the curvature that the gradient term has across it.
    const length = Math.max(cellSize, exponent > 1 ? (weight / typical) ** (1 / exponent) : 0);
    const natural = Math.max(4 * weight * length ** (2 - exponent), typical * length ** 2);
    // Plateaus need long steps to level out, and their edges short ones. Smooth zones need no range.
    const [boundStiffness, stepRange] = exponent < 1.5 ? [typical, 16] : [4 * typical, 1];
    this.length = Math.sqrt(natural / boundStiffness);
    this.unit = typical * this.length * Math.sqrt(simplices.volume);
    this.gradient = powerPenalty(gradientOperator(simplices, space), exponent, weight);
    const identity = new BlockOperator(
      this.volumes,
      [1, 1],
      (unknown) => unknown,
      () => 1 / this.length,
    );
    const penalties = [
      this.gradient,
      { operator: identity, proximal: (v: Float64Array, step: number) => this.proximal(v, step) },
    ];
    this.system = new NormalEquations([this.gradient.operator, identity], space.coordinates);
    this.admm = new Admm({ squares: [], penalties }, this.system, array(), {
      least: natural,
      largest: stepRange * natural,
    });
  }

  /** The multipliers, from which the next solve starts. */
  get state(): ModelState {
    const [gradientMultiplier, boundMultiplier] = this.admm.multipliers;
    return { gradientMultiplier, boundMultiplier };
  }

  /** κ ∫ |∇z|ʳ/r */
  gradientEnergy(z: Float64Array): number {
    return powerEnergy(this.gradient, this.gather(z));
  }

  /** ∫ a₁ (last − z) */
  dissipation(z: Float64Array, last: Float64Array): number {
    const [now, before] = [this.gather(z), this.gather(last)];
    return this.integrate((k) => this.threshold[k] * (before[k] - now[k]));
  }

  /** Changes z, for the tensile energy ψ of each cell. Both z and `last` are given at the mesh's nodes. */
  solve(
    z: Float64Array,
    last: Float64Array,
    energies: Float64Array,
    tolerance: number,
  ): Fault | undefined {
    const { admm, drive, y, volumes } = this;
    this.addToCorners(drive.fill(0), (cell) => energies[cell]);
    for (let k = 0; k < drive.length; k++) drive[k] /= volumes[k];
    this.gather(last, this.upper);
    const start = this.gather(z);
    y.set(start);
    admm.z.set(start);
    admm.restart();
    admm.prepare();
    for (this.iterations = 1; !(admm.iterate() <= tolerance * this.unit); this.iterations++) {
      if (this.iterations === MOST_ITERATIONS)
        return { text: `the damage has not converged after ${MOST_ITERATIONS} iterations of ADMM` };
    }
    // Where nothing happens, the tolerance alone must not cost energy.
    if (this.objective(y) < this.objective(start))
      this.simplices.nodes.forEach((node, corner) => (z[node] = y[this.ofCorner[corner]]));
    return undefined;
  }

  dispose(): void {
    this.system.dispose();
  }

  private objective(z: Float64Array): number {
    const factors = this.factor(z);
    const local = this.integrate((k) => factors[k] * this.drive[k] - this.threshold[k] * z[k]);
    return local + powerEnergy(this.gradient, z);
  }

  /** Takes for w the parabola that touches it from above at the last y. A quadratic w is its own. */
  private proximal(v: Float64Array, step: number): void {
    const { y, drive, threshold, upper, length, curvature } = this;
    const slopes = this.slope(y);
    const stiffness = step / length ** 2;
    for (let k = 0; k < y.length; k++) {
      const force = threshold[k] - drive[k] * slopes[k] + stiffness * (v[k] * length - y[k]);
      y[k] = Math.max(0, Math.min(upper[k], y[k] + force / (stiffness + drive[k] * curvature)));
      v[k] = y[k] / length;
    }
  }

  private integrate(density: (unknown: number) => number): number {
    return this.volumes.reduce((sum, volume, k) => sum + volume * density(k), 0);
  }

  private addToCorners(target: Float64Array, density: (cell: number) => number): void {
    const { corners, volumes } = this.simplices;
    this.ofCorner.forEach((unknown, corner) => {
      const cell = Math.floor(corner / corners);
      target[unknown] += (density(cell) * volumes[cell]) / corners;
    });
  }

  private gather(
    atNodes: Float64Array,
    target: Float64Array = new Float64Array(this.volumes.length),
  ): Float64Array {
    this.simplices.nodes.forEach((node, corner) => (target[this.ofCorner[corner]] = atNodes[node]));
    return target;
  }
}
