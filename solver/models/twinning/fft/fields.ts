/** The cell's arrays on the heap. Its unknowns are the modes of the periodic displacement w. */
import { ArrayLoop, type LoopKernel } from '../../../formula/array-loop.ts';
import type { Scalar } from '../../../formula/scalar.ts';
import type { Spectrum } from '../../../linalg/fourier/real-grid.ts';
import { range } from '../../../linalg/vector.ts';
import { type Arena, requireMemory } from '../../../linalg/wasm/heap.ts';
import type { ModelState } from '../../../run/events.ts';
import { Modes } from './modes.ts';
import type { VoxelGrid } from './shapes.ts';
import { type CellSetup, type VoxelLaw, voxelLaw } from './voxel-law.ts';

/** Refuses a cell that cannot fit, before anything is built. */
export function requireCellMemory(
  { cells }: VoxelGrid,
  variantCount: number,
  hasTransformationField: boolean,
): void {
  const arrays =
    17 + (variantCount > 0 ? 6 + 2 * variantCount : 0) + (hasTransformationField ? 9 : 0);
  const bytes = 8 * arrays * (cells[0] + 4) * cells[1] * cells[2];
  requireMemory(bytes, `a cell of ${cells.join(' × ')} voxels`);
}

export class CellFields {
  readonly arena: Arena;
  readonly setup: CellSetup;
  readonly modes: Modes;
  readonly voxels: ArrayLoop;
  readonly law: VoxelLaw;
  /** The mean of F, row by row. */
  readonly mean: Float64Array;
  /** One number: how much of the phases' transformation is there. */
  readonly share: Float64Array;
  readonly displacement: readonly Spectrum[];
  /** φ of each variant. */
  readonly fractions: readonly Float64Array[];
  /** All of the above, for the driver. */
  readonly state: ModelState;
  /** Nine values for each voxel: ∇w after `expand`, and then what is computed in its place. */
  readonly values: readonly Float64Array[];
  /** Their modes. Spectrum k lies where the values k − 1 do, so ten arrays serve for both. */
  readonly spectra: readonly Spectrum[];
  /** The variables that stand for ∇w and φ in the law. */
  readonly inputs: { readonly fluctuation: Scalar[]; readonly fractions: Scalar[] };
  private readonly differentiate: LoopKernel;
  private readonly samplers = new Map<string, LoopKernel>();

  constructor(arena: Arena, setup: CellSetup) {
    [this.arena, this.setup] = [arena, setup];
    const modes = (this.modes = new Modes(arena, setup.grid));
    const { count } = setup.grid;
    const voxels = (this.voxels = new ArrayLoop(arena, count));
    const newArray = (): Float64Array => arena.float64(2 * modes.transform.modeCount);
    const [displacement, buffers] = [3, 10].map((length) => range(length).map(newArray));
    this.displacement = displacement.map((array) => modes.spectrumIn(array));
    this.values = buffers.slice(1).map((array) => array.subarray(0, count));
    this.spectra = buffers.slice(0, 9).map((array) => modes.spectrumIn(array));
    this.mean = arena.float64(9);
    this.share = arena.float64(1);
    this.fractions = setup.twins.variants.map(() => arena.float64(count));
    this.state = {
      mean: this.mean,
      share: this.share,
      ...Object.fromEntries(displacement.map((array, k) => [`displacement${k + 1}`, array])),
      ...Object.fromEntries(this.fractions.map((array, k) => [`fraction${k + 1}`, array])),
    };
    this.inputs = {
      fluctuation: this.values.map((array) => voxels.item(array)),
      fractions: this.fractions.map((array) => voxels.item(array)),
    };
    const [mean, [share]] = [this.mean, this.share].map((array) => voxels.shared(array));
    this.law = voxelLaw(arena, voxels, setup, { ...this.inputs, mean, share });
    const w = this.displacement.map((spectrum) => modes.read(spectrum));
    this.differentiate = modes.loop.compile(
      this.spectra.flatMap((target, k) =>
        modes.write(target, modes.derivative(k % 3, w[Math.floor(k / 3)])),
      ),
    );
  }

  /** Fills `values` with ∇w, which every use of the law needs. */
  expand(): void {
    this.differentiate();
    for (let k = 8; k >= 0; k--) this.modes.transform.inverse(this.spectra[k], this.values[k]);
  }

  /** Turns `values` into `spectra`, times the count of voxels. */
  transformValues(): void {
    for (let k = 0; k < 9; k++) this.modes.transform.forward(this.values[k], this.spectra[k]);
  }

  /** Up to nine expressions of the law in every voxel. The arrays hold them until the next use. */
  sample(expressions: readonly Scalar[]): readonly Float64Array[] {
    this.expand();
    // Equal expressions are the same objects, so a formula is compiled only once.
    const key = expressions.map(({ id }) => id).join();
    const kernel =
      this.samplers.get(key) ??
      this.voxels.compile(expressions.map((own, k) => [this.values[k], own]));
    this.samplers.set(key, kernel);
    kernel();
    return this.values.slice(0, expressions.length);
  }
}
