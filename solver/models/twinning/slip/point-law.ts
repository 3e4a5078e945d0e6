/** Twinning and slip at a Gauss point (Rezaee-Hajidehi, Sadowski and Stupkiewicz, 2022). */
import type { LocalSystem } from '../../../fem/local-system.ts';
import { gradient } from '../../../formula/differentiate.ts';
import { planeExponential } from '../../../formula/plane-functions.ts';
import * as S from '../../../formula/scalar.ts';
import type { Scalar } from '../../../formula/scalar.ts';
import { square, sumOfSquares } from '../../../formula/squares.ts';
import * as T from '../../../formula/tensor.ts';
import type { Tensor } from '../../../formula/tensor.ts';
import { combined } from '../../../linalg/small-matrix.ts';
import { henckyEnergy, mixture } from '../../crystal/energies.ts';
import type { Metal, Slip } from './options.ts';

type List = readonly Scalar[];

/** What a point remembers, in this order. */
export interface Memory {
  readonly eta: Scalar;
  /**
   * The plane entries of Fⁱⁿ⁻¹; with multiplicative kinematics, of Fₘ⁻¹. It starts as the grain's
   * rotation, so that one kernel serves all grains.
   */
  readonly inverse: List;
  /** The net slip of the twin, for multiplicative kinematics. */
  readonly twinSlip: Scalar;
  readonly dissipated: Scalar;
  /** The lower bound of η, which keeps a nucleus. */
  readonly least: Scalar;
  /** By family. Their sum is γ̄. */
  readonly accumulated: List;
  /** Each system's Δγ, as a start for the next local solve. */
  readonly increments: List;
}

export const memoryWidth = ({ families, slips }: Metal): number =>
  8 + families.length + slips.length;

export const readMemory = ({ families }: Metal, row: List): Memory => ({
  eta: row[0],
  inverse: row.slice(1, 5),
  twinSlip: row[5],
  dissipated: row[6],
  least: row[7],
  accumulated: row.slice(8, 8 + families.length),
  increments: row.slice(8 + families.length),
});

export const memoryRow = (memory: Memory): Scalar[] => [
  memory.eta,
  ...memory.inverse,
  memory.twinSlip,
  memory.dissipated,
  memory.least,
  ...memory.accumulated,
  ...memory.increments,
];

export const planeEntries = ({ entries }: Tensor): Scalar[] => [0, 1, 3, 4].map((k) => entries[k]);

export const planeTensor = ([xx, xy, yx, yy]: List, zz = S.ONE): Tensor => ({
  shape: [3, 3],
  entries: [xx, xy, S.ZERO, yx, yy, S.ZERO, S.ZERO, S.ZERO, zz],
});

const magnitude = (a: Scalar): Scalar => S.apply('abs', a);

/** The part of a force beyond ± a threshold. */
const excess = (force: Scalar, threshold: Scalar): Scalar =>
  S.sub(force, S.max(S.neg(threshold), S.min(threshold, force)));

/** Fⁱⁿ⁻¹ after a step to η with the weighted slips `amounts`, and what to remember of it. */
export function inelasticStep(
  { generator, slips, isMultiplicative }: Metal,
  old: Memory,
  eta: Scalar,
  amounts: List,
): { inverse: Tensor; kept: Pick<Memory, 'inverse' | 'twinSlip'> } {
  const tensors = slips.map(({ tensor }) => tensor);
  const before = planeTensor(old.inverse);
  if (!isMultiplicative) {
    const backwards = mixture(
      [S.sub(old.eta, eta), ...amounts.map(S.neg)],
      [generator, ...tensors],
    );
    const inverse = T.product(before, planeExponential(backwards));
    return { inverse, kept: { inverse: planeEntries(inverse), twinSlip: S.ZERO } };
  }
  const undone = (amount: Scalar, k: number): Tensor =>
    T.minus(T.identity(3), mixture([amount], [tensors[k]]));
  const ofMatrix = T.product(before, undone(amounts[0], 0));
  const twinSlip = S.add(old.twinSlip, amounts[1]);
  const ofTwinning = planeExponential(mixture([S.neg(eta)], [generator]));
  return {
    inverse: [ofMatrix, ofTwinning, undone(twinSlip, 1)].reduce(T.product),
    kept: { inverse: planeEntries(ofMatrix), twinSlip },
  };
}

export function elasticEnergy({ stiffnesses }: Metal, Fe: Tensor, eta: Scalar): Scalar {
  const [matrix, twin] = stiffnesses;
  return henckyEnergy(Fe, mixture([S.ONE, eta], [matrix, combined(twin, -1, matrix)]));
}

/** The double obstacle Δf (η (1 − η) + ℓ² |∇χ|²), with the coupling penalty. */
export function interfaceEnergy(metal: Metal, eta: Scalar, chi: Scalar, slope: List): Scalar {
  const steepness = S.times(metal.interfaceLength ** 2, sumOfSquares(slope));
  return S.add(
    S.times(metal.barrier, S.add(S.mul(eta, S.sub(S.ONE, eta)), steepness)),
    S.times(metal.couplingPenalty / 2, square(S.sub(eta, chi))),
  );
}

export interface PointStep {
  readonly F: Tensor;
  readonly chi: Scalar;
  readonly slope: List;
  /** The step's length; 0 holds everything as it is. */
  readonly duration: Scalar;
  readonly old: Memory;
  readonly latest: Memory;
}

