import { type ShallowRef, shallowRef, watch } from 'vue';
import type { FrameEvent, GeometryEvent } from '../../main/api/contract.ts';
import { Body, type FrameEntry, type Survey, widen } from '../../main/api/shared/post.ts';
import { askWorker } from '../shell/ask-worker.ts';
import { call } from '../shell/connection.ts';
import { coalesce } from '../shell/feedback.ts';
import { rest } from '../shell/rest.ts';
import SurveyWorker from './survey-worker.ts?worker';

export interface WantedFrame {
  run: number;
  entry: FrameEntry;
  fields: string[];
  /** The frame that is likely to be wanted next. */
  ahead?: FrameEntry;
  /** Whether it is wanted only as the newest of a running solve. */
  isLive: boolean;
}

export interface LoadedFrame extends Pick<WantedFrame, 'run' | 'entry'> {
  readonly frame: FrameEvent;
  readonly body: Body;
}

/** A smaller body is surveyed sooner than a worker starts. */
const FEWEST_NODES_FOR_WORKER = 20_000;

async function fetchBody(id: number): Promise<Body> {
  const event = (await call('runs.event', { id })) as GeometryEvent;
  const nodes =
    event.type === 'mesh' ? event.points.length / 3 : event.cells.reduce((a, b) => a * b);
  if (nodes < FEWEST_NODES_FOR_WORKER) return new Body(event);
  const worker = new SurveyWorker();
  try {
    return new Body(event, await askWorker<Survey>(worker, event));
  } finally {
    worker.terminate();
  }
}

async function fetchFrame(id: number, fields: string[]): Promise<FrameEvent> {
  const frame = await call('runs.frame', { id, fields });
  return {
    ...frame,
    fields: frame.fields.map((field) => ({ ...field, values: widen(field.values) })),
  };
}

/** Keeps one frame loaded, and fetches one ahead. While the wanted one changes quickly, those in between are skipped. */
export function useFrame(
  wanted: () => WantedFrame | undefined,
): ShallowRef<LoadedFrame | undefined> {
  const loaded = shallowRef<LoadedFrame>();
  const keyOf = (entry?: FrameEntry, fields?: string[]): string =>
    JSON.stringify([entry?.id, fields]);
  let early: { key: string; frame: Promise<FrameEvent | undefined> } | undefined;
  const load = coalesce(async () => {
    const now = wanted();
    if (!now || now.run !== loaded.value?.run) loaded.value = undefined;
    if (!now) return;
    const { run, entry, fields, ahead } = now;
    try {
      const body =
        loaded.value?.entry.geometry === entry.geometry
          ? loaded.value.body
          : await fetchBody(entry.geometry);
      const frame =
        (early?.key === keyOf(entry, fields) && (await early.frame)) ||
        (await fetchFrame(entry.id, fields));
      early = ahead && {
        key: keyOf(ahead, fields),
        frame: fetchFrame(ahead.id, fields).catch(() => undefined),
      };
      if (wanted()?.run === run) loaded.value = { run, entry, frame, body };
      await rest(
        () =>
          wanted()?.run === run &&
          wanted()?.isLive === true &&
          wanted()?.fields.join() === fields.join(),
      );
    } catch (error) {
      // A frame may be taken back just as it is asked for. The run's next state then brings another.
      if (!String(error).includes('no longer in the archive')) throw error;
    }
  });
  watch(() => keyOf(wanted()?.entry, wanted()?.fields), load, { immediate: true });
  return loaded;
}
