/** The iterations that need only gradients: a damped wave equation, and the heat equation. */
import {
  descend,
  type InertialFunctional,
  type Iteration,
  type Numbers,
  riseOf,
  STUCK,
} from './functional.ts';

export interface ExplicitOptions {
  /** The artificial time step. It is then cut where it must be, but never grows. */
  timeStep?: number;
  /** Fixes the damping, which by default adjusts itself. */
  damping?: number;
}

const [LEAST_DAMPING, MOST_DAMPING] = [0.5, 100];
/** The share of each step in the running means. */
const SMOOTHING = 0.05;
const FIRST_STEP = 1e-3;
const [GROWTH, CUT] = [1.01, 0.9];
/** The step times the highest frequency. At 2 the waves would grow. */
const COURANT = 1.8;
/** The highest frequency fades by this factor a step, until it is seen again. */
const MEMORY = 0.9995;
const MOST_CUTS = 60;

/** The largest and the rms acceleration. */
function noteResiduals({ gradient, mass, size }: InertialFunctional, numbers: Numbers): void {
  let [largest, squares] = [0, 0];
  for (let k = 0; k < gradient.length; k++) {
    const square = (gradient[k] / mass[k]) ** 2;
    if (square > largest) largest = square;
    squares += square;
  }
  numbers.residual = Math.sqrt(largest) / size;
  numbers.meanResidual = Math.sqrt(squares / gradient.length) / size;
}

/** Second-order Richardson: M (u″ + damping · u′) = −gradient, in steps of the order of h. */
export function richardsonIteration(
  functional: InertialFunctional,
  { timeStep, damping }: ExplicitOptions,
): Iteration {
  const { values, gradient, mass } = functional;
  const numbers = {
    energy: functional.evaluate(),
    residual: Infinity,
    meanResidual: Infinity,
    step: timeStep ?? FIRST_STEP,
    damping: damping ?? MOST_DAMPING,
    frequency: 0,
  };
  const [velocity, start, startGradient] = [0, 1, 2].map(() => new Float64Array(values.length));
  /** Running means, in which fast waves cancel. */
  const [trail, trailGradient] = [values.slice(), gradient.slice()];

  /** Whether a step lowers the energy. */
  function attempt(): boolean {
    const { step } = numbers;
    const kept = 1 / (1 + numbers.damping * step);
    for (let k = 0; k < values.length; k++)
      values[k] += step * kept * (velocity[k] - (step * gradient[k]) / mass[k]);
    const energy = functional.evaluate();
    let slopes = 0;
    for (let k = 0; k < values.length; k++) {
      slopes += (values[k] - start[k]) * (gradient[k] + startGradient[k]);
      velocity[k] = (values[k] - start[k]) / step;
    }
    if (riseOf(numbers.energy, energy, slopes / 2) > 0) return false;
    numbers.energy = energy;
    return true;
  }

  /** Rayleigh's quotient of the recent drift gives the slowest wave's ω, which 2ω damps best. */
  function adjustDamping(): void {
    let [inertia, curvature] = [0, 0];
    for (let k = 0; k < values.length; k++) {
      const drift = values[k] - trail[k];
      const change = gradient[k] - trailGradient[k];
      inertia += drift * drift * mass[k];
      curvature += drift * change;
      trail[k] += SMOOTHING * drift;
      trailGradient[k] += SMOOTHING * change;
    }
    const critical = curvature > 0 ? 2 * Math.sqrt(curvature / inertia) : 0;
    const wanted = Math.min(MOST_DAMPING, Math.max(LEAST_DAMPING, critical));
    numbers.damping += SMOOTHING * (wanted - numbers.damping);
  }

  /** That of the gradient's last change rises to the fastest wave's, before it has grown large. */
  function adjustStep(): void {
    let [curvature, jerk] = [0, 0];
    for (let k = 0; k < values.length; k++) {
      const change = gradient[k] - startGradient[k];
      curvature += (values[k] - start[k]) * change;
      jerk += (change * change) / mass[k];
    }
    const seen = curvature > 0 ? Math.sqrt(jerk / curvature) : 0;
    const { step } = numbers;
    numbers.frequency = Math.max(
      MEMORY * numbers.frequency,
      Math.min(seen, COURANT / (CUT * step)),
    );
    numbers.step = Math.min(GROWTH * step, COURANT / numbers.frequency);
  }

  return {
    name: 'Richardson',
    arrays: { values, gradient, mass, velocity, trail, trailGradient },
    numbers,
    stride: 20,
    advance() {
      start.set(values);
      startGradient.set(gradient);
      for (let cuts = 0; !attempt(); cuts++) {
        values.set(start);
        functional.evaluate();
        velocity.fill(0);
        if (cuts === MOST_CUTS) return STUCK;
        if (cuts > 0 || !timeStep) numbers.step *= cuts > 0 ? 0.5 : CUT;
      }
      if (!damping) adjustDamping();
      if (!timeStep) adjustStep();
      noteResiduals(functional, numbers);
      return undefined;
    },
  };
}

/** Steepest descent: M u′ = −gradient, in steps of the order of h². */
export function steepestIteration(
  functional: InertialFunctional,
  { timeStep }: ExplicitOptions,
): Iteration {
  const { values, gradient, mass } = functional;
  const numbers = {
    energy: functional.evaluate(),
    residual: Infinity,
    meanResidual: Infinity,
    step: timeStep ?? FIRST_STEP,
  };
  const change = new Float64Array(values.length);
  return {
    name: 'Steepest descent',
    arrays: { values, gradient, mass },
    numbers,
    stride: 200,
    advance() {
      for (let k = 0; k < change.length; k++) change[k] = gradient[k] / mass[k];
      if (!descend(functional, change, (timeStep ? 1 : GROWTH) * numbers.step, numbers))
        return STUCK;
      noteResiduals(functional, numbers);
      return undefined;
    },
  };
}
