import type { ModelState } from '../../run/events.ts';
import { march } from '../../stepping/driver.ts';

/** Work in numbered pieces that cannot fail. */
export interface Pieces {
  readonly state: ModelState;
  readonly count: number;
  work(piece: number): void;
  /** Records a finished piece, and returns a note for the log. */
  note(piece: number): string;
  isOver?(): boolean;
}

/** Runs the pieces through the driver, so that they can be stopped and resumed. */
export function inSteps(pieces: Pieces): Promise<void> {
  const { state, count } = pieces;
  return march(
    {
      state,
      attempt(from) {
        pieces.work(Math.round(from));
        return undefined;
      },
      isOver: () => pieces.isOver?.() ?? false,
      commit: (time) => Promise.resolve(pieces.note(Math.round(time) - 1)),
      emitFrame: () => undefined,
      advise: () => '',
    },
    { start: 0, end: count, steps: count, cutBacks: 0, saveEvery: 1 },
  );
}
