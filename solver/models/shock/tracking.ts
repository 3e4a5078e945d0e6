/** Front tracking, with rarefactions as single jumps or as many small ones. */
import type { Fault } from '../../fem/equations.ts';
import type { Boundary, Observer, ProfilePoint, Scheme, Setup } from './scheme.ts';
import { type TrackingRules, WavePattern } from './wave-pattern.ts';

/** Between two rows of the x–t diagram. */
const MOST_MEETINGS = 500_000;
export const TOO_MANY_WAVES: Fault = { text: 'the waves multiply without bound' };

export class Tracking implements Scheme {
  readonly advice: string =
    'This happens where the phases mix finely. Raise weakest, or end the run earlier.';
  readonly cutBacks = 0;
  protected readonly setup: Setup;
  protected readonly rules: TrackingRules;
  protected pattern: WavePattern;

  constructor(setup: Setup, rules: TrackingRules) {
    [this.setup, this.rules] = [setup, rules];
    this.pattern = new WavePattern(setup, rules, 0);
    this.pattern.append(0, setup.target);
  }

  pack(): Float64Array {
    return this.pattern.pack();
  }

  unpack(packed: Float64Array, time: number): void {
    this.pattern = new WavePattern(this.setup, this.rules, time).unpack(packed);
  }

  advance(_from: number, to: number, observe: Observer): Fault | undefined {
    const notify = (): void => this.tell(observe);
    notify();
    if (!this.pattern.advance(to, MOST_MEETINGS, notify)) return TOO_MANY_WAVES;
    notify();
    return undefined;
  }

  profile(): ProfilePoint[] {
    return this.pattern.profile();
  }

  boundaries(): Boundary[] {
    return this.pattern.boundaries();
  }

  protected tell(observe: Observer): void {
    observe(this.pattern.time, this.pattern.surfaceVelocity, this.boundaries().at(-1));
  }
}
