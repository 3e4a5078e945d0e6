/** Replaces cells by children of any order, on the same curved geometry. Regions and links follow. */
import { InputError } from '../errors.ts';
import { range } from '../linalg/vector.ts';
import { CELLS, type CellType, digitLists, type Shape } from './cell-types.ts';
import { compact } from './editing.ts';
import { type MeshData, requireCellCount } from './mesh-data.ts';
import { PairTable } from './pair-table.ts';
import { basisOf } from './shape-functions.ts';

/** A child's corners, as places in its parent's reference cell. */
type Child = readonly (readonly number[])[];

/** How to make a node from a cell: its weights on the corners, and on all nodes. */
interface Recipe {
  readonly corners: readonly (readonly [corner: number, weight: number])[];
  readonly weights: readonly number[];
}

/** The quadratic type of each shape: without face and centre nodes, and with them. */
const QUADRATIC: Record<Shape, [CellType, CellType]> = {
  vertex: ['vertex', 'vertex'],
  line: ['line3', 'line3'],
  triangle: ['triangle6', 'triangle6'],
  quad: ['quad8', 'quad9'],
  tetra: ['tetra10', 'tetra10'],
  wedge: ['wedge15', 'wedge18'],
  hexahedron: ['hexahedron20', 'hexahedron27'],
  pyramid: ['pyramid13', 'pyramid14'],
};

export const quadraticType = (shape: Shape, serendipity: boolean): CellType =>
  QUADRATIC[shape][serendipity ? 0 : 1];

export function isSerendipity(type: CellType): boolean {
  const [lean, full] = QUADRATIC[CELLS[type].shape];
  return type === lean && lean !== full;
}

function recipesOf(parent: CellType, type: CellType, children: readonly Child[]): Recipe[] {
  return children.flatMap((child) =>
    CELLS[type].parents.map((own) => {
      const place = child[0].map(
        (_, axis) => own.reduce((sum, corner) => sum + child[corner][axis], 0) / own.length,
      );
      // All weights are short binary fractions. Rounding makes them equal between neighbours.
      const exact = (weights: number[]): number[] =>
        weights.map((weight) => Math.round(weight * 2 ** 24) / 2 ** 24);
      const corners = [...exact(basisOf(CELLS[parent].shape).values(place)).entries()].filter(
        ([, weight]) => weight !== 0,
      );
      return { corners, weights: exact(basisOf(parent).values(place)) };
    }),
  );
}

type Blend = (readonly [node: number, weight: number])[];

const isMiddle = (blend: Blend): boolean => blend.length === 2 && blend[0][1] === 0.5;

/** New nodes, by the corners that they lie between. Most are middles of edges. */
class Inventory {
  private readonly middles: PairTable;
  private readonly others = new Map<string, number>();

  constructor(nodeCount: number) {
    this.middles = new PairTable(nodeCount);
  }

  get(blend: Blend): number | undefined {
    if (blend.length === 1) return blend[0][0];
    return isMiddle(blend)
      ? this.middles.get(blend[0][0], blend[1][0])
      : this.others.get(blend.toSorted((p, q) => p[0] - q[0]).join());
  }

  set(blend: Blend, node: number): void {
    if (isMiddle(blend)) this.middles.set(blend[0][0], blend[1][0], node);
    else this.others.set(blend.toSorted((p, q) => p[0] - q[0]).join(), node);
  }
}

/** A collapsed cell has one node at several corners. */
function withoutRepeats(blend: Blend): Blend {
  if (blend.every(([node], k) => blend.findIndex(([other]) => other === node) === k)) return blend;
  const summed = new Map<number, number>();
  for (const [node, share] of blend) summed.set(node, (summed.get(node) ?? 0) + share);
  return [...summed];
}

