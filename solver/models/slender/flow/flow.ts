/**
 * The family of constrained flows. With the metric M, the implicit stiffness K and the extrapolated
 * values w, a step solves (M/s + K) δ = M (w − y)/s − E′(w) in the tangent space of the constraints.
 * The gradient flow has s = τ and w = y; those with momentum have s = τ². Nothing is projected back.
 */
import { total } from '../../../linalg/lists.ts';
import { seededRandom } from '../../../linalg/random.ts';
import { addScaled, dot, maximumNorm } from '../../../linalg/vector.ts';
import { sumTerms } from '../energy/point-energy.ts';
import { largestDrift } from './constraint.ts';
import { multiplierSystem } from './multiplier-system.ts';
import { addProduct, type FlowField, type FlowProblem, sliceOf } from './problem.ts';
import { reducedSystem } from './reduced-system.ts';
import { STATUS } from './relaxation.ts';
import { saddleSystem } from './saddle-system.ts';
import type { FlowSettings } from './settings.ts';
import { StepMatrix, type StepSystem } from './step-system.ts';

/** A change of the energy below this share of its parts is round-off. */
const NOISE = 1e-12;
/** A safe step turns no tangent by more than about 0.02. */
const LARGEST_DRIFT = 4e-4;
const SHORTEST_SHARE = 2 ** -30;
const STEPS_BEFORE_DOUBLING = 20;

interface Mover {
  readonly field: FlowField;
  readonly matrix: StepMatrix;
  readonly system: StepSystem;
}

export class Flow {
  /** The numbers that a step hands to the next. */
  readonly tally = {
    status: STATUS.running as number,
    steps: 0,
    tau: 0,
    energy: 0,
    startEnergy: 0,
    kinetic: 0,
    speed: 0,
    /** What the tolerance bounds. */
    residual: 0,
    dissipation: 0,
    /** Steps since the momentum was last dropped, and since τ last changed. */
    momentumAge: 0,
    tauAge: 0,
    restartsInRow: 0,
    restarts: 0,
    rejected: 0,
    rises: 0,
    solves: 0,
    iterations: 0,
    /** How far the nodes may still move before the clearance is measured again. */
    slack: 0,
  };
  readonly arrays: Record<'values' | 'lastValues' | 'ahead' | 'lastAhead', Float64Array>;
  /** The force on each held unknown in the last step, where some of them move. */
  readonly reactions: Float64Array;
  readonly movers: readonly Mover[];
  /** The parts of the energy at the present values. */
  parts: Record<string, number> = {};
  private readonly problem: FlowProblem;
  private readonly settings: FlowSettings;
  private readonly delta: Float64Array;
  private readonly trial: Float64Array;
  private readonly force: Float64Array;
  private readonly scratch: Float64Array;
  /** Whether the workspace holds the gradient at `ahead`. */
  private hasGradient = false;

  constructor(problem: FlowProblem, settings: FlowSettings, values: Float64Array) {
    const { arena } = problem.work;
    const { solver } = settings;
    const blank = (): Float64Array => new Float64Array(values.length);
    [this.problem, this.settings] = [problem, settings];
    [this.delta, this.trial, this.force] = [blank(), blank(), blank()];
    [this.scratch, this.reactions] = [blank(), blank()];
    this.arrays = { values, lastValues: blank(), ahead: blank(), lastAhead: blank() };
    this.movers = problem.fields.map((field) => {
      const matrix = new StepMatrix(arena, field);
      const system =
        solver === 'saddle' || solver === 'multipliers'
          ? (solver === 'saddle' ? saddleSystem : multiplierSystem)(arena, field, matrix.matrix)
          : reducedSystem(arena, field, matrix.matrix, solver);
      return { field, matrix, system };
    });
    this.tally.tau = settings.tau;
  }

  private get hasMomentum(): boolean {
    return this.settings.scheme !== 'gradient';
  }

  /** BDF2 starts with a step of the first order, which does not count towards the momentum. */
  private get isOpening(): boolean {
    return this.settings.scheme === 'bdf2' && this.tally.tauAge === 0;
  }

  private get inertia(): number {
    return this.tally.tau ** (this.hasMomentum ? -2 : -1);
  }

  begin(): void {
    if (this.settings.imperfection > 0) this.disturb();
    this.dropMomentum();
    this.measure();
    this.tally.startEnergy = this.tally.energy;
  }

  /** Evaluates the energy and its parts at the present values. */
  measure(): void {
    this.problem.adapt?.(this.arrays.values);
    this.parts = this.evaluate(this.arrays.values);
    this.tally.energy = total(Object.values(this.parts));
    this.hasGradient = !this.hasMomentum;
  }

