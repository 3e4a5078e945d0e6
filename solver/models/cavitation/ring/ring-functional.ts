/** A ring's energy with its rim held, for the iterations. */
import { Equations } from '../../../fem/equations.ts';
import type { Sampler } from '../../../fem/sampler.ts';
import { mul } from '../../../formula/scalar.ts';
import * as T from '../../../formula/tensor.ts';
import { range } from '../../../linalg/vector.ts';
import type { CurvedFunctional, MetricFunctional } from '../descent/functional.ts';
import { type RingSpace, snapshotOf } from './ring-space.ts';

export class RingFunctional implements CurvedFunctional, MetricFunctional {
  readonly values: Float64Array;
  readonly gradient: Float64Array;
  readonly size: number;
  private readonly ring: RingSpace;
  private readonly equations: Equations;
  private squares?: Sampler;

  constructor(ring: RingSpace, size: number) {
    [this.ring, this.size] = [ring, size];
    const { space, numbering, terms } = ring;
    const rim = range(space.mesh.nodeCount).filter((node) => space.mesh.points[3 * node] === 1);
    const fixed = rim.flatMap((node) => [0, 1].map((k) => numbering.unknownOf[2 * node + k]));
    this.equations = new Equations(space, numbering, terms, Int32Array.from(fixed), {
      choice: 'direct',
    });
    this.values = this.equations.values;
    this.gradient = new Float64Array(this.values.length);
    this.weigh(1, 0);
  }

  evaluate(): number {
    const { equations, ring } = this;
    const energy = ring.energyOf(this.values);
    if (energy === Infinity || equations.evaluate()) return Infinity;
    // Of the two copies of a node on the seam, the first takes its whole force.
    for (const node of ring.ring.originals)
      for (let k = 2 * node; k < 2 * node + 2; k++)
        this.gradient[k] = equations.residual[ring.numbering.unknownOf[k]];
    return energy;
  }

  solve(shift: number, change: Float64Array): boolean {
    this.weigh(1, shift);
    return this.solveWeighed(change);
  }

  solveMetric(change: Float64Array): boolean {
    this.weigh(0, 1);
    return this.solveWeighed(change);
  }

  /** The L² norm over the undeformed body. */
  norm(change: Float64Array): number {
    const { ring } = this;
    const u = ring.scope.u as T.Tensor;
    this.squares ??= ring.sampler([mul(ring.area, T.inner(u, u))]);
    const values = ring.valuesFor(change.subarray(0, ring.places.length));
    return Math.sqrt(this.squares.integrate(snapshotOf(values))[0]);
  }

  dispose(): void {
    this.equations.dispose();
  }

  private solveWeighed(change: Float64Array): boolean {
    const { equations } = this;
    if (equations.linearize() || !equations.solver.isPositiveDefinite()) return false;
    return equations.solve(equations.residual, change, 0).converged;
  }

  private weigh(curvature: number, shift: number): void {
    this.equations.parameters = new Map([
      [this.ring.curvature, curvature],
      [this.ring.shift, shift],
    ]);
  }
}
