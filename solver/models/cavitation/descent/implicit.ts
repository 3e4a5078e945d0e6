/** The iterations that solve a linear system in each step. */
import { addScaled, maximumNorm } from '../../../linalg/vector.ts';
import {
  type CurvedFunctional,
  descend,
  type Iteration,
  type MetricFunctional,
  STUCK,
} from './functional.ts';

const [LEAST_SHIFT, MOST_SHIFT] = [1e-3, 1e12];
const PICARD_GROWTH = 1.2;

/**
 * The longest step that could go twice as far. Cells near the centre hardly count in the energy,
 * so that alone would let a step all but crush them.
 */
function safeStep(functional: CurvedFunctional, change: Float64Array): number {
  const { values, gradient } = functional;
  const [start, startGradient] = [values.slice(), gradient.slice()];
  let step = 1;
  for (; step > Number.EPSILON; step /= 2) {
    addScaled(values, start, -2 * step, change);
    if (functional.evaluate() < Infinity) break;
  }
  values.set(start);
  gradient.set(startGradient);
  return step;
}

/**
 * Newton's method with a line search. Where the Hessian is not positive definite, some of the
 * metric is added. The residual is the largest entry of the full step.
 */
export function newtonIteration(functional: CurvedFunctional, tolerance: number): Iteration {
  const { values, gradient } = functional;
  const change = new Float64Array(values.length);
  const numbers = { energy: functional.evaluate(), residual: Infinity, step: 1, shift: 0 };
  return {
    name: 'Newton',
    arrays: { values, gradient },
    numbers,
    stride: 1,
    advance() {
      let shift = 0;
      while (!functional.solve(shift, change)) {
        shift = shift ? 4 * shift : Math.max(LEAST_SHIFT, numbers.shift / 4);
        if (shift > MOST_SHIFT) return { text: 'the stiffness is not finite' };
      }
      // A step that a large shift keeps short is no sign of convergence.
      numbers.residual = ((1 + shift) * maximumNorm(change)) / functional.size;
      numbers.shift = shift;
      return descend(functional, change, safeStep(functional, change), numbers) ||
        numbers.residual <= tolerance
        ? undefined
        : STUCK;
    },
  };
}

/** Lian and Li's modified Picard iteration. The residual is the norm of the update over Δt. */
export function picardIteration(functional: MetricFunctional, firstStep: number): Iteration {
  const { values, gradient } = functional;
  const change = new Float64Array(values.length);
  const step = firstStep / PICARD_GROWTH;
  const numbers = { energy: functional.evaluate(), residual: Infinity, step };
  return {
    name: 'Picard',
    arrays: { values, gradient },
    numbers,
    stride: 20,
    advance() {
      if (!functional.solveMetric(change)) return { text: 'the weights are not finite' };
      numbers.residual = functional.norm(change);
      return descend(functional, change, PICARD_GROWTH * numbers.step, numbers) ? undefined : STUCK;
    },
  };
}
