import {
  InputError,
  requireChoice,
  requireCount,
  requireFinite,
  requireKnownKeys,
  requirePositive,
} from '../errors.ts';
import { range } from '../linalg/vector.ts';
import { CELLS, type CellType, digitLists, type Shape } from './cell-types.ts';
import { CellCollector, type Region, requireCellCount } from './mesh-data.ts';
import { Mesh } from './mesh.ts';
import { isSerendipity } from './subdivision.ts';
import { graded } from './transforms.ts';

export const PLANE_TYPES = ['quad', 'quad8', 'quad9', 'triangle', 'triangle6'] as const;
export type PlaneElement = (typeof PLANE_TYPES)[number];
// prettier-ignore
const SOLID_TYPES = ['hexahedron', 'hexahedron20', 'hexahedron27', 'tetra', 'tetra10', 'wedge', 'wedge15', 'wedge18'] as const;

export interface GridOptions<Element> {
  /** Divisions along each axis, or one number for all. */
  cells: number | readonly number[];
  /** Edge lengths, or one number for all. The default is 1. */
  size?: number | readonly number[];
  /** The corner with the lowest coordinates. The default is the origin. */
  origin?: readonly number[];
  /** Along each axis, the last cell's length over the first's. The default is 1. */
  grading?: number | readonly number[];
  /** The default is the linear quad or brick. */
  element?: Element;
}

const DIAGONALS = ['rising', 'falling', 'alternating', 'crossed'] as const;

export interface RectangleOptions extends GridOptions<PlaneElement> {
  /** How squares split into triangles. The default is `'rising'`, from lower left to upper right. */
  diagonals?: (typeof DIAGONALS)[number];
}

/** How one square or cube of the grid splits into cells, by its corners. */
const SPLITS: Partial<Record<Shape, string>> = {
  quad: '0123',
  hexahedron: '01234567',
  wedge: '012456 023467',
  tetra: '0126 0236 0376 0746 0456 0516',
};

/** The same for triangles. Corner 4 is the square's centre. */
const TRIANGLES = {
  rising: ['012 023'],
  falling: ['013 123'],
  alternating: ['012 023', '013 123'],
  crossed: ['014 124 234 304'],
};

function perAxis(
  name: string,
  value: number | readonly number[],
  dimension: number,
  check: (name: string, value: unknown) => number,
): number[] {
  const values: unknown[] = Array.isArray(value) ? value : range(dimension).map(() => value);
  if (values.length !== dimension) throw new InputError(`${name} needs ${dimension} numbers.`);
  return values.map((entry) => check(name, entry));
}

