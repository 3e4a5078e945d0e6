/** The three iterations for the total variation problem, behind one interface. */
import { brief, InputError } from '../../../errors.ts';
import { addScaled, dot } from '../../../linalg/vector.ts';
import type { ModelState } from '../../../run/events.ts';
import { Admm, squareLoads, squareTerms, type StepRange } from './admm.ts';
import type { Discretisation, Units } from './discretisation.ts';
import type { BlockOperator, NormalEquations, NormalTerm } from './operator.ts';

export interface Iteration {
  /** All that it needs to go on, besides the unknowns. */
  readonly state: ModelState;
  /** The variable that is dual to the first penalty's. */
  readonly multiplier: Float64Array;
  /** Is called when the state has been set from outside. */
  prepare?(): void;
  /** Changes the unknowns, and returns the norm of the stopping test. */
  iterate(): number;
}

/** A discrete problem with its unknowns and its linear solver. */
export interface Workspace {
  readonly problem: Discretisation;
  readonly z: Float64Array;
  readonly system: NormalEquations;
}

const named = (name: string, arrays: readonly Float64Array[]): ModelState =>
  Object.fromEntries(arrays.map((array, k) => [`${name} ${k}`, array]));

/**
 * Algorithm 1, the L² gradient flow of the regularised functional, with the modulus taken from the
 * last iterate. `dissipated` adds up τ ‖dₜz‖².
 */
export function gradientFlow(
  { problem, z, system }: Workspace,
  step: number,
  smoothing: number,
): Iteration {
  if (problem.powers.length === 0 || problem.powers.some(({ exponent }) => exponent > 2))
    throw new InputError(
      "The solver 'flow' takes neither the element 'RT' nor exponents above 2. Take 'admm'.",
    );
  const [mass, loads] = [problem.mass(), squareLoads(problem, z.length)];
  const multiplier = new Float64Array(problem.powers[0].operator.size);
  const dissipated = new Float64Array(1);
  return {
    state: { multiplier, dissipated },
    multiplier,
    iterate() {
      const frozen = problem.powers.map(({ operator, exponent, weight }) => {
        const image = operator.apply(z);
        const moduli = operator.weights.map(
          (_, block) =>
            weight * (operator.length(image, block) ** 2 + smoothing ** 2) ** (exponent / 2 - 1),
        );
        return [operator, moduli] as const;
      });
      system.factorize([[mass, 1 / step], ...squareTerms(problem), ...frozen]);
      const [before, rightSide] = [z.slice(), loads.slice()];
      mass.addAdjoint(rightSide, 1 / step, mass.apply(z));
      system.solve(rightSide, z);
      const [[variation, moduli]] = frozen;
      variation.apply(z, multiplier);
      for (let k = 0; k < multiplier.length; k++)
        multiplier[k] *= moduli[Math.floor(k / variation.rows)];
      addScaled(before, before, -1, z);
      const rate = Math.sqrt(mass.normSquared(mass.apply(before))) / step;
      dissipated[0] += step * rate ** 2;
      return rate;
    },
  };
}

/** target += factor · Σ Bᵀ W B x */
function addProduct(
  target: Float64Array,
  factor: number,
  terms: readonly (readonly [BlockOperator, number])[],
  x: Float64Array,
): Float64Array {
  for (const [operator, own] of terms) operator.addAdjoint(target, factor * own, operator.apply(x));
  return target;
}

const POWER_ITERATIONS = 60;

/** sup ‖B v‖ / ‖v‖ in L², by the power method, which comes to it from below. */
function inverseEstimate({ problem, z, system }: Workspace, mass: BlockOperator): number {
  const terms = problem.penalties.map(({ operator }) => [operator, 1] as const);
  system.factorize([[mass, 1]]);
  const v = z.map((_, k) => Math.sin(k * k + 1));
  let quotient = 0;
  for (let k = 0; k < POWER_ITERATIONS; k++) {
    const image = addProduct(new Float64Array(v.length), 1, terms, v);
    const normSquared = mass.normSquared(mass.apply(v));
    quotient = dot(v, image) / normSquared;
    system.solve(
      image.map((entry) => entry / Math.sqrt(normSquared)),
      v,
    );
  }
  return Math.sqrt(quotient);
}

/** Algorithm 2, in the metric ‖v‖² + `stiffening` · ‖B v‖². The default step is the largest safe one. */
export function primalDual(
  workspace: Workspace,
  { length, height }: Units,
  stiffening: number,
  given?: number,
): Iteration {
  const { problem, z, system } = workspace;
  const mass = problem.mass();
  // The margin covers what the power method falls short by.
  const limit = Math.sqrt(stiffening + (1.05 * inverseEstimate(workspace, mass)) ** -2) / length;
  const step = given ?? limit;
  if (step > limit)
    throw new InputError(
      `The primal-dual iteration is stable up to a step of ${brief(limit)} on this mesh, but step is ${step}. Take a smaller one, or a larger metric.`,
    );
  const [primalStep, dualStep] = [step * length * height, (step * length) / height];
  const metric = [
    [mass, 1] as const,
    ...problem.penalties.map(({ operator }) => [operator, stiffening] as const),
  ];
  const squares = problem.squares.map(({ operator, factor }) => [operator, factor] as const);
  system.factorize([
    ...metric.map(([own, factor]): NormalTerm => [own, factor / primalStep]),
    ...squares,
  ]);
  const loads = squareLoads(problem, z.length);
  const duals = problem.penalties.map(({ operator }) => new Float64Array(operator.size));
  const images = duals.map((p) => p.slice());
  const [change, ahead, rightSide] = [z.slice(), z.slice(), z.slice()];
  return {
    state: { change, ...named('dual', duals) },
    multiplier: duals[0],
    iterate() {
      addScaled(ahead, z, 1, change);
      rightSide.set(loads);
      let sum = 0;
      problem.penalties.forEach((penalty, k) => {
        // By Moreau's identity. For the total variation it truncates p + τ ∇z̃ to length 1.
        const [p, image, before] = [duals[k], images[k], duals[k].slice()];
        addScaled(p, p, dualStep, penalty.operator.apply(ahead, image));
        for (let i = 0; i < p.length; i++) image[i] = p[i] / dualStep;
        penalty.proximal(image, dualStep);
        addScaled(p, p, -dualStep, image);
        penalty.operator.addAdjoint(rightSide, -1, p);
        addScaled(before, before, -1, p);
        sum += penalty.operator.normSquared(before);
      });
      addProduct(rightSide, -1, squares, z);
      system.solve(rightSide, change);
      addScaled(z, z, 1, change);
      for (const [own, factor] of metric)
        sum += (dualStep / primalStep) * factor * own.normSquared(own.apply(change));
      // z alone may rest for a moment while p still moves, so both rates count.
      return Math.sqrt(sum) / step;
    },
  };
}

/** Algorithm 3. */
export function admm({ problem, z, system }: Workspace, steps: StepRange): Iteration {
  const method = new Admm(problem, system, z, steps);
  return {
    state: { control: method.control, ...named('multiplier', method.multipliers) },
    multiplier: method.multipliers[0],
    prepare: () => method.prepare(),
    iterate: () => method.iterate(),
  };
}
