import { type ShallowRef, shallowRef, watch } from 'vue';
import { type Axes, type ColourScale, placementOf } from '../../main/api/shared/post.ts';
import { coalesce } from '../shell/feedback.ts';
import { rest } from '../shell/rest.ts';
import type { Paint, ViewWorker } from './view-worker.ts';
import type { FrameSummary, Look, PictureSummary } from './worker/exhibit.ts';
import type { FrameWish } from './worker/frame-reader.ts';

export interface Wanted {
  wish: FrameWish;
  minuend?: FrameWish;
  time: number;
  /** Whether it is wanted only as the newest of a running solve. */
  isLive: boolean;
}

export type LoadedFrame = Wanted & FrameSummary;

/** The look of a loaded frame, with what the page draws beside its picture. */
export interface Presentation {
  readonly frame: LoadedFrame;
  readonly look: Look;
  readonly scale?: ColourScale;
  readonly titles: string[];
}

export interface ShownPicture extends PictureSummary {
  readonly of: Presentation;
  readonly axes?: Axes;
  readonly paint: Paint;
}

const subjectOf = (wanted?: Wanted): string =>
  JSON.stringify(
    [wanted?.wish, wanted?.minuend].map((own) => own && [own.run, own.fields, own.quantity]),
  );

export const keyOf = (wanted?: Wanted): string =>
  `${subjectOf(wanted)} ${wanted?.wish.frame} ${wanted?.minuend?.frame}`;

/**
 * Has a worker load the wanted frame, and then compose its picture. The presentation follows from what
 * is `loaded`. While the wishes change quickly, those in between are skipped.
 */
export function usePicture(
  worker: ViewWorker,
  wanted: () => Wanted | undefined,
  loaded: ShallowRef<LoadedFrame | undefined>,
  presentation: () => Presentation | undefined,
): ShallowRef<ShownPicture | undefined> {
  const picture = shallowRef<ShownPicture>();
  const isSameSubject = (): boolean => subjectOf(wanted()) === subjectOf(loaded.value);
  const canWait = (): boolean => wanted()?.isLive === true && isSameSubject();
  let isResting = false;

  async function load(): Promise<void> {
    const now = wanted();
    if (now?.wish.run !== loaded.value?.wish.run) loaded.value = picture.value = undefined;
    if (!now || keyOf(now) === keyOf(loaded.value) || (isResting && canWait())) return;
    try {
      loaded.value = { ...now, ...(await worker.call('load', now.wish, now.minuend)) };
    } catch (error) {
      // A frame may be taken back just as it is asked for. The run's next state then brings another.
      if (String(error).includes('no longer in the archive')) return;
      throw error;
    }
    isResting = true;
    void rest(canWait).then(() => {
      isResting = false;
      update();
    });
  }

  async function compose(): Promise<void> {
    const of = presentation();
    if (!of || of === picture.value?.of || !isSameSubject()) return;
    const summary = await worker.call('compose', of.look);
    const { box, isDiagram } = of.look.placedAs;
    picture.value = summary && {
      ...summary,
      of,
      axes: summary.axes && { ...summary.axes, placement: placementOf(box, isDiagram) },
      paint: (view) => worker.call('drawComposed', view),
    };
  }

  const update = coalesce(() => load().then(compose));
  watch([() => keyOf(wanted()), presentation], update, { immediate: true });
  return picture;
}
