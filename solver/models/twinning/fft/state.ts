import { InputError, requireChoice, requireCount, requireWithin } from '../../../errors.ts';
import { range } from '../../../linalg/vector.ts';
import { withArena } from '../../../linalg/wasm/heap.ts';
import { requireVector } from '../../../mesh/transforms.ts';
import type { ModelState } from '../../../run/events.ts';
import { AXES } from '../../../run/frame-fields.ts';
import { restore } from '../../../stepping/checkpoints.ts';
import { cauchyStress, type Component, COMPONENTS } from './control.ts';
import { CellFields } from './fields.ts';
import { byRows } from './phases.ts';
import { sampled } from './sampling.ts';
import type { Axis, VoxelGrid } from './shapes.ts';
import type { CellSetup } from './voxel-law.ts';

export type CellTensor = Readonly<Record<Component, number>>;

/** The size of one variant's twins. */
export interface TwinSize {
  /** ∫ φ dV, and its share of the cell. */
  readonly volume: number;
  readonly fraction: number;
  /** The largest ∫ φ along any row of voxels. */
  readonly lengths: Readonly<Record<Axis, number>>;
}

/** The entries of the state's array `summary`, which the mean of P follows. */
export const SUMMARY = [
  'energy',
  'fluctuationWork',
  'residual',
  'firstSweeps',
  'sweeps',
  'meanSteps',
] as const;

const named = (entries: ArrayLike<number>): CellTensor =>
  Object.fromEntries(COMPONENTS.map((name, k) => [name, entries[k]])) as CellTensor;

function twinSize({ cells, spacing, size, count }: VoxelGrid, phi: Float64Array): TwinSize {
  const [nx, ny, nz] = cells;
  const [alongX, alongY, alongZ] = [ny * nz, nx * nz, nx * ny].map(
    (rows) => new Float64Array(rows),
  );
  for (let k = 0, voxel = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++, voxel++) {
        alongX[j + ny * k] += phi[voxel];
        alongY[i + nx * k] += phi[voxel];
        alongZ[i + nx * j] += phi[voxel];
      }
    }
  }
  const [x, y, z] = [alongX, alongY, alongZ].map(
    (sums, axis) => spacing[axis] * sums.reduce((a, b) => Math.max(a, b)),
  );
  const fraction = alongX.reduce((a, b) => a + b) / count;
  return { volume: fraction * size[0] * size[1] * size[2], fraction, lengths: { x, y, z } };
}

/**
 * The cell at one time. Formulas of its voxels may use `F`, `Fe`, `Fi`, `J`, `P`, `sigma`, `W`,
 * `phase` (0 in the matrix, k in inclusion k), `phi[p]` of each variant, and their sum `twin`.
 */
export class FftState {
  readonly time: number;
  /** The means of F and of the first Piola-Kirchhoff stress P. */
  readonly deformation: CellTensor;
  readonly nominalStress: CellTensor;
  /** The mean Cauchy stress of the deformed cell. */
  readonly stress: CellTensor;
  /** For the whole cell. */
  readonly energies: { readonly elastic: number; readonly interface: number };
  /** ⟨P : F⟩ − ⟨P⟩ : ⟨F⟩, which is zero in equilibrium. */
  readonly hillMandelGap: number;
  /** The root mean square of Div P times a voxel's edge, over that of P. */
  readonly residual: number;
  /** Of the last step: the sweeps before the mean F first moved, all sweeps, and its moves. */
  readonly iterations: {
    readonly firstSweeps: number;
    readonly sweeps: number;
    readonly meanSteps: number;
  };
  /** @internal */
  readonly saved: ModelState;
  /** @internal The solver's own fields, for as long as they are in this state. */
  live?: CellFields;
  private readonly setup: CellSetup;

  /** @internal */
  constructor(setup: CellSetup, saved: ModelState, time: number, boundaries: number) {
    [this.setup, this.saved, this.time] = [setup, saved, time];
    const [elastic, gap, residual, firstSweeps, sweeps, meanSteps, ...P] = saved.summary;
    const volume = setup.grid.size.reduce((a, b) => a * b);
    this.deformation = named(saved.mean);
    this.nominalStress = named(P);
    this.stress = named(cauchyStress(byRows(P), byRows(saved.mean)).flat());
    this.energies = { elastic: volume * elastic, interface: volume * boundaries };
    [this.hillMandelGap, this.residual] = [gap, residual];
    this.iterations = { firstSweeps, sweeps, meanSteps };
  }

  /** The size of a variant's twins. Variants count from 1. */
  twin(variant = 1): TwinSize {
    const { grid, twins } = this.setup;
    if (twins.variants.length === 0) throw new InputError('This cell has no twins.');
    requireWithin('variant', requireCount('variant', variant), 1, twins.variants.length);
    return twinSize(grid, this.saved[`fraction${variant}`]);
  }

  /** A formula in every voxel, along x first, with the components of each voxel together. */
  values(formula: string): Float64Array {
    return this.sample(formula, (components) => {
      const { length } = components;
      return new Float64Array(length * this.setup.grid.count).map(
        (_, k) => components[k % length][Math.floor(k / length)],
      );
    });
  }

  /**
   * The mean of a scalar formula over the undeformed cell, or over the voxels `where` another holds.
   * @example state.mean('sigma.xx', 'phase == 1')
   */
  mean(formula: string, where = '1'): number {
    return this.sample([formula, where], ([values, isTaken]) => {
      let [sum, taken] = [0, 0];
      for (let voxel = 0; voxel < values.length; voxel++) {
        if (!isTaken[voxel]) continue;
        sum += values[voxel];
        taken++;
      }
      if (taken > 0) return sum / taken;
      throw new InputError(`No voxel has ${where}.`);
    });
  }

  /** A scalar formula in the voxel that holds a place. */
  value(formula: string, place: readonly number[]): number {
    const voxel = this.setup.grid.wrapped(this.indicesAt(place));
    return this.sample([formula], ([values]) => values[voxel]);
  }

  /** A scalar formula along the row of voxels through a place, which is the middle by default. */
  profile(
    formula: string,
    along: Axis,
    through?: readonly number[],
  ): { positions: number[]; values: number[] } {
    const { grid } = this.setup;
    const axis = AXES.indexOf(requireChoice('The axis', along, AXES));
    const indices = through ? this.indicesAt(through) : grid.cells.map((count) => count >> 1);
    const row = range(grid.cells[axis]);
    return this.sample([formula], ([values]) => ({
      positions: row.map((k) => grid.coordinate(axis, k)),
      values: row.map((k) => values[grid.wrapped(indices.with(axis, k))]),
    }));
  }

  private indicesAt(place: readonly number[]): number[] {
    return requireVector('The place', place).map((own, axis) => this.setup.grid.indexAt(axis, own));
  }

  private sample<Result>(
    formulas: string | readonly string[],
    read: (components: readonly Float64Array[]) => Result,
  ): Result {
    if (this.live) return read(sampled(this.live, formulas));
    return withArena((arena) => {
      const fields = new CellFields(arena, this.setup);
      restore(fields.state, this.saved);
      return read(sampled(fields, formulas));
    });
  }
}
