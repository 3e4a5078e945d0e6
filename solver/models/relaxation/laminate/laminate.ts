/** A laminate as a script sees it: its tree, stress, tangent and picture. */
import { brief, InputError } from '../../../errors.ts';
import type { Matrix } from '../../../linalg/small-matrix.ts';
import { addScaled, dot, range } from '../../../linalg/vector.ts';
import { table } from '../../../run/reporting.ts';
import type { Derivatives } from '../derivatives.ts';
import { briefMatrix, type EnergyDensity, toRows } from '../energy.ts';
import { type CellOptions, type LaminateCell, laminateCell } from './cell.ts';
import type { LaminateSetup } from './setup.ts';
import { DIRECTION, depthOf, MINUS, MINUS_LINK, PLUS, plusFraction, ROOT, shift } from './tree.ts';

export interface Phase {
  readonly F: Matrix;
  /** Its share of the whole laminate's volume. */
  readonly fraction: number;
  /** Unless it is a leaf: the normal of its layers, and their two phases. */
  readonly layers?: { readonly normal: readonly number[]; readonly phases: readonly Phase[] };
}

/** @internal */
export interface LaminateData {
  readonly energy: EnergyDensity;
  readonly setup: LaminateSetup;
  readonly F: Float64Array;
  readonly memory: number;
  readonly value: number;
  /** One for each rotation. */
  readonly trees: readonly Float64Array[];
}

const leavesOf = (phase: Phase): Phase[] => phase.layers?.phases.flatMap(leavesOf) ?? [phase];

export class Laminate {
  /** @internal */
  readonly data: LaminateData;
  private response?: { stress: Float64Array; tangent: Float64Array };

  /** @internal */
  constructor(data: LaminateData) {
    this.data = data;
  }

  /** Σ ξ W(Fᵢ) over the leaves: an upper bound of the relaxed energy. */
  get value(): number {
    return this.data.value;
  }

  /** The levels of layers; 0 where F stays as it is. */
  get depth(): number {
    return Math.max(...this.data.trees.map((tree) => depthOf(tree)));
  }

  /** Σ ξ ∂W(Fᵢ), the first Piola–Kirchhoff stress. */
  get stress(): number[][] {
    return toRows(this.averages().stress, this.data.energy.columns);
  }

  /** Σ ξ ∂²W(Fᵢ), with a row and a column for each entry of F. It is stiffer than the envelope. */
  get tangent(): number[][] {
    return toRows(this.averages().tangent, this.data.energy.size);
  }

  /** The tree. With `rotations`, it is that of the first. */
  get root(): Phase {
    const { energy, setup, trees, F } = this.data;
    const [tree] = trees;
    const phaseAt = (link: number, entries: Float64Array, fraction: number): Phase => {
      const [split, own] = [tree[link], { F: toRows(entries, energy.columns), fraction }];
      if (split === 0) return own;
      const plus = plusFraction(tree, split);
      const phases = this.phasesOf(tree, split, entries).map((next, k) =>
        phaseAt(split + MINUS_LINK + k, next, fraction * (k ? plus : 1 - plus)),
      );
      return { ...own, layers: { normal: setup.pairs[tree[split + DIRECTION]][1], phases } };
    };
    return phaseAt(ROOT, F, 1);
  }

  get leaves(): Phase[] {
    return leavesOf(this.root);
  }

  /** Records the tree as a table. */
  tabulate(title = 'Laminate'): void {
    const rowsOf = (phase: Phase, name: string): Record<string, string | number>[] => [
      {
        phase: name,
        fraction: Number(brief(phase.fraction)),
        F: briefMatrix(phase.F.flat(), phase.F[0].length),
        normal: phase.layers?.normal.join(', ') ?? '',
      },
      ...(phase.layers?.phases.flatMap((own, k) => rowsOf(own, `${name}.${k + 1}`)) ?? []),
    ];
    table(title, rowsOf(this.root, '1'));
  }

  /**
   * A periodic cell of its layers, with the displacement whose gradient is nearest to them.
   * @example const { grid, fields } = laminate.cell(); await show(grid, { fields });
   */
  cell(options: CellOptions = {}): LaminateCell {
    return laminateCell(this.root, options);
  }

  private phasesOf(tree: Float64Array, split: number, F: Float64Array): Float64Array[] {
    return [MINUS, PLUS].map((side) => {
      const phase = new Float64Array(F.length);
      shift(phase, F, tree[split + side], this.data.setup.directions, tree[split + DIRECTION]);
      return phase;
    });
  }

  private averages(): { stress: Float64Array; tangent: Float64Array } {
    if (this.response) return this.response;
    const { energy, setup, trees, F, memory, value } = this.data;
    if (value === Infinity)
      throw new InputError(
        `The energy is infinite at F = ${briefMatrix(F, energy.columns)}, so there is no stress.`,
      );
    const { size } = energy;
    const [stress, tangent] = [new Float64Array(size), new Float64Array(size * size)];
    energy.withDerivatives((derivatives) => {
      derivatives.remember(memory);
      const addLeaf = (leaf: Float64Array, share: number, chord?: Chord): void => {
        derivatives.compute(leaf);
        mendKink(derivatives, (2 * setup.radius) / setup.samples, chord);
        addScaled(stress, stress, share, derivatives.stress);
        addScaled(tangent, tangent, share, derivatives.tangent);
      };
      const addSplit = (
        tree: Float64Array,
        split: number,
        own: Float64Array,
        share: number,
      ): void => {
        const phases = this.phasesOf(tree, split, own);
        const [low, high] = phases.map((phase) => derivatives.compute(phase));
        const first = size * tree[split + DIRECTION];
        const chord = {
          direction: setup.directions.subarray(first, first + size),
          slope: (high - low) / (tree[split + PLUS] - tree[split + MINUS]),
        };
        const plus = plusFraction(tree, split);
        phases.forEach((phase, k) => {
          const [next, part] = [tree[split + MINUS_LINK + k], share * (k ? plus : 1 - plus)];
          if (next === 0) addLeaf(phase, part, chord);
          else addSplit(tree, next, phase, part);
        });
      };
      for (const tree of trees) {
        if (tree[ROOT] === 0) addLeaf(F, 1 / trees.length);
        else addSplit(tree, tree[ROOT], F, 1 / trees.length);
      }
    });
    return (this.response = { stress, tangent });
  }
}

interface Chord {
  readonly direction: Float64Array;
  readonly slope: number;
}

/**
 * A smooth energy touches the chord with the chord's slope, up to the sampling. Where it does not,
 * the leaf sits on a kink, and the chord picks the one of its many slopes that holds.
 */
function mendKink({ stress, tangent }: Derivatives, spacing: number, chord?: Chord): void {
  const isSingular = !stress.every(Number.isFinite) || !tangent.every(Number.isFinite);
  for (const array of [stress, tangent])
    if (!array.every(Number.isFinite)) array.set(array.map((x) => (Number.isFinite(x) ? x : 0)));
  if (!chord) return;
  const { direction: R, slope } = chord;
  const curvature = range(R.length).reduce(
    (sum, i) => sum + R[i] * dot(R, tangent.subarray(i * R.length)),
    0,
  );
  const misfit = slope - dot(stress, R);
  if (isSingular || Math.abs(misfit) > 2 * spacing * Math.abs(curvature))
    addScaled(stress, stress, misfit / dot(R, R), R);
}
