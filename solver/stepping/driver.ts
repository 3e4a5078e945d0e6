import { brief, SolveError } from '../errors.ts';
import type { Fault } from '../fem/equations.ts';
import { outputs } from '../run/outputs.ts';

/** Anything that advances in time. */
export interface SteppingModel {
  /** All that changes from step to step. The driver rolls it back, saves it and restores it. */
  readonly state: Readonly<Record<string, Float64Array>>;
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
}

const MILLISECONDS_BETWEEN_CHECKPOINTS = 15_000;

const copyOf = (state: SteppingModel['state']): Record<string, Float64Array> =>
  Object.fromEntries(Object.entries(state).map(([name, array]) => [name, array.slice()]));

function restore(model: SteppingModel, saved: SteppingModel['state']): void {
  for (const [name, array] of Object.entries(model.state)) {
    if (saved[name]?.length !== array.length)
      throw new SolveError('The checkpoint does not fit this problem.');
    array.set(saved[name]);
  }
}

/** The one stepping loop. It owns progress, stopping, cut-back, frames and checkpoints. */
export async function march(model: SteppingModel, schedule: Schedule): Promise<void> {
  const { start, end, steps, cutBacks, saveEvery } = schedule;
  const solve = outputs.nextSolve();
  // Positions count steps. Halving them is exact, so that every planned time is met exactly.
  const timeAt = (position: number): number =>
    position === steps ? end : start + ((end - start) * position) / steps;
  let [position, stride, successes, finished] = [0, 1, 0, 0];
  let [lastCheckpoint, hasFrame] = [Date.now(), true];

  const checkpoint = (): void => {
    lastCheckpoint = Date.now();
    if (!outputs.host.records) return;
    outputs.emit({
      type: 'checkpoint',
      solve,
      time: timeAt(position),
      position,
      stride,
      state: copyOf(model.state),
    });
  };
  const saved = outputs.host.checkpoints?.findLast((candidate) => candidate.solve === solve);
  if (saved) {
    restore(model, saved.state);
    ({ position, stride } = saved);
    await model.commit(timeAt(position));
  }

  try {
    while (position < steps) {
      const next = Math.min(position + stride, Math.floor(position) + 1);
      const label = `Step ${Math.ceil(next)} of ${steps}`;
      outputs.emit({ type: 'progress', fraction: position / steps, label });
      await outputs.host.flush?.();
      const before = copyOf(model.state);
      const [from, to] = [timeAt(position), timeAt(next)];
      const fault = model.attempt(from, to);
      outputs.emit({ type: 'step', time: to, accepted: !fault });
      if (fault) {
        restore(model, before);
        [stride, successes] = [(next - position) / 2, 0];
        if (stride < 2 ** -cutBacks) {
          const cut = cutBacks > 0 ? `, even with the step cut to ${brief(to - from)}` : '';
          const kept = finished > 0 ? ` The steps up to there are kept.` : '';
          throw new SolveError(
            `The solve did not converge beyond t = ${brief(from)}${cut}: ${fault.text}. ${model.advise(fault)}${kept}`,
          );
        }
        outputs.log(`${label}, t = ${brief(to)}: ${fault.text}. Halving the step.`);
        continue;
      }
      [position, hasFrame] = [next, false];
      finished++;
      if (++successes >= 2) stride = Math.min(1, 2 * stride);
      outputs.log(`${label}, t = ${brief(to)}: ${await model.commit(to)}.`);
      if (saveEvery === 1 || position % saveEvery === 0) {
        hasFrame = true;
        model.emitFrame();
      }
      if (Date.now() - lastCheckpoint > MILLISECONDS_BETWEEN_CHECKPOINTS) checkpoint();
    }
    outputs.emit({ type: 'progress', fraction: 1, label: `Step ${steps} of ${steps}` });
  } finally {
    if (!hasFrame) model.emitFrame();
    if (finished > 0) checkpoint();
  }
  await outputs.host.flush?.();
}
