import {
  briefPoint,
  InputError,
  listNames,
  requireChoice,
  requireCount,
  requireFinite,
  requireKnownKeys,
  requirePositive,
} from '../errors.ts';
import { refineLocally } from './bisection.ts';
import { type CellBlock, CELLS } from './cell-types.ts';
import { deleteCells, merge } from './editing.ts';
import {
  type BoundingBox,
  boundingBox,
  diagonalOf,
  type MeshData,
  type Region,
  regionName,
} from './mesh-data.ts';
import { type Selection, withoutRegion, withRegion } from './naming.ts';
import { reverseBlock } from './orientation.ts';
import { isFlat, qualities } from './quality.ts';
import { smooth } from './smoothing.ts';
import { isSerendipity, refineAll, toFirstOrder, toSecondOrder } from './subdivision.ts';
import { sweep } from './sweeping.ts';
import { Topology } from './topology.ts';
import { graded, type PointMap, requireVector, rotation } from './transforms.ts';

/** Says whether a place belongs to a region. */
export type PlaceTest = (x: number, y: number, z: number) => boolean;

/** Nodes, cells and named regions. A mesh never changes: its methods return a new one. */
export class Mesh implements MeshData {
  readonly points: Float64Array;
  readonly blocks: readonly CellBlock[];
  readonly regions: readonly Region[];
  readonly periodicLinks: readonly Int32Array[];
  private knownTopology?: Topology;

  constructor(data: MeshData) {
    this.points = data.points;
    this.blocks = data.blocks;
    this.regions = data.regions;
    this.periodicLinks = data.periodicLinks;
  }

  get nodeCount(): number {
    return this.points.length / 3;
  }

  /** 2 for a mesh of triangles and quads, 3 for one of volumes. */
  get dimension(): number {
    return this.topology.dimension;
  }

  get boundingBox(): BoundingBox {
    return boundingBox(this.points);
  }

  get regionNames(): string[] {
    return [...new Set(this.regions.map(regionName))];
  }

  /** @internal */
  get topology(): Topology {
    return (this.knownTopology ??= new Topology(this.blocks, this.nodeCount));
  }

  /** The x, y and z of a node. */
  point(node: number): [number, number, number] {
    return [this.points[3 * node], this.points[3 * node + 1], this.points[3 * node + 2]];
  }

  /** The mean of some nodes' places. */
  centre(nodes: ArrayLike<number>): [number, number, number] {
    const sum: [number, number, number] = [0, 0, 0];
    for (let k = 0; k < 3 * nodes.length; k++) {
      sum[k % 3] += this.points[3 * nodes[Math.floor(k / 3)] + (k % 3)] / nodes.length;
    }
    return sum;
  }

  /** The cells of a region, of any dimension. A wrong name is an error that lists the right ones. */
  cellsIn(name: string): Int32Array {
    const matches = this.regions.filter((region) => regionName(region) === name);
    if (matches.length === 0) {
      const known = this.regions.length
        ? `Its regions are ${listNames(this.regionNames)}.`
        : 'It has none; add them with nameBoundary, nameCells or nameNodes.';
      throw new InputError(`The mesh has no region '${String(name)}'. ${known}`);
    }
    const cells = new Set(matches.flatMap((region) => Array.from(region.cells)));
    if (cells.size === 0) throw new InputError(`The region '${name}' is empty.`);
    return Int32Array.from(cells).sort();
  }

  /** The nodes of a region, in rising order. */
  nodesIn(name: string): Int32Array {
    const nodes = new Set<number>();
    for (const cell of this.cellsIn(name)) {
      for (const node of this.topology.nodesOf(cell)) nodes.add(node);
    }
    return Int32Array.from(nodes).sort();
  }

  /** @internal Names a cell for a message. */
  describeCell(cell: number): string {
    const { topology } = this;
    const place = this.centre(topology.nodesOf(cell)).slice(0, Math.max(2, this.dimension));
    return `element ${topology.tagOf(cell)} (${topology.reference(cell).type}) near ${briefPoint(place)}`;
  }

  /**
   * Moves every node.
   * @example
   * const ring = rectangle({ cells: [4, 16], origin: [1, 0], size: [1, Math.PI / 2] })
   *   .map((r, angle) => [r * Math.cos(angle), r * Math.sin(angle)]);
   */
  map(move: PointMap): Mesh {
    const points = new Float64Array(this.points.length);
    for (let node = 0; node < this.nodeCount; node++) {
      const [x, y, z = 0] = move(...this.point(node));
      if (!Number.isFinite(x + y + z)) {
        const [from, to] = [briefPoint(this.point(node)), [x, y, z].join(', ')];
        throw new InputError(`map takes the node at ${from} to (${to}), which is no place.`);
      }
      points.set([x, y, z], 3 * node);
    }
    return new Mesh({ ...this, points });
  }

