/** The charts and frames of a plate impact. */
import { brief } from '../../errors.ts';
import { range } from '../../linalg/vector.ts';
import { type Grid, grid } from '../../mesh/grid.ts';
import type { FrameField } from '../../run/events.ts';
import { outputs } from '../../run/outputs.ts';
import { show } from '../../run/showing.ts';
import { type Diagram, PHASE_LABELS, QUANTITIES, type ShockSample } from './diagram.ts';
import { column, type History } from './history.ts';
import type { Setup } from './scheme.ts';

/** Each measure's name; and for SI inputs, the unit that it is shown in and the size of that. */
const MEASURES = {
  depth: ['Initial depth', 'mm', 1e-3],
  position: ['Position', 'mm', 1e-3],
  time: ['Time', 'µs', 1e-6],
  slowness: ['Time / thickness', 's/km', 1e-3],
  pressure: ['Pressure', 'GPa', 1e9],
  velocity: ['Velocity', 'm/s', 1],
  density: ['Density', 'kg/m³', 1],
  volume: ['Specific volume', 'cm³/g', 1e-3],
  kind: ['Backward −1, contact 0, forward 1', '', 1],
} as const;
type Measure = keyof typeof MEASURES;

export const PROFILE_QUANTITIES = ['pressure', 'velocity', 'density'] as const;
export type ProfileQuantity = (typeof PROFILE_QUANTITIES)[number];

const [PROFILE_FRAMES, PROFILE_CELLS] = [60, 200];
const SURFACE_CHART = 'Free-surface velocity';
const EMPTY = new Float64Array();

export class Display {
  private readonly isSI: boolean;
  private readonly thickness: number;

  constructor(isSI: boolean, thickness: number) {
    [this.isSI, this.thickness] = [isSI, thickness];
  }

  /** The window first shows the chart that was started last, which should be the free surface's. */
  reserve(series: string, transforms: boolean, gauges: readonly number[]): void {
    this.plot('Free-surface velocity, scaled', ['slowness', 'velocity'], series, [], []);
    if (transforms) this.boundary(series, { surface: EMPTY, boundary: EMPTY, gauges: EMPTY });
    for (const depth of gauges) this.gauge(series, depth, []);
    this.profile(series, []);
  }

  surface(series: string, times: readonly number[], velocities: readonly number[]): void {
    this.plot(SURFACE_CHART, ['time', 'velocity'], series, times, velocities);
  }

  scaledSurface(series: string, times: readonly number[], velocities: readonly number[]): void {
    const scaled = times.map((time) => time / this.thickness);
    this.plot(`${SURFACE_CHART}, scaled`, ['slowness', 'velocity'], series, scaled, velocities);
  }

  boundary(series: string, history: History): void {
    const [times, depths, kinds] = range(3).map((k) => column(history, 'boundary', k));
    this.plot('Phase boundary: depth', ['time', 'depth'], series, times, depths);
    this.plot(
      'Phase boundary: type',
      ['time', 'kind'],
      series,
      times,
      kinds.map((kind) => kind - 1),
    );
  }

  gauge(series: string, depth: number, samples: readonly (ShockSample & { time: number })[]): void {
    const name = `${series}, at ${brief(depth / this.size('depth'))} ${this.unit('depth')}`.trim();
    const times = samples.map(({ time }) => time);
    for (const quantity of ['pressure', 'velocity'] as const)
      this.plot(
        `Gauges: ${quantity}`,
        ['time', quantity],
        name,
        times,
        samples.map((own) => own[quantity]),
      );
  }

  profile(series: string, samples: readonly ShockSample[]): void {
    const positions = samples.map(({ position }) => position);
    for (const quantity of PROFILE_QUANTITIES)
      this.plot(
        `Final ${quantity}`,
        ['position', quantity],
        series,
        positions,
        samples.map((own) => own[quantity]),
      );
  }

