/** The micromorphic model's problem at a Gauss point: the η that minimises the step's potential. */
import type { LocalSystem } from '../../../fem/local-system.ts';
import { gradient } from '../../../formula/differentiate.ts';
import * as S from '../../../formula/scalar.ts';
import type { Scalar } from '../../../formula/scalar.ts';
import { difference, negativePart, type Threshold, withAustenite } from './energy.ts';
import type { Alloy } from './options.ts';

export interface PointStep {
  /** The variables of η in `potential`. */
  readonly eta: readonly Scalar[];
  /** Free energy and viscous potential, without the bounds. */
  readonly potential: Scalar;
  readonly threshold?: Threshold;
  /** One over the step's length; 0 holds η as it is. */
  readonly frequency: Scalar;
  /** η at the end of the last step. */
  readonly previous: readonly Scalar[];
  /** η and the multipliers as the last assembly left them. */
  readonly guess: { readonly eta: readonly Scalar[]; readonly multipliers: readonly Scalar[] };
}

export interface LocalProblem {
  readonly system: LocalSystem;
  /** In terms of the system's unknowns. */
  readonly eta: readonly Scalar[];
  readonly multipliers: readonly Scalar[];
}

/**
 * The bound penalty is far stiffer than all else, and its kink would stall a line search. So each
 * phase gets an unknown w, which is η above zero and the penalty's force over `stiffness` below.
 * The solution is the same, and the residuals have like slopes on both sides.
 */
export function localProblem(alloy: Alloy, step: PointStep): LocalProblem {
  const { eta, potential, threshold, frequency, previous, guess } = step;
  const stiffness = S.add(
    S.constant(2 * Math.max(...alloy.couplingPenalty)),
    S.times(2 / Math.min(...alloy.mobility), frequency),
  );
  const softening = S.times(1 / alloy.boundPenalty, stiffness);
  const isBounded = !alloy.isPrototype;
  const kinked = (x: Scalar, slope: Scalar): Scalar =>
    isBounded ? S.select(S.less(S.ZERO, x), x, S.mul(slope, x)) : x;
  const unknownsFor = (variants: readonly Scalar[]): Scalar[] =>
    withAustenite(variants).map((x) => kinked(x, S.div(S.ONE, softening)));
  const relativeForces = (energy: Scalar, w: readonly Scalar[]): Scalar[] =>
    gradient(energy, eta).map((force, k) =>
      S.add(
        S.div(force, stiffness),
        isBounded ? S.sub(negativePart(w[k + 1]), negativePart(w[0])) : S.ZERO,
      ),
    );

  const w = withAustenite(eta).map(() => S.variable());
  const [austenite, ...solved] = w.map((own) => kinked(own, softening));
  const scaled = threshold ? eta.map(() => S.variable()) : [];
  const multipliers = scaled.map((own) => S.mul(stiffness, own));
  const augmentation = alloy.augmentation ? S.constant(alloy.augmentation) : stiffness;
  const resistance =
    threshold?.lagrangian(difference(eta, previous), multipliers, augmentation) ?? S.ZERO;
  const residuals = [
    S.sub(austenite, withAustenite(eta)[0]),
    ...relativeForces(S.add(potential, resistance), w),
    ...gradient(resistance, scaled).map((gap) =>
      S.div(S.mul(gap, augmentation), S.mul(stiffness, stiffness)),
    ),
  ];

  // What would hold η where it is. If the threshold can supply that, no solve is needed.
  const resting = unknownsFor(previous);
  const holding = S.substitute(relativeForces(potential, resting), eta, previous).map(S.neg);
  const yields = threshold
    ? S.less(S.ONE, threshold.loading(holding.map((force) => S.mul(stiffness, force))))
    : S.ONE;
  const isActive = S.mul(S.less(S.ZERO, frequency), yields);
  const hasMoved = S.less(
    S.ZERO,
    S.sum(difference(guess.eta, previous).map((x) => S.apply('abs', x))),
  );
  const start = [
    ...unknownsFor(guess.eta).map((own, k) => S.select(isActive, own, resting[k])),
    ...scaled.map((_, k) =>
      S.select(S.mul(isActive, hasMoved), S.div(guess.multipliers[k], stiffness), holding[k]),
    ),
  ];
  return {
    system: {
      unknowns: [...w, ...scaled],
      start,
      residuals: S.substitute(residuals, eta, solved),
      isActive,
      tolerance: 1e-12,
      stepLimit: 0.5,
    },
    eta: solved,
    multipliers,
  };
}
