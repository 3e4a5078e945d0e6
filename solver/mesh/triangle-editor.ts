/** Local changes to a mesh of linear triangles that keep its outline and its regions. */
import { CellCollector, type MeshData } from './mesh-data.ts';
import type { Mesh } from './mesh.ts';

type Place = readonly number[];

export interface Triangle {
  /** Anticlockwise. */
  readonly nodes: readonly number[];
  /** A cell of the first mesh that lies in the same regions and the same connected piece. */
  readonly source: number;
}

const DEGREE = Math.PI / 180;
const edgeKey = (a: number, b: number): string => (a < b ? `${a} ${b}` : `${b} ${a}`);

/** The least angle in degrees; negative if the corners run clockwise. */
function leastAngle(corners: readonly Place[]): number {
  const angles = corners.map(([x, y], k) => {
    const [[ux, uy], [vx, vy]] = [1, 2]
      .map((step) => corners[(k + step) % 3])
      .map((end) => [end[0] - x, end[1] - y]);
    return Math.atan2(ux * vy - uy * vx, ux * vx + uy * vy);
  });
  return Math.min(...angles) / DEGREE;
}

export class TriangleEditor {
  readonly places: Place[];
  /** The length that edges should have at each node. */
  readonly sizes: number[];
  readonly triangles = new Set<Triangle>();
  /** For each node that was removed, the one that took its triangles. */
  readonly heirs = new Map<number, number>();
  changeCount = 0;
  private readonly stars: Set<Triangle>[];
  private readonly mesh: Mesh;
  /** For each cell of the first mesh, the regions that hold it. */
  private readonly memberships: number[][];
  /** The regions of named edges and points. */
  private readonly marks = new Map<string, number[]>();
  private readonly namedPoints = new Map<number, number[]>();

  /** `places` are where the nodes are now, with x, y and z for each. */
  constructor(mesh: Mesh, places: Float64Array, sizes: Float64Array) {
    const { topology, regions, nodeCount } = mesh;
    this.mesh = mesh;
    this.places = Array.from({ length: nodeCount }, (_, node) => [
      places[3 * node],
      places[3 * node + 1],
    ]);
    this.sizes = Array.from(sizes);
    this.stars = this.places.map(() => new Set());
    this.memberships = Array.from({ length: topology.cellCount }, () => []);
    regions.forEach(({ cells }, index) =>
      cells.forEach((cell) => this.memberships[cell].push(index)),
    );
    this.memberships.forEach((own, cell) => {
      const nodes = Array.from(topology.nodesOf(cell));
      const joined = (known: number[] = []): number[] => [...new Set([...known, ...own])].sort();
      if (topology.isInBody(cell)) this.add({ nodes, source: cell });
      else if (own.length > 0 && nodes.length === 1)
        this.namedPoints.set(nodes[0], joined(this.namedPoints.get(nodes[0])));
      else if (own.length > 0)
        this.marks.set(
          edgeKey(nodes[0], nodes[1]),
          joined(this.marks.get(edgeKey(nodes[0], nodes[1]))),
        );
    });
  }

  /** The same for two triangles if they lie in the same regions. */
  kindOf({ source }: Triangle): string {
    return this.memberships[source].join();
  }

  trianglesAt(a: number, b?: number): Triangle[] {
    return [...this.stars[a]].filter(({ nodes }) => b === undefined || nodes.includes(b));
  }

  neighboursOf(node: number): number[] {
    const all = new Set(this.trianglesAt(node).flatMap(({ nodes }) => nodes));
    return [...all].filter((other) => other !== node);
  }

  length(a: number, b: number): number {
    return Math.hypot(this.places[a][0] - this.places[b][0], this.places[a][1] - this.places[b][1]);
  }

  /** The least angle of some triangles. */
  quality(triangles: readonly Triangle[]): number {
    return Math.min(
      ...triangles.map(({ nodes }) => leastAngle(nodes.map((node) => this.places[node]))),
    );
  }

  /** The neighbours along the outline, a border between regions, or a named edge. */
  borderAt(node: number): number[] {
    return this.neighboursOf(node).filter((other) => this.borderKind(node, other) !== undefined);
  }

  /** Whether the shape needs a node: it has a name, borders meet there, or its border turns by more. */
  isPinned(node: number, degrees: number): boolean {
    const border = this.borderAt(node);
    if (this.namedPoints.has(node)) return true;
    if (border.length !== 2) return border.length > 0;
    const [a, b] = border;
    if (this.borderKind(node, a) !== this.borderKind(node, b)) return true;
    const [p, q, r] = [this.length(node, a), this.length(node, b), this.length(a, b)];
    return (r * r - p * p - q * q) / (2 * p * q) < Math.cos(degrees * DEGREE) - 1e-12;
  }

  /** Puts a node on an edge, at a share of the way from `a` to `b`. */
  split(a: number, b: number, share: number): number {
    const between = (from: number, to: number): number => from + share * (to - from);
    const node =
      this.places.push(this.places[a].map((value, c) => between(value, this.places[b][c]))) - 1;
    this.sizes.push(between(this.sizes[a], this.sizes[b]));
    this.stars.push(new Set());
    const old = this.trianglesAt(a, b);
    this.replace(
      old,
      [a, b].flatMap((end) => renamed(old, end, node)),
    );
    this.moveMark([a, b], [a, node], [node, b]);
    return node;
  }