export interface PointLaw {
  /** The free energy, in terms of the system's unknowns. */
  readonly energy: Scalar;
  readonly system: LocalSystem;
  readonly next: Memory;
}

/**
 * One mechanism's condition for a minimum of the step's potential, as the stationary point of its
 * augmented Lagrangian with the multiplier eliminated. It gives the change that the force calls
 * for, and holds when that equals `change`, whatever the `augmentation` ϱ. With ϱ near the
 * stiffness, force + ϱ·change is the elastic trial force, and Newton's method picks the right branch.
 */
function projected(
  force: Scalar,
  change: Scalar,
  law: { threshold: Scalar; fluidity: Scalar; augmentation: Scalar },
): Scalar {
  const { threshold, fluidity, augmentation } = law;
  const overstress = excess(S.add(force, S.mul(augmentation, change)), threshold);
  return S.div(S.mul(fluidity, overstress), S.add(S.ONE, S.mul(fluidity, augmentation)));
}

/** The work against a threshold that rises with the rate, and has doubled at the change `reference`. */
function dissipation(change: Scalar, threshold: number, reference: Scalar): Scalar {
  const viscous = S.select(S.less(S.ZERO, reference), S.div(square(change), reference), S.ZERO);
  return S.times(threshold, S.add(magnitude(change), viscous));
}

/**
 * The quasi-minimisation of a step. The forces are derivatives at fixed weighted slips w·Δγ, which
 * freezes the weights η and 1 − η and divides them out of the slip equations. The weights are put
 * in afterwards, so the tangent has their derivatives and is not symmetric.
 */
export function pointLaw(metal: Metal, step: PointStep): PointLaw {
  const { slips, families, twinThreshold, stiffnesses } = metal;
  const { F, chi, slope, duration, old, latest } = step;
  const eta = S.variable();
  const clamped = (a: Scalar): Scalar => S.min(S.ONE, S.max(old.least, a));
  const [increments, amounts] = [slips.map(() => S.variable()), slips.map(() => S.variable())];
  const weightOf = ({ isInTwin }: Slip, fraction: Scalar): Scalar =>
    isInTwin ? fraction : S.sub(S.ONE, fraction);
  const weighted = slips.map((slip, k) => S.mul(weightOf(slip, eta), increments[k]));

  const { inverse, kept } = inelasticStep(metal, old, eta, amounts);
  const potential = S.add(
    elasticEnergy(metal, T.product(F, inverse), eta),
    interfaceEnergy(metal, eta, chi, slope),
  );
  const forces = gradient(potential, [eta, ...amounts]).map(S.neg);
  const weigh = (expressions: List): Scalar[] => S.substitute(expressions, amounts, weighted);
  const [twinForce, ...resolved] = weigh(forces);

  const accumulated = families.map((_, family) =>
    S.sum([
      old.accumulated[family],
      ...weighted.filter((_, k) => slips[k].family === family).map(magnitude),
    ]),
  );
  const hardness = S.times(metal.hardening, S.sum(accumulated));
  const shearModulus = Math.max(stiffnesses[0][5][5], stiffnesses[1][5][5]);
  const slipResiduals = slips.map((slip, k) =>
    S.sub(
      increments[k],
      projected(resolved[k], increments[k], {
        threshold: S.add(S.constant(slip.strength), hardness),
        fluidity: S.times(metal.slipRate / slip.strength, duration),
        augmentation: S.times(shearModulus, weightOf(slip, clamped(eta))),
      }),
    ),
  );
  const change = S.sub(eta, old.eta);
  const wanted =
    twinThreshold === undefined
      ? S.ZERO
      : projected(twinForce, change, {
          threshold: S.constant(twinThreshold),
          fluidity: S.times(metal.twinRate / twinThreshold, duration),
          augmentation: S.constant(metal.couplingPenalty + shearModulus * metal.twinShear ** 2),
        });
  const residuals = [S.sub(eta, clamped(S.add(old.eta, wanted))), ...slipResiduals];

  // The elastic trial. Slip in a phase that is absent changes nothing, and needs no solve.
  const unknowns = [eta, ...increments];
  const resting = [old.eta, ...slips.map(() => S.ZERO)];
  const [twinning, ...slipping] = S.substitute(residuals, unknowns, resting).map(magnitude);
  const isActive = S.less(
    S.ZERO,
    S.sum([twinning, ...slipping.map((own, k) => S.mul(weightOf(slips[k], old.eta), own))]),
  );
  const guess = [latest.eta, ...latest.increments];
  const start = guess.map((own, k) => S.select(isActive, own, resting[k]));

  const [energy, twinSlip, ...keptInverse] = weigh([potential, kept.twinSlip, ...kept.inverse]);
  const twinDissipation =
    twinThreshold === undefined
      ? S.ZERO
      : dissipation(change, twinThreshold, S.times(metal.twinRate, duration));
  const dissipated = S.sum([
    old.dissipated,
    twinDissipation,
    ...slips.map((slip, k) =>
      S.mul(
        weightOf(slip, eta),
        dissipation(increments[k], slip.strength, S.times(metal.slipRate, duration)),
      ),
    ),
  ]);
  return {
    energy,
    system: { unknowns, start, residuals, isActive, tolerance: 1e-13, stepLimit: 0.5 },
    next: {
      eta: clamped(eta),
      inverse: keptInverse,
      twinSlip,
      dissipated,
      least: old.least,
      accumulated,
      increments,
    },
  };
}
