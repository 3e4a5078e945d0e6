/** Takes a descent through the driver in batches of steps, and records it. Time counts the steps. */
import { brief, InputError, SolveError } from '../../../errors.ts';
import type { MeshData } from '../../../mesh/mesh-data.ts';
import type { FrameField, ViewHint } from '../../../run/events.ts';
import { outputs } from '../../../run/outputs.ts';
import { march } from '../../../stepping/driver.ts';
import { requireAtRest } from '../../../stepping/options.ts';
import { Charts, type Samples } from './charts.ts';
import type { RecordSettings } from './settings.ts';

export const STATUS = {
  running: 0,
  converged: 1,
  tight: 2,
  overflow: 3,
  singular: 4,
  rising: 5,
  blocked: 6,
  diverged: 7,
} as const;

const FAILURES: Record<number, string> = {
  [STATUS.overflow]: 'the energy is no longer finite. Use safe steps, or a smaller tau',
  [STATUS.singular]:
    'the linear system of the step is singular. Check the supports, and use safe steps or a smaller tau',
  [STATUS.rising]:
    'even the shortest step raises the energy or goes too far. Check the start and the constants',
  [STATUS.blocked]:
    'two strands touch between their nodes, where the repulsion does not see them. Use more elements or a larger rho',
  [STATUS.diverged]: "Newton's method does not converge. Use adaptive steps, or a smaller tau",
};

export interface Descent {
  /** With `tally`, all that a step hands to the next. */
  readonly arrays: Readonly<Record<string, Float64Array>> & { readonly values: Float64Array };
  readonly tally: { status: number; steps: number; energy: number; residual: number };
  /** Takes one step, or sets the status to the reason why it cannot. */
  step(): void;
  /** Brings all else up to date with `arrays`. */
  measure(): void;
  /** What costs nothing to chart. */
  samples(): Samples;
}

/** How a body is shown and watched. Its functions are called just after `measure`. */
export interface Scene {
  readonly mesh: MeshData;
  readonly view: ViewHint;
  fields(values: Float64Array): FrameField[];
  samples?(values: Float64Array): Samples;
  /** Each may return a warning, and is not asked again once it has. */
  readonly watches?: readonly ((values: Float64Array) => string | undefined)[];
}

export type Ending = 'converged' | 'tight' | 'step limit';
type Limits = RecordSettings & { steps: number; tolerance: number };

/** Batches grow by a tenth, up to this many steps times unknowns, so that a stop is soon heard. */
const LARGEST_BATCH = 600_000;
const SAMPLES_IN_A_BATCH = 4;
/** The shape is measured, watched and drawn again once the count of steps has grown by this factor. */
const REVIEW_SPACING = 1.08;

/** The solves of one body, one after the other. */
export class Relaxation {
  private stepsBefore = 0;
  private isSolving = false;
  private hasFrame = false;

  /** Runs `solve` unless another is under way. The first may start from an earlier run's values. */
  async alone<T>(values: Float64Array, solve: () => Promise<T>): Promise<T> {
    requireAtRest(this.isSolving);
    const start = outputs.takeStart();
    const given = start?.state.values?.length ?? 0;
    if (start && given !== values.length)
      throw new InputError(
        `The final state of ${start.source} has ${given} values, but this problem has ${values.length}. It needs the same mesh and fields.`,
      );
    if (start) values.set(start.state.values);
    this.isSolving = true;
    try {
      return await solve();
    } finally {
      this.isSolving = false;
    }
  }

  async run(descent: Descent, scene: Scene, limits: Limits): Promise<Ending> {
    const { tally } = descent;
    if (!Number.isFinite(tally.energy))
      throw new InputError('The energy of the start is not finite. Do two nodes coincide?');
    if (limits.shows === 'all') outputs.view(scene.view, true);
    if (outputs.host.endPreview) {
      this.frame(descent, scene);
      await outputs.host.endPreview();
    }
    await this.marchOn(descent, scene, limits);
    this.stepsBefore += tally.steps;
    if (tally.status in FAILURES)
      throw new SolveError(
        `The flow stopped at step ${tally.steps + 1}: ${FAILURES[tally.status]}.`,
      );
    if (tally.status === STATUS.tight) return 'tight';
    if (tally.status === STATUS.converged) {
      if (this.stepsBefore === 1)
        outputs.warn(
          'The flow ended at its first step. A straight or flat start may be a saddle: give solve an imperfection.',
        );
      return 'converged';
    }
    if (limits.tolerance > 0 && limits.steps > 0)
      outputs.warn(
        `The flow has not converged in ${tally.steps} steps: its residual is ${brief(tally.residual)}, and the tolerance ${limits.tolerance}. Allow more steps.`,
      );
    return 'step limit';
  }

