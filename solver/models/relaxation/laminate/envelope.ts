import { brief, InputError, requireKnownKeys } from '../../../errors.ts';
import type { Matrix } from '../../../linalg/small-matrix.ts';
import { maximumNorm, range } from '../../../linalg/vector.ts';
import { withArena } from '../../../linalg/wasm/heap.ts';
import { defineTask, threadsFor } from '../../../linalg/wasm/team.ts';
import { outputs } from '../../../run/outputs.ts';
import { briefMatrix, type EnergyDensity, type Landscape, requireEnergy } from '../energy.ts';
import { Laminate } from './laminate.ts';
import { LaminateSearch } from './search.ts';
import {
  LAMINATE_OPTIONS,
  type LaminateOptions,
  type LaminateSetup,
  laminateSetup,
} from './setup.ts';
import { treeLength } from './tree.ts';

interface Job {
  readonly setup: LaminateSetup;
  readonly memory: number;
  readonly matrices: Float64Array;
  readonly values: Float64Array;
  /** For each matrix, whether its laminate touches the box. */
  readonly touches: Int32Array;
  readonly next: Int32Array;
  readonly scratch: readonly Float64Array[];
}

const laminateAll = defineTask<Job>(
  'laminate values',
  ({ setup, memory, matrices, values, touches, next, scratch }, thread) => {
    const search = new LaminateSearch(setup, scratch[thread.index]);
    const tree = new Float64Array(treeLength(setup.depth));
    search.remember(memory);
    for (let point; (point = Atomics.add(next, 0, 1)) < values.length;) {
      const F = matrices.subarray(point * setup.size, (point + 1) * setup.size);
      search.hasTouchedBox = false;
      for (let rotation = 0; rotation < setup.rotations; rotation++)
        values[point] += search.build(F, rotation, tree) / setup.rotations;
      touches[point] = Number(search.hasTouchedBox);
    }
  },
  import.meta.url,
);

/** An upper bound of the rank-one convex envelope, from a laminate at each matrix. */
export class LaminateEnvelope implements Landscape {
  readonly energy: EnergyDensity;
  private readonly setup: LaminateSetup;
  private readonly tree: Float64Array;
  private hasWarned = false;

  /** @internal */
  constructor(energy: EnergyDensity, options: LaminateOptions) {
    this.energy = energy;
    this.setup = laminateSetup(energy, options);
    this.tree = new Float64Array(treeLength(this.setup.depth));
  }

  /** The laminate of F. Along a path, pass the `previous` one: its directions are then preferred. */
  at(F: Matrix, previous?: Laminate): Laminate {
    const { energy, setup, tree } = this;
    if (previous !== undefined && previous?.data?.setup !== setup)
      throw new InputError('The previous laminate must come from the same envelope.');
    const entries = this.requireInBox(energy.flatten(F));
    const memory = energy.definition.memory ?? 0;
    return withArena((arena) => {
      const search = new LaminateSearch(setup, arena.float64(LaminateSearch.scratchLength(setup)));
      search.remember(memory);
      let value = 0;
      const trees = range(setup.rotations).map((rotation) => {
        const model = previous?.data.trees[rotation];
        value += search.build(entries, rotation, tree, model) / setup.rotations;
        return tree.slice(0, search.filled);
      });
      if (search.hasTouchedBox) this.warnOfBox(entries);
      return new Laminate({ energy, setup, F: entries, memory, value, trees });
    });
  }

  values(matrices: Float64Array): Float64Array {
    const { setup } = this;
    const count = matrices.length / setup.size;
    const matrixAt = (k: number): Float64Array =>
      matrices.subarray(k * setup.size, (k + 1) * setup.size);
    for (let k = 0; k < count; k++) this.requireInBox(matrixAt(k));
    return withArena((arena) => {
      const threads = Math.min(count, threadsFor(count * setup.directions.length * setup.samples));
      const job = {
        setup,
        memory: this.energy.definition.memory ?? 0,
        matrices: arena.copyFloat64(matrices),
        values: arena.float64(count),
        touches: arena.int32(count),
        next: arena.int32(1),
        scratch: range(threads || 1).map(() => arena.float64(LaminateSearch.scratchLength(setup))),
      };
      laminateAll(job, job.scratch.length);
      if (job.touches.includes(1)) this.warnOfBox(matrixAt(job.touches.indexOf(1)));
      return job.values.slice();
    });
  }

  private requireInBox(F: Float64Array): Float64Array {
    if (maximumNorm(F) <= this.setup.radius * (1 + 1e-12)) return F;
    throw new InputError(
      `F = ${briefMatrix(F, this.energy.columns)} lies outside the box of radius ${brief(this.setup.radius)}. Take a larger radius.`,
    );
  }

  private warnOfBox(F: Float64Array): void {
    if (this.hasWarned) return;
    this.hasWarned = true;
    outputs.warn(
      `At F = ${briefMatrix(F, this.energy.columns)} a phase lies on the edge of the box, so the energy may be too high. Take a radius above ${brief(this.setup.radius)}.`,
    );
  }
}

/**
 * Relaxes an energy by layers within layers, each along the rank-one line that gains most.
 * @example
 * const laminate = laminateEnvelope(kohnStrangEnergy(), { radius: 2 }).at([[0.2, 0.1], [0.1, 0.3]]);
 * report({ upperBound: laminate.value, stress: laminate.stress[0][0] });
 */
export function laminateEnvelope(
  energy: EnergyDensity,
  options: LaminateOptions,
): LaminateEnvelope {
  requireKnownKeys('laminateEnvelope', options, LAMINATE_OPTIONS);
  outputs.usesMethod('envelope-hroc');
  return new LaminateEnvelope(requireEnergy('laminateEnvelope', energy), options);
}
