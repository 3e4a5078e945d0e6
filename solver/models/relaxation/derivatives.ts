import { instantiate } from '../../linalg/wasm/builder.ts';
import type { Kernel } from './kernels.ts';

export interface DerivativesSetup {
  readonly kernel: Kernel;
  /** The count of F's entries. */
  readonly size: number;
  /** Takes the tangent from differences of the stress. */
  readonly isSpectral: boolean;
}

const DIFFERENCE_STEP = 1e-5;

/** One thread's means to compute an energy, its stress and its tangent, without allocating. */
export class Derivatives {
  readonly stress: Float64Array;
  readonly tangent: Float64Array;
  private readonly source: Float64Array;
  private readonly target: Float64Array;
  private readonly differences?: Float64Array;
  private readonly run: () => void;

  static scratchLength(size: number): number {
    return 2 + 2 * size + size * size;
  }

  /** `scratch` lies on the heap. */
  constructor({ kernel, size, isSpectral }: DerivativesSetup, scratch: Float64Array) {
    this.source = scratch.subarray(0, 1 + size);
    this.target = scratch.subarray(1 + size, Derivatives.scratchLength(size));
    this.stress = this.target.subarray(1, 1 + size);
    this.tangent = this.target.subarray(1 + size);
    if (isSpectral) this.differences = new Float64Array(size * size);
    const [{ run }, from, to] = [instantiate(kernel), scratch.byteOffset, this.target.byteOffset];
    this.run = () => run(from, to);
  }

  remember(memory: number): void {
    this.source[0] = memory;
  }

  /** Returns W(F), and fills `stress` and `tangent`. */
  compute(F: Float64Array): number {
    const { source, stress, differences } = this;
    const size = stress.length;
    for (let k = 0; k < size; k++) source[1 + k] = F[k];
    if (differences) {
      differences.fill(0);
      for (let j = 0; j < size; j++) {
        for (let sign = -1; sign <= 1; sign += 2) {
          source[1 + j] = F[j] + sign * DIFFERENCE_STEP;
          this.run();
          for (let i = 0; i < size; i++)
            differences[i * size + j] += (sign * stress[i]) / (2 * DIFFERENCE_STEP);
        }
        source[1 + j] = F[j];
      }
    }
    this.run();
    if (differences) this.tangent.set(differences);
    return this.target[0];
  }
}