/** `childrenOf` must return the same list for cells that split alike. */
export function subdivide(
  mesh: MeshData,
  typeOf: (parent: CellType) => CellType,
  childrenOf: (parent: CellType, nodes: Int32Array) => readonly Child[],
): MeshData {
  if (mesh.blocks.some(({ type }) => CELLS[type].shape === 'pyramid'))
    throw new InputError('A mesh with pyramids cannot be refined or change its order.');
  const nodeCount = mesh.points.length / 3;
  const points = Array.from(mesh.points);
  const known = new Inventory(nodeCount);
  const linked = new Set(mesh.periodicLinks.flatMap((pairs) => Array.from(pairs)));
  const linkedBlends = new Map<number, Blend>();

  const nodeFor = ({ corners, weights }: Recipe, nodes: Int32Array): number => {
    if (corners.length === 1) return nodes[corners[0][0]];
    const blend = withoutRepeats(corners.map(([corner, weight]) => [nodes[corner], weight]));
    let node = known.get(blend);
    if (node !== undefined) return node;
    node = weights.includes(1) ? nodes[weights.indexOf(1)] : points.length / 3;
    for (let axis = 0; node >= nodeCount && axis < 3; axis++) {
      const origin = points[3 * nodes[0] + axis];
      let offset = 0;
      for (let k = 1; k < weights.length; k++)
        offset += weights[k] * (points[3 * nodes[k] + axis] - origin);
      points.push(origin + offset);
    }
    known.set(blend, node);
    if (linked.size > 0 && blend.every(([corner]) => linked.has(corner)))
      linkedBlends.set(node, blend);
    return node;
  };

  // Curved cells go first, so that their straight neighbours take over their nodes.
  const rank = (k: number): number =>
    CELLS[mesh.blocks[k].type].parents.length + 100 * CELLS[mesh.blocks[k].type].order;
  const blocks = [...mesh.blocks];
  const childCounts = blocks.map((): number[] => []);
  for (const index of range(blocks.length).sort((a, b) => rank(b) - rank(a))) {
    const { type: parent, nodes, tags, auxiliary } = mesh.blocks[index];
    const [type, width] = [typeOf(parent), CELLS[parent].parents.length];
    const recipes = new Map<readonly Child[], Recipe[]>();
    const made: number[] = [];
    for (let first = 0; first < nodes.length; first += width) {
      const own = nodes.subarray(first, first + width);
      const children = childrenOf(parent, own);
      if (!recipes.has(children)) recipes.set(children, recipesOf(parent, type, children));
      for (const recipe of recipes.get(children) ?? []) made.push(nodeFor(recipe, own));
      childCounts[index].push(children.length);
    }
    const keepsTags = childCounts[index].every((count) => count === 1);
    blocks[index] = {
      type,
      nodes: Int32Array.from(made),
      auxiliary,
      tags: keepsTags ? tags : undefined,
    };
  }

  const firstChild = [0];
  for (const count of childCounts.flat())
    firstChild.push(firstChild[firstChild.length - 1] + count);
  const regions = mesh.regions.map((region) => ({
    ...region,
    cells: Int32Array.from(
      Array.from(region.cells).flatMap((cell) =>
        range(firstChild[cell + 1] - firstChild[cell]).map((k) => firstChild[cell] + k),
      ),
    ),
  }));
  const periodicLinks = mesh.periodicLinks.map((pairs) => {
    const sourceOf = new Map(range(pairs.length / 2).map((k) => [pairs[2 * k], pairs[2 * k + 1]]));
    const added = [...linkedBlends].flatMap(([node, blend]) => {
      if (sourceOf.has(node) || !blend.every(([corner]) => sourceOf.has(corner))) return [];
      const source = known.get(
        blend.map(([corner, weight]) => [sourceOf.get(corner) ?? 0, weight]),
      );
      return source === undefined ? [] : [node, source];
    });
    return Int32Array.from([...pairs, ...added]);
  });
  return compact({ points: Float64Array.from(points), blocks, regions, periodicLinks });
}

const byShape = (children: (shape: Shape) => Child[]): ((type: CellType) => Child[]) => {
  const made = new Map<Shape, Child[]>();
  return (type) => {
    const { shape } = CELLS[type];
    if (!made.has(shape)) made.set(shape, children(shape));
    return made.get(shape) ?? [];
  };
};

const whole = byShape((shape) => [CELLS[shape].positions]);

/** Children of simplices, by the nodes of the quadratic cell. The tetrahedron's are Bey's. */
const RED = { triangle: '035 314 542 345', tetra: '0467 4158 6529 7893 4678 4568 6789 6589' };

function redChildren(shape: Shape): Child[] {
  const { positions } = CELLS[shape];
  if (shape === 'triangle' || shape === 'tetra') {
    const nodes = CELLS[quadraticType(shape, false)].positions;
    const isPositive = ([a, b, c, d]: Child): boolean =>
      !d ||
      range(3).reduce(
        (sum, i) =>
          sum +
          (b[i] - a[i]) *
            ((c[(i + 1) % 3] - a[(i + 1) % 3]) * (d[(i + 2) % 3] - a[(i + 2) % 3]) -
              (c[(i + 2) % 3] - a[(i + 2) % 3]) * (d[(i + 1) % 3] - a[(i + 1) % 3])),
        0,
      ) > 0;
    // Swapping the first and third corner keeps the inner diagonal, and so the shapes bounded.
    return digitLists(RED[shape])
      .map((child) => child.map((k) => nodes[k]))
      .map((c) => (isPositive(c) ? c : [c[2], c[1], c[0], c[3]]));
  }
  if (shape === 'wedge') {
    return [0, 0.5].flatMap((low) =>
      redChildren('triangle').map((base) =>
        [low, low + 0.5].flatMap((z) => base.map((corner) => [...corner, z])),
      ),
    );
  }
  return positions.map((kept) =>
    positions.map((corner) => corner.map((value, axis) => (value + kept[axis]) / 2)),
  );
}

const red = byShape(redChildren);

export const toFirstOrder = (mesh: MeshData): MeshData =>
  subdivide(mesh, (type) => CELLS[type].shape, whole);

export function toSecondOrder(mesh: MeshData, serendipity: boolean): MeshData {
  return subdivide(mesh, (type) => quadraticType(CELLS[type].shape, serendipity), whole);
}

/** Halves every edge. */
export function refineAll(mesh: MeshData): MeshData {
  requireCellCount(
    mesh.blocks.reduce(
      (sum, { type, nodes }) =>
        sum + (nodes.length / CELLS[type].parents.length) * 2 ** CELLS[type].dimension,
      0,
    ),
  );
  return subdivide(mesh, (type) => type, red);
}
