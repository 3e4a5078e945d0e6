import { InputError, requireCount, requireKnownKeys, requirePositive } from '../errors.ts';
import { range } from '../linalg/vector.ts';
import { type MeshData, requireCellCount } from './mesh-data.ts';
import { Mesh } from './mesh.ts';
import { requireVector } from './transforms.ts';

/** Equal pixels or voxels. Cells and nodes count along x first, then y, then z. */
export interface Grid {
  readonly cells: readonly number[];
  readonly size: readonly number[];
  readonly origin: readonly number[];
  /** The labels of a diagram's two axes. */
  readonly axes?: readonly string[];
}

/**
 * A grid of two or three dimensions, to show values on. It is stored without nodes or cells.
 * @example show(grid({ cells: [64, 64, 64] }), { fields: { phase } })
 */
export function grid(options: {
  cells: readonly number[];
  size?: readonly number[];
  origin?: readonly number[];
  /** Labels for x and y. They make a plane grid a diagram, which fills the view and has ticked axes. */
  axes?: readonly string[];
}): Grid {
  requireKnownKeys('grid', options, ['cells', 'size', 'origin', 'axes']);
  if (![2, 3].includes(options.cells?.length))
    throw new InputError('cells must be a list of 2 or 3 counts.');
  const cells = options.cells.map((count) => requireCount('A count of cells', count));
  const { axes } = options;
  if (axes !== undefined && !(Array.isArray(axes) && axes.length === 2 && cells.length === 2))
    throw new InputError('axes must be a list of two labels, and needs a grid of two dimensions.');
  const own = (values: number[]): number[] => values.slice(0, cells.length);
  return {
    cells,
    size: own(requireVector('size', options.size ?? [1, 1], 1)).map((length) =>
      requirePositive('A size', length),
    ),
    origin: own(requireVector('origin', options.origin ?? [0, 0])),
    ...(axes && { axes: axes.map(String) }),
  };
}

export function gridMesh({ cells, size, origin }: Grid): MeshData {
  const [nx, ny, nz = 0] = cells;
  requireCellCount(nx * ny * (nz || 1), 2 ** 25);
  const [row, layer] = [nx + 1, (nx + 1) * (ny + 1)];
  const points = new Float64Array(3 * layer * (nz + 1));
  cells.forEach((count, axis) => {
    const [stride, step] = [[1, row, layer][axis], size[axis] / count];
    for (let node = 0; 3 * node < points.length; node++)
      points[3 * node + axis] = origin[axis] + step * (Math.floor(node / stride) % (count + 1));
  });
  const square = [0, 1, row + 1, row];
  const corners = nz > 0 ? [...square, ...square.map((corner) => corner + layer)] : square;
  const nodes = new Int32Array(corners.length * nx * ny * (nz || 1));
  for (let cell = 0, k = 0; k < nodes.length; cell++) {
    const first =
      (cell % nx) + row * (Math.floor(cell / nx) % ny) + layer * Math.floor(cell / (nx * ny));
    for (const corner of corners) nodes[k++] = first + corner;
  }
  return {
    points,
    blocks: [{ type: nz > 0 ? 'hexahedron' : 'quad', nodes }],
    regions: [],
    periodicLinks: [],
  };
}

/**
 * A mesh of lines through places in space. The viewer draws it as a tube.
 * @example show(spaceCurve(places, { closed: true }), { fields: { curvature } })
 */
export function spaceCurve(
  places: readonly (readonly number[])[],
  options: { closed?: boolean } = {},
): Mesh {
  requireKnownKeys('spaceCurve', options, ['closed']);
  if (!(places?.length >= 2)) throw new InputError('A curve needs a list of at least 2 places.');
  const points = Float64Array.from(places.flatMap((place) => requireVector('A place', place)));
  const nodes = Int32Array.from(
    range(places.length - (options.closed ? 0 : 1)).flatMap((k) => [k, (k + 1) % places.length]),
  );
  return new Mesh({ points, blocks: [{ type: 'line', nodes }], regions: [], periodicLinks: [] });
}
