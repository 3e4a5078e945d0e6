import { InputError } from '../errors.ts';
import { crossProduct, dotProduct } from '../linalg/small-matrix.ts';
import { CELLS } from './cell-types.ts';
import type { Mesh } from './mesh.ts';
import { MOST_SIDES } from './neighbours.ts';

/** The edges or faces of a mesh. Side `a` of a cell lies opposite its corner `a`. */
export interface Sides {
  readonly count: number;
  /** For each corner of each cell, the side opposite it. */
  readonly ofCorner: Int32Array;
  /** For each side, the two corners opposite it, as `cell · corners + a`; −1 beyond the boundary. */
  readonly opposite: Int32Array;
  readonly areas: Float64Array;
}

/** The geometry of a mesh of triangles or tetrahedra. Cells count through the body's cells. */
export class Simplices {
  readonly mesh: Mesh;
  readonly dimension: number;
  readonly corners: number;
  readonly count: number;
  readonly nodes: Int32Array;
  readonly volumes: Float64Array;
  /** The gradient of each corner's barycentric coordinate. */
  readonly slopes: Float64Array;
  readonly volume: number;
  /** The longest edge, h. */
  readonly diameter: number;
  private knownSides?: Sides;

  constructor(owner: string, mesh: Mesh) {
    const { topology, points, dimension } = mesh;
    this.mesh = mesh;
    this.dimension = dimension;
    this.corners = dimension + 1;
    this.count = topology.bodyCells.length;
    this.nodes = new Int32Array(this.count * this.corners);
    this.volumes = new Float64Array(this.count);
    this.slopes = new Float64Array(this.nodes.length * dimension);
    let longest = 0;
    topology.bodyCells.forEach((cell, index) => {
      const nodes = topology.nodesOf(cell);
      if (nodes.length !== this.corners)
        throw new InputError(
          `${owner} needs linear triangles or tetrahedra, but the mesh has ${mesh.describeCell(cell)}. Mesh it with element: 'triangle' or 'tetra'.`,
        );
      const edge = (from: number, to: number): number[] =>
        [0, 1, 2].map((axis) => points[3 * nodes[to] + axis] - points[3 * nodes[from] + axis]);
      for (let a = 0; a < this.corners; a++)
        for (let b = 0; b < a; b++) longest = Math.max(longest, Math.hypot(...edge(a, b)));
      this.nodes.set(nodes, index * this.corners);
      this.measure(index, [edge(0, 1), edge(0, 2), dimension === 3 ? edge(0, 3) : [0, 0, 1]]);
    });
    this.diameter = longest;
    this.volume = this.volumes.reduce((a, b) => a + b);
  }

  get sides(): Sides {
    return (this.knownSides ??= this.findSides());
  }

  /** One coordinate of a corner, which counts as `cell · corners + a`. */
  coordinate(corner: number, axis: number): number {
    return this.mesh.points[3 * this.nodes[corner] + axis];
  }

  /** For each cell, the mean of values at its corners. */
  means(atCorners: Float64Array): Float64Array {
    const means = new Float64Array(this.count);
    for (let k = 0; k < atCorners.length; k++)
      means[Math.floor(k / this.corners)] += atCorners[k] / this.corners;
    return means;
  }

  /** The integral over a cell of the square of an affine function, given at all corners. */
  squareIntegral(cell: number, at: (corner: number) => number): number {
    const { corners } = this;
    let [sum, squares] = [0, 0];
    for (let k = cell * corners; k < (cell + 1) * corners; k++) {
      const value = at(k);
      sum += value;
      squares += value * value;
    }
    return (this.volumes[cell] * (squares + sum * sum)) / (corners * (corners + 1));
  }

  /** The rows of the inverse of the edge matrix are its cofactors over its determinant. */
  private measure(cell: number, edges: number[][]): void {
    const { dimension, corners, slopes } = this;
    const cofactors = edges.map((_, k) => crossProduct(edges[(k + 1) % 3], edges[(k + 2) % 3]));
    const determinant = dotProduct(edges[0], cofactors[0]);
    this.volumes[cell] = Math.abs(determinant) / (dimension === 3 ? 6 : 2);
    for (let a = 1; a < corners; a++) {
      for (let axis = 0; axis < dimension; axis++) {
        const slope = cofactors[a - 1][axis] / determinant;
        slopes[(cell * corners + a) * dimension + axis] = slope;
        slopes[cell * corners * dimension + axis] -= slope;
      }
    }
  }

  private findSides(): Sides {
    const { corners, dimension, slopes } = this;
    const { bodyCells, neighbours, cellCount } = this.mesh.topology;
    const indexOf = new Int32Array(cellCount);
    bodyCells.forEach((cell, index) => (indexOf[cell] = index));
    const { facets } = CELLS[dimension === 3 ? 'tetra' : 'triangle'];
    const facetOpposite = facets.map((_, a) => facets.findIndex(({ nodes }) => !nodes.includes(a)));
    const across = (corner: number): number =>
      neighbours[
        MOST_SIDES * bodyCells[Math.floor(corner / corners)] + facetOpposite[corner % corners]
      ];
    const ofCorner = new Int32Array(this.nodes.length).fill(-1);
    const [opposite, areas]: number[][] = [[], []];
    for (let corner = 0; corner < ofCorner.length; corner++) {
      if (ofCorner[corner] >= 0) continue;
      const cell = Math.floor(corner / corners);
      let twin = -1;
      if (across(corner) >= 0) {
        twin = indexOf[across(corner)] * corners;
        while (across(twin) !== bodyCells[cell]) twin++;
        ofCorner[twin] = areas.length;
      }
      ofCorner[corner] = areas.length;
      opposite.push(corner, twin);
      // The slope of a barycentric coordinate is one over the corner's height.
      const slope = Math.hypot(...slopes.subarray(corner * dimension, (corner + 1) * dimension));
      areas.push(dimension * this.volumes[cell] * slope);
    }
    return {
      count: areas.length,
      ofCorner,
      opposite: Int32Array.from(opposite),
      areas: Float64Array.from(areas),
    };
  }
}
