/** The laminates at the quadrature points of one part of a solid. */
import { Sampler, type Snapshot } from '../../../fem/sampler.ts';
import { ruleFor } from '../../../fem/quadrature.ts';
import { entryAt, identity, plus } from '../../../formula/tensor.ts';
import { maximumNorm, range } from '../../../linalg/vector.ts';
import { withArena } from '../../../linalg/wasm/heap.ts';
import { defineTask, threadsFor } from '../../../linalg/wasm/team.ts';
import type { StudiedBody, StudiedPart } from '../../solid/studied-body.ts';
import type { DamageLaw } from '../damage-energy.ts';
import { Derivatives, type DerivativesSetup } from '../derivatives.ts';
import { Laminate } from './laminate.ts';
import {
  ALPHA,
  DAMAGE,
  DAMPING,
  DEPTH,
  ENERGY,
  FRACTION,
  MATRIX,
  NORMAL,
  rowLayout,
} from './point-row.ts';
import { Refinement } from './refinement.ts';
import { LaminateSearch } from './search.ts';
import type { LaminateSetup } from './setup.ts';
import { treeLength } from './tree.ts';

export const DESCENTS = ['newton', 'mean', 'steepest'] as const;
export type Descent = (typeof DESCENTS)[number];

export interface RelaxedLaw extends DamageLaw {
  readonly setup: LaminateSetup;
  readonly continuity: boolean;
  readonly descent: Descent;
}

/** A new laminate replaces a point's own if it is lower by this share. */
const LEAST_IMPROVEMENT = 1e-5;
/** Within a step, a point searches again once F has moved by this share of F − I. */
const SEARCH_DISTANCE = 0.005;

interface Job {
  readonly setup: LaminateSetup;
  readonly derivatives: DerivativesSetup;
  readonly continuity: boolean;
  readonly descent: Descent;
  /** For each point, whether it seeks a new laminate. */
  readonly searches: Int32Array;
  /** Each point's new F. */
  readonly matrices: Float64Array;
  /** Each point's row starts at its offset. The task brings it to the new F. */
  readonly history: Float64Array;
  readonly offsets: Int32Array;
  readonly next: Int32Array;
  readonly scratch: readonly (readonly Float64Array[])[];
}

const updateRows = defineTask<Job>(
  'laminate points',
  (job, thread) => {
    const { setup, matrices, history, offsets, descent } = job;
    const { size, rotations } = setup;
    const derivatives = new Derivatives(job.derivatives, job.scratch[thread.index][0]);
    const search = new LaminateSearch(setup, job.scratch[thread.index][1]);
    const refinement = new Refinement(setup, derivatives);
    const [layout, length] = [rowLayout(setup), treeLength(setup.depth)];
    const rival = new Float64Array(length);
    for (let point; (point = Atomics.add(job.next, 0, 1)) < offsets.length;) {
      const row = history.subarray(offsets[point], offsets[point] + layout.width);
      const F = matrices.subarray(point * size, (point + 1) * size);
      derivatives.remember(row[ALPHA]);
      search.remember(row[ALPHA]);
      row.fill(0, layout.stress, layout.trees);
      row[ENERGY] = 0;
      for (let turn = 0; turn < rotations; turn++) {
        const tree = row.subarray(layout.trees + turn * length, layout.trees + (turn + 1) * length);
        refinement.carry(tree, row.subarray(MATRIX, layout.stress), F);
        let model = refinement.refine(tree, F);
        if (job.searches[point] && model.energy < Infinity) {
          const level = model.energy - LEAST_IMPROVEMENT * Math.abs(model.energy);
          search.build(F, turn, rival, job.continuity ? tree : undefined);
          if (refinement.refine(rival, F).energy < level) tree.set(rival);
          model = refinement.refine(tree, F);
        }
        row[ENERGY] += model.energy / rotations;
        for (let k = 0; k < size; k++) row[layout.stress + k] += model.stress[k] / rotations;
        if (descent === 'steepest') continue;
        const { tangent } = descent === 'mean' ? refinement.average(tree, F) : model;
        for (let i = 0, k = layout.tangent; i < size; i++)
          for (let j = i; j < size; j++) row[k++] += tangent[i * size + j] / rotations;
      }
      row.set(F, MATRIX);
    }
  },
  import.meta.url,
);

/** Where the rows of a cell's points start in the history. */
export function rowOffsets({ space, mesh }: StudiedBody, cell: number): number[] {
  const { firstPoint, width, accuracy } = space.history;
  const rule = ruleFor(mesh.topology.reference(cell).type, accuracy);
  return rule.map((_, q) => (firstPoint[cell] + q) * width);
}

export function storedLaminate({ energy, setup }: RelaxedLaw, row: Float64Array): Laminate {
  const [layout, length] = [rowLayout(setup), treeLength(setup.depth)];
  const trees = range(setup.rotations).map((turn) => layout.trees + turn * length);
  return new Laminate({
    energy,
    setup,
    F: row.slice(MATRIX, layout.stress),
    memory: row[ALPHA],
    value: row[ENERGY],
    trees: trees.map((first) => row.slice(first, first + length)),
  });
}

export class LaminatePoints {
  readonly law: RelaxedLaw;
  private readonly offsets: Int32Array;
  private readonly sampler: Sampler;
  private readonly weights: Float64Array;
  /** Each point's F at its last search. */
  private readonly searched: Float64Array;