  private frame({ tally, arrays }: Descent, scene: Scene): void {
    this.hasFrame = true;
    outputs.frame(scene.mesh, this.stepsBefore + tally.steps, () => scene.fields(arrays.values));
  }

  private async marchOn(
    descent: Descent,
    scene: Scene,
    { steps, saveEvery, shows, label }: Limits,
  ): Promise<void> {
    const { tally, arrays } = descent;
    const { watches = [] } = scene;
    const isCharted = shows !== 'nothing' && Boolean(outputs.host.records);
    const charts = new Charts(label);
    const state = {
      ...arrays,
      tally: Float64Array.from(Object.values(tally)),
      hasWarned: new Float64Array(watches.length),
      lastReview: new Float64Array(1),
    };
    const isOver = (): boolean => tally.status !== STATUS.running || tally.steps >= steps;
    const sample = (own?: Samples): void => charts.add(this.stepsBefore + tally.steps, own ?? {});
    const review = (): void => {
      if (isCharted && outputs.isRecording) sample(scene.samples?.(arrays.values));
      charts.emit();
      watches.forEach((watch, k) => {
        const text = state.hasWarned[k] ? undefined : watch(arrays.values);
        if (text) outputs.warn(`At step ${this.stepsBefore + tally.steps}, ${text}`);
        if (text) state.hasWarned[k] = 1;
      });
    };
    const nextBatch = (): number =>
      Math.min(
        Math.ceil(LARGEST_BATCH / arrays.values.length),
        shows === 'nothing' ? Infinity : 1 + Math.floor(tally.steps / 10),
        saveEvery ? saveEvery - (tally.steps % saveEvery) : Infinity,
      );

    if (isCharted) sample(descent.samples());
    review();
    if (shows === 'all' && (!this.hasFrame || steps === 0)) this.frame(descent, scene);
    if (steps === 0) return;
    let [batch, isFrameDue] = [nextBatch(), false];
    await march(
      {
        state,
        attempt(from, to) {
          batch = to - from;
          const stride = Math.ceil(Math.round(batch) / SAMPLES_IN_A_BATCH);
          for (let left = Math.round(to) - tally.steps; left > 0 && !isOver(); left--) {
            descent.step();
            if (isCharted && ((left - 1) % stride === 0 || isOver())) sample(descent.samples());
          }
          state.tally.set(Object.values(tally));
          return undefined;
        },
        growth: () => nextBatch() / batch,
        isOver,
        commit() {
          Object.keys(tally).forEach((key, k) => Object.assign(tally, { [key]: state.tally[k] }));
          const isDue = isOver() || tally.steps >= REVIEW_SPACING * state.lastReview[0];
          isFrameDue = saveEvery === undefined ? isDue : isOver() || tally.steps % saveEvery === 0;
          if (isDue || isFrameDue || outputs.isCatchingUp) descent.measure();
          if (isDue || isFrameDue) {
            state.lastReview[0] = tally.steps;
            review();
          }
          charts.emit();
          return Promise.resolve(
            `energy ${brief(tally.energy)}, residual ${brief(tally.residual)}`,
          );
        },
        emitFrame: () => {
          if (shows === 'all' && isFrameDue) this.frame(descent, scene);
        },
        advise: () => '',
      },
      {
        start: 0,
        end: steps,
        steps,
        cutBacks: 0,
        saveEvery: 1,
        adaptive: { firstStep: batch, shortestStep: 1 },
        label: (time) => `Up to step ${Math.round(time)} of at most ${steps}`,
      },
    );
  }
}