  /** The target's two branches, and the Rayleigh lines of the waves that the impact sends into it. */
  statePlane(series: string, { target, shocked, waves }: Setup, hasBranches: boolean): void {
    const plot = (name: string, states: readonly { p: number; v: number }[]): void =>
      this.plot(
        'p–v plane',
        ['volume', 'pressure'],
        name,
        states.map(({ v }) => v),
        states.map(({ p }) => p),
      );
    const { phase: ld } = target;
    const top = 1.15 * Math.max(shocked.p, ld.other ? ld.critical : 0);
    for (const phase of hasBranches ? [ld, ...(ld.other ? [ld.other] : [])] : []) {
      const [low, high] = phase === ld ? [0, Math.min(top, ld.critical)] : [phase.critical, top];
      const pressures = range(241).map((k) => low + ((high - low) * k) / 240);
      plot(
        `${phase.name} phase`,
        pressures.map((p) => ({ p, v: phase.volume(p) })),
      );
    }
    plot(series, [...waves.filter(({ speed }) => speed > 0).map(({ left }) => left), target]);
  }

  diagramGrid({ columns, rows, depths, endTime }: Diagram): Grid {
    const units = QUANTITIES.flatMap((name) => (name === 'phase' ? [] : [[name, this.unit(name)]]));
    outputs.view({ field: 'pressure', units: Object.fromEntries(units) }, true);
    return this.gridOver(depths, 'time', [0, endTime], [columns, rows]);
  }

  diagramFields(diagram: Diagram): FrameField[] {
    return QUANTITIES.map((name) => {
      const common = { name, location: 'cell' as const, kind: 'scalar' as const, components: [] };
      if (name === 'phase')
        return { ...common, values: diagram.labels(), categories: PHASE_LABELS };
      const size = this.size(name);
      return { ...common, values: diagram.field(name).map((value) => value / size) };
    });
  }

  /** Frames in which the area under a profile has the colour of its phase. */
  async animate(diagram: Diagram, quantity: ProfileQuantity): Promise<void> {
    const { columns, rows, depths } = diagram;
    const [values, phases] = [diagram.field(quantity), diagram.field('phase')];
    const least = values.reduce((a, b) => Math.min(a, b));
    const most = values.reduce((a, b) => Math.max(a, b));
    const margin = 0.05 * (most - least);
    const [low, high] = [least - margin, most + margin];
    const body = this.gridOver(depths, quantity, [low, high], [columns, PROFILE_CELLS]);
    outputs.view({ field: 'phase', threshold: [0, 1] });
    const stride = Math.ceil(rows / PROFILE_FRAMES);
    for (let row = (rows - 1) % stride; row < rows; row += stride) {
      const area = new Float64Array(columns * PROFILE_CELLS).map((_, k) => {
        const level = low + ((high - low) * (Math.floor(k / columns) + 0.5)) / PROFILE_CELLS;
        const own = row * columns + (k % columns);
        return level < values[own] ? phases[own] % 2 : NaN;
      });
      const phase = {
        values: area,
        location: 'cell' as const,
        categories: PHASE_LABELS.slice(0, 2),
      };
      await show(body, { time: diagram.timeOf(row), fields: { phase } });
    }
  }

  private gridOver(
    depths: readonly number[],
    upward: Measure,
    ends: readonly number[],
    cells: number[],
  ): Grid {
    const [across, up] = [this.size('depth'), this.size(upward)];
    return grid({
      cells,
      origin: [depths[0] / across, ends[0] / up],
      size: [(depths[1] - depths[0]) / across, (ends[1] - ends[0]) / up],
      axes: [this.label('depth'), this.label(upward)],
    });
  }

  private plot(
    chart: string,
    axes: [Measure, Measure],
    series: string,
    ...lists: (readonly number[])[]
  ): void {
    const [xLabel, yLabel] = axes.map((measure) => this.label(measure));
    const [x, y] = lists.map((list, k) => list.map((value) => value / this.size(axes[k])));
    outputs.emit({ type: 'curve', chart, xLabel, yLabel, series, x, y });
  }

  private unit(measure: Measure): string {
    return this.isSI ? MEASURES[measure][1] : '';
  }

  private size(measure: Measure): number {
    return this.isSI ? MEASURES[measure][2] : 1;
  }

  private label(measure: Measure): string {
    const unit = this.unit(measure);
    return MEASURES[measure][0] + (unit && ` (${unit})`);
  }
}
