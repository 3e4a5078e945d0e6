/** Curves against the step. */
import type { CurveEvent } from '../../../run/events.ts';
import { outputs } from '../../../run/outputs.ts';

/** For each chart, a number for each series. The first series is the chart's main one. */
export type Samples = Readonly<Record<string, Readonly<Record<string, number>>>>;

const LOGARITHMIC = ['Constraint error', 'Speed', 'Step size'];

export class Charts {
  private readonly pending = new Map<string, CurveEvent>();
  private readonly label: string;

  /** With a label, each chart gets only its main series, under that name. */
  constructor(label: string) {
    this.label = label;
  }

  add(step: number, samples: Samples): void {
    for (const [chart, values] of Object.entries(samples)) {
      const log = LOGARITHMIC.includes(chart) ? 'y' : undefined;
      for (const [name, value] of Object.entries(values).slice(0, this.label ? 1 : undefined)) {
        if (!Number.isFinite(value) || (log && value < 1e-14)) continue;
        const key = `${chart}: ${name}`;
        const event = this.pending.get(key) ?? {
          type: 'curve',
          chart,
          xLabel: 'Step',
          yLabel: chart,
          log,
          series: this.label || name,
          style: name === 'restart' ? 'dots' : undefined,
          x: [],
          y: [],
        };
        event.x.push(step);
        event.y.push(value);
        this.pending.set(key, event);
      }
    }
  }

  emit(): void {
    for (const event of this.pending.values()) outputs.emit(event);
    this.pending.clear();
  }
}
