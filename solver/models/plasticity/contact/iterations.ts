/** The two loops of a step: over the pairs' statuses, and within that over the displacements. */
import { Anderson } from '../../../linalg/anderson.ts';
import { addScaled, maximumNorm, norm } from '../../../linalg/vector.ts';
import { outputs } from '../../../run/outputs.ts';
import { newton, type NewtonOptions, type NewtonResult } from '../../../stepping/newton.ts';
import type { ContactSystem } from './contact-system.ts';
import { review } from './status.ts';

export const MATRICES = ['tangent', 'constant'] as const;
export const NESTINGS = ['previous', 'stick', 'elastic'] as const;

export interface IterationOptions extends NewtonOptions {
  readonly matrix: (typeof MATRICES)[number];
  readonly relaxation: number;
  /** How many earlier iterates of the constant matrix are mixed in. */
  readonly acceleration: number;
}

export interface StepResult extends NewtonResult {
  passes: number;
}

/** While statuses still change, equilibrium need be no better than this. */
const ROUGH_TOLERANCE = 1e-3;
const MOST_PASSES = 60;

/** The initial-stress iteration (32): Δu ← Δu − γ K⁻¹Ψ, with one elastic K for the whole pass. */
function initialStress(
  system: ContactSystem,
  gap: Float64Array,
  options: IterationOptions,
): NewtonResult {
  const { values, residual } = system;
  const result: NewtonResult = { iterations: 0, residual: NaN, scale: options.leastScale };
  const anderson = new Anderson(values.length, options.acceleration);
  const [image, change] = [values.slice(), values.slice()];
  // The first correction closes the gap elastically, which spares the cells next to it.
  const { equations, body } = system.step;
  const parameters = equations.parameters;
  const isPredicting = maximumNorm(gap) > 1e-6 * options.valueSize;
  let linearised: Float64Array | undefined;
  if (isPredicting) {
    const probe = 1e-6;
    result.fault = system.evaluate();
    const whole = residual.slice();
    equations.parameters = new Map([...parameters, [body.mayYield, 0]]);
    result.fault ??= system.evaluate();
    linearised = residual.slice();
    addScaled(values, values, probe, gap);
    result.fault ??= system.linearize();
    addScaled(linearised, residual, -1, linearised);
    addScaled(linearised, whole, 1 / probe, linearised);
    equations.parameters = parameters;
  }
  addScaled(values, image, 1, gap);
  if (!isPredicting) result.fault = system.linearize();
  for (; !result.fault; result.iterations++) {
    const size = norm(linearised ?? residual);
    result.scale = Math.max(options.leastScale, Math.hypot(system.loadNorm, norm(system.forces)));
    const relative = (result.residual = size && size / Math.max(result.scale, size));
    outputs.emit({ type: 'iteration', iteration: result.iterations, residual: relative });
    const isSolved =
      relative <= options.tolerance || size <= 10 * system.roundOff(options.valueSize);
    if (isSolved && !linearised) break;
    if (result.iterations >= options.maxIterations)
      return {
        ...result,
        fault: {
          text: `the residual is still ${relative.toExponential(1)} after ${result.iterations} iterations`,
        },
      };
    const { converged, method } = system.solve(linearised ?? residual, change, 1e-8);
    result.method = method;
    if (!converged) return { ...result, fault: { text: 'the elastic matrix is singular' } };
    addScaled(image, values, linearised ? -1 : -options.relaxation, change);
    if (linearised) values.set(image);
    else anderson.advance(values, image);
    linearised = undefined;
    if (!(result.fault = system.evaluate())) continue;
    anderson.restart();
    values.set(image);
    result.fault = system.evaluate();
  }
  return result;
}

/**
 * Solves with fixed statuses and corrects them, until they hold (the paper's Fig. 3). Once the
 * statuses repeat themselves, only the worst pair changes in each pass, until fewer are wrong than
 * ever before (Júdice and Pires 1994).
 */
export function settle(
  system: ContactSystem,
  supportGap: Float64Array,
  options: IterationOptions,
): StepResult {
  const { touches, body } = system.step;
  let tolerance =
    touches.length > 0 ? Math.max(options.tolerance, ROUGH_TOLERANCE) : options.tolerance;
  let [gap, iterations, isCycling, fewest] = [supportGap, 0, false, Infinity];
  const seen = new Set<string>();
  for (let passes = 1; ; passes++) {
    system.arrange(gap);
    const solve = options.matrix === 'tangent' ? newton : initialStress;
    const own = solve(system, gap, { ...options, tolerance });
    const result = { ...own, passes, iterations: (iterations += own.iterations) };
    if (result.fault) return result;
    gap = new Float64Array(gap.length);

    const force = Math.max(options.tolerance, own.residual) * own.scale;
    const corrections = touches.flatMap(
      (touch) => review(touch, system.motionOf(touch), { force, modulus: body.softest }) ?? [],
    );
    if (corrections.length === 0 && tolerance === options.tolerance) return result;
    if (passes === MOST_PASSES)
      return {
        ...result,
        fault: { text: `${corrections.length} contact pairs still change after ${passes} passes` },
      };
    const changes = corrections.filter(({ isTurn }) => !isTurn);
    const key = touches.map(({ status }) => status[1]).join('');
    const isRepeat = changes.length > 0 && seen.has(key);
    if (changes.length > 0) seen.add(key);
    if ((isRepeat || changes.length === 0) && tolerance !== options.tolerance) {
      tolerance = options.tolerance;
      seen.clear();
    } else isCycling ||= isRepeat;
    if (changes.length > 0 && changes.length < fewest)
      [fewest, isCycling] = [changes.length, false];
    const worst = Math.max(...changes.map(({ size }) => size));
    for (const correction of corrections)
      if (!isCycling || correction.isTurn || correction.size === worst) correction.apply();
  }
}
