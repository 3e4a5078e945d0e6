import { briefPoint, InputError } from '../../../errors.ts';
import { type Scalar, ZERO } from '../../../formula/scalar.ts';
import { range } from '../../../linalg/vector.ts';
import type { Grid } from '../../../mesh/grid.ts';
import type { Complex, ShiftedSolver } from '../../../stepping/radau.ts';
import { Axis } from './axis.ts';
import type { HeatData, Timed } from './data.ts';
import { type Edge, exactGhosts, type Filler, reflectedGhosts, type Sites } from './ghosts.ts';
import { SparseSolvers, spectralSolver } from './solvers.ts';
import { POINTS, type Stencil } from './stencil.ts';
import type { HeatSystem } from './system.ts';

export interface GridSetup {
  sites: Sites;
  edges: readonly Edge[];
  data: HeatData;
  /** With the diffusivity in their stiffness. */
  stencils: readonly Stencil[];
  /** Which of them is the row of the node (i, j). */
  choose(i: number, j: number): number;
  /** Whether a stencil's right side is a series in the source, and not its mass times the source. */
  hasSeries(stencil: number): boolean;
  /** If given, the ghost nodes take it. */
  exact?: Scalar;
}

/** Points of the polynomial that gives values between nodes. */
const INTERPOLATION_POINTS = 12;

/** Stencils on a rectangle. */
export class GridSystem implements HeatSystem {
  readonly body: Grid;
  readonly places: Float64Array;
  readonly unknownNodes: Int32Array;
  readonly summary: string;
  readonly load: Timed;
  private readonly setup: GridSetup;
  private readonly axes: Axis[];
  private readonly nodeSites: Int32Array;
  private readonly rowSites: Int32Array;
  private readonly rowStencils: Uint8Array;
  private readonly fill: Filler;
  private readonly sparse?: SparseSolvers;

  constructor(setup: GridSetup) {
    const { sites, edges, data, stencils, exact } = (this.setup = setup);
    const { cells, origin, spacing } = sites;
    const [x, y] = (this.axes = cells.map(
      (count, axis) =>
        new Axis(count, [edges[2 * axis].isDirichlet, edges[2 * axis + 1].isDirichlet]),
    ));
    this.body = { cells, origin, size: cells.map((count, axis) => count * spacing[axis]) };
    this.nodeSites = sites.block([0, 0], [cells[0] + 1, cells[1] + 1]);
    this.places = sites.places(this.nodeSites);
    this.rowSites = sites.block([x.first, y.first], [x.count, y.count]);
    this.unknownNodes = this.rowSites.map(
      (_, row) =>
        x.first + (row % x.count) + (cells[0] + 1) * (y.first + Math.floor(row / x.count)),
    );
    this.rowStencils = new Uint8Array(this.rowSites.length);
    if (stencils.length > 1)
      this.unknownNodes.forEach(
        (node, row) =>
          (this.rowStencils[row] = setup.choose(
            node % (cells[0] + 1),
            Math.floor(node / (cells[0] + 1)),
          )),
      );
    this.fill = exact
      ? exactGhosts(sites, edges, data, exact)
      : reflectedGhosts(sites, edges, data, Math.max(...stencils.map(({ order }) => order)));
    if (exact || stencils.length > 1)
      this.sparse = new SparseSolvers(
        (row, add) => this.visit(row, add),
        sites.places(this.rowSites),
      );
    this.summary = `${cells.join(' × ')} cells, by ${this.sparse ? 'sparse LU' : 'fast transforms'}`;
    this.load = this.loads();
  }

  expand(unknowns: Float64Array | undefined, time: number): Float64Array {
    const values = new Float64Array(this.setup.sites.count);
    for (let row = 0; unknowns && row < unknowns.length; row++)
      values[this.rowSites[row]] = unknowns[row];
    this.fill(values, time);
    return values;
  }

  mass(values: Float64Array): Float64Array {
    return this.apply('mass', values);
  }

  stiffness(values: Float64Array): Float64Array {
    return this.apply('stiffness', values);
  }

  solver(weight: number, shift: Complex): ShiftedSolver {
    return (
      this.sparse?.solver(weight, shift) ??
      spectralSolver(this.axes, this.setup.stencils[0], weight, shift)
    );
  }

  temperatures(values: Float64Array): Float64Array {
    const { nodeSites } = this;
    const [own, width] = [new Float64Array(nodeSites.length), this.body.cells[0] + 1];
    for (let first = 0; first < own.length; first += width)
      own.set(values.subarray(nodeSites[first], nodeSites[first] + width), first);
    return own;
  }

