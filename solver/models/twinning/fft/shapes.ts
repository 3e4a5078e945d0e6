/** The periodic grid of voxels, and which of them a shape holds. */
import {
  InputError,
  requireChoice,
  requireCount,
  requireFinite,
  requireKnownKeys,
  requirePositive,
} from '../../../errors.ts';
import { range } from '../../../linalg/vector.ts';
import type { PlaceTest } from '../../../mesh/mesh.ts';
import { requireVector } from '../../../mesh/transforms.ts';
import { AXES } from '../../../run/frame-fields.ts';
import { ellipsoid } from '../../crystal/nuclei.ts';
import type { Orientation } from '../../crystal/orientation.ts';

export type Axis = (typeof AXES)[number];

export interface VoxelGridOptions {
  /** The voxels along x, y and z; one number for a cube. */
  cells: number | readonly number[];
  /** A voxel's edges. The default is 1. */
  spacing?: number | readonly number[];
  /** The cell's lowest corner. */
  origin?: readonly number[];
}

/** Voxels count along x first. Their values belong to their centres. */
export class VoxelGrid {
  readonly cells: readonly number[];
  readonly spacing: readonly number[];
  readonly origin: readonly number[];
  readonly size: readonly number[];
  readonly count: number;
  readonly strides: readonly number[];

  constructor({ cells, spacing = 1, origin = [0, 0, 0] }: VoxelGridOptions) {
    const triple = (name: string, given: unknown): unknown[] => {
      if (!Array.isArray(given)) return [given, given, given];
      if (given.length === 3) return given;
      throw new InputError(
        `${name} must be one number or three. A plane cell has 1 voxel along z.`,
      );
    };
    this.cells = triple('cells', cells).map((count) => requireCount('cells', count));
    this.spacing = triple('spacing', spacing).map((edge) => requirePositive('spacing', edge));
    this.origin = requireVector('origin', origin);
    this.size = this.cells.map((count, axis) => count * this.spacing[axis]);
    this.strides = [1, this.cells[0], this.cells[0] * this.cells[1]];
    this.count = this.strides[2] * this.cells[2];
  }

  coordinate(axis: number, index: number): number {
    return this.origin[axis] + (index + 0.5) * this.spacing[axis];
  }

  centreOf(voxel: number): [number, number, number] {
    const along = (axis: number): number =>
      this.coordinate(axis, Math.floor(voxel / this.strides[axis]) % this.cells[axis]);
    return [along(0), along(1), along(2)];
  }

  /** The index along an axis of the voxel that holds a coordinate, in any image of the cell. */
  indexAt(axis: number, coordinate: number): number {
    return Math.floor((coordinate - this.origin[axis]) / this.spacing[axis]);
  }

  /** The voxel of the cell that has these indices in some image of it. */
  wrapped(indices: readonly number[]): number {
    return this.cells.reduce(
      (voxel, n, axis) => voxel + this.strides[axis] * (((indices[axis] % n) + n) % n),
      0,
    );
  }

  /** Checks data that should have `width` numbers for each voxel. */
  requireData(name: string, values: ArrayLike<number>, width = 1): ArrayLike<number> {
    if (values?.length === width * this.count) return values;
    throw new InputError(
      `${name} must have ${width * this.count} numbers, ${width} for each of the ${this.cells.join(' × ')} voxels, but has ${values?.length ?? 'none'}.`,
    );
  }
}

/** An ellipsoid or a layer, which go on through the cell's faces; voxel data; or any test. */
export type VoxelShape =
  | {
      centre: readonly number[];
      /** Of a ball, or three semi-axes. Two make a cylinder along its third axis. */
      radius: number | readonly number[];
      /** Turns the semi-axes. */
      orientation?: Orientation;
    }
  | { normal: Axis; from: number; to: number }
  | {
      /** One number for each voxel, such as a field from `loadVoxels`. */
      voxels: ArrayLike<number>;
      /** The label to take, or a range with its ends. By default, all but 0. */
      value?: number | readonly [number, number];
    }
  | { where: PlaceTest };

// prettier-ignore
export const SHAPE_KEYS = ['centre', 'radius', 'orientation', 'normal', 'from', 'to', 'voxels', 'value', 'where'];

