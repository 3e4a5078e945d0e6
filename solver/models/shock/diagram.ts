/** Samples of a solution over depth and time: the x–t diagram, gauges and profiles. */
import { BOUNDARY_KINDS, type Boundary, type ProfilePoint, type Setup } from './scheme.ts';

export const QUANTITIES = ['pressure', 'velocity', 'density', 'position', 'phase'] as const;
export type Quantity = (typeof QUANTITIES)[number];

/** The labels of the diagram's `phase`: the two phases, then the kinds of boundary. */
export const PHASE_LABELS = ['LD', 'HD', ...BOUNDARY_KINDS];

/** The state at one depth and time. */
export interface ShockSample {
  /** The particle's place before the impact. It is negative in the flyer. */
  depth: number;
  /** Its present place, from where the impact face was. */
  position: number;
  pressure: number;
  velocity: number;
  density: number;
  /** 0 for the low-density phase, 1 for the high-density phase. */
  phase: number;
}

export const depthOf = ({ flyer, target }: Setup, place: number): number =>
  place * (place < 0 ? flyer.v : target.v);

/** A profile in depths, with the Eulerian positions x = ∫ v dξ counted back from the free surface. */
export class Profile {
  readonly samples: ShockSample[];
  /** Beyond the first point, the flyer is uniform. */
  private readonly flyerStretch: number;

  constructor(setup: Setup, points: readonly ProfilePoint[], surfacePosition: number) {
    this.samples = points.map(({ place, p, u, v, phase }) => ({
      depth: depthOf(setup, place),
      position: surfacePosition,
      pressure: p,
      velocity: u,
      density: 1 / v,
      phase: Number(phase.name === 'HD'),
    }));
    for (let k = points.length - 2; k >= 0; k--) {
      const [a, b] = [points[k], points[k + 1]];
      this.samples[k].position =
        this.samples[k + 1].position - ((b.place - a.place) * (a.v + b.v)) / 2;
    }
    this.flyerStretch = points[0].v / setup.flyer.v;
  }

  at(depth: number): ShockSample {
    const { samples } = this;
    const [first] = samples;
    if (depth <= first.depth)
      return {
        ...first,
        depth,
        position: first.position + (depth - first.depth) * this.flyerStretch,
      };
    const k = intervalOf(samples.length, (i) => samples[i].depth, depth);
    const [a, b] = [samples[k], samples[k + 1]];
    const share = b.depth > a.depth ? (depth - a.depth) / (b.depth - a.depth) : 1;
    return {
      depth,
      position: a.position + share * (b.position - a.position),
      pressure: a.pressure + share * (b.pressure - a.pressure),
      velocity: a.velocity + share * (b.velocity - a.velocity),
      density: a.density + share * (b.density - a.density),
      phase: b.phase,
    };
  }
}

/** The last interval of a rising sequence that starts at or before a value. */
export function intervalOf(length: number, entry: (k: number) => number, value: number): number {
  let [low, high] = [0, length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (entry(middle) <= value) low = middle;
    else high = middle;
  }
  return low;
}

/** Equal cells over depth and time. Its values lie by quantity, then by row, then by column. */
export class Diagram {
  readonly columns: number;
  readonly rows: number;
  readonly depths: readonly [number, number];
  readonly endTime: number;
  readonly values: Float64Array;

  constructor(
    [columns, rows]: readonly number[],
    depths: readonly [number, number],
    endTime: number,
  ) {
    [this.columns, this.rows, this.depths, this.endTime] = [columns, rows, depths, endTime];
    this.values = new Float64Array(QUANTITIES.length * columns * rows).fill(NaN);
  }

  timeOf(row: number): number {
    return (this.endTime * (row + 0.5)) / this.rows;
  }

  field(quantity: Quantity): Float64Array {
    const size = this.columns * this.rows;
    return this.values.subarray(QUANTITIES.indexOf(quantity) * size).subarray(0, size);
  }

  record(row: number, profile: Profile): void {
    const { columns, depths } = this;
    const samples = Array.from({ length: columns }, (_, k) =>
      profile.at(depths[0] + ((depths[1] - depths[0]) * (k + 0.5)) / columns),
    );
    for (const quantity of QUANTITIES)
      this.field(quantity).set(
        samples.map((sample) => sample[quantity]),
        row * columns,
      );
  }

  /** Paints a boundary three cells wide, as a kind on top of the phase: phase + 2 (1 + kind). */
  mark(row: number, depth: number, kind: Boundary['kind']): void {
    const { columns, depths } = this;
    const middle = Math.floor((columns * (depth - depths[0])) / (depths[1] - depths[0]));
    const phases = this.field('phase').subarray(row * columns, (row + 1) * columns);
    for (let k = Math.max(0, middle - 1); k <= Math.min(columns - 1, middle + 1); k++)
      phases[k] = (phases[k] % 2) + 2 * (1 + BOUNDARY_KINDS.indexOf(kind));
  }

  /** Indices into `PHASE_LABELS`. */
  labels(): Float64Array {
    return this.field('phase').map((code) => (code < 2 ? code : 1 + Math.floor(code / 2)));
  }
}
