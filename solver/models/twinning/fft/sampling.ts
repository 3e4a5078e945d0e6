/** Formulas of the fields in every voxel, and the frames that are made of them. */
import { InputError } from '../../../errors.ts';
import { evaluate, type Scope } from '../../../formula/evaluate.ts';
import { sum } from '../../../formula/scalar.ts';
import * as T from '../../../formula/tensor.ts';
import { range } from '../../../linalg/vector.ts';
import { type Grid, grid } from '../../../mesh/grid.ts';
import type { FrameField } from '../../../run/events.ts';
import { scalarField, tensorComponents, tensorField } from '../../../run/frame-fields.ts';
import { outputs } from '../../../run/outputs.ts';
import { variantMap, variantNames } from '../../crystal/variant-map.ts';
import type { CellFields } from './fields.ts';
import { phaseName } from './phases.ts';
import type { VoxelGrid } from './shapes.ts';
import type { CellSetup } from './voxel-law.ts';

/** A frame of this many voxels takes 64 MB, and the viewer builds a brick for each. */
const MOST_SHOWN = 100 ** 3;
/** More phases than this are numbered, not named. */
const MOST_CATEGORIES = 20;

function scopeOf({ law: { F, Fe, Fi, P, W, phase }, inputs: { fractions } }: CellFields): Scope {
  return {
    F,
    Fe,
    Fi,
    P,
    J: T.scalar(T.determinant(F)),
    sigma: evaluate("sym(P * F') / det(F)", { P, F }),
    W: T.scalar(W),
    phase: T.scalar(phase),
    twin: T.scalar(sum(fractions)),
    ...(fractions.length > 0 && { phi: T.vector(fractions) }),
  };
}

/**
 * The components of one formula, or several scalar formulas, each for all voxels. The arrays hold
 * them until the fields are used again.
 */
export function sampled(
  fields: CellFields,
  source: string | readonly string[],
): readonly Float64Array[] {
  const scope = scopeOf(fields);
  const entries = Array.isArray(source)
    ? source.flatMap((own: string) => evaluate(own, scope, []).entries)
    : evaluate(source as string, scope).entries;
  if (entries.length <= 9) return fields.sample(entries);
  throw new InputError('A formula of the voxels can have up to nine components.');
}

/** The grid of the frames. It has every n-th voxel along each axis. */
export class FrameGrid {
  readonly grid: Grid;
  private readonly count: number;
  /** For each axis, what the shown voxels add to the index of a voxel. */
  private readonly offsets: readonly number[][];

  constructor({ cells, size, origin, strides }: VoxelGrid, every?: number) {
    const thinned = (stride: number): number[] => cells.map((count) => Math.ceil(count / stride));
    const countOf = (counts: readonly number[]): number => counts[0] * counts[1] * counts[2];
    let stride = every ?? 1;
    while (every === undefined && countOf(thinned(stride)) > MOST_SHOWN) stride++;
    const shown = thinned(stride);
    if (stride > 1 && every === undefined)
      outputs.log(`Frames show ${shown.join(' × ')} of the voxels. For all, give showEvery: 1.`);
    this.count = countOf(shown);
    this.offsets = shown.map((count, axis) =>
      range(count).map((k) => strides[axis] * Math.floor(((k + 0.5) * cells[axis]) / count)),
    );
    const dimension = cells[2] === 1 ? 2 : 3;
    this.grid = grid({ cells: shown.slice(0, dimension), size, origin });
  }

  /** The shown voxels' values, with the components of each together. */
  pick(components: readonly Float64Array[]): Float64Array {
    const [xs, ys, zs] = this.offsets;
    const values = new Float64Array(components.length * this.count);
    let next = 0;
    for (const z of zs)
      for (const y of ys)
        for (const x of xs) for (const own of components) values[next++] = own[x + y + z];
    return values;
  }
}

const voxelField = (name: string, values: Float64Array): FrameField =>
  scalarField(name, values, 'cell');

/** The fields that need no solution: the twins and the phases. */
export function structureFields(
  { phases }: CellSetup,
  fractions: readonly Float64Array[],
  shown: FrameGrid,
): FrameField[] {
  const fields: FrameField[] = [];
  const own = fractions.map((values) => shown.pick([values]));
  if (own.length > 0)
    fields.push(
      voxelField(
        'twin',
        own.reduce((all, next) => all.map((value, k) => value + next[k])),
      ),
    );
  if (own.length > 1) {
    const names = variantNames(own.length);
    fields.push(variantMap(own, 'cell', ['parent', ...names]));
    fields.push(...names.map((name, p) => voxelField(name, own[p])));
  }
  const count = phases.stiffnesses.length;
  const names = count <= MOST_CATEGORIES ? range(count).map(phaseName) : undefined;
  if (count > 1)
    fields.push({ ...voxelField('phase', shown.pick([phases.labels])), categories: names });
  return fields;
}

export function frameFields(fields: CellFields, shown: FrameGrid): FrameField[] {
  const [energy, ...stress] = sampled(fields, [
    'W',
    ...tensorComponents(3).map((name) => `sigma.${name}`),
  ]);
  return [
    tensorField('stress', shown.pick(stress), 3, 'cell'),
    voxelField('energy', shown.pick([energy])),
    ...structureFields(fields.setup, fields.fractions, shown),
  ];
}
