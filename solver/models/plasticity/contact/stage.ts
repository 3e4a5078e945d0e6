/** One call of `solve`: the model that the driver marches. */
import { brief } from '../../../errors.ts';
import type { Fault } from '../../../fem/equations.ts';
import { Mesh } from '../../../mesh/mesh.ts';
import { unpackMesh } from '../../../mesh/packing.ts';
import { outputs } from '../../../run/outputs.ts';
import { shareOfStage } from '../../../stepping/conditions.ts';
import type { Schedule, SteppingModel } from '../../../stepping/driver.ts';
import type { SolveOptions } from '../../../stepping/staged-problem.ts';
import { recordCurves } from '../../solid/recording.ts';
import { describeInterface, type Interface } from './interfaces.ts';
import { Loading, type Order } from './loading.ts';
import { type Moment, NUMBERS } from './moment.ts';
import { rebalance } from './rebalancing.ts';
import { contactFields, recordIterations } from './recording.ts';
import { canRemesh, remesh, type RemeshOptions } from './remeshing.ts';
import { ContactState } from './state.ts';
import type { Touch } from './status.ts';
import { Stepper, type StepSettings } from './stepper.ts';

export interface StagePlan {
  readonly orders: readonly Order[];
  readonly interfaces: readonly Interface[];
  /** For each interface, the overlap that this stage closes bit by bit. */
  readonly overlaps: readonly number[];
  readonly schedule: Schedule;
  readonly settings: StepSettings;
  readonly limits?: Required<RemeshOptions>;
  readonly options: SolveOptions<ContactState>;
}

/** Beyond this share of an edge, a pair's forces act in visibly wrong places. */
const WARNED_OFFSET = 0.3;
/** So often a step is tried from the last step's rate, and from a new mesh's state as it was transferred. */
const HOPEFUL_TRIES = 2;

export class ContactStage implements SteppingModel {
  /** Its arrays are replaced, never changed, so states may share them. */
  readonly state: Moment;
  readonly resizable: readonly string[];
  loading: Loading;
  current: ContactState;
  private readonly plan: StagePlan;
  private readonly stepper: Stepper;
  private remeshings: number;
  /** The start of the present step after remeshing, which a shorter step takes up again. */
  private prepared?: { from: number; loading: Loading; moment: Moment; failures: number };
  private note = '';

  constructor(loading: Loading, moment: Moment, plan: StagePlan) {
    this.state = { ...moment };
    this.resizable = Object.keys(moment);
    this.loading = loading;
    this.plan = plan;
    this.stepper = new Stepper(plan.settings);
    this.remeshings = moment.numbers[NUMBERS.remeshings];
    this.current = this.stateAt(plan.schedule.start);
  }

  attempt(from: number, to: number): Fault | undefined {
    const start =
      this.prepared?.from === from ? this.prepared : (this.prepared = this.prepare(from));
    if (start.failures === HOPEFUL_TRIES && start.loading !== this.loading)
      start.moment = this.rebalanced(start.loading, start.moment, from);
    const { loading, moment } = start;
    const extrapolates = start.failures++ < HOPEFUL_TRIES;
    const interfaces = this.interfacesAt(to);
    const outcome = this.stepper.take({
      loading,
      moment,
      interfaces,
      stage: this.plan.schedule,
      from,
      to,
      extrapolates,
    });
    if ('text' in outcome) return outcome;
    Object.assign(this.state, outcome.moment);
    this.loading = loading;
    this.remeshings = moment.numbers[NUMBERS.remeshings];
    const { iterations, passes, residual, method } = outcome.result;
    const contact =
      outcome.touches.length > 0 ? ` in ${passes} contact ${passes === 1 ? 'pass' : 'passes'}` : '';
    this.note = `${iterations} ${iterations === 1 ? 'iteration' : 'iterations'}${method ? ` (${method})` : ''}${contact}, residual ${residual.toExponential(1)}`;
    this.warnOfOffsets(outcome.touches, to);
    return undefined;
  }