  /** By central differences of fourth order. */
  gradients(values: Float64Array): Float64Array {
    const { width, spacing } = this.setup.sites;
    const gradients = new Float64Array(2 * this.nodeSites.length);
    for (let k = 0; k < gradients.length; k++) {
      const site = this.nodeSites[k >> 1];
      const step = k & 1 ? width : 1;
      gradients[k] =
        (8 * (values[site + step] - values[site - step]) -
          values[site + 2 * step] +
          values[site - 2 * step]) /
        (12 * spacing[k & 1]);
    }
    return gradients;
  }

  valueAt(values: Float64Array, place: readonly number[]): number {
    const { sites } = this.setup;
    const [across, up] = sites.cells.map((cells, axis) => {
      const own = (place[axis] - sites.origin[axis]) / sites.spacing[axis];
      if (!(own > -1e-9 && own < cells + 1e-9))
        throw new InputError(`The place ${briefPoint(place)} lies outside the rectangle.`);
      const count = Math.min(INTERPOLATION_POINTS, cells + 3);
      const nodes = range(count).map(
        (k) => k + Math.max(-1, Math.min(cells + 2 - count, Math.ceil(own - count / 2))),
      );
      return nodes.map((node) => ({
        node,
        weight: nodes.reduce(
          (product, other) =>
            other === node ? product : (product * (own - other)) / (node - other),
          1,
        ),
      }));
    });
    return up.reduce(
      (sum, b) =>
        across.reduce(
          (inner, a) => inner + a.weight * b.weight * values[sites.at(a.node, b.node)],
          sum,
        ),
      0,
    );
  }

  dispose(): void {
    this.sparse?.dispose();
  }

  private apply(part: 'mass' | 'stiffness', values: Float64Array): Float64Array {
    const { rowSites, rowStencils, setup } = this;
    const offsets = Int32Array.from(POINTS, ([i, j]) => i + setup.sites.width * j);
    const weights = Float64Array.from(setup.stencils.flatMap((stencil) => stencil[part]));
    const result = new Float64Array(rowSites.length);
    for (let row = 0; row < result.length; row++) {
      const site = rowSites[row];
      const first = 25 * rowStencils[row];
      let sum = 0;
      for (let k = 0; k < 25; k++) sum += weights[first + k] * values[site + offsets[k]];
      result[row] = sum;
    }
    return result;
  }

  private visit(row: number, add: (column: number, mass: number, stiffness: number) => void): void {
    const [x, y] = this.axes;
    const { mass, stiffness } = this.setup.stencils[this.rowStencils[row]];
    POINTS.forEach(([di, dj], k) => {
      const [i, j] = [x.first + (row % x.count) + di, y.first + Math.floor(row / x.count) + dj];
      const [a, b] = [x.image(i), y.image(j)];
      const sign =
        this.setup.exact && (Math.min(i, j) < 0 || i > x.cells || j > y.cells)
          ? 0
          : a.sign * b.sign;
      if (sign !== 0 && (mass[k] !== 0 || stiffness[k] !== 0))
        add(a.unknown + x.count * b.unknown, sign * mass[k], sign * stiffness[k]);
    });
  }

  private loads(): Timed {
    const { sites, data, stencils, hasSeries } = this.setup;
    const [x, y] = this.axes;
    const fixed = new Float64Array(this.rowSites.length);
    if (data.source === ZERO) return () => fixed;
    stencils.forEach((stencil, kind) => {
      const rows = hasSeries(kind)
        ? this.rowSites.map((_, row) => row).filter((row) => this.rowStencils[row] === kind)
        : [];
      if (rows.length > 0)
        data
          .steadyLoad(stencil, sites.places(Int32Array.from(rows, (row) => this.rowSites[row])))
          .forEach((value, k) => (fixed[rows[k]] = value));
    });
    if (stencils.every((_, kind) => hasSeries(kind))) return () => fixed;
    const reached = sites.block([x.first - 2, y.first - 2], [x.count + 4, y.count + 4]);
    const source = data.at('The source', data.source, sites.places(reached));
    return (time) => {
      const values = new Float64Array(sites.count);
      source(time).forEach((value, k) => (values[reached[k]] = value));
      return this.mass(values).map((value, row) =>
        hasSeries(this.rowStencils[row]) ? fixed[row] : value,
      );
    };
  }
}
