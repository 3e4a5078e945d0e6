import type { Grid } from '../../../mesh/grid.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import type { Complex, ShiftedSolver } from '../../../stepping/radau.ts';

/**
 * The equations d/dt (M u) + K u = f, with a row for each unknown and a column for each site. The
 * sites are the nodes and the ghost nodes beyond the edges.
 */
export interface HeatSystem {
  readonly body: Mesh | Grid;
  /** x and y of each node of the body. */
  readonly places: Float64Array;
  /** The node of each unknown. */
  readonly unknownNodes: Int32Array;
  readonly summary: string;
  /** The values at all sites. Without unknowns, these count as zero. */
  expand(unknowns: Float64Array | undefined, time: number): Float64Array;
  mass(sites: Float64Array): Float64Array;
  stiffness(sites: Float64Array): Float64Array;
  load(time: number): Float64Array;
  /** Solves with `weight` M + `shift` K. */
  solver(weight: number, shift: Complex): ShiftedSolver;
  temperatures(sites: Float64Array): Float64Array;
  /** Two components at each node. */
  gradients(sites: Float64Array): Float64Array;
  valueAt(sites: Float64Array, place: readonly number[]): number;
  dispose(): void;
}
