/** One call of `solve`: the cell as a model for the driver. */
import { brief, SolveError } from '../../../errors.ts';
import type { Fault } from '../../../fem/equations.ts';
import type { Arena } from '../../../linalg/wasm/heap.ts';
import type { ModelState } from '../../../run/events.ts';
import { outputs } from '../../../run/outputs.ts';
import { copyOf, restore } from '../../../stepping/checkpoints.ts';
import type { SteppingModel } from '../../../stepping/driver.ts';
import { chartMeanResiduals, chartState } from './charts.ts';
import { type Control, type Targets, targetsAt } from './control.ts';
import { Equilibrium, type Tolerances } from './equilibrium.ts';
import { CellFields } from './fields.ts';
import { Growth } from './growth.ts';
import { byRows } from './phases.ts';
import { frameFields, type FrameGrid } from './sampling.ts';
import { FftState, SUMMARY } from './state.ts';
import type { CellSetup } from './voxel-law.ts';

export interface StagePlan {
  readonly setup: CellSetup;
  readonly control: Control;
  readonly tolerances: Tolerances;
  readonly start: number;
  readonly end: number;
  readonly hasCurves: boolean;
  /** Is missing if no frames are kept. */
  readonly shown?: FrameGrid;
  /** Is called with each state that will stay. */
  onCommit(state: FftState): Promise<void>;
  stopWhen?(state: FftState): boolean;
}

const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

export class CellStage implements SteppingModel {
  readonly state: ModelState;
  private readonly plan: StagePlan;
  private readonly fields: CellFields;
  private readonly equilibrium: Equilibrium;
  private readonly twins?: Growth;
  private readonly targetsAt: (time: number) => Targets;
  private readonly startShare: number;
  private latest?: FftState;

  /** `from` needs only the arrays that do not start as zeros. */
  constructor(arena: Arena, plan: StagePlan, from: ModelState) {
    const { setup, control, tolerances } = (this.plan = plan);
    const fields = (this.fields = new CellFields(arena, setup));
    this.equilibrium = new Equilibrium(fields, control, tolerances);
    this.twins = setup.twins.variants.length > 0 ? new Growth(fields) : undefined;
    const own = {
      ...fields.state,
      summary: new Float64Array(SUMMARY.length + 9),
      cells: from.cells.slice(),
    };
    restore(own, { ...own, ...from });
    this.state = { ...own, tangent: this.equilibrium.tangent };
    const start = { F: byRows(fields.mean), P: byRows(own.summary, SUMMARY.length) };
    this.targetsAt = (time) => targetsAt(control, time, this.shareAt(time), start);
    this.startShare = fields.share[0];
  }

  /** Brings the twins as they are into equilibrium with the load, before any time passes. */
  settle(): void {
    const { start } = this.plan;
    const fault = this.balance(start);
    outputs.emit({ type: 'step', time: start, accepted: !fault });
    if (fault)
      throw new SolveError(
        `There is no equilibrium at t = ${brief(start)}: ${fault.text}. ${this.advise(fault)}`,
      );
  }

  attempt(from: number, to: number): Fault | undefined {
    this.release();
    return this.twins?.advance(to - from) ?? this.balance(to, Boolean(this.twins));
  }

  async commit(time: number): Promise<string> {
    const { setup, control, hasCurves } = this.plan;
    this.release();
    const state = new FftState(setup, copyOf(this.state), time, this.twins?.energy() ?? 0);
    this.latest = state;
    state.live = this.fields;
    if (hasCurves) chartState(setup, control, state);
    await this.plan.onCommit(state);
    const { sweeps, meanSteps } = state.iterations;
    return (
      counted(sweeps, 'sweep') +
      (meanSteps > 0 ? ` in ${counted(meanSteps, 'step')} of the mean` : '')
    );
  }

  isOver(): boolean {
    return Boolean(this.latest && this.plan.stopWhen?.(this.latest));
  }

  emitFrame(): void {
    const { shown } = this.plan;
    if (shown && this.latest)
      outputs.frame(shown.grid, this.latest.time, () => frameFields(this.fields, shown));
  }

  advise({ text }: Fault): string {
    if (text.includes('fraction'))
      return 'Take more steps, or raise the barrier against this stress.';
    if (text.includes('0.58')) return "The law 'hencky' bears more compression.";
    if (text.includes('fixed point'))
      return 'A large contrast of stiffness needs a larger maxIterations; otherwise the cell may be unstable.';
    return 'The load may be more than the cell can bear.';
  }

  /** The fields are about to change, or to be freed. */
  release(): void {
    if (this.latest) this.latest.live = undefined;
  }

  /** Twins grow in real time, so their loads act at once. Other cells are loaded over the stage. */
  private shareAt(time: number): number {
    const { start, end } = this.plan;
    return this.twins ? 1 : (time - start) / (end - start);
  }

  private balance(time: number, isExpanded = false): Fault | undefined {
    const share = this.shareAt(time);
    this.fields.share[0] = share + (1 - share) * this.startShare;
    const { averages, fault, ...counts } = this.equilibrium.solve(this.targetsAt(time), isExpanded);
    const all = { ...averages, ...counts };
    this.state.summary.set([...SUMMARY.map((name) => all[name]), ...averages.P]);
    if (!fault && !this.plan.hasCurves) chartMeanResiduals(time, counts.meanResiduals);
    return fault;
  }
}