  async commit(time: number): Promise<string> {
    const { state, plan, current: before } = this;
    if (state.numbers[NUMBERS.remeshings] !== this.remeshings) {
      // A checkpoint has brought a mesh of its own.
      const { body } = this.loading;
      this.loading = new Loading(body.on(new Mesh(unpackMesh(state.mesh, body.mesh))), plan.orders);
      this.remeshings = state.numbers[NUMBERS.remeshings];
    }
    this.current = this.stateAt(time);
    this.record();
    if (outputs.isRecording)
      recordIterations(this.current, this.current.remeshings > before.remeshings);
    await plan.options.onStep?.(this.current);
    return this.note;
  }

  record(): void {
    recordCurves(this.current, this.loading.conditions.supports);
  }

  emitFrame(): void {
    const { body } = this.loading;
    // A replay does not meet every mesh, and so could not give this one the id that it had.
    const isReplayed = outputs.isCatchingUp && this.remeshings > 0;
    if (this.plan.schedule.saveEvery < Infinity && !isReplayed)
      outputs.frame(body.mesh, this.current.time, () => contactFields(body, this.current));
  }

  isOver(): boolean {
    return this.plan.options.stopWhen?.(this.current) ?? false;
  }

  advise(fault: Fault): string {
    if (fault.isBadNumber)
      return 'Look in its formula for a root, logarithm or division that leaves its range.';
    const { values, history } = this.state;
    const slow =
      this.plan.settings.matrix === 'constant'
        ? " Near a limit load, only matrix: 'tangent' converges."
        : '';
    return (
      this.loading.body.findWeakness({ values, history, parameters: new Map() }) ??
      `The load may be more than the bodies can carry, or one of them may have come loose and need a support.${slow}`
    );
  }

  dispose(): void {
    this.stepper.dispose();
  }

  private interfacesAt(time: number): Interface[] {
    const { interfaces, overlaps, schedule } = this.plan;
    const left = 1 - shareOfStage(schedule, time);
    return interfaces.map((own, k) => ({ ...own, gap: own.gap + left * overlaps[k] }));
  }

  private prepare(from: number): {
    from: number;
    loading: Loading;
    moment: Moment;
    failures: number;
  } {
    const { limits, orders } = this.plan;
    const { body } = this.loading;
    const moment = { ...this.state };
    const better =
      limits && canRemesh(body.mesh) && remesh(body, moment, this.interfacesAt(from), limits);
    if (!better) return { from, loading: this.loading, moment, failures: 0 };
    const count = better.body.mesh.topology.bodyCells.length.toLocaleString('en');
    outputs.log(`Remeshed at t = ${brief(from)}, since ${better.reason}: ${count} cells.`);
    return {
      from,
      loading: new Loading(better.body, orders),
      moment: better.moment,
      failures: 0,
    };
  }

  private rebalanced(loading: Loading, moment: Moment, from: number): Moment {
    const [interfaces, stage] = [this.interfacesAt(from), this.plan.schedule];
    const found = rebalance(this.stepper, { loading, moment, interfaces, stage, from });
    outputs.log(
      `The new mesh has found ${found ? 'its' : 'no'} equilibrium at t = ${brief(from)}.`,
    );
    return found ?? moment;
  }

  private warnOfOffsets(touches: readonly Touch[], time: number): void {
    const { state, plan } = this;
    if (state.numbers[NUMBERS.warnings] > 0 || (plan.limits && canRemesh(this.loading.body.mesh)))
      return;
    const far = touches.find(
      ({ status, offset, edge }) => status !== 'open' && offset > WARNED_OFFSET * edge,
    );
    if (!far) return;
    state.numbers = state.numbers.with(NUMBERS.warnings, 1);
    const remedy = plan.limits
      ? 'Only plane meshes of triangles are remeshed.'
      : 'Switch remesh on.';
    outputs.warn(
      `At t = ${brief(time)} the nodes of ${describeInterface(plan.interfaces[far.index])} miss each other by ${(far.offset / far.edge).toFixed(2)} edges, so the contact stresses there are rough. ${remedy}`,
    );
  }

  private stateAt(time: number): ContactState {
    const { body, conditions } = this.loading;
    const { values, history, forces } = this.state;
    const parameters = new Map([[body.formulas.time, time]]);
    const solution = {
      time,
      values,
      history,
      forces,
      parameters,
      supports: [...conditions.supports],
      indenters: [],
    };
    return new ContactState(body, solution, this.state, this.plan.interfaces);
  }
}
