import { brief, SolveError } from '../errors.ts';
import type { Fault } from '../fem/equations.ts';
import type { ModelState } from '../run/events.ts';
import { outputs } from '../run/outputs.ts';
import { Checkpoints, copyOf, restore } from './checkpoints.ts';

/** Anything that advances in time. */
export interface SteppingModel {
  /** All that changes from step to step. The driver rolls it back, saves it and restores it. */
  readonly state: ModelState;
  /** The arrays of `state` whose lengths change. The model and the driver replace these whole. */
  readonly resizable?: readonly string[];
  /** Tries to reach `to`. After a fault, the driver restores the state. */
  attempt(from: number, to: number): Fault | undefined;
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
  /** Frames are kept at every n-th step, and at the last. With 1, at cut-back steps too. */
  readonly saveEvery: number;
  /** Whether a resumed run commits every earlier step again, for a script that watches them. */
  readonly replays?: boolean;
}

/** The one stepping loop. It owns progress, stopping, cut-back, frames and checkpoints. */
export async function march(model: SteppingModel, schedule: Schedule): Promise<void> {
  const { start, end, steps, cutBacks, saveEvery } = schedule;
  const checkpoints = new Checkpoints(model.state, schedule.replays ?? false, model.resizable);
  // Positions count steps. Halving them is exact, so that every planned time is met exactly.
  const timeAt = (position: number): number =>
    position === steps ? end : start + ((end - start) * position) / steps;
  let [position, stride, successes] = [0, 1, 0];
  let [hasFrame, isSettled] = [true, true];
  const isFrameDue = (): boolean =>
    saveEvery === 1 || position % saveEvery === 0 || position === steps;
  const checkpoint = (): void =>
    checkpoints.save(timeAt(position), { position, stride, successes });

  await checkpoints.replay(async (saved) => {
    ({ position, stride, successes } = saved);
    await model.commit(timeAt(position));
    // Nothing leaves, but the mesh gets the id that it had.
    if (position >= saveEvery || isFrameDue()) model.emitFrame();
  });

  try {
    while (position < steps) {
      const next = Math.min(position + stride, Math.floor(position) + 1);
      const label = `Step ${Math.ceil(next)} of ${steps}`;
      outputs.emit({ type: 'progress', fraction: position / steps, label });
      await outputs.host.flush?.();
      const before = copyOf(model.state);
      const [from, to] = [timeAt(position), timeAt(next)];
      isSettled = false;
      const fault = model.attempt(from, to);
      outputs.emit({ type: 'step', time: to, accepted: !fault });
      if (fault) {
        restore(model.state, before, model.resizable);
        isSettled = true;
        [stride, successes] = [(next - position) / 2, 0];
        if (stride < 2 ** -cutBacks) {
          const cut = cutBacks > 0 ? `, even with the step cut to ${brief(to - from)}` : '';
          const kept = position > 0 ? ` The steps up to there are kept.` : '';
          throw new SolveError(
            `The solve did not converge beyond t = ${brief(from)}${cut}: ${fault.text}. ${model.advise(fault)}${kept}`,
          );
        }
        outputs.log(`${label}, t = ${brief(to)}: ${fault.text}. Halving the step.`);
        continue;
      }
      position = next;
      if (++successes >= 2) stride = Math.min(1, 2 * stride);
      outputs.log(`${label}, t = ${brief(to)}: ${await model.commit(to)}.`);
      if ((hasFrame = isFrameDue())) model.emitFrame();
      isSettled = true;
      if (checkpoints.isDue) checkpoint();
    }
    outputs.emit({ type: 'progress', fraction: 1, label: `Step ${steps} of ${steps}` });
  } finally {
    // The extra frame comes after the checkpoint, so that resuming takes it back.
    if (isSettled) checkpoint();
    if (!hasFrame) model.emitFrame();
  }
  await outputs.host.flush?.();
}