  /** Adds nodes so that every cell is quadratic. `serendipity` leaves out face and centre nodes. */
  quadratic(options: { serendipity?: boolean } = {}): Mesh {
    requireKnownKeys('quadratic', options, ['serendipity']);
    const serendipity = options.serendipity ?? this.blocks.some(({ type }) => isSerendipity(type));
    return new Mesh(toSecondOrder(this, serendipity));
  }

  /** Keeps only the corners of each cell. */
  linear(): Mesh {
    return new Mesh(toFirstOrder(this));
  }

  translate(by: readonly number[]): Mesh {
    const shift = requireVector('The translation', by);
    return this.map((...place) => place.map((value, axis) => value + shift[axis]));
  }

  /** Scales about the origin, by one factor or one for each axis. */
  scale(factor: number | readonly number[]): Mesh {
    const factors = requireVector(
      'The scale',
      typeof factor === 'number' ? [factor, factor, factor] : factor,
      1,
    );
    for (const value of factors) requirePositive('A scale factor', value);
    return this.map((...place) => place.map((value, axis) => value * factors[axis]));
  }

  /** Turns by degrees about an axis through a point; by default the z axis. */
  rotate(
    degrees: number,
    axis: readonly number[] = [0, 0, 1],
    through: readonly number[] = [0, 0],
  ): Mesh {
    return this.map(
      rotation(
        requireFinite('The angle', degrees),
        requireVector('The axis', axis),
        requireVector('The point', through),
      ),
    );
  }

  /**
   * The mirror image in the plane where a coordinate has a value.
   * @example const whole = half.merge(half.mirror('x'));
   */
  mirror(axis: 'x' | 'y' | 'z', at = 0): Mesh {
    const k = 'xyz'.indexOf(
      requireChoice(
        'The axis',
        axis,
        (['x', 'y', 'z'] as const).slice(0, this.dimension === 3 || !isFlat(this) ? 3 : 2),
      ),
    );
    const { points } = this.map((...place) =>
      place.with(k, 2 * requireFinite('The plane', at) - place[k]),
    );
    return new Mesh({ ...this, points, blocks: this.blocks.map(reverseBlock) });
  }

  /** Adds another mesh. Nodes closer than the tolerance, and regions of one name, become one. */
  merge(other?: Mesh, tolerance?: number): Mesh {
    if (other && other.dimension !== this.dimension)
      throw new InputError('Only meshes of one dimension can be merged.');
    return new Mesh(
      merge(
        other ? [this, other] : [this],
        tolerance && requirePositive('The tolerance', tolerance),
      ),
    );
  }

  /** Halves every edge; or, on triangles and tetrahedra, only in a region or where a test passes. */
  refine(where?: string | PlaceTest): Mesh {
    return new Mesh(
      where === undefined
        ? refineAll(this)
        : refineLocally(this, this.topology, this.cellsWhere(where)),
    );
  }

  /** Deletes the cells of a region, or those whose centre passes a test. */
  without(where: string | PlaceTest): Mesh {
    return new Mesh(deleteCells(this, this.topology, this.cellsWhere(where)));
  }

  /** Improves the cells by moving inner nodes. Boundaries and regions keep their shape. */
  smooth(sweeps = 3): Mesh {
    return new Mesh(smooth(this, this.topology, requireCount('sweeps', sweeps)));
  }

  /** Each cell's least scaled Jacobian: 1 is ideal, and 0 or less is inverted. */
  quality(): Float64Array {
    return qualities(this, this.topology);
  }

  /**
   * Extrudes a 2D mesh along z. Edges become faces of the same name, and the ends are `z0` and
   * `z1`. `grading` is the last layer's thickness over the first's.
   */
  extrude(options: { height: number; layers: number; grading?: number }): Mesh {
    requireKnownKeys('extrude', options, ['height', 'layers', 'grading']);
    const [height, layers] = [
      requirePositive('height', options.height),
      requireCount('layers', options.layers),
    ];
    const grading = requirePositive('grading', options.grading ?? 1);
    const level = (layer: number): number => height * graded(layer / layers, layers, grading);
    // Mid-side nodes lie halfway, whatever the grading.
    const z = (half: number): number =>
      (level(Math.floor(half / 2)) + level(Math.ceil(half / 2))) / 2;
    const place = (x: number, y: number, share: number): number[] => [
      x,
      y,
      z(Math.round(2 * layers * share)),
    ];
    return new Mesh(
      sweep(this, this.topology, { layers, place, stays: () => false, ends: ['z0', 'z1'] }),
    );
  }

