/** One step of the multiphase model, by the staggered or the monolithic scheme. */
import { brief } from '../../../errors.ts';
import { Equations, type Fault } from '../../../fem/equations.ts';
import { numberUnknowns } from '../../../fem/numbering.ts';
import type { SolverChoice } from '../../../linalg/linear-solver.ts';
import { addScaled } from '../../../linalg/vector.ts';
import { outputs } from '../../../run/outputs.ts';
import type { Conditions } from '../../../stepping/conditions.ts';
import { heldUnknowns } from '../../../stepping/held-unknowns.ts';
import { newton, type NewtonOptions, type NewtonResult } from '../../../stepping/newton.ts';
import type { Step } from '../../../stepping/stage-model.ts';
import type { Body } from './body.ts';
import type { Plan } from './time-steps.ts';

/** A start that is ramped up gives in at increments below this. */
const LEAST_INCREMENT = 2 ** -10;
const START_ITERATIONS = 25;

const failed = (fault: Fault): NewtonResult => ({ fault, iterations: 0, residual: NaN, scale: 0 });

/** Serves one stage. The staged problem's own equations are the mechanical ones. */
export class Stepper {
  private readonly body: Body;
  private readonly plan: Plan;
  private readonly conditions: { mechanics: Conditions; order: Conditions };
  private readonly choice?: SolverChoice;
  private readonly isCoupled: boolean;
  /** The equations of the order parameters, alone or with the displacement. */
  private own?: Equations;
  private hasLagged = false;

  constructor(body: Body, plan: Plan, conditions: Stepper['conditions']) {
    this.body = body;
    this.plan = plan;
    this.conditions = conditions;
    this.choice = plan.options.solver;
    this.isCoupled = plan.isMonolithic && body.material.stiffnesses !== undefined;
  }

  /** `before` holds the values of the last step, and `mechanics` those extrapolated from it. */
  solve(
    mechanics: Equations,
    gap: Float64Array,
    limits: NewtonOptions,
    step: Step,
    before: Float64Array,
  ): NewtonResult {
    const { order } = this.conditions;
    const { values } = mechanics;
    order.begin(step.stage);
    if (step.to === step.from) {
      const orderGap = order.gap(step.stage, step.to, values);
      if (!(orderGap instanceof Float64Array)) return failed(orderGap);
      addScaled(values, values, 1, orderGap);
      return this.equilibrateGently(mechanics, gap, limits, true);
    }
    if (step.lastStep === 0 && this.isCoupled) {
      // A stage's supports jump, which the coupled equations might not survive at any step length.
      const result = this.equilibrateGently(mechanics, gap, limits, false);
      if (result.fault) return result;
      gap.fill(0);
    }
    const orderGap = order.gap(step.stage, step.to, values);
    if (!(orderGap instanceof Float64Array)) return failed(orderGap);
    if (!this.isCoupled) return this.stagger(mechanics, [gap, orderGap], limits, step, before);
    addScaled(gap, gap, 1, orderGap);
    const result = this.solveOwn(mechanics, gap, limits);
    const { forces, solver } = this.equations();
    mechanics.forces.set(forces);
    const isLong = this.plan.adaptive && step.to - step.from > this.plan.relaxationTime;
    // An implicit step that is longer than an instability takes to grow would damp it.
    if (!result.fault && isLong && solver.countNegativeEigenvalues() > 0)
      return { ...result, fault: { text: 'the step ends on a saddle of the energy' } };
    return result;
  }

  dispose(): void {
    this.own?.dispose();
  }

  private equations(): Equations {
    if (this.own) return this.own;
    const { mechanics, order } = this.conditions;
    const problem = this.isCoupled ? 'coupled' : 'order';
    const space = this.body.spaces[problem];
    const numbering = numberUnknowns(space, mechanics.tiedNodes);
    const supports = [...order.supports, ...(this.isCoupled ? mechanics.supports : [])];

    const terms = [...this.body.terms(problem), ...(this.isCoupled ? mechanics.loadTerms : [])];
    return (this.own = new Equations(space, numbering, terms, heldUnknowns(supports, numbering), {
      choice: this.choice,
    }));
  }

  private solveOwn(
    { values, parameters }: Equations,
    gap: Float64Array,
    limits: NewtonOptions,
    held?: Int32Array,
  ): NewtonResult {
    const own = this.equations();
    own.values.set(values);
    own.parameters = parameters;
    const solve = (): NewtonResult => newton(own, gap, limits);
    const result = held ? own.holding(held, solve) : solve();
    values.set(own.values);
    return result;
  }