  constructor(body: StudiedBody, part: StudiedPart, law: RelaxedLaw) {
    const { space, kinematics } = body;
    const { rows, size } = law.energy;
    const F = plus(identity(3), kinematics.displacementGradient);
    const entries = range(size).map((k) => entryAt(F, Math.floor(k / rows), k % rows));
    const problem = { parameters: [], accuracy: space.history.accuracy };
    this.law = law;
    this.sampler = new Sampler(space, part.domain, problem, [kinematics.weight, ...entries]);
    this.offsets = Int32Array.from(
      part.domain.flatMap(({ cells }) => [...cells].flatMap((cell) => rowOffsets(body, cell))),
    );
    this.weights = new Float64Array(this.offsets.length);
    this.searched = new Float64Array(this.offsets.length * size);
  }

  beginStep(): void {
    this.searched.fill(Infinity);
  }

  /** Brings the rows of `history`, which lies on the heap, to the snapshot's displacements. */
  update(snapshot: Snapshot, history: Float64Array, searches: boolean): void {
    const { offsets, weights } = this;
    const { setup, energy, continuity, descent } = this.law;
    const { size } = setup;
    withArena((arena) => {
      const matrices = arena.float64(offsets.length * size);
      let point = 0;
      this.sampler.forEachBatch(snapshot, ({ data }) => {
        for (let row = 0; row < data.length; row += 2 + size, point++) {
          weights[point] = data[row] * data[row + 1];
          for (let k = 0; k < size; k++) matrices[point * size + k] = data[row + 2 + k];
        }
      });
      const due = arena.int32(offsets.length);
      if (searches && setup.depth > 0) this.markDue(matrices, due);
      const work = due.includes(1) ? setup.directions.length * setup.samples : 2000;
      const lengths = [Derivatives.scratchLength(size), LaminateSearch.scratchLength(setup)];
      const scratch = range(threadsFor(offsets.length * work)).map(() =>
        lengths.map((length) => arena.float64(length)),
      );
      const job = {
        setup,
        derivatives: energy.derivativesSetup,
        continuity,
        descent,
        searches: due,
        matrices,
        history,
        offsets: arena.copyInt32(offsets),
        next: arena.int32(1),
        scratch,
      };
      updateRows(job, scratch.length);
    });
  }

  private markDue(matrices: Float64Array, due: Int32Array): void {
    const { rows, size } = this.law.energy;
    for (let point = 0; point < due.length; point++) {
      const F = matrices.subarray(point * size, (point + 1) * size);
      const moved = maximumNorm(F.map((entry, k) => entry - this.searched[point * size + k]));
      const strain = maximumNorm(F.map((entry, k) => entry - Number(k % (rows + 1) === 0)));
      due[point] = Number(moved > SEARCH_DISTANCE * strain);
      if (due[point]) this.searched.set(F, point * size);
    }
  }

  damp(history: Float64Array, damping: number): void {
    for (const offset of this.offsets) history[offset + DAMPING] = damping;
  }

  energyIn(history: Float64Array): number {
    return this.weights.reduce((sum, w, k) => sum + w * history[this.offsets[k] + ENERGY], 0);
  }

  /** The part of the change of energy that the trapezoidal rule for its work misses. */
  beyondTrapezoid(before: Float64Array, after: Float64Array): number {
    const { size } = this.law.setup;
    return this.offsets.reduce((total, row, point) => {
      let missed = after[row + ENERGY] - before[row + ENERGY];
      for (let k = row + MATRIX; k < row + MATRIX + size; k++)
        missed -= ((after[k + size] + before[k + size]) / 2) * (after[k] - before[k]);
      return total + this.weights[point] * missed;
    }, 0);
  }

  /**
   * Ends a step: α grows where a point is unsplit, and stays within a laminate. Fills the numbers
   * that pictures show, and returns the largest entry of any phase.
   */
  commit(history: Float64Array): number {
    const { setup, advance } = this.law;
    const leaves = [...this.offsets].flatMap((offset) => {
      const row = history.subarray(offset);
      const laminate = storedLaminate(this.law, row);
      const { normal = [1], phases = [] } = laminate.root.layers ?? {};
      const far = phases.toSorted((a, b) => Math.hypot(...a.F.flat()) - Math.hypot(...b.F.flat()));
      row[DAMAGE] = 0;
      row[DEPTH] = laminate.depth;
      row[FRACTION] = far.at(-1)?.fraction ?? 0;
      row[NORMAL] = (Math.acos(Math.abs(normal[0]) / Math.hypot(...normal)) * 180) / Math.PI;
      return laminate.leaves.map(({ F, fraction }) => ({ row, entries: F.flat(), fraction }));
    });
    const advanced = advance(leaves.flatMap(({ row, entries }) => [row[ALPHA], ...entries]));
    leaves.forEach(({ row, fraction }, k) => {
      row[DAMAGE] += fraction * advanced[2 * k + 1];
      if (row[DEPTH] === 0) row[ALPHA] = advanced[2 * k];
    });
    if (setup.depth === 0) return 0;
    return leaves.reduce((most, { entries }) => Math.max(most, ...entries.map(Math.abs)), 0);
  }
}
