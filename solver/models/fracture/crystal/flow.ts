/** One backward Euler step of Norton–Hoff slip with linear self and latent hardening. */
import type { LocalSystem } from '../../../fem/local-system.ts';
import * as S from '../../../formula/scalar.ts';
import type { Scalar } from '../../../formula/scalar.ts';
import type { SlipMode } from '../../crystal/slip-kinematics.ts';
import type { Crystal } from './options.ts';

export interface FlowStep {
  /** For each mode: the slip, without its sign, that it has gathered before this step. */
  readonly gathered: readonly Scalar[];
  /** For each mode: τ/Y when it was last solved. */
  readonly guesses: readonly Scalar[];
  readonly duration: Scalar;
  /** The resolved shear stresses, after the modes have slipped by some signed amounts and their sum. */
  stresses(slips: readonly Scalar[], total: Scalar): Scalar[];
}

export interface Flow {
  readonly local: LocalSystem;
  /** For each mode: τ/Y, τ, and the step's slip with and without its sign. */
  readonly ratios: readonly Scalar[];
  readonly stresses: readonly Scalar[];
  readonly slips: readonly Scalar[];
  readonly amounts: readonly Scalar[];
  /** Σ |Δγ| over all systems. */
  readonly total: Scalar;
}

/** A point whose elastic trial would slip less than this is not solved. */
const NEGLIGIBLE_SLIP = 1e-14;
const TOLERANCE = 1e-12;

/** Whole powers are products, which cost a fraction of a call to `pow`. */
function raised(base: Scalar, exponent: number): Scalar {
  if (exponent <= 16 || !Number.isInteger(exponent)) return S.pow(base, S.constant(exponent));
  const half = raised(base, exponent >> 1);
  return S.mul(S.mul(half, half), exponent % 2 ? base : S.ONE);
}

export const overSystems = (modes: readonly SlipMode[], values: readonly Scalar[]): Scalar =>
  S.sum(values.map((value, k) => S.times(modes[k].members.length, value)));

/**
 * The unknowns are the ratios x = τ/Y. In the slips themselves the law has an infinite slope at
 * rest, and at the trial stress its power would overflow. With Y = Y' + h |Δγ|, the flow rule
 * |Δγ| Y = Δt d₀ |x|^(q−1) is a quadratic for the slip. Latent hardening adds one unknown to Y'.
 */
export function flowOf(crystal: Crystal, modes: readonly SlipMode[], step: FlowStep): Flow {
  const { hardening, latentRatio, exponent, flowRate, yieldStresses } = crystal;
  const [own, latent] = [hardening * (1 - latentRatio), hardening * latentRatio];
  const shared = S.times(latent, overSystems(modes, step.gathered));
  const before = modes.map(({ members }, k) =>
    S.sum([S.constant(yieldStresses[members[0].index]), S.times(own, step.gathered[k]), shared]),
  );
  const dissipation = (ratio: Scalar): Scalar =>
    S.mul(S.times(flowRate, step.duration), raised(S.apply('abs', ratio), exponent - 1));

  const ratios = modes.map(() => S.variable());
  const rise = latent > 0 ? S.variable() : S.ZERO;
  const unit = Math.min(...yieldStresses);
  const bases = before.map((resistance) => S.add(resistance, S.times(unit, S.max(rise, S.ZERO))));
  const amounts = bases.map((base, k) => {
    const work = dissipation(ratios[k]);
    if (own === 0) return S.div(work, base);
    const root = S.apply('sqrt', S.add(S.mul(base, base), S.times(4 * own, work)));
    return S.div(S.times(2, work), S.add(base, root));
  });
  const slips = amounts.map((amount, k) =>
    S.select(S.less(ratios[k], S.ZERO), S.neg(amount), amount),
  );
  const total = overSystems(modes, amounts);
  const stresses = step.stresses(slips, total);
  const residuals = stresses.map((stress, k) =>
    S.sub(ratios[k], S.div(stress, S.add(bases[k], S.times(own, amounts[k])))),
  );

  const trial = step
    .stresses(
      modes.map(() => S.ZERO),
      S.ZERO,
    )
    .map((stress, k) => S.div(stress, before[k]));
  const predicted = S.sum(trial.map((ratio, k) => S.div(dissipation(ratio), before[k])));
  const isActive = S.less(S.constant(NEGLIGIBLE_SLIP), predicted);
  const start = trial.map((ratio, k) => S.select(isActive, step.guesses[k], ratio));
  const local = { unknowns: [...ratios], start, residuals, isActive, tolerance: TOLERANCE };
  if (latent > 0) {
    const hardened = S.times(latent / unit, total);
    local.start.push(...S.substitute([hardened], [...ratios, rise], [...start, S.ZERO]));
    local.unknowns.push(rise);
    local.residuals.push(S.sub(rise, hardened));
  }
  return { local, ratios, stresses, slips, amounts, total };
}
