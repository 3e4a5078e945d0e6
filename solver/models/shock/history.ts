/** Steps a scheme through the driver, and keeps what it has gone through in the state. */
import type { Fault } from '../../fem/equations.ts';
import { march } from '../../stepping/driver.ts';
import { depthOf, type Diagram, Profile, QUANTITIES } from './diagram.ts';
import { BOUNDARY_KINDS, type Observer, type Scheme, type Setup } from './scheme.ts';

/** Tables, row by row. */
export interface History {
  /** Time, and the free surface's velocity and position. */
  surface: Float64Array;
  /** Time, and the depth, kind, two pressures and residual of the leading phase boundary. */
  boundary: Float64Array;
  /** At each row of the diagram and for each gauge: time, and the diagram's quantities. */
  gauges: Float64Array;
}

export const WIDTHS = { surface: 3, boundary: 6, gauges: 1 + QUANTITIES.length } as const;

export function column(history: History, table: keyof History, index: number): number[] {
  return Array.from(history[table].filter((_, k) => k % WIDTHS[table] === index));
}

export interface Plan {
  readonly endTime: number;
  readonly steps: number;
  readonly diagram: Diagram;
  readonly gauges: readonly number[];
  /** For the log. */
  readonly name: string;
  /** Is given the rows that each step adds. */
  onStep?(added: History): void;
  onFrame?(time: number): void;
}

function joined(a: Float64Array, b: Float64Array): Float64Array {
  const both = new Float64Array(a.length + b.length);
  both.set(a);
  both.set(b, a.length);
  return both;
}

const noHistory = (): History => ({
  surface: new Float64Array(),
  boundary: new Float64Array(),
  gauges: new Float64Array(),
});

/** Gathers the rows of one step. */
class Recorder {
  private readonly setup: Setup;
  private readonly surface: number[] = [];
  private readonly boundary: number[] = [];
  private readonly gauges: number[] = [];
  private last: number[];

  constructor(setup: Setup, { surface }: History) {
    this.setup = setup;
    this.last =
      surface.length > 0
        ? [...surface.subarray(-WIDTHS.surface)]
        : [0, 0, depthOf(setup, setup.mass)];
  }

  readonly observe: Observer = (time, velocity, leading) => {
    const [before, oldVelocity, position] = this.last;
    if (time !== before || velocity !== oldVelocity || time === 0) {
      this.last = [time, velocity, position + ((time - before) * (velocity + oldVelocity)) / 2];
      this.surface.push(...this.last);
    }
    if (leading) {
      const { place, kind, pressure, pressureAhead, residual } = leading;
      this.boundary.push(
        time,
        depthOf(this.setup, place),
        BOUNDARY_KINDS.indexOf(kind),
        pressure,
        pressureAhead,
        residual,
      );
    }
  };

  sample(scheme: Scheme, { diagram, gauges }: Plan, row: number): void {
    const profile = new Profile(this.setup, scheme.profile(), this.last[2]);
    diagram.record(row, profile);
    for (const { place, kind } of scheme.boundaries())
      diagram.mark(row, depthOf(this.setup, place), kind);
    for (const sample of gauges.map((depth) => profile.at(depth)))
      this.gauges.push(diagram.timeOf(row), ...QUANTITIES.map((name) => sample[name]));
  }

  get rows(): History {
    const [surface, boundary, gauges] = [this.surface, this.boundary, this.gauges].map((list) =>
      Float64Array.from(list),
    );
    return { surface, boundary, gauges };
  }
}

/** Leaves the scheme at the end time. */
export async function runScheme(setup: Setup, scheme: Scheme, plan: Plan): Promise<History> {
  const { endTime, steps, diagram } = plan;
  const state = { ...noHistory(), scheme: scheme.pack(), diagram: diagram.values };
  let [added, committed] = [noHistory(), 0];

  // Each step starts from the packed state, so a resumed run does exactly what an unbroken one does.
  function attempt(from: number, to: number): Fault | undefined {
    scheme.unpack(state.scheme, from);
    const recorder = new Recorder(setup, state);
    const caution = 2 ** Math.round(Math.log2(((to - from) * steps) / endTime));
    let time = from;
    for (let row = 0; row <= diagram.rows && time < to; row++) {
      const due = diagram.timeOf(row);
      if (due <= from) continue;
      const fault = scheme.advance(time, Math.min(due, to), recorder.observe, caution);
      if (fault) return fault;
      if (due <= to) recorder.sample(scheme, plan, row);
      time = due;
    }
    added = recorder.rows;
    for (const table of ['surface', 'boundary', 'gauges'] as const)
      state[table] = joined(state[table], added[table]);
    state.scheme = scheme.pack();
    return undefined;
  }

  await march(
    {
      state,
      resizable: ['surface', 'boundary', 'gauges', 'scheme'],
      attempt,
      async commit(time) {
        committed = time;
        plan.onStep?.(added);
        return `${plan.name}, free surface at ${(state.surface.at(-2) ?? 0).toPrecision(5)}`;
      },
      emitFrame: () => plan.onFrame?.(committed),
      advise: () => scheme.advice,
    },
    { start: 0, end: endTime, steps, cutBacks: scheme.cutBacks, saveEvery: Math.ceil(steps / 4) },
  );
  scheme.unpack(state.scheme, endTime);
  return state;
}
