import { type ShallowRef, shallowRef, watch } from 'vue';
import type {
  CurveEvent,
  FrameEvent,
  RunRecord,
  StoredEvent,
  TableEvent,
  ViewHint,
} from '../../main/api/contract.ts';
import { call, isConnected, onNotice } from '../shell/connection.ts';
import { coalesce } from '../shell/feedback.ts';

/** One attempt at a step, with the residual of each iteration. */
export interface Attempt {
  residuals: number[];
  accepted?: boolean;
}

export interface Chart extends Pick<CurveEvent, 'xLabel' | 'yLabel'> {
  series: Map<string, { x: number[]; y: number[] }>;
}

/** A run with its outputs so far. Frames and meshes are without their arrays. */
export interface Run {
  record: RunRecord;
  lastEvent: number;
  log: { level: string; text: string }[];
  attempts: Attempt[];
  charts: Map<string, Chart>;
  tables: Map<string, TableEvent>;
  frames: StoredEvent<FrameEvent>[];
  /** The event of each geometry, by its id. */
  geometries: Map<number, number>;
  hint: ViewHint;
}

function absorb(run: Run, { id, event }: StoredEvent): void {
  run.lastEvent = id;
  if (event.type === 'log') run.log.push(event);
  else if (event.type === 'frame') run.frames.push({ id, event });
  else if (event.type === 'mesh') run.geometries.set(event.id, id);
  else if (event.type === 'table') run.tables.set(event.name, event);
  else if (event.type === 'view') run.hint = event.hint;
  else if (event.type === 'iteration' || event.type === 'step') {
    if (run.attempts.length === 0 || run.attempts.at(-1)?.accepted !== undefined)
      run.attempts.push({ residuals: [] });
    const attempt = run.attempts[run.attempts.length - 1];
    if (event.type === 'step') attempt.accepted = event.accepted;
    else attempt.residuals.push(event.residual);
  } else if (event.type === 'curve') {
    const chart: Chart = run.charts.get(event.chart) ?? {
      xLabel: event.xLabel,
      yLabel: event.yLabel,
      series: new Map(),
    };
    const series = chart.series.get(event.series) ?? { x: [], y: [] };
    series.x.push(...event.x);
    series.y.push(...event.y);
    chart.series.set(event.series, series);
    run.charts.set(event.chart, chart);
  }
}

const emptyRun = (record: RunRecord): Run => ({
  record,
  lastEvent: 0,
  log: [],
  attempts: [],
  charts: new Map(),
  tables: new Map(),
  frames: [],
  geometries: new Map(),
  hint: {},
});

/** Follows a run through the archive, whether it is live or long finished. */
export function useRun(id: () => number | undefined): ShallowRef<Run | undefined> {
  const run = shallowRef<Run>();
  const refresh = coalesce(async () => {
    const wanted = id();
    const known = run.value?.record.id === wanted ? run.value : undefined;
    const reply =
      wanted === undefined
        ? undefined
        : await call('runs.follow', { id: wanted, after: known?.lastEvent ?? 0 }).catch(
            () => undefined,
          );
    if (wanted !== id()) return;
    if (!reply) {
      // The run was deleted, unless it is the connection that is gone.
      run.value = isConnected.value ? undefined : known;
      return;
    }
    if (
      known &&
      reply.events.length === 0 &&
      JSON.stringify(known.record) === JSON.stringify(reply.run)
    )
      return;
    const next = { ...(known ?? emptyRun(reply.run)), record: reply.run };
    for (const event of reply.events) absorb(next, event);
    run.value = next;
    // Events come in pages.
    if (reply.events.length > 0) refresh();
  });
  watch(id, refresh, { immediate: true });
  onNotice('runs', refresh);
  return run;
}
