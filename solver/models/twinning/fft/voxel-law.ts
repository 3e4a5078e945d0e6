/** The elastic energy of a voxel, W(F Fi⁻¹), for each unit of the undeformed volume. */
import type { ArrayLoop } from '../../../formula/array-loop.ts';
import { gradient } from '../../../formula/differentiate.ts';
import { evaluate } from '../../../formula/evaluate.ts';
import { constant, type Scalar } from '../../../formula/scalar.ts';
import * as T from '../../../formula/tensor.ts';
import type { Tensor } from '../../../formula/tensor.ts';
import { distanceBetween, IDENTITY } from '../../../linalg/small-matrix.ts';
import type { Arena } from '../../../linalg/wasm/heap.ts';
import {
  constantTensor,
  greenStrain,
  henckyStrain,
  mixture,
  quadraticEnergy,
} from '../../crystal/energies.ts';
import type { Phases } from './phases.ts';
import type { VoxelGrid } from './shapes.ts';
import type { Twins } from './twins.ts';

export const LAWS = {
  stVenantKirchhoff: {
    strain: greenStrain,
    // Sylvester's test that no principal stretch lies below 1/√3.
    isAdmissible: `
      A = Fe' * Fe - I/3
      det(Fe) > 0 && A.xx > 0 && A.xx * A.yy > A.xy^2 && det(A) > 0`,
    limit:
      "an elastic stretch fell below 0.58, where St Venant and Kirchhoff's law loses its stiffness",
  },
  hencky: { strain: henckyStrain, isAdmissible: 'det(Fe) > 0', limit: 'a voxel turned inside out' },
};
export type CellLaw = keyof typeof LAWS;

/** All that defines a cell, checked. */
export interface CellSetup {
  readonly grid: VoxelGrid;
  readonly phases: Phases;
  readonly twins: Twins;
  readonly law: CellLaw;
}

/** The inputs of the law. `fluctuation` and `fractions` are variables, to differentiate by. */
export interface VoxelInputs {
  readonly mean: readonly Scalar[];
  readonly fluctuation: readonly Scalar[];
  readonly fractions: readonly Scalar[];
  /** How much of the phases' Fi − I is there. */
  readonly share: Scalar;
}

export interface VoxelLaw {
  readonly F: Tensor;
  readonly Fi: Tensor;
  readonly Fe: Tensor;
  readonly W: Scalar;
  readonly P: Tensor;
  readonly phase: Scalar;
  readonly isAdmissible: Scalar;
}

const square = (entries: readonly Scalar[]): Tensor => ({ shape: [3, 3], entries });

/** What the phases give a voxel. Anything that is the same in all of them becomes a constant. */
function phaseProperties(
  arena: Arena,
  loop: ArrayLoop,
  { labels, stiffnesses, transformations }: Phases,
): { phase: Scalar; stiffness: Tensor; transformation?: Tensor } {
  const placed = arena.copyFloat64(labels);
  const lookUp = (rows: readonly number[][]): Scalar[] =>
    loop
      .lookUp(placed, arena.copyFloat64(rows.flat()), rows[0].length)
      .map((entry, k) =>
        rows.every((row) => row[k] === rows[0][k]) ? constant(rows[0][k]) : entry,
      );
  const moduli = lookUp(stiffnesses.map((own) => own.flat()));
  const stiffness = T.matrix(6, 6, (i, j) => moduli[6 * Math.min(i, j) + Math.max(i, j)]);
  const phase = loop.item(placed);
  if ('byVoxel' in transformations) {
    const entries = transformations.byVoxel.map((own) => loop.item(arena.copyFloat64(own)));
    return { phase, stiffness, transformation: square(entries) };
  }
  const { byPhase } = transformations;
  return byPhase.every((own) => distanceBetween(own, IDENTITY) === 0)
    ? { phase, stiffness }
    : { phase, stiffness, transformation: square(lookUp(byPhase.map((own) => own.flat()))) };
}

export function voxelLaw(
  arena: Arena,
  loop: ArrayLoop,
  { phases, twins, law }: CellSetup,
  { mean, fluctuation, fractions, share }: VoxelInputs,
): VoxelLaw {
  const identity = constantTensor(IDENTITY);
  const { phase, stiffness, transformation = identity } = phaseProperties(arena, loop, phases);
  const twinned = fractions.map((phi) =>
    T.asScalar(evaluate('phi^2 * (3 - 2*phi)', { phi: T.scalar(phi) })),
  );
  const twinning = mixture(
    [constant(1), ...twinned],
    [IDENTITY, ...twins.variants.map(({ shear }) => shear)],
  );
  const Fi = T.product(
    twinning,
    T.plus(identity, T.scale(share, T.minus(transformation, identity))),
  );
  const F = T.plus(square(mean), square(fluctuation));
  const Fe = T.product(F, T.inverse(Fi));
  const W = quadraticEnergy(LAWS[law].strain(Fe), stiffness);
  const isAdmissible = T.asScalar(evaluate(LAWS[law].isAdmissible, { Fe }));
  return { F, Fi, Fe, W, P: square(gradient(W, fluctuation)), phase, isAdmissible };
}
