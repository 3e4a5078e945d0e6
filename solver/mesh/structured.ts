import {
  InputError,
  requireChoice,
  requireCount,
  requireFinite,
  requireKnownKeys,
  requirePositive,
} from '../errors.ts';
import { range } from '../linalg/vector.ts';
import { requireMemory } from '../linalg/wasm/heap.ts';
import { CELLS, type CellType, digitLists, type Shape } from './cell-types.ts';
import { CellCollector, type Region } from './mesh-data.ts';
import { Mesh } from './mesh.ts';
import { isSerendipity } from './order.ts';

const PLANE_TYPES = ['quad', 'quad8', 'quad9', 'triangle', 'triangle6'] as const;
// prettier-ignore
const SOLID_TYPES = ['hexahedron', 'hexahedron20', 'hexahedron27', 'tetra', 'tetra10', 'wedge', 'wedge15', 'wedge18'] as const;

export interface GridOptions<Element> {
  /** Divisions along each axis, or one number for all. */
  cells: number | readonly number[];
  /** Edge lengths, or one number for all. The default is 1. */
  size?: number | readonly number[];
  /** The corner with the lowest coordinates. The default is the origin. */
  origin?: readonly number[];
  /** The default is the linear quad or brick. */
  element?: Element;
}

/** How one square or cube of the grid splits into cells, by its corners. */
const SPLITS: Partial<Record<Shape, string>> = {
  quad: '0123',
  triangle: '012 023',
  hexahedron: '01234567',
  wedge: '012456 023467',
  tetra: '0126 0236 0376 0746 0456 0516',
};

/** A rough lower bound of what a solve needs for each cell of the grid. */
const BYTES_PER_CELL = 1000;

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

function grid(dimension: 2 | 3, options: GridOptions<CellType>, element: CellType): Mesh {
  const counts = perAxis('cells', options.cells, dimension, requireCount);
  const size = perAxis('size', options.size ?? 1, dimension, requirePositive);
  const origin = perAxis('origin', options.origin ?? 0, dimension, requireFinite);
  const boxCount = counts.reduce((a, b) => a * b);
  requireMemory(BYTES_PER_CELL * boxCount, `a mesh of ${counts.join(' × ')} cells`);
  const axes = range(dimension);
  const strides = [1, counts[0] + 1, (counts[0] + 1) * (counts[1] + 1)];
  const indexAlong = (node: number, axis: number): number =>
    Math.floor(node / strides[axis]) % (counts[axis] + 1);

  const nodeCount = counts.reduce((total, count) => total * (count + 1), 1);
  const points = new Float64Array(3 * nodeCount);
  for (let node = 0; node < nodeCount; node++) {
    for (const axis of axes) {
      points[3 * node + axis] = origin[axis] + (size[axis] * indexAlong(node, axis)) / counts[axis];
    }
  }

  const { shape, order } = CELLS[element];
  const corners = CELLS[dimension === 2 ? 'quad' : 'hexahedron'].positions;
  const pieces = digitLists(SPLITS[shape] ?? '').map((piece) =>
    piece.map((k) => axes.reduce((offset, axis) => offset + corners[k][axis] * strides[axis], 0)),
  );
  const body = new Int32Array(boxCount * pieces.length * pieces[0].length);
  const faces = new CellCollector();
  const sides = range(2 * dimension).map((): number[] => []);
  for (let node = 0, filled = 0; node < nodeCount; node++) {
    const index = axes.map((axis) => indexAlong(node, axis));
    if (index.some((i, axis) => i === counts[axis])) continue;
    const touchesSide = index.some((i, axis) => i === 0 || i === counts[axis] - 1);
    for (const piece of pieces) {
      for (const offset of piece) body[filled++] = node + offset;
      for (const facet of touchesSide ? CELLS[shape].facets : []) {
        const nodes = facet.nodes.map((k) => node + piece[k]);
        const side = sides.find((_, s) =>
          nodes.every((k) => indexAlong(k, s >> 1) === (s % 2) * counts[s >> 1]),
        );
        side?.push(faces.add(facet.type, nodes));
      }
    }
  }

  const cellCount = boxCount * pieces.length;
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

const OPTIONS = ['cells', 'size', 'origin', 'element'];

/**
 * A meshed rectangle. Its edges are the regions `x0`, `x1`, `y0` and `y1`, together `boundary`;
 * its cells are `body`.
 * @example rectangle({ size: [4, 1], cells: [32, 8], element: 'quad9' })
 */
export function rectangle(options: GridOptions<(typeof PLANE_TYPES)[number]>): Mesh {
  requireKnownKeys('rectangle', options, OPTIONS);
  return grid(2, options, requireChoice('element', options.element ?? 'quad', PLANE_TYPES));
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
