/** Places where a new phase is present from the start. */
import {
  InputError,
  requireCount,
  requireKnownKeys,
  requirePositive,
  requireWithin,
} from '../../errors.ts';
import { regionCells } from '../../fem/domain.ts';
import { applied, transposed } from '../../linalg/small-matrix.ts';
import { range } from '../../linalg/vector.ts';
import type { Mesh, PlaceTest } from '../../mesh/mesh.ts';
import { requireVector } from '../../mesh/transforms.ts';
import { latticeRotation, type Orientation } from './orientation.ts';

/** It has one of `centre` with `radius`, `region` and `where`. */
export interface Nucleus {
  centre?: readonly number[];
  /** Of a disc or ball, or the semi-axes of an ellipse or ellipsoid. */
  radius?: number | readonly number[];
  /** Turns the semi-axes. */
  orientation?: Orientation;
  /** A region of the mesh's cells. */
  region?: string;
  where?: PlaceTest;
  /** Counted from 1, which is the default. */
  variant?: number;
  /** How far it has transformed. The default is 1. */
  fraction?: number;
}

export interface PlacedNucleus {
  /** Counted from 0. */
  readonly variant: number;
  readonly fraction: number;
  /** Whether it holds a place, which lies in the given cell where there is a mesh. */
  contains(place: readonly number[], cell?: number): boolean;
}

const KEYS = ['centre', 'radius', 'orientation', 'region', 'where', 'variant', 'fraction'];

/** The test for a shape with `centre` and `radius`. `name` is for messages. */
export function ellipsoid(name: string, nucleus: Nucleus): PlacedNucleus['contains'] {
  const { radius } = nucleus;
  const centre = requireVector(`The centre of ${name}`, nucleus.centre ?? []);
  const radii = Array.isArray(radius) ? radius : [radius, radius, radius];
  if (radii.length < 2 || radii.length > 3)
    throw new InputError(`The radius of ${name} must be one number, or two or three semi-axes.`);
  const semiAxes = radii.map((value) => requirePositive(`The radius of ${name}`, value));
  const toOwnAxes = transposed(latticeRotation(nucleus.orientation));
  return (place) => {
    const offset = applied(
      toOwnAxes,
      range(3).map((axis) => (place[axis] ?? 0) - centre[axis]),
    );
    return Math.hypot(...semiAxes.map((length, axis) => offset[axis] / length)) <= 1 + 1e-12;
  };
}

function shapeOf(name: string, nucleus: Nucleus, mesh?: Mesh): PlacedNucleus['contains'] {
  const { centre, region, where } = nucleus;
  if ([centre, region, where].filter((key) => key !== undefined).length !== 1)
    throw new InputError(`Give ${name} one of centre with radius, region and where.`);
  if (centre !== undefined) return ellipsoid(name, nucleus);
  if ((nucleus.radius ?? nucleus.orientation) !== undefined)
    throw new InputError(`The radius and orientation of ${name} need a centre.`);
  if (region === undefined) {
    if (typeof where !== 'function')
      throw new InputError(`where of ${name} must be a function, such as (x, y) => x < 1.`);
    return ([x, y, z = 0]) => Boolean(where(x, y, z));
  }
  if (!mesh) throw new InputError(`There are no regions here. Give ${name} a centre and a radius.`);
  const request = { dimensions: [mesh.dimension], purpose: 'A nucleus' };
  const cells = new Set(regionCells(mesh, region, request));
  return (_, cell = -1) => cells.has(cell);
}

export function nucleusPhase(
  name: string,
  nucleus: Pick<Nucleus, 'variant' | 'fraction'>,
  variantCount: number,
): Omit<PlacedNucleus, 'contains'> {
  const variant = requireCount(`The variant of ${name}`, nucleus.variant ?? 1);
  return {
    variant: requireWithin(`The variant of ${name}`, variant, 1, variantCount) - 1,
    fraction: requireWithin(`The fraction of ${name}`, nucleus.fraction ?? 1, 0, 1),
  };
}

/** Checks a model's option `nuclei`. Where they overlap, the later one should count. */
export function readNuclei(
  nuclei: readonly Nucleus[] = [],
  variantCount: number,
  mesh?: Mesh,
): PlacedNucleus[] {
  if (!Array.isArray(nuclei)) throw new InputError('nuclei must be a list.');
  return nuclei.map((nucleus: Nucleus, k) => {
    const name = `nucleus ${k + 1}`;
    requireKnownKeys(`Nucleus ${k + 1}`, nucleus, KEYS);
    return {
      ...nucleusPhase(name, nucleus, variantCount),
      contains: shapeOf(name, nucleus, mesh),
    };
  });
}

/** Each nucleus's cells (by their centres) or nodes. One that misses them all is an error. */
export function nucleusSites(
  mesh: Mesh,
  nuclei: readonly PlacedNucleus[],
  kind: 'cell' | 'node',
): Int32Array[] {
  const { topology } = mesh;
  return nuclei.map(({ contains }, k) => {
    const sites = new Set<number>();
    for (const cell of topology.bodyCells) {
      const nodes = topology.nodesOf(cell);
      if (kind === 'node') {
        for (const node of nodes) if (contains(mesh.point(node), cell)) sites.add(node);
      } else if (contains(mesh.centre(nodes), cell)) sites.add(cell);
    }
    if (sites.size > 0) return Int32Array.from(sites);
    throw new InputError(
      `Nucleus ${k + 1} holds no ${kind === 'cell' ? "cell's centre" : 'node'}. Move it into the body, enlarge it, or refine the mesh.`,
    );
  });
}
