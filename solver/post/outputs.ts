/** Gathers a run's events into its log, charts, tables and list of frames. */
import type { CurveEvent, FrameEvent, RunEvent, TableEvent, ViewHint } from '../run/events.ts';
import type { Chart, Series } from './chart.ts';

/** One attempt at a step, with the residual of each iteration. */
export interface Attempt {
  residuals: number[];
  accepted?: boolean;
}

export interface RecordedChart extends Chart {
  series: (Series & { x: number[]; y: number[]; times: number[]; source: string })[];
}

export interface FrameEntry {
  /** The ids of its event, and of its geometry's. */
  id: number;
  geometry: number;
  /** Without its arrays. */
  event: FrameEvent;
}

export interface Outputs {
  lastEvent: number;
  time: number;
  log: { level: string; text: string }[];
  attempts: Attempt[];
  charts: Map<string, RecordedChart>;
  tables: Map<string, TableEvent>;
  frames: FrameEntry[];
  geometries: Map<number, number>;
  hint: ViewHint;
}

export const noOutputs = (): Outputs => ({
  lastEvent: 0,
  time: 0,
  log: [],
  attempts: [],
  charts: new Map(),
  tables: new Map(),
  frames: [],
  geometries: new Map(),
  hint: {},
});

/** A line over `t` that starts again belongs to another body, and gets a series of its own. */
function seriesFor(
  { series: source, style, xLabel, x }: CurveEvent,
  all: RecordedChart['series'],
): RecordedChart['series'][number] {
  const last = all.findLast((own) => own.source === source);
  const startsAgain = xLabel === 't' && style !== 'dots' && x[0] < (last?.x.at(-1) ?? NaN);
  if (last && !startsAgain) return last;
  const name = last
    ? `${source} (${1 + all.filter((own) => own.source === source).length})`
    : source;
  return all[all.push({ name, source, style, x: [], y: [], times: [] }) - 1];
}

export function absorb(outputs: Outputs, { id, event }: { id: number; event: RunEvent }): Outputs {
  const { attempts, charts } = outputs;
  outputs.lastEvent = id;
  if (event.type === 'frame' || (event.type === 'step' && event.accepted))
    outputs.time = event.time;
  if (event.type === 'log') outputs.log.push(event);
  else if (event.type === 'frame')
    outputs.frames.push({ id, event, geometry: outputs.geometries.get(event.geometry) ?? 0 });
  else if (event.type === 'mesh' || event.type === 'grid') outputs.geometries.set(event.id, id);
  else if (event.type === 'table') outputs.tables.set(event.name, event);
  else if (event.type === 'view') outputs.hint = event.hint;
  else if (event.type === 'iteration' || event.type === 'step') {
    if (attempts.length === 0 || attempts.at(-1)?.accepted !== undefined)
      attempts.push({ residuals: [] });
    if (event.type === 'step') attempts[attempts.length - 1].accepted = event.accepted;
    else attempts[attempts.length - 1].residuals.push(event.residual);
  } else if (event.type === 'curve') {
    const { series: all = [], ...labels } = {
      ...charts.get(event.chart),
      xLabel: event.xLabel,
      yLabel: event.yLabel,
      log: event.log,
    };
    const series = seriesFor(event, all);
    event.x.forEach(
      (x, k) => series.x.push(x) && series.y.push(event.y[k]) && series.times.push(outputs.time),
    );
    charts.set(event.chart, { ...labels, series: all });
  }
  return outputs;
}

/** The frame whose time is nearest. Of equal ones, the last. */
export function frameNear(frames: readonly FrameEntry[], time: number): number {
  return frames.reduce(
    (best, { event }, k) =>
      Math.abs(event.time - time) <= Math.abs(frames[best].event.time - time) ? k : best,
    0,
  );
}
