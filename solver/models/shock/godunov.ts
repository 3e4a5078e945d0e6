/**
 * Godunov's scheme: average over cells, solve the Riemann problems at their edges, and let the waves
 * run for a step. A phase boundary is an edge of its own, so no average mixes two phases. Waves that
 * meet within a step are resolved, so the small cells beside such an edge do not limit the step.
 */
import type { Fault } from '../../fem/equations.ts';
import { type Observer, pointAt, type ProfilePoint, type Setup } from './scheme.ts';
import { TOO_MANY_WAVES, Tracking } from './tracking.ts';
import type { State } from './wave-curve.ts';
import { WavePattern } from './wave-pattern.ts';

const COURANT = 0.9;
/** The smeared precursor passes the critical pressure a little, which must not nucleate anything. */
const OVERSHOOT = 0.02;
const MOST_MEETINGS_PER_CELL = 500;

interface Cell {
  readonly from: number;
  readonly to: number;
  readonly state: State;
}

export class Godunov extends Tracking {
  override readonly advice = 'This happens where the phases mix finely. End the run earlier.';
  private readonly cells: number;

  constructor(setup: Setup, cells: number) {
    const [fanStep, weakest] = [setup.shocked.p / 20, 1e-10 * setup.flyer.u];
    const thinnest = (1e-3 * setup.mass) / cells;
    super(setup, { hasFans: true, overshoot: OVERSHOOT, fanStep, weakest, thinnest });
    this.cells = cells;
  }

  override advance(from: number, to: number, observe: Observer): Fault | undefined {
    const { setup, rules, cells } = this;
    const fastest = Math.max(
      ...[setup.target, setup.shocked].map(({ phase, v }) => phase.impedance(v)),
    );
    const steps = Math.ceil(((to - from) * fastest * cells) / (COURANT * setup.mass));
    for (let step = 1; step <= steps; step++) {
      const next = new WavePattern(setup, rules, this.pattern.time);
      let last = setup.flyer;
      for (const { from: edge, state } of this.averages()) {
        const change = Math.abs(state.u - last.u) + Math.abs(state.p - last.p) / fastest;
        if (state.phase !== last.phase || change > rules.weakest) next.append(edge, (last = state));
      }
      next.release();
      this.pattern = next;
      const time = step === steps ? to : from + ((to - from) * step) / steps;
      if (!next.advance(time, MOST_MEETINGS_PER_CELL * cells)) return TOO_MANY_WAVES;
      this.tell(observe);
    }
    return undefined;
  }

  override profile(): ProfilePoint[] {
    const cells = this.averages();
    return [
      pointAt(cells[0].from, this.setup.flyer),
      ...cells.flatMap(({ from, to, state }) => [pointAt(from, state), pointAt(to, state)]),
    ];
  }

  /** Equal cells in the target. In the flyer they grow with depth, since it has no end. */
  private edge(index: number): number {
    const share = index / this.cells;
    return this.setup.mass * (index >= 0 ? share : -Math.expm1(-2 * share) / 2);
  }

  private averages(): Cell[] {
    const cells: Cell[] = [];
    let { phase } = this.setup.flyer;
    let index = NaN;
    let [start, reached, end, volume, momentum] = [0, 0, 0, 0, 0];
    const close = (): void => {
      const width = reached - start;
      if (width > 0) {
        const v = volume / width;
        const state = { phase, p: phase.pressure(v), v, u: momentum / width };
        cells.push({ from: start, to: reached, state });
      }
      start = reached;
      volume = momentum = 0;
    };
    const add = (state: State, to: number): void => {
      if (state.phase !== phase) close();
      phase = state.phase;
      while (reached < to) {
        const stop = Math.min(to, end);
        volume += (stop - reached) * state.v;
        momentum += (stop - reached) * state.u;
        reached = stop;
        if (stop < end) continue;
        close();
        end = this.edge(++index + 1);
      }
    };
    this.pattern.forEachState((state, from, to) => {
      if (Number.isNaN(index)) {
        for (index = 0; this.edge(index) > from;) index--;
        start = reached = this.edge(index);
        end = this.edge(index + 1);
        add(this.setup.flyer, from);
      }
      add(state, to);
    });
    close();
    return cells;
  }
}
