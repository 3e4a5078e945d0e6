/**
 * The lower convex hull of the lifted points and their energies, built one point at a time.
 *
 * The lifted points are whole numbers, so barycentric weights are exact and no simplex is ever flat.
 * The hull starts as one huge simplex whose corners are infinitely high. That stands in for the
 * vertical facets, in which most of the degeneracy lies.
 */
import { InputError, SolveError } from '../../../errors.ts';
import { seededRandom } from '../../../linalg/random.ts';
import { range } from '../../../linalg/vector.ts';
import { stepsTo } from '../lattice.ts';
import { cofactorExpansion, isPositiveSum } from './exact.ts';
import { type Convexifier, DEGREES, innerPoint, lift, NUDGE, type Samples } from './lifting.ts';

/** By the count of axes. Within these, all minors are exact and the hull fits into memory. */
const MOST_STEPS: Readonly<Record<number, number>> = { 2: 256, 4: 3 };
const NONE = -1;

export class LowerHull implements Convexifier {
  readonly points: Int32Array;
  readonly weights: Float64Array;
  readonly duals: Float64Array;
  private readonly values: Float64Array;
  /** The dimension of the lifted space; a simplex has one more corner. */
  private readonly n: number;
  private readonly inner: Float64Array;
  /** 1 and the minors, for each point of the lattice and then for the high corners. */
  private readonly lifted: Float64Array;
  /** For each simplex: its corners, and then the neighbour opposite each. */
  private links = new Int32Array();
  /** For each simplex: the cofactors of its edges from corner 0, and its positive determinant. */
  private planes = new Float64Array();
  private count = 0;
  private readonly unused: number[] = [];
  private latest = 0;
  private readonly expand: ReturnType<typeof cofactorExpansion>;
  private readonly edges: Float64Array;
  /** Barycentric weights times the determinant, then its negative; and the heights that they weigh. */
  private readonly shares: Float64Array;
  private readonly heights: Float64Array;

  constructor(samples: Samples) {
    const { lattice, values } = samples;
    const axes = lattice.centre.length;
    if (lattice.half > (MOST_STEPS[axes] ?? 0))
      throw new InputError(
        axes === 3
          ? "The hull would lie in 8 dimensions. In 3D, take solver: 'lp'."
          : `The hull takes at most ${2 * MOST_STEPS[axes] + 1} points along an axis here. Take a wider spacing, or solver: 'lp'.`,
      );
    const degrees = DEGREES[axes];
    const n = (this.n = degrees.length - 1);
    this.values = values;
    this.inner = innerPoint(samples);
    this.points = new Int32Array(n + 1);
    [this.weights, this.duals] = range(2).map(() => new Float64Array(n + 1));
    [this.shares, this.heights] = range(2).map(() => new Float64Array(n + 2));
    this.edges = new Float64Array(n * n);
    this.expand = cofactorExpansion(n);
    this.lifted = new Float64Array((values.length + n + 1) * (n + 1));
    const steps = new Float64Array(axes);
    values.forEach((_, k) => lift(stepsTo(k, lattice.half, steps), this.lifted, k * (n + 1)));
    const bounds = degrees.map((degree) => (axes / 2) * lattice.half ** degree + 1);
    const first = this.allocate();
    for (const k of range(n + 1)) {
      const corner = bounds.map((bound, j) => (j === 0 ? 1 : j === k ? 2 * n * bound : -bound));
      this.lifted.set(corner, (values.length + k) * (n + 1));
      this.links[k] = values.length + k;
      this.links[n + 1 + k] = NONE;
    }
    this.measure(first);
    // Random rounds of growing size keep cavities small, and the order within each keeps walks short.
    const random = seededRandom(1);
    const rounds = Array.from(values, () => Math.floor(Math.log2(1 - random()) / 2));
    for (const point of range(values.length).sort((a, b) => rounds[a] - rounds[b]))
      if (values[point] < Infinity) this.insert(point);
  }

  solve(place: Float64Array): boolean {
    const { n, shares, points, values, duals } = this;
    const exact = new Float64Array(n + 1);
    lift(place, exact);
    const nudged = exact.map((entry, k) => entry + NUDGE * (this.inner[k] - entry));
    const simplex = this.locate(nudged, 0, 4 * Number.EPSILON);
    this.weigh(simplex, exact, 0);
    const [first, plane, determinant] = [
      2 * (n + 1) * simplex,
      (n * n + 1) * simplex,
      -shares[n + 1],
    ];
    for (let k = 0; k <= n; k++) {
      const point = this.links[first + k];
      points[k] = point < values.length ? point : NONE;
      this.weights[k] = shares[k] / determinant;
      if (points[k] === NONE && this.weights[k] > 1e-12) return false;
    }
    const height = (k: number): number => (points[k] === NONE ? 0 : values[points[k]]);
    duals.fill(0);
    duals[0] = height(0);
    for (let j = 0; j < n; j++) {
      for (let k = 0; k < n; k++)
        duals[1 + j] +=
          ((height(k + 1) - height(0)) * this.planes[plane + k * n + j]) / determinant;
      duals[0] -= duals[1 + j] * this.lifted[this.links[first] * (n + 1) + 1 + j];
    }
    return true;
  }