type Visit = (voxel: number) => void;
type ShapeWith<Key extends string> = Extract<VoxelShape, Record<Key, unknown>>;

function visitEllipsoid(
  grid: VoxelGrid,
  name: string,
  shape: ShapeWith<'centre'>,
  visit: Visit,
): void {
  requireKnownKeys(`The shape of ${name}`, shape, ['centre', 'radius', 'orientation']);
  const contains = ellipsoid(name, shape);
  const [centre, radii] = [requireVector('centre', shape.centre), [shape.radius].flat()];
  const [xs, ys, zs] = range(3).map((axis) => {
    const [longest, length] = [Math.max(...radii), grid.size[axis]];
    // A turned ellipsoid that is longer than the cell comes back beside itself.
    const reach =
      radii.length === 2 || (shape.orientation === undefined && longest > length / 2)
        ? length / 2
        : Math.min(longest, length);
    const [low, high] = [-reach, reach].map((offset) => grid.indexAt(axis, centre[axis] + offset));
    return range(high - low + 1).map((k) => low + k);
  });
  for (const k of zs)
    for (const j of ys)
      for (const i of xs)
        if (contains([grid.coordinate(0, i), grid.coordinate(1, j), grid.coordinate(2, k)]))
          visit(grid.wrapped([i, j, k]));
}

function layerTest(
  grid: VoxelGrid,
  name: string,
  shape: ShapeWith<'normal'>,
): (voxel: number) => boolean {
  requireKnownKeys(`The shape of ${name}`, shape, ['normal', 'from', 'to']);
  const axis = AXES.indexOf(requireChoice(`The normal of ${name}`, shape.normal, AXES));
  const from = requireFinite(`from of ${name}`, shape.from);
  const thickness = requireFinite(`to of ${name}`, shape.to) - from;
  const [length, count] = [grid.size[axis], grid.cells[axis]];
  const isInside = range(count).map(
    (k) => (((grid.coordinate(axis, k) - from) % length) + length) % length < thickness,
  );
  return (voxel) => isInside[Math.floor(voxel / grid.strides[axis]) % count];
}

function dataTest(
  grid: VoxelGrid,
  name: string,
  shape: ShapeWith<'voxels'>,
): (voxel: number) => boolean {
  requireKnownKeys(`The shape of ${name}`, shape, ['voxels', 'value']);
  const voxels = grid.requireData(`The voxels of ${name}`, shape.voxels);
  if (shape.value === undefined) return (voxel) => Boolean(voxels[voxel]);
  const ends = Array.isArray(shape.value) ? shape.value : [shape.value, shape.value];
  const [low, high] = [0, 1].map((end) => requireFinite(`The value of ${name}`, ends[end]));
  return (voxel) => voxels[voxel] >= low && voxels[voxel] <= high;
}

function voxelTest(grid: VoxelGrid, name: string, shape: VoxelShape): (voxel: number) => boolean {
  if ('normal' in shape) return layerTest(grid, name, shape);
  if ('voxels' in shape) return dataTest(grid, name, shape);
  if (!('where' in shape) || typeof shape.where !== 'function')
    throw new InputError(
      `The shape of ${name} needs centre and radius; normal, from and to; voxels; or a function where.`,
    );
  requireKnownKeys(`The shape of ${name}`, shape, ['where']);
  return (voxel) => shape.where(...grid.centreOf(voxel));
}

/** Sets the values of the voxels whose centres lie in a shape. One that holds none is an error. */
export function paint(
  grid: VoxelGrid,
  name: string,
  shape: VoxelShape,
  target: Float64Array,
  value: number,
): void {
  if (typeof shape !== 'object' || shape === null)
    throw new InputError(`Give ${name} a shape, such as { centre: [8, 8, 8], radius: 4 }.`);
  let isEmpty = true;
  const visit: Visit = (voxel) => {
    target[voxel] = value;
    isEmpty = false;
  };
  if ('centre' in shape) visitEllipsoid(grid, name, shape, visit);
  else {
    const holds = voxelTest(grid, name, shape);
    for (let voxel = 0; voxel < grid.count; voxel++) if (holds(voxel)) visit(voxel);
  }
  if (isEmpty) throw new InputError(`The shape of ${name} holds no voxel's centre.`);
}
