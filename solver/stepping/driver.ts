import { brief, SolveError } from '../errors.ts';
import type { Fault } from '../fem/equations.ts';
import type { ModelState } from '../run/events.ts';
import { outputs } from '../run/outputs.ts';
import { Checkpoints, copyOf, restore } from './checkpoints.ts';
import { adaptivePace, type AdaptiveSteps, plannedPace } from './pace.ts';

/** Anything that advances in time. */
export interface SteppingModel {
  /** All that changes from step to step. The driver rolls it back, saves it and restores it. */
  readonly state: ModelState;
  /** The arrays of `state` whose lengths change. The model and the driver replace these whole. */
  readonly resizable?: readonly string[];
  /** The arrays of `state` that a failed step does not roll back, such as a count of failures. */
  readonly lasting?: readonly string[];
  /** Tries to reach `to`. After a fault, the driver restores the state. */
  attempt(from: number, to: number): Fault | undefined;
  /** With adaptive steps: the next step's length over that of the one that has just succeeded. */
  growth?(): number;
  /** Whether the last committed state ends the solve early. */
  isOver?(): boolean;
  /** The state belongs to `time`, and will stay. Returns a note for the log. */
  commit(time: number): Promise<string>;
  /** Emits a frame of the last committed state. */
  emitFrame(): void;
  /** Advice for the user, when no step succeeds. */
  advise(fault: Fault): string;
}

export interface Schedule {
  readonly start: number;
  readonly end: number;
  readonly steps: number;
  /** How often a step may be halved. */
  readonly cutBacks: number;
  /** Takes the place of `steps` and `cutBacks`. */
  readonly adaptive?: AdaptiveSteps;
  /** Frames are kept at every n-th step, and at the last. With 1, at cut-back steps too. */
  readonly saveEvery: number;
  /** Whether a resumed run commits every earlier step again, for a script that watches them. */
  readonly replays?: boolean;
  /** Names the step that ends at a time, where its number would mislead. */
  readonly label?: (time: number) => string;
}

/** The one stepping loop. It owns progress, stopping, cut-back, frames and checkpoints. */
export async function march(model: SteppingModel, schedule: Schedule): Promise<void> {
  const { start, end, steps, cutBacks, adaptive, saveEvery } = schedule;
  const checkpoints = new Checkpoints(model.state, schedule.replays ?? false, model.resizable);
  const pace = adaptive
    ? adaptivePace(start, end, adaptive)
    : plannedPace(start, end, steps, cutBacks);
  let progress = pace.first;
  let [hasFrame, isSettled] = [true, true];
  const isFrameDue = (): boolean =>
    saveEvery === 1 ||
    pace.count(progress) % saveEvery === 0 ||
    progress.position === pace.lastPosition;
  const checkpoint = (): void => checkpoints.save(pace.timeAt(progress.position), progress);

  await checkpoints.replay(async ({ position, stride, successes }) => {
    progress = { position, stride, successes };
    await model.commit(pace.timeAt(position));
    // Nothing leaves, but the mesh gets the id that it had.
    if (pace.count(progress) >= saveEvery || isFrameDue()) model.emitFrame();
  });

  try {
    let label = pace.label(progress, pace.lastPosition);
    while (progress.position < pace.lastPosition) {
      if (progress.position > 0 && model.isOver?.()) break;
      const next = pace.next(progress);
      label = schedule.label?.(pace.timeAt(next)) ?? pace.label(progress, next);
      outputs.emit({ type: 'progress', fraction: pace.fraction(progress.position), label });
      await outputs.host.flush?.();
      const before = copyOf(model.state);
      const [from, to] = [pace.timeAt(progress.position), pace.timeAt(next)];
      isSettled = false;
      const fault = model.attempt(from, to);
      outputs.emit({ type: 'step', time: to, accepted: !fault });
      if (fault) {
        for (const name of model.lasting ?? []) before[name] = model.state[name];
        restore(model.state, before, model.resizable);
        isSettled = true;
        const shorter = pace.afterFailure(progress, next);
        if (!shorter) {
          const cut = pace.canCut ? `, even with the step cut to ${brief(to - from)}` : '';
          const kept = progress.position > 0 ? ` The steps up to there are kept.` : '';
          throw new SolveError(
            `The solve did not converge beyond t = ${brief(from)}${cut}: ${fault.text}. ${model.advise(fault)}${kept}`,
          );
        }
        progress = shorter;
        outputs.log(`${label}, t = ${brief(to)}: ${fault.text}. Halving the step.`);
        continue;
      }
      progress = pace.afterSuccess(progress, next, model.growth?.() ?? 1);
      outputs.log(`${label}, t = ${brief(to)}: ${await model.commit(to)}.`);
      if ((hasFrame = isFrameDue())) model.emitFrame();
      isSettled = true;
      if (checkpoints.isDue) checkpoint();
    }
    outputs.emit({ type: 'progress', fraction: 1, label });
  } finally {
    // The extra frame comes after the checkpoint, so that resuming takes it back.
    if (isSettled) checkpoint();
    if (!hasFrame) model.emitFrame();
  }
  await outputs.host.flush?.();
}