  /**
   * Revolves a 2D mesh about the y axis, from x towards z; by default all the way round. Edges
   * become faces of the same name, and the ends of a sector are `start` and `end`.
   */
  revolve(options: { layers: number; degrees?: number }): Mesh {
    requireKnownKeys('revolve', options, ['layers', 'degrees']);
    const [degrees, layers] = [
      requirePositive('degrees', options.degrees ?? 360),
      requireCount('layers', options.layers),
    ];
    if (degrees > 360 || degrees / layers > 120)
      throw new InputError('revolve takes up to 360°, and up to 120° in one layer.');
    const tolerance = 1e-9 * diagonalOf(this.boundingBox);
    if (this.boundingBox.min[0] < -tolerance)
      throw new InputError('To be revolved about the y axis, a mesh must not reach below x = 0.');
    const place = (x: number, y: number, share: number): readonly number[] =>
      rotation(degrees * share, [0, -1, 0], [0, 0, 0])(x, y, 0);
    const ends = degrees < 360 ? (['start', 'end'] as const) : undefined;
    return new Mesh(
      sweep(this, this.topology, { layers, place, stays: (x) => x <= tolerance, ends }),
    );
  }

  /**
   * Gives one name to several regions.
   * @example part.nameRegions('bolts', ['face 12', 'face 14'])
   */
  nameRegions(name: string, members: readonly string[]): Mesh {
    const all = Int32Array.from(
      new Set(members.flatMap((member) => Array.from(this.cellsIn(member)))),
    );
    const dimensionOf = (cell: number): number => this.topology.reference(cell).dimension;
    const added = [...new Set(all.map(dimensionOf))].map((dimension) => ({
      name,
      dimension,
      cells: all.filter((cell) => dimensionOf(cell) === dimension),
    }));
    return new Mesh({ ...this, regions: [...withoutRegion(this, name).regions, ...added] });
  }

  /** Names the cells whose centre passes the test. */
  nameCells(name: string, test: PlaceTest): Mesh {
    return this.named(name, { cells: this.cellsWhere(test) });
  }

  /**
   * Names the outer faces, or in 2D edges, whose corners all pass the test.
   * @example mesh.nameBoundary('base', (x, y, z) => z < 1e-9)
   */
  nameBoundary(name: string, test: PlaceTest): Mesh {
    const { topology } = this;
    const facets = topology.exteriorFacets().filter((facet) => {
      const { cornerCount } = CELLS[topology.reference(facet.cell).facets[facet.side].type];
      return topology
        .facetNodes(facet)
        .slice(0, cornerCount)
        .every((node) => test(...this.point(node)));
    });
    return this.named(name, { facets });
  }

  /** Names the nodes that pass the test. */
  nameNodes(name: string, test: PlaceTest): Mesh {
    return this.named(name, {
      nodes: this.bodyNodes().filter((node) => test(...this.point(node))),
    });
  }

  /** Names the node nearest to a place. */
  namePoint(name: string, place: readonly number[]): Mesh {
    const target = requireVector('The place', place);
    const distance = (node: number): number =>
      Math.hypot(...this.point(node).map((value, axis) => value - target[axis]));
    return this.named(name, {
      nodes: [this.bodyNodes().reduce((a, b) => (distance(b) < distance(a) ? b : a))],
    });
  }

  /** @internal The nodes that the body's cells use. */
  bodyNodes(): Int32Array {
    const used = new Int32Array(this.nodeCount).fill(-1);
    for (const { type, nodes } of this.blocks) {
      if (CELLS[type].dimension === this.dimension) for (const node of nodes) used[node] = node;
    }
    return used.filter((node) => node >= 0);
  }

  /** For a region of faces, edges or points, the cells that touch it. */
  private cellsWhere(where: string | PlaceTest): Int32Array {
    const { topology } = this;
    if (typeof where !== 'string')
      return topology.bodyCells.filter((cell) => where(...this.centre(topology.nodesOf(cell))));
    const own = this.cellsIn(where).filter((cell) => topology.isInBody(cell));
    return own.length > 0
      ? own
      : Int32Array.from(
          new Set(Array.from(this.nodesIn(where)).flatMap((node) => topology.cellsHolding([node]))),
        );
  }

  private named(name: string, selection: Selection): Mesh {
    const mesh = new Mesh(withRegion(this, this.topology, name, selection));
    if (mesh.regions.at(-1)?.cells.length) return mesh;
    const { min, max } = this.boundingBox;
    throw new InputError(
      `Nothing passes the test for '${name}'. The mesh spans ${briefPoint(min)} to ${briefPoint(max)}.`,
    );
  }
}
