/** Saves a solve's state as it goes, and brings it back when a run is resumed. */
import { SolveError } from '../errors.ts';
import type { Checkpoint, ModelState } from '../run/events.ts';
import { outputs } from '../run/outputs.ts';

export type Progress = Pick<Checkpoint, 'position' | 'stride' | 'successes'>;

const LEAST_MILLISECONDS = 2000;
/** Larger states are saved less often, so that saving never costs more than about 1 %. */
const BYTES_PER_MILLISECOND = 2000;

export const copyOf = (state: ModelState): Record<string, Float64Array> =>
  Object.fromEntries(Object.entries(state).map(([name, array]) => [name, array.slice()]));

/** Copies values into a state's arrays. Those named in `resizable` are replaced instead. */
export function restore(
  state: ModelState,
  saved: ModelState,
  resizable: readonly string[] = [],
): void {
  for (const [name, array] of Object.entries(state)) {
    if (resizable.includes(name) && name in saved)
      Object.assign(state, { [name]: saved[name].slice() });
    else if (saved[name]?.length === array.length) array.set(saved[name]);
    else
      throw new SolveError(
        'The checkpoint does not fit this problem. The script must do the same each time that it runs.',
      );
  }
}

export class Checkpoints {
  private readonly solve = outputs.nextSolve();
  private readonly state: ModelState;
  private readonly keepsAll: boolean;
  private readonly resizable?: readonly string[];
  private lastTime = Date.now();
  private lastPosition = 0;

  /** With `keepsAll`, every step is saved, so that all of them can be gone through again. */
  constructor(state: ModelState, keepsAll: boolean, resizable?: readonly string[]) {
    this.state = state;
    this.keepsAll = keepsAll;
    this.resizable = resizable;
  }

  /** Restores each state that an earlier attempt at this run saved, and visits it. */
  async replay(visit: (progress: Progress) => Promise<void>): Promise<void> {
    const saved = outputs.host.checkpoints ?? [];
    for (const entry of saved.filter(({ solve }) => solve === this.solve)) {
      const checkpoint = await entry.load();
      restore(this.state, checkpoint.state, this.resizable);
      await visit(checkpoint);
      // A model that remeshes has drawn on meshes which the replay does not meet again.
      outputs.meshCount = Math.max(outputs.meshCount, checkpoint.state.meshCount?.[0] ?? 0);
      this.lastPosition = checkpoint.position;
      if (entry === saved.at(-1)) outputs.catchUp(checkpoint.time);
    }
  }

  get isDue(): boolean {
    const bytes = Object.values(this.state).reduce((sum, array) => sum + array.byteLength, 0);
    return (
      this.keepsAll ||
      Date.now() - this.lastTime > Math.max(LEAST_MILLISECONDS, bytes / BYTES_PER_MILLISECOND)
    );
  }

  save(time: number, progress: Progress): void {
    const { solve, keepsAll } = this;
    if (outputs.isRecording && progress.position > this.lastPosition)
      outputs.emit({
        type: 'checkpoint',
        solve,
        time,
        ...progress,
        keepsAll,
        state: { ...copyOf(this.state), meshCount: Float64Array.of(outputs.meshCount) },
      });
    [this.lastTime, this.lastPosition] = [Date.now(), progress.position];
  }
}
