import { firstDependentRow, solveDense } from './dense.ts';
import { addScaled, dot, norm } from './vector.ts';

/** The squared sine of the least angle that a difference may make with the newer ones. */
const LEAST_PIVOT = 1e-12;

/** The change of G(x) − x and of G(x) between two iterates, scaled so that the first has length 1. */
interface Difference {
  readonly residual: Float64Array;
  readonly image: Float64Array;
}

/**
 * Anderson's acceleration of a fixed-point iteration x ← G(x). It finds unstable fixed points as
 * readily as stable ones, and need not lower the residual: call `restart` where it does not.
 */
export class Anderson {
  private readonly depth: number;
  /** The newest first, with the inner products of their residuals. */
  private readonly differences: Difference[] = [];
  private gram: number[][] = [];
  private readonly spare: Difference[] = [];
  private readonly last: Difference;
  private hasLast = false;

  /** `depth` earlier iterates are mixed in. With 0 the iteration stays as it is. */
  constructor(size: number, depth = 5) {
    this.depth = depth;
    this.last = { residual: new Float64Array(size), image: new Float64Array(size) };
  }

  /** Forgets the earlier iterates, as is needed when G changes. */
  restart(): void {
    this.keep(0);
    this.hasLast = false;
  }

  /** Replaces x by the next iterate, given its `image` G(x). Returns ‖G(x) − x‖. */
  advance(x: Float64Array, image: Float64Array): number {
    const { last } = this;
    addScaled(x, image, -1, x);
    if (this.hasLast && this.depth > 0) this.remember(x, image);
    last.residual.set(x);
    last.image.set(image);
    this.hasLast = true;
    const products = this.differences.map(({ residual }) => [dot(residual, last.residual)]);
    x.set(image);
    solveDense(this.gram, products).forEach(([weight], k) =>
      addScaled(x, x, -weight, this.differences[k].image),
    );
    return norm(last.residual);
  }

  private remember(residual: Float64Array, image: Float64Array): void {
    this.keep(this.depth - 1);
    const newest = this.spare.pop() ?? { residual: residual.slice(), image: image.slice() };
    addScaled(newest.residual, residual, -1, this.last.residual);
    const scale = 1 / norm(newest.residual);
    for (let i = 0; i < image.length; i++) {
      newest.residual[i] *= scale;
      newest.image[i] = scale * (image[i] - this.last.image[i]);
    }
    this.differences.unshift(newest);
    const row = this.differences.map((other) => dot(newest.residual, other.residual));
    this.gram = [row, ...this.gram.map((older, k) => [row[k + 1], ...older])];
    // A residual that has not changed gives NaN, which also counts as dependent.
    const dependent = firstDependentRow(this.gram, LEAST_PIVOT);
    if (dependent >= 0) this.keep(dependent);
  }

  private keep(count: number): void {
    this.spare.push(...this.differences.splice(count));
    this.gram = this.gram.slice(0, count).map((row) => row.slice(0, count));
  }
}