  private allocate(): number {
    const { n, links, planes } = this;
    if (this.unused.length === 0 && 2 * (n + 1) * this.count === links.length) {
      const capacity = 2 * this.count + 64;
      (this.links = new Int32Array(2 * (n + 1) * capacity)).set(links);
      (this.planes = new Float64Array((n * n + 1) * capacity)).set(planes);
    }
    return this.unused.pop() ?? this.count++;
  }

  private measure(simplex: number): void {
    const { n, links, lifted, edges, planes } = this;
    const first = 2 * (n + 1) * simplex;
    const plane = (n * n + 1) * simplex;
    for (let k = 0; k < n; k++)
      for (let j = 1; j <= n; j++)
        edges[k * n + j - 1] =
          lifted[links[first + k + 1] * (n + 1) + j] - lifted[links[first] * (n + 1) + j];
    planes[plane + n * n] = this.expand(edges, planes, plane);
    if (planes[plane + n * n] < 0) for (let k = 0; k <= n * n; k++) planes[plane + k] *= -1;
  }

  /** Fills `shares` for the lifted place at `start`, and returns the size of the terms in them. */
  private weigh(simplex: number, source: Float64Array, start: number): number {
    const { n, planes, lifted, shares } = this;
    const plane = (n * n + 1) * simplex;
    const origin = this.links[2 * (n + 1) * simplex] * (n + 1);
    let size = (shares[0] = planes[plane + n * n]);
    shares[n + 1] = -size;
    for (let k = 0; k < n; k++) {
      let share = 0;
      for (let j = 1; j <= n; j++) {
        const term = planes[plane + k * n + j - 1] * (source[start + j] - lifted[origin + j]);
        share += term;
        size += Math.abs(term);
      }
      shares[k + 1] = share;
      shares[0] -= share;
    }
    return size;
  }

  /** Walks to the simplex that holds a lifted place. On a convex hull such a walk cannot circle. */
  private locate(source: Float64Array, start: number, rounding: number): number {
    const { n, shares } = this;
    for (let step = 0; step <= this.count; step++) {
      const slack = rounding * this.weigh(this.latest, source, start);
      let worst = 0;
      for (let k = 1; k <= n; k++) if (shares[k] < shares[worst]) worst = k;
      if (shares[worst] >= -slack) return this.latest;
      this.latest = this.links[2 * (n + 1) * this.latest + n + 1 + worst];
    }
    throw new SolveError("The search in the hull goes in circles. Take solver: 'lp'.");
  }

  private isBelow(point: number, simplex: number): boolean {
    const { n, shares, heights, values } = this;
    this.weigh(simplex, this.lifted, point * (n + 1));
    let high = 0;
    for (let k = 0; k <= n; k++) {
      const corner = this.links[2 * (n + 1) * simplex + k];
      heights[k] = corner < values.length ? values[corner] : 0;
      if (corner >= values.length) high += shares[k];
    }
    heights[n + 1] = values[point];
    return high === 0 ? isPositiveSum(shares, heights) : high > 0;
  }

  /** Replaces the simplices that pass above a point by a cone from it to their rim. */
  private insert(point: number): void {
    const corners = this.n + 1;
    const start = this.locate(this.lifted, point * corners, 0);
    if (!this.isBelow(point, start)) return;
    const [cavity, open] = [new Set([start]), new Map<number, number>()];
    for (const old of cavity) {
      for (let k = 0; k < corners; k++) {
        const beyond = this.links[(2 * old + 1) * corners + k];
        if (cavity.has(beyond)) continue;
        if (beyond !== NONE && this.isBelow(point, beyond)) {
          cavity.add(beyond);
          continue;
        }
        const simplex = (this.latest = this.allocate());
        const { links } = this;
        const first = 2 * simplex * corners;
        for (let j = 0; j < corners; j++) links[first + j] = links[2 * old * corners + j];
        links[first + k] = point;
        links[first + corners + k] = beyond;
        if (beyond !== NONE) links[links.indexOf(old, (2 * beyond + 1) * corners)] = simplex;
        this.measure(simplex);
        this.join(simplex, k, open);
      }
    }
    for (const old of cavity) this.unused.push(old);
  }

  /** Links a new simplex to the others of its cone. `open` has the faces that still lack a partner. */
  private join(simplex: number, apex: number, open: Map<number, number>): void {
    const { links, points: sorted } = this;
    const corners = this.n + 1;
    const first = 2 * simplex * corners;
    for (let k = 0; k < corners; k++) sorted[k] = links[first + k];
    sorted.sort();
    for (let k = 0; k < corners; k++) {
      if (k === apex) continue;
      let key = 0;
      for (let j = 0; j < corners; j++)
        if (sorted[j] !== links[first + apex] && sorted[j] !== links[first + k])
          key = key * (this.values.length + corners) + sorted[j];
      const other = open.get(key);
      if (other === undefined) open.set(key, first + corners + k);
      else {
        links[other] = simplex;
        links[first + corners + k] = Math.floor(other / (2 * corners));
      }
    }
  }
}