  /** Takes one step, or sets the status to the reason why it cannot. */
  step(): void {
    const { tally, settings, problem } = this;
    if (problem.adapt) this.measure();
    for (let fault; (fault = this.attempt()); tally.rejected++) {
      if (!settings.safe || tally.tau < SHORTEST_SHARE * settings.tau) {
        tally.status = fault;
        return;
      }
      tally.tau /= 2;
      tally.tauAge = 0;
      this.dropMomentum();
    }
    tally.steps++;
    if (problem.velocity) {
      if (problem.isTight?.(this.arrays.values)) tally.status = STATUS.tight;
    } else if (tally.residual < settings.tolerance) tally.status = STATUS.converged;
    // Momentum and BDF2 rest on equal steps, so τ grows back only where there is no momentum.
    const isAtRest = !this.hasMomentum || tally.restartsInRow > 0;
    if (++tally.tauAge >= STEPS_BEFORE_DOUBLING && tally.tau < settings.tau && isAtRest) {
      tally.tau *= 2;
      tally.tauAge = 0;
    }
  }

  dispose(): void {
    for (const { system } of this.movers) system.dispose();
  }

  private evaluate(values: Float64Array): Record<string, number> {
    return sumTerms(this.problem.work, this.problem.terms, values);
  }

  private dropMomentum(): void {
    const { values, lastValues, ahead, lastAhead } = this.arrays;
    for (const own of [lastValues, ahead, lastAhead]) own.set(values);
    this.tally.momentumAge = this.tally.kinetic = this.tally.restartsInRow = 0;
  }

  /** The response to a random force is smooth, and keeps supports and linearised constraints. */
  private disturb(): void {
    const { values } = this.arrays;
    const random = seededRandom(this.settings.seed);
    this.force.set(values.map(() => random() - 0.5));
    if (!this.solve(this.movers[0], 1, values, values)) return;
    const size = maximumNorm(this.delta);
    if (size > 0) addScaled(values, values, this.settings.imperfection / size, this.delta);
  }

  /** Turns `force` into `delta` for one field. */
  private solve(mover: Mover, implicit: number, around: Float64Array, at: Float64Array): boolean {
    const { field, matrix, system } = mover;
    const force = sliceOf(field, this.force);
    for (let dof = 0; dof < field.isHeld.length; dof++)
      if (field.isHeld[dof]) force.fill(0, 3 * dof, 3 * dof + 3);
    if (matrix.mix(this.inertia, implicit)) system.refresh?.();
    const iterations = system.solve({
      around: sliceOf(field, around),
      springs: field.springs?.(at),
      force,
      solution: sliceOf(field, this.delta),
    });
    this.tally.solves++;
    this.tally.iterations += iterations ?? 0;
    return iterations !== undefined;
  }

  /** Fills `delta` and `trial`. False if a linear solve fails. */
  private propose(): boolean {
    const { problem, delta, trial, force, scratch, inertia } = this;
    const { values, lastValues, ahead, lastAhead } = this.arrays;
    const { work, velocity } = problem;
    const { tau } = this.tally;
    const isSecondOrder = this.settings.scheme === 'bdf2' && !this.isOpening;
    if (!this.hasGradient) this.evaluate(ahead);
    this.hasGradient = false;
    trial.set(ahead);
    return this.movers.every((mover, index) => {
      const { field } = mover;
      const own = (all: Float64Array): Float64Array => sliceOf(field, all);
      // A later field sees the new values of the earlier ones.
      if (index > 0) sumTerms(work, field.terms ?? problem.terms, trial);
      for (let k = 0; k < force.length; k++) force[k] = -work.gradient[k];
      if (this.hasMomentum) {
        addScaled(scratch, ahead, -1, values);
        addProduct(own(force), inertia, field.metric, own(scratch));
      }
      if (velocity) this.addStepProduct(field, force, -tau, velocity);
      if (isSecondOrder) {
        addScaled(scratch, ahead, -1, lastAhead);
        addProduct(own(force), -1 / 3, field.stiffness, own(scratch));
        for (let k = 0; k < scratch.length; k++) scratch[k] = 2 * values[k] - lastValues[k];
      }
      if (!this.solve(mover, isSecondOrder ? 2 / 3 : 1, isSecondOrder ? scratch : values, trial))
        return false;
      if (velocity) {
        addScaled(own(delta), own(delta), tau, own(velocity));
        own(this.reactions).set(own(work.gradient));
        this.addStepProduct(field, this.reactions, 1, delta);
      }
      const first = 3 * field.first;
      for (let k = first; k < first + 3 * field.isHeld.length; k++)
        trial[k] =
          values[k] + (isSecondOrder ? (values[k] - lastValues[k] + 2 * delta[k]) / 3 : delta[k]);
      return true;
    });
  }

