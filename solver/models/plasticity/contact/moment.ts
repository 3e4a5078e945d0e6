/** All that a stage knows at one time, as the arrays that a checkpoint holds. */
import { distanceOf } from '../../../linalg/lists.ts';
import type { ContactBody } from './body.ts';
import { type Status, STATUSES, type Touch } from './status.ts';

export type Moment = Record<
  /** Empty until the first remeshing. */
  | 'mesh'
  | 'values'
  | 'history'
  /** The supports' forces. */
  | 'forces'
  /** The values at the stage's start, their rate in the last step, and forces that fade over the stage. */
  | 'startValues'
  | 'rate'
  | 'released'
  /** At each node: the length that edges should have, and the place of its status as a slave. */
  | 'sizes'
  | 'guesses'
  | 'pairs'
  /** The largest forces so far, the count of remeshings, and the last step's iterations and passes. */
  | 'numbers',
  Float64Array
>;

export const NUMBERS = { peakForce: 0, remeshings: 1, iterations: 2, passes: 3, warnings: 4 };

/** A pair at the end of a step. Forces are those on the slave. */
export interface SettledPair {
  readonly index: number;
  readonly master: number;
  readonly slave: number;
  readonly status: Status;
  readonly area: number;
  readonly gap: number;
  readonly normalForce: number;
  readonly normal: readonly number[];
  readonly shearForce: readonly number[];
  readonly slip: readonly number[];
}

const SCALARS = 7;

export const packPairs = (
  pairs: readonly (Omit<Touch, 'gap'> & Pick<SettledPair, 'gap' | 'slip'>)[],
): Float64Array =>
  Float64Array.from(
    pairs.flatMap((own) => [
      ...[
        own.index,
        own.master,
        own.slave,
        STATUSES.indexOf(own.status),
        own.area,
        own.gap,
        own.normalForce,
      ],
      ...own.normal,
      ...own.shearForce,
      ...own.slip,
    ]),
  );

export function unpackPairs(packed: Float64Array, dimension: number): SettledPair[] {
  const width = SCALARS + 3 * dimension;
  return Array.from({ length: packed.length / width }, (_, k) => {
    const [index, master, slave, status, area, gap, normalForce, ...rest] = packed.subarray(
      k * width,
      (k + 1) * width,
    );
    const [normal, shearForce, slip] = [0, 1, 2].map((j) =>
      rest.slice(j * dimension, (j + 1) * dimension),
    );
    return {
      index,
      master,
      slave,
      status: STATUSES[status],
      area,
      gap,
      normalForce,
      normal,
      shearForce,
      slip,
    };
  });
}

/** The mean length of the edges at each node. */
function edgeLengths({ mesh }: ContactBody): Float64Array {
  const [sums, counts] = [0, 1].map(() => new Float64Array(mesh.nodeCount));
  for (const cell of mesh.topology.bodyCells) {
    const nodes = mesh.topology.nodesOf(cell);
    nodes.forEach((node, k) => {
      const next = nodes[(k + 1) % nodes.length];
      const length = distanceOf(mesh.point(node), mesh.point(next));
      for (const end of [node, next])
        [sums[end], counts[end]] = [sums[end] + length, counts[end] + 1];
    });
  }
  return sums.map((sum, node) => sum / (counts[node] || 1));
}

export function firstMoment(body: ContactBody): Moment {
  const zeros = (length = body.space.valueCount): Float64Array => new Float64Array(length);
  return {
    mesh: zeros(0),
    values: body.virginValues(),
    history: zeros(body.space.history.length),
    forces: zeros(),
    startValues: body.virginValues(),
    rate: zeros(),
    released: zeros(),
    sizes: edgeLengths(body),
    guesses: zeros(body.mesh.nodeCount),
    pairs: zeros(0),
    numbers: zeros(Object.keys(NUMBERS).length),
  };
}
