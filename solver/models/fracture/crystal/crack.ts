/** The degradation s^(2p), and the equation of the phase field s. */
import type { Field } from '../../../fem/space.ts';
import { gradient } from '../../../formula/differentiate.ts';
import * as S from '../../../formula/scalar.ts';
import type { Scalar } from '../../../formula/scalar.ts';
import { square, sumOfSquares } from '../../../formula/squares.ts';
import type { Crystal } from './options.ts';

/** s² + FLOOR² stands for s², which keeps all derivatives finite and pushes a negative s back. */
const FLOOR = 1e-6;
/** Well below this p, even s = 0 weakens nothing. */
const LEAST_EXPONENT = 1e-3;
const RESIDUAL_STIFFNESS = 1e-8;

/**
 * s^(2p), which is 1 where s = 1 or p = 0, and its derivative over s. Below the floor it falls to 0
 * as a parabola: FLOOR^(2p) alone would leave a broken crystal 6 % of its stiffness at p = 0.1.
 */
function power(s: Scalar, p: Scalar): { value: Scalar; secant: Scalar } {
  const floored = S.add(square(s), S.constant(FLOOR ** 2));
  const logarithm = S.apply('log', S.times(1 / (1 + FLOOR ** 2), floored));
  const plain = S.apply('exp', S.mul(p, logarithm));
  const ramp = S.div(square(p), S.add(square(p), S.constant(LEAST_EXPONENT ** 2)));
  const cut = S.div(S.times(FLOOR ** 2, ramp), floored);
  const kept = S.sub(S.ONE, cut);
  return {
    value: S.mul(plain, kept),
    secant: S.div(S.mul(S.times(2, plain), S.add(S.mul(p, kept), cut)), floored),
  };
}

const exponentOf = ({ criticalSlip }: Crystal, accumulatedSlip: Scalar): Scalar =>
  S.times(1 / criticalSlip, accumulatedSlip);

/** g, the factor on the energy of tension and shear. */
export function degradation(crystal: Crystal, s: Scalar, accumulatedSlip: Scalar): Scalar {
  const g = power(s, exponentOf(crystal, accumulatedSlip)).value;
  return S.add(g, S.times(RESIDUAL_STIFFNESS, S.sub(S.ONE, g)));
}

/** Gc [(1 − s)²/4l + l |∇s|²] */
export function crackEnergy({ toughness, length }: Crystal, field: Field): Scalar {
  return S.add(
    S.times(toughness / (4 * length), square(S.sub(S.ONE, field.value[0]))),
    S.times(toughness * length, sumOfSquares(field.gradient[0])),
  );
}

/** What the crack sees of a point in a step. */
export interface Drive {
  readonly accumulatedSlip: Scalar;
  /** The largest tensile energy so far. */
  readonly energy: Scalar;
  readonly lastIntegrity: Scalar;
  readonly duration: Scalar;
}

/**
 * The fluxes of the weak form, divided by l so that its residuals are forces. For p < 1 the
 * degradation is concave in s², and Newton's method overshoots s = 0 without end. `isMajorised`
 * gives such points the tangent of the parabola above it, whose steps always go downhill.
 */
export function crackFluxes(
  crystal: Crystal,
  field: Field,
  drive: Drive,
  isMajorised = false,
): Map<Scalar, Scalar> {
  const [s] = field.value;
  const p = exponentOf(crystal, drive.accumulatedSlip);
  const { secant } = power(s, p);
  const used = isMajorised ? S.select(S.less(p, S.ONE), S.apply('frozen', secant), secant) : secant;
  const source = S.add(
    S.mul(S.mul(used, s), drive.energy),
    S.times(crystal.viscosity, S.div(S.sub(s, drive.lastIntegrity), drive.duration)),
  );
  const slots = [s, ...field.gradient[0]];
  return new Map(
    gradient(crackEnergy(crystal, field), slots).map((flux, k) => [
      slots[k],
      S.times(1 / crystal.length, k === 0 ? S.add(flux, source) : flux),
    ]),
  );
}