  /** target += factor · (M/s + K) x */
  private addStepProduct(
    field: FlowField,
    target: Float64Array,
    factor: number,
    x: Float64Array,
  ): void {
    const [own, source] = [sliceOf(field, target), sliceOf(field, x)];
    addProduct(own, factor * this.inertia, field.metric, source);
    addProduct(own, factor, field.stiffness, source);
  }

  /** Returns the status that forbids the step, or else takes it. */
  private attempt(): number | undefined {
    const { tally, problem, delta, trial, scratch } = this;
    const { safe, scheme, stop } = this.settings;
    if (!this.propose()) return STATUS.singular;
    scratch.fill(0);
    const speeds = problem.fields.map((field) => {
      addProduct(sliceOf(field, scratch), 1, field.metric, sliceOf(field, delta));
      return Math.sqrt(Math.abs(dot(sliceOf(field, scratch), sliceOf(field, delta)))) / tally.tau;
    });
    const squaredSpeed = speeds.reduce((sum, speed) => sum + speed * speed, 0);
    if (!Number.isFinite(squaredSpeed)) return STATUS.overflow;
    const turnsFar = (field: FlowField): boolean =>
      largestDrift(field.constraint, sliceOf(field, delta)) > LARGEST_DRIFT;
    if (safe && problem.fields.some(turnsFar)) return STATUS.rising;
    if (safe && !this.isClear()) return STATUS.blocked;

    const parts = this.evaluate(trial);
    const energy = total(Object.values(parts));
    if (!Number.isFinite(energy)) return STATUS.overflow;
    const kinetic = this.hasMomentum ? squaredSpeed / 2 : 0;
    const totalChange = energy - tally.energy + (kinetic - tally.kinetic);
    const supplied = problem.velocity ? tally.tau * dot(this.reactions, problem.velocity) : 0;
    const scale = total(Object.values(parts).map(Math.abs));
    const noise = NOISE * (scale + Math.abs(tally.startEnergy));
    const mayRestart = scheme === 'restart' || scheme === 'bdf2';
    const hasRisen =
      (mayRestart ? energy - tally.energy : totalChange - supplied) > noise &&
      maximumNorm(delta) > NOISE * maximumNorm(trial);
    // A restart is the cure where momentum has overshot. If it does not help, τ is too long.
    if (hasRisen && safe && (!mayRestart || tally.restartsInRow > 1)) return STATUS.rising;

    const isRestart = mayRestart && energy >= tally.energy;
    if (hasRisen && !isRestart) tally.rises++;
    if (!isRestart) [tally.energy, this.parts] = [energy, parts];
    tally.kinetic = kinetic;
    tally.speed = speeds.reduce((a, b) => a + b);
    // From rest the energy's rate is proportional to τ, so a halved step must not pass for the end.
    const rate = (Math.abs(totalChange) * this.settings.tau) / tally.tau ** 2;
    tally.residual = stop === 'speed' ? tally.speed : rate;
    tally.dissipation += tally.tau * squaredSpeed;
    this.advance(isRestart);
    return undefined;
  }

  private isClear(): boolean {
    const { tally, trial } = this;
    const { guard } = this.problem;
    if (!guard) return true;
    const motion = guard.motion(this.arrays.values, trial);
    if (motion > tally.slack) tally.slack = 0.45 * guard.clearance(this.arrays.values);
    if (motion > tally.slack) return false;
    tally.slack -= motion;
    return true;
  }

  private advance(isRestart: boolean): void {
    const { tally } = this;
    const { values, lastValues, ahead, lastAhead } = this.arrays;
    const { scheme, alpha, beta } = this.settings;
    lastValues.set(values);
    lastAhead.set(ahead);
    if (!isRestart) values.set(this.trial);
    tally.momentumAge = isRestart ? 1 : this.isOpening ? 0 : tally.momentumAge + 1;
    tally.restartsInRow = isRestart ? tally.restartsInRow + 1 : 0;
    tally.restarts += Number(isRestart);
    const age = Math.max(0, tally.momentumAge - 1);
    const share = scheme === 'heavyBall' ? 1 - beta * tally.tau : age / (age + alpha);
    addScaled(ahead, values, this.hasMomentum ? share : 0, this.delta);
    this.hasGradient = !this.hasMomentum;
  }
}
