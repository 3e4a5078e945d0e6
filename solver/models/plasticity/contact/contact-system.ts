/** A step's equations in the unknowns that the closed pairs leave free. */
import type { Equations, Fault } from '../../../fem/equations.ts';
import { DisjointSets } from '../../../linalg/graph.ts';
import type { LinearResult } from '../../../linalg/linear-solver.ts';
import { addScaled } from '../../../linalg/vector.ts';
import type { NonlinearSystem } from '../../../stepping/newton.ts';
import type { ContactBody } from './body.ts';
import { Cluster } from './cluster.ts';
import { badFriction, type Interface } from './interfaces.ts';
import { motionOf, type Touch } from './status.ts';

export interface ContactStep {
  readonly body: ContactBody;
  readonly equations: Equations;
  readonly unknownOf: Int32Array;
  /** The values that supports hold. */
  readonly held: ReadonlySet<number>;
  readonly interfaces: readonly Interface[];
  readonly touches: readonly Touch[];
  /** The values at the start of the step, and the time at its end. */
  readonly start: Float64Array;
  readonly time: number;
}

const MOST_FRICTION_ITERATIONS = 10;
/** Laws such as √p have no slope at 0, so they are read at this share of the shear modulus. */
const LEAST_PRESSURE = 1e-14;

export class ContactSystem implements NonlinearSystem {
  readonly isLinear = false;
  readonly step: ContactStep;
  readonly values: Float64Array;
  readonly forces: Float64Array;
  readonly residual: Float64Array;
  private clusters: Cluster[] = [];

  constructor(step: ContactStep) {
    this.step = step;
    this.values = step.equations.values;
    this.forces = step.equations.forces;
    this.residual = step.equations.residual;
  }

  get loadNorm(): number {
    return this.step.equations.loadNorm;
  }

  motionOf(touch: Touch): number[] {
    return motionOf(touch, this.values, this.step.start);
  }

  /** Takes up the pairs' statuses, and adds to the supports' gap the change that closes them. */
  arrange(gap: Float64Array): void {
    const { touches, body, held, unknownOf, start } = this.step;
    const closed = touches.filter(({ status }) => status !== 'open');
    const joined = new DisjointSets(body.mesh.nodeCount);
    for (const { master, slave } of closed) joined.join(master, slave);
    const groups = Map.groupBy(closed, ({ master }) => joined.find(master));
    this.clusters = [...groups.values()].map(
      (own) => new Cluster(own, (index) => held.has(index), unknownOf),
    );
    for (const touch of touches) {
      const canTurn = touch.status === 'slip' && touch.normal.length === 3;
      touch.turning = canTurn ? Math.max(0, touch.limit) / touch.slipLength : 0;
      if (touch.status === 'open')
        Object.assign(touch, { normalForce: 0, limit: 0, shearForce: touch.normal.map(() => 0) });
    }
    const supported = gap.slice();
    addScaled(supported, this.values, 1, gap);
    for (const cluster of this.clusters) cluster.close(supported, start, gap);
  }

  evaluate(): Fault | undefined {
    return this.step.equations.evaluate() ?? this.balance();
  }

  linearize(): Fault | undefined {
    const { equations } = this.step;
    const fault = equations.linearize() ?? this.balance();
    if (!fault) for (const cluster of this.clusters) cluster.transform(equations.matrix);
    return fault;
  }

  solve(rightSide: Float64Array, change: Float64Array, tolerance: number): LinearResult {
    const result = this.step.equations.solve(rightSide, change, tolerance);
    for (const cluster of this.clusters) cluster.expand(change);
    return result;
  }

  roundOff(size: number): number {
    return this.step.equations.roundOff(size);
  }

  /** The forces of the supports alone. */
  reactions(): Float64Array {
    const { touches, held } = this.step;
    return this.forcesBeyond(touches).map((force, index) => (held.has(index) ? force : 0));
  }

  /** The forces that neither the supports nor the pairs can take: these neither pull nor exceed friction. */
  imbalance(): Float64Array {
    const { touches, held } = this.step;
    const possible = touches.map((touch) => {
      const share = Math.min(1, touch.limit / (Math.hypot(...touch.shearForce) || 1));
      return {
        ...touch,
        normalForce: Math.max(0, touch.normalForce),
        shearForce: touch.shearForce.map((entry) => share * entry),
      };
    });
    return this.forcesBeyond(possible).map((force, index) => (held.has(index) ? 0 : force));
  }

  private forcesBeyond(touches: readonly Touch[]): Float64Array {
    const forces = this.forces.slice();
    for (const { master, slave, normal, normalForce, shearForce } of touches) {
      normal.forEach((entry, c) => {
        const force = normalForce * entry + shearForce[c];
        forces[slave * normal.length + c] -= force;
        forces[master * normal.length + c] += force;
      });
    }
    return forces;
  }

  /** Friction depends on the normal force, which a support can make depend on friction in turn. */
  private balance(): Fault | undefined {
    for (let iteration = 0; iteration < MOST_FRICTION_ITERATIONS; iteration++) {
      for (const cluster of this.clusters)
        cluster.balance(this.forces, this.residual, (touch) => this.motionOf(touch));
      const hasChanged = this.readFriction();
      if (hasChanged !== true) return hasChanged || undefined;
    }
    return undefined;
  }

  /** Reads the friction laws at the present forces. Returns whether that changes a slipping pair. */
  private readFriction(): boolean | Fault {
    const { interfaces, touches, body, time } = this.step;
    const temperatures = body.temperaturesIn(this.values);
    const least = LEAST_PRESSURE * body.softest;
    let hasChanged = false;
    for (const [index, own] of interfaces.entries()) {
      const closed = touches.filter((touch) => touch.index === index && touch.status !== 'open');
      if (!own.shearLimit || closed.length === 0) continue;
      const sign = own.slave === own.regions[1] ? 1 : -1;
      const rows = closed.map(
        ({ master, slave, normalForce, area, status, direction, shearForce }) => {
          const shear = Math.hypot(...shearForce);
          const along =
            status === 'stick' && shear > 0 ? shearForce.map((entry) => -entry / shear) : direction;
          return [
            Math.max(normalForce / area, least),
            (temperatures[master] + temperatures[slave]) / 2,
            time,
            ...body.mesh.point(slave),
            ...along.map((entry) => sign * entry),
          ];
        },
      );
      const laws = own.shearLimit(rows.flat());
      for (const [k, touch] of closed.entries()) {
        const [stress, slope] = [laws[2 * k], touch.normalForce > 0 ? laws[2 * k + 1] : 0];
        if (!(stress >= 0 && Number.isFinite(stress + slope)))
          return { text: badFriction(own, stress, rows[k][0]), isBadNumber: true };
        const limit = stress * touch.area;
        const isOff = Math.abs(limit - touch.limit) > 1e-12 * limit || slope !== touch.slope;
        hasChanged ||= touch.status === 'slip' && isOff;
        Object.assign(touch, { limit, slope });
      }
    }
    return hasChanged;
  }
}
