/** The factor w(z) on a stiffness or a viscosity, where z = 1 is intact and z = 0 is broken. */
import { brief, InputError, requireKnownKeys, requireWithin } from '../../errors.ts';
import { withConstants } from '../../fem/place-formula.ts';
import { compilePointFunction, type PointFunction } from '../../formula/compile.ts';
import { gradient } from '../../formula/differentiate.ts';
import { type Constants, evaluate } from '../../formula/evaluate.ts';
import { reachable, type Scalar, substitute, variable } from '../../formula/scalar.ts';
import { asScalar, scalar } from '../../formula/tensor.ts';
import { range } from '../../linalg/vector.ts';

export const DEFAULT_DEGRADATION = '1e-6 + z^2';

/**
 * The cubic of Borden and others (2016), whose small `slope` at z = 1 keeps the response linear up
 * to the peak. It is convex only from a slope of 3/2 on.
 * @example phaseFieldFracture(mesh, { ...options, degradation: cubicDegradation({ slope: 0.01 }) })
 */
export function cubicDegradation(options: { slope: number; residual?: number }): string {
  requireKnownKeys('cubicDegradation', options, ['slope', 'residual']);
  const slope = requireWithin('slope', options.slope, 0, 3);
  const residual = requireWithin('residual', options.residual ?? 1e-6, 0, 1);
  return `${residual} + ${slope} * (z^3 - z^2) + 3*z^2 - 2*z^3`;
}

const SAMPLES = 200;
const POLYNOMIAL = ['constant', 'variable', 'add', 'sub', 'mul', 'neg'];

/**
 * Discrete solutions leave [0, 1] slightly. Below 0 the slope dies out before half of w(0) is lost.
 * Above 1 the function stays convex up to 1.5, and levels off by 2.
 */
const CONTINUED = `
  below = max(z, -reach)
  above = if(z < 1.5, z - 1, 0.5)
  beyond = min(z - 1 - above, 0.5)
  low = w0 + slope0 * (below + below^2 / (2 * reach))
  high = w1 + slope1 * above + curvature1 * above^2 / 2 + (slope1 + curvature1 / 2) * (beyond - beyond^2)
  if(z < 0, low, if(z > 1, high, w))`;

export class Degradation {
  /** On [0, 1]. */
  readonly isConvex: boolean;
  readonly largestCurvature: number;
  private readonly z = variable();
  /** w, w′ and w″ on the whole line. */
  private readonly series: Scalar[];

  /** `isBounded` promises that z stays in [0, 1], up to rounding. */
  constructor(name: string, source: string, constants: Constants = {}, isBounded = false) {
    const { z } = this;
    const w = evaluate(source, withConstants({ z: scalar(z) }, constants), []);
    const sample = compilePointFunction([z], this.withDerivatives(asScalar(w)));
    const rows = range(SAMPLES + 1).map((k) => sample([k / SAMPLES]));
    const [[w0, slope0], [w1, slope1, curvature1]] = [rows[0], rows[SAMPLES]];
    rows.forEach(([value, slope, curvature], k) => {
      const place = `at z = ${brief(k / SAMPLES)}`;
      if (!Number.isFinite(value + slope + curvature))
        throw new InputError(`${name} or one of its first two derivatives is not finite ${place}.`);
      if (slope < -1e-12 * w1)
        throw new InputError(`${name} must grow with z, since 1 is intact, but it falls ${place}.`);
    });
    if (!(w0 > 0))
      throw new InputError(
        `${name} must stay positive, so that broken parts still hang together, but is ${brief(w0)} at z = 0. Add a small number, as in '${DEFAULT_DEGRADATION}'.`,
      );
    this.isConvex = rows.every(([, , curvature]) => curvature >= -1e-12 * w1);
    this.largestCurvature = Math.max(0, ...rows.map(([, , curvature]) => curvature));
    const reach = Math.min(0.5, w0 / Math.abs(slope0));
    const ends = { w0, slope0, reach, w1, slope1, curvature1: Math.max(0, curvature1) };
    const continued = evaluate(CONTINUED, withConstants({ z: scalar(z), w }, ends));
    // A root would not forgive the rounding.
    const isPolynomial = reachable([asScalar(w)]).every(({ kind }) => POLYNOMIAL.includes(kind));
    this.series = this.withDerivatives(asScalar(isBounded && isPolynomial ? w : continued));
  }

  /** w, or its first or second derivative. */
  at(z: Scalar, derivative: 0 | 1 | 2 = 0): Scalar {
    return substitute([this.series[derivative]], [this.z], [z])[0];
  }

  compile(derivative: 0 | 1): PointFunction {
    return compilePointFunction([this.z], [this.series[derivative]]);
  }

  private withDerivatives(w: Scalar): Scalar[] {
    const [slope] = gradient(w, [this.z]);
    return [w, slope, ...gradient(slope, [this.z])];
  }
}
