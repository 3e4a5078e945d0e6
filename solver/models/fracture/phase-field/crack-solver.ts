/** Solves for z at a fixed displacement. */
import type { Term } from '../../../fem/assembler.ts';
import { Equations, type Fault } from '../../../fem/equations.ts';
import { numberUnknowns } from '../../../fem/numbering.ts';
import type { Space } from '../../../fem/space.ts';
import type { Scalar } from '../../../formula/scalar.ts';
import type { SolverChoice } from '../../../linalg/linear-solver.ts';
import { maximumNorm } from '../../../linalg/vector.ts';
import { ROUGH, searchLine } from '../descent.ts';

export interface CrackSolverOptions {
  readonly ties: readonly Int32Array[];
  /** Nodes at which z stays as it is. */
  readonly heldNodes: Int32Array;
  /** Keeps z between 0 and its last value at each node. */
  readonly isBounded: boolean;
  /** The parameter that takes the negative curvature out of the tangent. */
  readonly isConvexified: Scalar;
  readonly choice: SolverChoice;
  /** Where the energy is convex, nodes beyond a few ℓ hardly couple. */
  readonly isLocal: boolean;
}

const MOST_ITERATIONS = 200;
/** A change of z that rounding alone could cause. */
const ROUND_OFF = 1e-13;

/** Newton's method; with bounds, projected and on the nodes that no bound holds. */
export class CrackSolver {
  /** Its values are laid out like those of the momentum balance. */
  readonly equations: Equations;
  readonly z: Float64Array;
  /** Newton iterations so far. */
  iterations = 0;
  private readonly lastZ: Float64Array;
  private readonly unknownOf: Int32Array;
  private readonly offset: number;
  private readonly options: CrackSolverOptions;
  private readonly change: Float64Array;
  private readonly goal: Float64Array;

  constructor(space: Space, terms: readonly Term[], options: CrackSolverOptions) {
    const numbering = numberUnknowns(space, options.ties);
    const [, integrity, , last] = space.fields;
    this.options = options;
    this.offset = integrity.offset;
    this.unknownOf = numbering.unknownOf.subarray(this.offset, this.offset + space.mesh.nodeCount);
    const held = options.heldNodes.map((node) => this.unknownOf[node]);
    const { choice, isLocal } = options;
    this.equations = new Equations(space, numbering, terms, held, { choice, isLocal });
    this.z = space.valuesOf(integrity, this.equations.values);
    this.lastZ = space.valuesOf(last, this.equations.values);
    this.change = new Float64Array(space.valueCount);
    this.goal = new Float64Array(this.z.length);
  }

  /** Iterates until the residual passes the stopping tests; without a `tolerance`, once. */
  solve(tolerance?: number): Fault | undefined {
    const { equations } = this;
    if (tolerance === undefined) return this.iterate(ROUGH, true);
    let fault = equations.evaluate();
    for (let iteration = 0; !fault; iteration++) {
      this.takeOutBounds();
      const error = this.error();
      if (
        error <= tolerance ||
        (iteration > 0 && maximumNorm(equations.soughtPart(this.change)) < ROUND_OFF)
      )
        break;
      if (iteration === MOST_ITERATIONS)
        return { text: `the phase field has not converged after ${iteration} iterations` };
      fault = this.iterate(Math.min(ROUGH, Math.max(1e-6, tolerance / error)));
    }
    return fault;
  }

  /** Brings values of z within the bounds, if there are any. */
  clip(z: Float64Array): void {
    if (!this.options.isBounded) return;
    for (let node = 0; node < z.length; node++)
      z[node] = Math.max(0, Math.min(z[node], this.lastZ[node]));
  }

  /** The residual tested with each hat function, with z, and with the step of z. */
  private error(): number {
    const { unknownOf, z, lastZ } = this;
    const { residual } = this.equations;
    let [withZ, withStep] = [0, 0];
    for (let node = 0; node < z.length; node++) {
      const own = unknownOf[node] < 0 ? 0 : residual[unknownOf[node]];
      withZ += own * z[node];
      withStep += own * (z[node] - lastZ[node]);
    }
    return Math.max(maximumNorm(residual), Math.abs(withZ), Math.abs(withStep));
  }

  /** The unknowns that press against a bound. Their residual is the bound's reaction, and is dropped. */
  private takeOutBounds(): Int32Array {
    const { unknownOf, z, lastZ } = this;
    const { residual } = this.equations;
    const active: number[] = [];
    for (let node = 0; this.options.isBounded && node < z.length; node++) {
      if (unknownOf[node] < 0) continue;
      const force = residual[unknownOf[node]];
      if ((force < 0 && z[node] > lastZ[node] - ROUND_OFF) || (force > 0 && z[node] < ROUND_OFF))
        active.push(unknownOf[node]);
    }
    for (const unknown of active) residual[unknown] = 0;
    return Int32Array.from(active);
  }

  private findDirection(isConvexified: boolean, tolerance: number): Fault | undefined {
    const { equations } = this;
    const switched = [this.options.isConvexified, Number(isConvexified)] as const;
    equations.parameters = new Map([...equations.parameters, switched]);
    const fault = equations.linearize();
    if (fault) return fault;
    equations.lock(this.takeOutBounds());
    const { converged, method } = equations.solve(equations.residual, this.change, tolerance);
    if (!isConvexified && (!converged || equations.solver.countNegativeEigenvalues() > 0))
      return this.findDirection(true, tolerance);
    return converged ? undefined : { text: `the linear solver (${method}) did not converge for z` };
  }

  /** Leaves the residual at the new z, unless this `isLast`. */
  private iterate(tolerance: number, isLast = false): Fault | undefined {
    const { z, change, goal, offset } = this;
    this.iterations++;
    const fault = this.findDirection(false, tolerance);
    if (fault) return fault;
    for (let node = 0; node < z.length; node++) goal[node] = z[node] - change[offset + node];
    this.clip(goal);
    let [whole, clipped] = [0, 0];
    for (let node = 0; node < z.length; node++) {
      const [wanted, own] = [change[offset + node], z[node] - goal[node]];
      whole += wanted * wanted;
      clipped += (wanted - own) ** 2;
      change[offset + node] = own;
    }
    // On a quadratic energy, only the bounds can make Newton's step overshoot.
    if (isLast && this.equations.isLinearInSought && clipped <= ROUND_OFF * whole)
      return void z.set(goal);
    const lineFault = searchLine(this.equations, change);
    this.clip(z);
    return lineFault;
  }
}
