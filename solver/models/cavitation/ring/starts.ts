/** Deformations of a ring to start from. Each has x and y of every node, with the rim in place. */
import { pseudoInverse } from '../../../linalg/dense.ts';
import { meanOf } from '../../../linalg/lists.ts';
import { applied, dotProduct } from '../../../linalg/small-matrix.ts';
import { dot, range } from '../../../linalg/vector.ts';
import { type CompiledMap, toPolar } from '../maps.ts';
import type { RingGeometry } from './geometry.ts';
import type { RingSpace } from './ring-space.ts';

const RIM_SAMPLES = 64;

export class RingStarts {
  /** For each node, where the rim's point at its angle is held. */
  readonly held: Float64Array;
  /** The mean distance of the held rim from its middle. */
  readonly size: number;
  private readonly space: RingSpace;
  private readonly flawShare: number;
  private readonly rim: Float64Array;
  /** Where the affine map that fits the rim best would take the flaw. */
  private readonly centre: readonly number[];

  constructor(space: RingSpace, geometry: RingGeometry, boundary: CompiledMap) {
    [this.space, this.flawShare] = [space, geometry.flawShare];
    const { mesh, closedOf, originals } = space.ring;
    const rimAt = (angles: ArrayLike<number>): Float64Array =>
      geometry.places(Array.from(angles).flatMap((theta) => [1, theta]));
    this.rim = rimAt(Array.from(closedOf, (closed) => mesh.points[3 * originals[closed] + 1]));
    this.held = boundary(toPolar(this.rim));
    const samples = rimAt(range(RIM_SAMPLES).map((k) => (2 * Math.PI * k) / RIM_SAMPLES));
    const images = boundary(toPolar(samples));
    const fit = pseudoInverse(
      range(RIM_SAMPLES).map((k) => [1, samples[2 * k], samples[2 * k + 1]]),
    );
    const coordinates = [0, 1].map((axis) => [...images.filter((_, k) => k % 2 === axis)]);
    this.centre = coordinates.map((own) => dotProduct([1, ...geometry.centre], applied(fit, own)));
    const [xs, ys] = coordinates.map((own) => own.map((value) => value - meanOf(own)));
    this.size = meanOf(xs.map((x, k) => Math.hypot(x, ys[k])));
  }

  /** A cavity like the rim, smaller by `share`, with a uniform det F around it. */
  cavity(share: number): Float64Array {
    const { flawShare: flaw, centre } = this;
    return this.closed((k, w) => {
      const area = (w * (2 * flaw + (1 - flaw) * w)) / (1 + flaw);
      const reach = Math.sqrt(share ** 2 + (1 - share ** 2) * area);
      return centre[k % 2] + reach * (this.held[k] - centre[k % 2]);
    });
  }

  /** What the map leaves between the rim and its place is spread over the depth. */
  mapped(map: CompiledMap): Float64Array {
    const [own, rim] = [this.space.places, this.rim].map((places) => map(toPolar(places)));
    return this.closed((k, w) => own[k] + w * w * (this.held[k] - rim[k]));
  }

  /** An earlier solution with its own rim, scaled to this one. */
  continued(values: Float64Array, held: Float64Array): Float64Array {
    const scale = dot(this.held, held) / dot(held, held);
    return this.closed((k, w) => scale * values[k] + w * w * (this.held[k] - scale * held[k]));
  }

  /** Both copies of a node on the seam get the very same numbers. */
  private closed(coordinate: (index: number, depth: number) => number): Float64Array {
    const { mesh, closedOf, originals } = this.space.ring;
    return this.space.valuesFor(
      this.held.map((held, k) => {
        const node = originals[closedOf[k >> 1]];
        const depth = mesh.points[3 * node];
        return depth === 1 ? held : coordinate(2 * node + (k % 2), depth);
      }),
    );
  }
}