  /** Merges a node into a neighbour, if no angle falls below `least`. A border's node stays on it. */
  collapse(node: number, into: number, least: number): boolean {
    const border = this.borderAt(node);
    if (border.length > 0 && !border.includes(into)) return false;
    const [star, lost] = [this.trianglesAt(node), this.trianglesAt(node, into)];
    const theirs = new Set(this.neighboursOf(into));
    // More common neighbours than lost triangles would fold the mesh.
    if (this.neighboursOf(node).filter((other) => theirs.has(other)).length !== lost.length)
      return false;
    const kept = star.filter((triangle) => !lost.includes(triangle));
    const kinds = new Set(kept.map((triangle) => this.kindOf(triangle)));
    if (lost.some((triangle) => !kinds.has(this.kindOf(triangle)))) return false;
    const after = renamed(kept, node, into);
    if (!(this.quality(after) > least)) return false;
    this.replace(star, after);
    for (const other of border)
      this.moveMark([node, other], ...(other === into ? [] : [[into, other]]));
    this.heirs.set(node, into);
    return true;
  }

  /** Turns an inner edge, if that raises the least angle. */
  flip(a: number, b: number): boolean {
    const old = this.trianglesAt(a, b);
    if (old.length !== 2 || this.borderKind(a, b) !== undefined) return false;
    const [c, d] = old.flatMap(({ nodes }) => nodes.filter((node) => node !== a && node !== b));
    const after = [...renamed([old[0]], a, d), ...renamed([old[0]], b, d)];
    if (this.trianglesAt(c, d).length > 0 || !(this.quality(after) > this.quality(old) + 1e-6))
      return false;
    this.replace(old, after);
    return true;
  }

  /** Moves a node, if no angle falls below `least`. */
  move(node: number, place: Place, least: number): boolean {
    const before = this.places[node];
    this.places[node] = place;
    const isGood = this.quality(this.trianglesAt(node)) > least;
    if (isGood) this.changeCount++;
    else this.places[node] = before;
    return isGood;
  }

  /** The mesh as it is now, the editor's node for each of its nodes, and its triangles in order. */
  finish(): { data: MeshData; nodes: number[]; triangles: Triangle[] } {
    const nodes = this.stars.flatMap((star, node) => (star.size > 0 ? [node] : []));
    const numberOf = new Map(nodes.map((node, k) => [node, k]));
    const collector = new CellCollector();
    const handles: number[][] = this.mesh.regions.map(() => []);
    const add = (own: readonly number[], regions: readonly number[]): void => {
      const type = (['vertex', 'line', 'triangle'] as const)[own.length - 1];
      const handle = collector.add(
        type,
        own.map((node) => numberOf.get(node) ?? -1),
        { auxiliary: own.length < 3 },
      );
      for (const region of regions) handles[region].push(handle);
    };
    const triangles = [...this.triangles];
    for (const triangle of triangles) add(triangle.nodes, this.memberships[triangle.source]);
    for (const [key, regions] of this.marks) add(key.split(' ').map(Number), regions);
    for (const [node, regions] of this.namedPoints) if (numberOf.has(node)) add([node], regions);
    const { blocks, cellsOf } = collector.finish();
    const points = Float64Array.from(nodes.flatMap((node) => [...this.places[node], 0]));
    const regions = this.mesh.regions.map((region, k) => ({
      ...region,
      cells: cellsOf(handles[k]),
    }));
    return { data: { points, blocks, regions, periodicLinks: [] }, nodes, triangles };
  }

  private borderKind(a: number, b: number): string | undefined {
    const kinds = this.trianglesAt(a, b).map((triangle) => this.kindOf(triangle));
    const mark = this.marks.get(edgeKey(a, b));
    return mark || kinds[0] !== kinds[1] ? [mark, ...kinds.sort()].join(';') : undefined;
  }

  private moveMark([a, b]: readonly number[], ...edges: (readonly number[])[]): void {
    const mark = this.marks.get(edgeKey(a, b));
    this.marks.delete(edgeKey(a, b));
    if (mark) for (const [from, to] of edges) this.marks.set(edgeKey(from, to), mark);
  }

  private add(triangle: Triangle): void {
    this.triangles.add(triangle);
    for (const node of triangle.nodes) this.stars[node].add(triangle);
  }

  private replace(old: readonly Triangle[], added: readonly Triangle[]): void {
    for (const triangle of old) {
      this.triangles.delete(triangle);
      for (const node of triangle.nodes) this.stars[node].delete(triangle);
    }
    for (const triangle of added) this.add(triangle);
    this.changeCount++;
  }
}

const renamed = (triangles: readonly Triangle[], from: number, to: number): Triangle[] =>
  triangles.map(({ nodes, source }) => ({
    nodes: nodes.map((node) => (node === from ? to : node)),
    source,
  }));
