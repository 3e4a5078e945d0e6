import { InputError, listNames } from '../../errors.ts';
import { regionCells } from '../../fem/domain.ts';
import type { Matrix } from '../../linalg/small-matrix.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import type { FrameField } from '../../run/events.ts';
import { labelField } from '../../run/frame-fields.ts';
import { seedOf } from '../../stepping/options.ts';
import { latticeRotation, type Orientation, randomOrientations } from './orientation.ts';

export interface GrainOptions {
  /** The lattice of all cells that `orientations` does not cover. By default, along x, y and z. */
  orientation?: Orientation;
  /**
   * Lattices by region; where regions overlap, the later one counts. `'random'` turns each of the
   * regions `grain 1`, `grain 2` and so on another way.
   */
  orientations?: Readonly<Record<string, Orientation>> | 'random';
  /** The same seed gives the same random numbers. The default is 1. */
  seed?: number;
}

export const GRAIN_OPTIONS = ['orientation', 'orientations', 'seed'];

export interface Grain {
  readonly name: string;
  /** Its columns are the lattice's axes. */
  readonly rotation: Matrix;
  readonly cells: Int32Array;
}

export interface Grains {
  /** None of them is empty. */
  readonly grains: readonly Grain[];
  /** The index of each cell's grain; it suits a field's `parts`. −1 outside the body. */
  readonly grainOf: Int32Array;
}

function orientationsByRegion(mesh: Mesh, options: GrainOptions): [string, Orientation][] {
  const { orientations = {} } = options;
  const seed = seedOf(options);
  if (typeof orientations === 'object' && orientations && !Array.isArray(orientations))
    return Object.entries(orientations);
  if (orientations !== 'random')
    throw new InputError("orientations must be 'random', or an orientation for each region.");
  const names = mesh.regionNames.filter((name) => /^grain \d+$/.test(name));
  if (names.length === 0) {
    throw new InputError(
      `Random orientations need the regions 'grain 1', 'grain 2' and so on, but the mesh has ${listNames(mesh.regionNames)}.`,
    );
  }
  const drawn = randomOrientations(names.length, mesh.dimension, seed);
  return names.map((name, k) => [name, drawn[k]]);
}

export function assignGrains(mesh: Mesh, options: GrainOptions): Grains {
  const { bodyCells, cellCount } = mesh.topology;
  const named = orientationsByRegion(mesh, options);
  const entryOf = new Int32Array(cellCount);
  const request = { dimensions: [mesh.dimension], purpose: 'An orientation' };
  named.forEach(([region], k) => {
    for (const cell of regionCells(mesh, region, request)) entryOf[cell] = k + 1;
  });
  const rest = [named.length > 0 ? 'the rest' : 'crystal', options.orientation] as const;
  const grains = [rest, ...named]
    .map(([name, orientation], k) => ({
      name,
      rotation: latticeRotation(orientation),
      cells: bodyCells.filter((cell) => entryOf[cell] === k),
    }))
    .filter(({ cells }) => cells.length > 0);
  const grainOf = new Int32Array(cellCount).fill(-1);
  grains.forEach(({ cells }, k) => cells.forEach((cell) => (grainOf[cell] = k)));
  return { grains, grainOf };
}

/** The frame field `grain`; nothing for a single crystal. */
export function grainFields(mesh: Mesh, { grains, grainOf }: Grains): FrameField[] {
  if (grains.length < 2) return [];
  const values = Float64Array.from(mesh.topology.bodyCells, (cell) => grainOf[cell]);
  const categories = grains.map(({ name }) => name);
  return [labelField('grain', values, categories)];
}