  /**
   * Solves for η₀, and then for the variants' parameters. Those stay together, since their mobilities
   * couple their rates. While η₀ is sought, they have the values of `lagging`.
   */
  private solveInTurn(
    mechanics: Equations,
    gap: Float64Array,
    limits: NewtonOptions,
    lagging: Float64Array,
  ): NewtonResult {
    const { values } = mechanics;
    const { space } = this.body;
    const [, order] = space.fields;
    if (order.components === 1) return this.solveOwn(mechanics, gap, limits);
    const indices = Int32Array.from(space.valuesOf(order, values), (_, k) => order.offset + k);
    const [ofFirst, ofVariants] = [true, false].map((isFirst) =>
      indices.filter((_, k) => (k % order.components === 0) === isFirst),
    );
    addScaled(values, values, 1, gap);
    const guess = values.slice();
    for (const k of ofVariants) values[k] = lagging[k];
    const first = this.solveOwn(mechanics, gap.fill(0), limits, ofVariants);
    if (first.fault) return first;
    for (const k of ofVariants) values[k] = guess[k];
    const second = this.solveOwn(mechanics, gap, limits, ofFirst);
    return { ...second, iterations: first.iterations + second.iterations };
  }

  private stagger(
    mechanics: Equations,
    [gap, orderGap]: Float64Array[],
    limits: NewtonOptions,
    step: Step,
    before: Float64Array,
  ): NewtonResult {
    const { space, material } = this.body;
    if (!material.stiffnesses) return this.solveOwn(mechanics, orderGap, limits);
    const displacementIn = (values: Float64Array): Float64Array =>
      space.valuesOf(space.fields[0], values);
    const displacement = displacementIn(mechanics.values);
    // An extrapolated deformation would feed on itself in long steps. It only starts the mechanics.
    const guess = displacement.slice();
    displacement.set(displacementIn(before));
    let [result, iterations] = [this.solveInTurn(mechanics, orderGap, limits, before), 0];
    displacement.set(guess);
    for (let pass = 1; !result.fault; pass++) {
      iterations += result.iterations;
      result =
        step.lastStep === 0
          ? this.equilibrateGently(mechanics, gap, limits, false)
          : newton(mechanics, gap, limits);
      iterations += result.iterations;
      if (result.fault) break;
      if (pass === this.plan.passes) {
        this.warnOfLag(step);
        break;
      }
      const order = this.solveInTurn(mechanics, gap.fill(0), limits, mechanics.values);
      if (!order.fault && order.iterations === 0) break;
      result = order;
    }
    return { ...result, iterations };
  }

  /** A held deformation holds the order parameters back, so a long step does the work of a short one. */
  private warnOfLag({ from, to }: Step): void {
    if (this.hasLagged || to - from < this.plan.relaxationTime) return;
    this.hasLagged = true;
    outputs.warn(
      `From t = ${brief(from)} on, the staggered steps are longer than the relaxation time, ${brief(this.plan.relaxationTime)}. ` +
        "The state falls behind in time, and may look steady before it is. Use scheme: 'monolithic', more passes or longestStep.",
    );
  }

  /**
   * Finds the equilibrium after a jump of the supports, or with `isStart` of the transformation
   * strain too. Where Newton's method cannot do so at once, it takes the jump in increments.
   */
  private equilibrateGently(
    mechanics: Equations,
    gap: Float64Array,
    given: NewtonOptions,
    isStart: boolean,
  ): NewtonResult {
    const { values } = mechanics;
    const { ramp, material } = this.body;
    if (!material.stiffnesses) return { iterations: 0, residual: 0, scale: 0 };
    const limits = { ...given, maxIterations: Math.max(given.maxIterations, START_ITERATIONS) };
    const reached = values.slice();
    for (let [share, increment] = [0, 1]; ;) {
      increment = Math.min(increment, 1 - share);
      if (isStart)
        mechanics.parameters = new Map(mechanics.parameters).set(ramp, share + increment);
      const result = newton(
        mechanics,
        gap.map((own) => own * increment),
        limits,
      );
      if (result.fault ? increment <= LEAST_INCREMENT : share + increment === 1) return result;
      if (result.fault) values.set(reached);
      else reached.set(values);
      [share, increment] = result.fault
        ? [share, increment / 2]
        : [share + increment, 2 * increment];
    }
  }
}
