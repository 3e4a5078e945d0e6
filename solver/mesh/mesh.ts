import { briefPoint, InputError, listNames, requireFinite, requireKnownKeys } from '../errors.ts';
import { type CellBlock, CELLS } from './cell-types.ts';
import {
  type BoundingBox,
  boundingBox,
  CellCollector,
  type MeshData,
  type Region,
  regionName,
} from './mesh-data.ts';
import { isSerendipity, toSecondOrder } from './order.ts';
import { type Facet, Topology } from './topology.ts';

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
  map(move: (x: number, y: number, z: number) => readonly number[]): Mesh {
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

  /** Names the cells whose centre passes the test. */
  nameCells(name: string, test: PlaceTest): Mesh {
    const { topology } = this;
    const cells = topology.bodyCells.filter((cell) => test(...this.centre(topology.nodesOf(cell))));
    return this.withRegion({ name, dimension: this.dimension, cells }, []);
  }

  /**
   * Names the outer faces, or in 2D edges, whose corners all pass the test.
   * @example mesh.nameBoundary('base', (x, y, z) => z < 1e-9)
   */
  nameBoundary(name: string, test: PlaceTest): Mesh {
    const { topology } = this;
    const collector = new CellCollector();
    const typeOf = ({ cell, side }: Facet): CellBlock['type'] =>
      topology.reference(cell).facets[side].type;
    const handles = topology.exteriorFacets().flatMap((facet) => {
      const nodes = topology.facetNodes(facet);
      const corners = nodes.slice(0, CELLS[typeOf(facet)].cornerCount);
      const passes = corners.every((node) => test(...this.point(node)));
      return passes ? [collector.add(typeOf(facet), nodes, { auxiliary: true })] : [];
    });
    const { blocks, cellsOf } = collector.finish();
    const cells = cellsOf(handles).map((cell) => cell + topology.cellCount);
    return this.withRegion({ name, dimension: this.dimension - 1, cells }, blocks);
  }

  /** Names the nodes that pass the test. */
  nameNodes(name: string, test: PlaceTest): Mesh {
    return this.withNodeSet(
      name,
      this.bodyNodes().filter((node) => test(...this.point(node))),
    );
  }

  /** Names the node nearest to a place. */
  namePoint(name: string, place: readonly number[]): Mesh {
    const target = [0, 1, 2].map((axis) => requireFinite('A coordinate', place[axis] ?? 0));
    const distance = (node: number): number =>
      Math.hypot(...this.point(node).map((value, axis) => value - target[axis]));
    const nearest = this.bodyNodes().reduce((a, b) => (distance(b) < distance(a) ? b : a));
    return this.withNodeSet(name, Int32Array.of(nearest));
  }

  /** @internal The nodes that the body's cells use. */
  bodyNodes(): Int32Array {
    const used = new Int32Array(this.nodeCount).fill(-1);
    for (const { type, nodes } of this.blocks) {
      if (CELLS[type].dimension === this.dimension) for (const node of nodes) used[node] = node;
    }
    return used.filter((node) => node >= 0);
  }

  private withNodeSet(name: string, nodes: Int32Array): Mesh {
    const cells = nodes.map((_, k) => this.topology.cellCount + k);
    return this.withRegion({ name, dimension: 0, cells }, [
      { type: 'vertex', nodes, auxiliary: true },
    ]);
  }

  private withRegion(region: Region, blocks: CellBlock[]): Mesh {
    if (region.cells.length === 0) {
      const { min, max } = this.boundingBox;
      throw new InputError(
        `Nothing passes the test for '${region.name}'. The mesh spans ${briefPoint(min)} to ${briefPoint(max)}.`,
      );
    }
    const others = this.regions.filter((other) => regionName(other) !== region.name);
    return new Mesh({ ...this, blocks: [...this.blocks, ...blocks], regions: [...others, region] });
  }
}
