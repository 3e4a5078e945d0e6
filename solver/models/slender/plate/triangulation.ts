import { briefPoint, InputError } from '../../../errors.ts';
import { dotProduct } from '../../../linalg/small-matrix.ts';
import { locate } from '../../../mesh/locate.ts';
import { boundingBox, diagonalOf, type MeshData } from '../../../mesh/mesh-data.ts';
import { Mesh } from '../../../mesh/mesh.ts';
import { PairTable } from '../../../mesh/pair-table.ts';
import { isFlat } from '../../../mesh/quality.ts';
import { triplesAt } from '../energy/given-fields.ts';

/** Side k lies opposite corner k. */
export const SIDES = [
  [1, 2],
  [2, 0],
  [0, 1],
] as const;

/** The straight triangles of a plane mesh. Quads are halved, and mid-side nodes left out. */
export class Triangulation {
  readonly mesh: Mesh;
  readonly places: Float64Array;
  readonly triangles: Int32Array;
  readonly areas: Float64Array;
  /** The two vertices of each edge, and the edge on each side of each triangle. */
  readonly edges: Int32Array;
  readonly sides: Int32Array;
  private readonly vertexOf: Int32Array;
  private readonly edgeTable: PairTable;

  constructor(mesh: Mesh) {
    if (!(mesh instanceof Mesh) || mesh.dimension !== 2 || !isFlat(mesh))
      throw new InputError('A plate needs a mesh in the x–y plane. A shape has one after .mesh().');
    const { topology } = mesh;
    const corners = Array.from(topology.bodyCells).flatMap((cell) => {
      const [a, b, c, d] = topology.nodesOf(cell);
      return topology.reference(cell).cornerCount === 3 ? [a, b, c] : [a, b, c, a, c, d];
    });
    const used = Int32Array.from(new Set(corners)).sort();
    this.mesh = mesh;
    this.vertexOf = new Int32Array(mesh.nodeCount).fill(-1);
    used.forEach((node, vertex) => (this.vertexOf[node] = vertex));
    this.places = triplesAt(mesh.points, used);
    this.triangles = Int32Array.from(corners, (node) => this.vertexOf[node]);
    this.areas = new Float64Array(corners.length / 3).map((_, k) => Math.abs(this.signedArea(k)));
    const thin = this.areas.findIndex((area) => !(area > 0));
    if (thin >= 0)
      throw new InputError(
        `The triangle at ${this.describe(this.triangles[3 * thin])} has no area.`,
      );
    const edges: number[] = [];
    this.edgeTable = new PairTable(used.length);
    this.sides = this.triangles.map((_, k) => {
      const [a, b] = SIDES[k % 3].map((corner) => this.triangles[k - (k % 3) + corner]);
      if (this.edgeTable.get(a, b) === undefined)
        this.edgeTable.set(a, b, edges.push(a, b) / 2 - 1);
      return this.edgeTable.get(a, b) as number;
    });
    this.edges = Int32Array.from(edges);
  }

  get vertexCount(): number {
    return this.places.length / 3;
  }

  get diameter(): number {
    return diagonalOf(boundingBox(this.places));
  }

  get longestEdge(): number {
    let most = 0;
    for (let k = 0; k < this.edges.length; k += 2)
      most = Math.max(most, Math.hypot(...this.chord(this.edges[k], this.edges[k + 1])));
    return most;
  }

  /** A third of the area of the triangles at each vertex. */
  get lumpedAreas(): Float64Array {
    const weights = new Float64Array(this.vertexCount);
    this.triangles.forEach((vertex, k) => (weights[vertex] += this.areas[Math.floor(k / 3)] / 3));
    return weights;
  }

  cornersOf(triangle: number): number[] {
    return [0, 1, 2].map((k) => this.triangles[3 * triangle + k]);
  }

  chord(from: number, to: number): number[] {
    return [0, 1].map((k) => this.places[3 * to + k] - this.places[3 * from + k]);
  }

  midpoint(a: number, b: number): number[] {
    return [0, 1, 2].map((k) => (this.places[3 * a + k] + this.places[3 * b + k]) / 2);
  }

  describe(vertex: number): string {
    return briefPoint(this.places.subarray(3 * vertex, 3 * vertex + 2));
  }

  /** The gradients of a triangle's barycentric coordinates. */
  gradients(triangle: number): number[][] {
    const [corners, twice] = [this.cornersOf(triangle), 2 * this.signedArea(triangle)];
    return SIDES.map(([a, b]) => {
      const [x, y] = this.chord(corners[a], corners[b]);
      return [-y / twice, x / twice];
    });
  }

  verticesIn(region: string): number[] {
    const all = Array.from(this.mesh.nodesIn(region), (node) => this.vertexOf[node]);
    const vertices = all.filter((vertex) => vertex >= 0);
    if (vertices.length > 0) return vertices;
    throw new InputError(`The region '${region}' holds no corner of a cell.`);
  }

  /** A region of lines has its own edges; any other has those between its vertices. */
  edgesIn(region: string): number[] {
    const { topology } = this.mesh;
    const cells = Array.from(this.mesh.cellsIn(region));
    if (cells.every((cell) => topology.reference(cell).dimension === 1))
      return cells.flatMap((cell) => {
        const [a, b] = topology.nodesOf(cell);
        return this.edgeTable.get(this.vertexOf[a], this.vertexOf[b]) ?? [];
      });
    const vertices = new Set(this.verticesIn(region));
    return [...new Set(this.sides)].filter((edge) =>
      [0, 1].every((end) => vertices.has(this.edges[2 * edge + end])),
    );
  }

  /** Interpolates linearly between vertices that have `width` numbers each. */
  interpolate(values: Float64Array, width: number, place: readonly number[]): number[] {
    const { cell } = locate(this.mesh, place);
    const { topology } = this.mesh;
    const first = this.vertexOf[topology.nodesOf(cell)[0]];
    let [best, corners]: number[][] = [[-Infinity], []];
    for (let triangle = 0; triangle < this.areas.length; triangle++) {
      if (this.triangles[3 * triangle] !== first) continue;
      const offset = [0, 1].map((k) => place[k] - this.places[3 * first + k]);
      const shares = this.gradients(triangle).map(
        (own, k) => Number(k === 0) + dotProduct(own, offset),
      );
      if (Math.min(...shares) > Math.min(...best))
        [best, corners] = [shares, this.cornersOf(triangle)];
    }
    return Array.from({ length: width }, (_, c) =>
      dotProduct(
        best,
        corners.map((vertex) => values[width * vertex + c]),
      ),
    );
  }

  /** For each triangle, the sum over its three points, per area. */
  cellMeans(weighted: Float64Array): Float64Array {
    return this.areas.map(
      (area, k) => (weighted[3 * k] + weighted[3 * k + 1] + weighted[3 * k + 2]) / area,
    );
  }

  drawing(points = this.places): MeshData {
    const blocks = [{ type: 'triangle', nodes: this.triangles }] as const;
    return { points, blocks, regions: [], periodicLinks: [] };
  }

  private signedArea(triangle: number): number {
    const [a, b, c] = this.cornersOf(triangle);
    const [u, v] = [this.chord(a, b), this.chord(a, c)];
    return (u[0] * v[1] - u[1] * v[0]) / 2;
  }
}
