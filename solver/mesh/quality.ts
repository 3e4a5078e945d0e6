import { range } from '../linalg/vector.ts';
import { CELLS, type CellType, type Shape } from './cell-types.ts';
import type { MeshData } from './mesh-data.ts';
import { basisOf } from './shape-functions.ts';
import { quadraticType } from './subdivision.ts';
import type { Topology } from './topology.ts';

/** The scaled Jacobian at a corner of the ideal cell. */
const IDEAL: Partial<Record<Shape, number>> = {
  triangle: Math.sqrt(3) / 2,
  tetra: Math.SQRT1_2,
  wedge: Math.sqrt(3) / 2,
  pyramid: Math.SQRT1_2,
};

/** For each corner, the node weights that give the tangents of its edges, in right-handed order. */
type CornerFrames = number[][][];

const volumeOf = ([a, b, c = [0, 0, 1]]: readonly (readonly number[])[]): number =>
  (a[1] * (b[2] ?? 0) - (a[2] ?? 0) * b[1]) * c[0] +
  ((a[2] ?? 0) * b[0] - a[0] * (b[2] ?? 0)) * c[1] +
  (a[0] * b[1] - a[1] * b[0]) * c[2];

function framesOf(type: CellType): CornerFrames {
  const { shape, dimension, positions, cornerCount } = CELLS[type];
  const edges = CELLS[quadraticType(shape, true)].parents.filter((corners) => corners.length === 2);
  return range(cornerCount).flatMap((corner) => {
    const others = edges.filter((edge) => edge.includes(corner)).map(([a, b]) => a + b - corner);
    if (others.length !== dimension) return [];
    const direction = (other: number): number[] =>
      positions[other].map((value, axis) => value - positions[corner][axis]);
    if (volumeOf(others.map(direction)) < 0) others.reverse();
    if (shape === 'pyramid')
      return [
        others.map((other) => positions.map((_, k) => Number(k === other) - Number(k === corner))),
      ];
    const slopes = range(dimension).map((axis) =>
      basisOf(type).derivatives(positions[corner], axis),
    );
    return [
      others.map((other) =>
        positions.map((_, k) =>
          direction(other).reduce((sum, step, axis) => sum + step * slopes[axis][k], 0),
        ),
      ),
    ];
  });
}

const frames = new Map<CellType, CornerFrames>();

/**
 * The least scaled Jacobian at a cell's corners: 1 for the ideal shape, 0 for a flat one, and
 * negative for an inverted one. A surface in space has no inside, so `isSigned` is false for it.
 */
export function cellQuality(
  points: Float64Array,
  type: CellType,
  nodes: ArrayLike<number>,
  isSigned = true,
): number {
  if (CELLS[type].dimension < 2) return 1;
  if (!frames.has(type)) frames.set(type, framesOf(type));
  let least = Infinity;
  for (const frame of frames.get(type) ?? []) {
    let lengths = IDEAL[CELLS[type].shape] ?? 1;
    const tangents = frame.map((weights) => {
      let [x, y, z] = [0, 0, 0];
      for (let k = 1; k < weights.length; k++) {
        if (weights[k] === 0) continue;
        x += weights[k] * (points[3 * nodes[k]] - points[3 * nodes[0]]);
        y += weights[k] * (points[3 * nodes[k] + 1] - points[3 * nodes[0] + 1]);
        z += weights[k] * (points[3 * nodes[k] + 2] - points[3 * nodes[0] + 2]);
      }
      lengths *= Math.sqrt(x * x + y * y + z * z);
      return [x, y, z];
    });
    // A cell that is collapsed on purpose, as on an axis, is judged by its other corners.
    if (lengths === 0) continue;
    const area = (): number =>
      Math.hypot(
        ...[
          [1, 0, 0],
          [0, 1, 0],
          [0, 0, 1],
        ].map((axis) => volumeOf([...tangents, axis])),
      );
    least = Math.min(least, (isSigned ? volumeOf(tangents) : area()) / lengths);
  }
  return least === Infinity ? 0 : Math.min(least, 1);
}

export function isFlat({ points }: Pick<MeshData, 'points'>): boolean {
  return points.every((value, k) => k % 3 < 2 || value === points[2]);
}

/** The quality of each cell of the body. */
export function qualities(mesh: MeshData, topology: Topology): Float64Array {
  const isSigned = topology.dimension === 3 || isFlat(mesh);
  return Float64Array.from(topology.bodyCells, (cell) =>
    cellQuality(mesh.points, topology.reference(cell).type, topology.nodesOf(cell), isSigned),
  );
}