function grid(
  dimension: 2 | 3,
  options: GridOptions<CellType>,
  element: CellType,
  splits = [SPLITS[CELLS[element].shape] ?? ''],
): Mesh {
  const counts = perAxis('cells', options.cells, dimension, requireCount);
  const size = perAxis('size', options.size ?? 1, dimension, requirePositive);
  const origin = perAxis('origin', options.origin ?? 0, dimension, requireFinite);
  const boxCount = counts.reduce((a, b) => a * b);
  const grading = perAxis('grading', options.grading ?? 1, dimension, requirePositive);
  const patterns = splits.map(digitLists);
  const cellCount = boxCount * patterns[0].length;
  requireCellCount(cellCount);
  const hasCentres = dimension === 2 && splits[0].includes('4');
  const axes = range(dimension);
  const strides = [1, counts[0] + 1, (counts[0] + 1) * (counts[1] + 1)];
  const indexAlong = (node: number, axis: number): number =>
    Math.floor(node / strides[axis]) % (counts[axis] + 1);

  const nodeCount = counts.reduce((total, count) => total * (count + 1), 1);
  const points = new Float64Array(3 * (nodeCount + (hasCentres ? boxCount : 0)));
  for (let node = 0; node < nodeCount; node++) {
    for (const axis of axes) {
      const share = graded(indexAlong(node, axis) / counts[axis], counts[axis], grading[axis]);
      points[3 * node + axis] = origin[axis] + size[axis] * share;
    }
  }

  const { shape, order } = CELLS[element];
  const corners = CELLS[dimension === 2 ? 'quad' : 'hexahedron'].positions;
  const offsets = corners.map((corner) =>
    axes.reduce((offset, axis) => offset + corner[axis] * strides[axis], 0),
  );
  const body = new Int32Array(cellCount * patterns[0][0].length);
  const faces = new CellCollector();
  const sides = range(2 * dimension).map((): number[] => []);
  const liesOn = (side: number, node: number): boolean =>
    node < nodeCount && indexAlong(node, side >> 1) === (side % 2) * counts[side >> 1];
  for (let node = 0, filled = 0, centre = nodeCount; node < nodeCount; node++) {
    const index = axes.map((axis) => indexAlong(node, axis));
    if (index.some((i, axis) => i === counts[axis])) continue;
    const own = offsets.map((offset) => node + offset);
    if (hasCentres) {
      points.set(
        axes.map((axis) => (points[3 * own[0] + axis] + points[3 * own[2] + axis]) / 2),
        3 * centre,
      );
      own.push(centre++);
    }
    const touchesSide = index.some((i, axis) => i === 0 || i === counts[axis] - 1);
    for (const piece of patterns[(index[0] + index[1]) % patterns.length]) {
      for (const corner of piece) body[filled++] = own[corner];
      for (const facet of touchesSide ? CELLS[shape].facets : []) {
        const nodes = facet.nodes.map((k) => own[piece[k]]);
        sides
          .find((_, side) => nodes.every((k) => liesOn(side, k)))
          ?.push(faces.add(facet.type, nodes));
      }
    }
  }

  const { blocks, cellsOf } = faces.finish();
  const surface = (name: string, handles: number[]): Region => ({
    name,
    dimension: dimension - 1,
    cells: cellsOf(handles).map((cell) => cell + cellCount),
  });
  const regions = [
    ...sides.map((handles, s) => surface(`${'xyz'[s >> 1]}${s % 2}`, handles)),
    surface('boundary', sides.flat()),
    { name: 'body', dimension, cells: new Int32Array(cellCount).map((_, cell) => cell) },
  ];
  const mesh = new Mesh({
    points,
    blocks: [{ type: shape, nodes: body }, ...blocks],
    regions,
    periodicLinks: [],
  });
  return order === 1 ? mesh : mesh.quadratic({ serendipity: isSerendipity(element) });
}

const OPTIONS = ['cells', 'size', 'origin', 'grading', 'element'];

/**
 * A meshed rectangle. Its edges are the regions `x0`, `x1`, `y0` and `y1`, together `boundary`;
 * its cells are `body`.
 * @example rectangle({ size: [4, 1], cells: [32, 8], element: 'quad9' })
 */
export function rectangle(options: RectangleOptions): Mesh {
  requireKnownKeys('rectangle', options, [...OPTIONS, 'diagonals']);
  const element = requireChoice(
    'element',
    options.element ?? (options.diagonals ? 'triangle' : 'quad'),
    PLANE_TYPES,
  );
  const diagonals = requireChoice('diagonals', options.diagonals ?? 'rising', DIAGONALS);
  return grid(
    2,
    options,
    element,
    CELLS[element].shape === 'triangle' ? TRIANGLES[diagonals] : undefined,
  );
}

/**
 * A meshed box. Its faces are the regions `x0`, `x1`, `y0`, `y1`, `z0` and `z1`, together
 * `boundary`; its cells are `body`.
 * @example box({ size: [4, 1, 1], cells: [16, 4, 4], element: 'hexahedron20' })
 */
export function box(options: GridOptions<(typeof SOLID_TYPES)[number]>): Mesh {
  requireKnownKeys('box', options, OPTIONS);
  return grid(3, options, requireChoice('element', options.element ?? 'hexahedron', SOLID_TYPES));
}
