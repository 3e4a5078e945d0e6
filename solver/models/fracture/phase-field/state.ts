import { interpolateAt } from '../../../fem/interpolation.ts';
import type { Field } from '../../../fem/space.ts';
import { DisjointSets } from '../../../linalg/graph.ts';
import { locate } from '../../../mesh/locate.ts';
import { requireVector } from '../../../mesh/transforms.ts';
import type { Solution } from '../../../stepping/stage-model.ts';
import type { Body } from '../../solid/body.ts';
import type { Vector } from '../../solid/deformed-state.ts';
import { DamageState, type Energies } from '../state.ts';

export interface CrackMeasures {
  readonly crackArea: number;
  readonly crackSpeed: number;
  readonly healing: number;
  readonly convexityDefect: number;
  readonly passes: number;
}

/** A body with a phase-field crack, at one time. */
export class FractureState extends DamageState {
  /** ∫ (1 − z)²/2ℓ + ℓ/2 |∇z|²: in a plane body the crack's length times the thickness. */
  readonly crackArea: number;
  /** The rate of that in the last step. */
  readonly crackSpeed: number;
  /** The most by which z lies above its own earlier minimum, at any node. */
  readonly healing: number;
  /** The energy that a degradation which is not convex may have added so far. */
  readonly convexityDefect: number;
  /** How many the last step took. */
  readonly passes: number;
  private readonly length: number;
  private readonly velocityField: Field;
  private readonly velocities: Float64Array;

  /** @internal */
  constructor(
    body: Body,
    solution: Solution,
    energies: Energies,
    measures: CrackMeasures,
    length: number,
  ) {
    super(body, solution, energies);
    this.crackArea = measures.crackArea;
    this.crackSpeed = measures.crackSpeed;
    this.healing = measures.healing;
    this.convexityDefect = measures.convexityDefect;
    this.passes = measures.passes;
    this.length = length;
    this.velocityField = body.space.fields[4];
    this.velocities = body.space.valuesOf(this.velocityField, solution.values);
  }

  velocity(place: readonly number[]): Vector {
    const { mesh, velocityField, velocities } = this;
    const [x, y, z = 0] = interpolateAt(mesh, locate(mesh, place), velocityField, velocities);
    return { x, y, z };
  }

  /** Two or three components for each node of the mesh in turn. */
  nodalVelocities(): Float64Array {
    return this.velocities.slice();
  }

  /**
   * The farthest place of the crack, where z ≤ `level`, that starts within 3ℓ of `origin`. Without
   * such a crack, it is the origin.
   * @example const { x, y, distance } = state.crackTip([0.5, 0.5]);
   */
  crackTip(origin: readonly number[], level = 0.1): Vector & { distance: number } {
    const { mesh } = this;
    const [from, integrities] = [requireVector('The origin', origin), this.nodalIntegrities()];
    const isOnCrack = this.crackAt(from, (node) => integrities[node] <= level);
    let [tip, distance] = [from, 0];
    for (const cell of mesh.topology.bodyCells) {
      const nodes = mesh.topology.nodesOf(cell);
      for (const inner of nodes) {
        if (!isOnCrack(inner)) continue;
        for (const other of nodes) {
          const rise = integrities[other] - integrities[inner];
          const share = integrities[other] > level ? (level - integrities[inner]) / rise : 1;
          const [a, b] = [mesh.point(inner), mesh.point(other)];
          const place = a.map((own, axis) => own + share * (b[axis] - own));
          const reach = Math.hypot(...place.map((own, axis) => own - from[axis]));
          if (reach > distance) [tip, distance] = [place, reach];
        }
      }
    }
    return { x: tip[0], y: tip[1], z: tip[2], distance };
  }

  /** Tells the broken nodes that hang together with one near the origin. */
  private crackAt(
    origin: readonly number[],
    isBroken: (node: number) => boolean,
  ): (node: number) => boolean {
    const { mesh } = this;
    const cracks = new DisjointSets(mesh.nodeCount);
    const starts: number[] = [];
    for (const cell of mesh.topology.bodyCells) {
      let first = -1;
      for (const node of mesh.topology.nodesOf(cell)) {
        if (!isBroken(node)) continue;
        if (first < 0) first = node;
        cracks.join(first, node);
        const offset = mesh.point(node).map((own, axis) => own - origin[axis]);
        if (Math.hypot(...offset) <= 3 * this.length) starts.push(node);
      }
    }
    const leaders = new Set(starts.map((node) => cracks.find(node)));
    return (node) => leaders.has(cracks.find(node));
  }
}
