import { computed, type ComputedRef, type Ref, ref, shallowRef, watch } from 'vue';
import type { Reading } from '../../main/api/contract.ts';
import {
  automaticWarp,
  type ColourScale,
  componentLabel,
  type Extent,
  fieldsFor,
  frameNear,
  placementOf,
  quantityFor,
  scaleFor,
  type ViewSettings,
} from '../../main/api/shared/post.ts';
import type { Run } from '../archive/use-run.ts';
import { messageOf } from '../shell/feedback.ts';
import { isDark } from '../shell/state.ts';
import {
  keyOf,
  type LoadedFrame,
  type Presentation,
  type ShownPicture,
  usePicture,
  type Wanted,
} from './use-picture.ts';
import { useReadings } from './use-readings.ts';
import { ViewState } from './view-state.ts';
import { ViewWorker } from './view-worker.ts';
import type { BodySummary } from './worker/exhibit.ts';
import type { FrameWish } from './worker/frame-reader.ts';

export interface Links {
  /** Studies that share its scale, its warp and its colours, itself included. */
  peers?: () => readonly Study[];
  /** If given, it shows that study's values less its own. */
  minuend?: () => Study | undefined;
}

const widest = (extents: readonly Extent[]): Extent =>
  extents.reduce((a, b) => ({
    low: Math.min(a.low, b.low),
    leastPositive: Math.min(a.leastPositive, b.leastPositive),
    high: Math.max(a.high, b.high),
  }));

/** A run as a viewer shows it: from the user's choices to the frame and the picture that its worker holds. */
export class Study {
  readonly run: Ref<Run | undefined>;
  readonly state: ViewState;
  readonly worker = new ViewWorker();
  readonly loaded = shallowRef<LoadedFrame>();
  readonly picture: Ref<ShownPicture | undefined>;
  readonly readings: Ref<Reading[]>;
  private readonly links: Links;
  private readonly largestShift = ref(0);

  readonly index: ComputedRef<number> = computed(() => {
    const [{ frames = [], record, hint } = {}, pinned] = [this.run.value, this.state.pinned.value];
    const opening = record?.status === 'finished' ? hint?.time : undefined;
    if (frames.length === 0) return -1;
    if (!pinned) return opening === undefined ? frames.length - 1 : frameNear(frames, opening);
    return pinned.run === record?.id
      ? Math.min(pinned.index, frames.length - 1)
      : frameNear(frames, pinned.time);
  });
  readonly entry = computed(() => this.run.value?.frames.at(this.index.value));

  /** By its text, so that each new event of a live run does not count as a change. */
  private readonly hint = computed(() => JSON.stringify(this.run.value?.hint ?? {}));
  private readonly wishes = computed((): ViewSettings => ({
    ...(JSON.parse(this.hint.value) as ViewSettings),
    ...this.state.chosen.value,
  }));
  private readonly quantityText = computed(() =>
    JSON.stringify(quantityFor(this.wishes.value, this.entry.value?.event.fields ?? [])),
  );
  readonly quantity = computed(
    () => JSON.parse(this.quantityText.value) as ReturnType<typeof quantityFor>,
  );

  /** The fields that are needed, or what is wrong with the formula. */
  readonly needs = computed((): { fields: string[]; problem?: string } => {
    const always = ['displacement', this.wishes.value.arrows ?? ''];
    try {
      return {
        fields: [
          ...always,
          ...(this.entry.value ? fieldsFor(this.quantity.value, this.entry.value.event) : []),
        ],
      };
    } catch (error) {
      return { fields: always, problem: messageOf(error) };
    }
  });
  private readonly isSound = computed(() => this.needs.value.problem === undefined);

  private readonly wish = computed((): FrameWish | undefined => {
    const [run, entry] = [this.run.value, this.entry.value];
    if (!run || !entry) return undefined;
    return {
      run: run.record.id,
      frame: entry.id,
      geometry: entry.geometry,
      fields: this.needs.value.fields,
      quantity: this.isSound.value ? this.quantity.value : undefined,
      ahead: this.state.pinned.value && run.frames.at(this.index.value + 1)?.id,
    };
  });

  private readonly wanted = computed((): Wanted | undefined => {
    const [wish, entry] = [this.wish.value, this.entry.value];
    const minuend = this.links.minuend?.()?.wish.value;
    if (!wish || !entry || (this.links.minuend && !minuend)) return undefined;
    const isLive = this.run.value?.record.status === 'running' && !this.state.pinned.value;
    return { wish, minuend, time: entry.event.time, isLive };
  });

  readonly settings: ComputedRef<ViewSettings> = computed(() => {
    const warp =
      this.wishes.value.warp ??
      automaticWarp(
        Math.max(...this.peers.map((peer) => peer.largestShift.value)),
        this.placedAs ? placementOf(this.placedAs.box).size : 1,
      );
    const ownLook = this.links.minuend && {
      colours: 'diverging' as const,
      range: undefined,
      threshold: undefined,
      isosurface: undefined,
    };
    return {
      ...this.wishes.value,
      field: undefined,
      component: undefined,
      ...this.quantity.value,
      warp,
      ...ownLook,
    };
  });

  /** Of all that shares its colours. */
  private readonly extent = computed(() => {
    const sources = this.links.minuend ? [this] : this.peers;
    const extents = sources.flatMap(({ loaded, readings }) => [
      ...(loaded.value?.values ? [loaded.value.values.extent] : []),
      ...(this.state.spansRun.value ? readings.value : []),
    ]);
    return extents.length > 0 ? widest(extents) : undefined;
  });

  readonly scale: ComputedRef<ColourScale | undefined> = computed(() => {
    const [values, extent] = [this.loaded.value?.values, this.extent.value];
    return values && extent && scaleFor(values, extent, this.settings.value);
  });

  /** What is shown, and below that its component and unit. */
  readonly titles = computed(() => {
    const { field = '', formula, units } = this.settings.value;
    return [
      (this.links.minuend ? 'Δ ' : '') + (formula ?? field),
      [componentLabel(this.settings.value), units?.[field]].filter(Boolean).join(', '),
    ];
  });

  private readonly presentation = computed((): Presentation | undefined => {
    const frame = this.loaded.value;
    if (!frame) return undefined;
    const [settings, extent] = [this.settings.value, this.extent.value];
    const look = { settings, extent, placedAs: this.placedAs ?? frame.body, isDark: isDark.value };
    return { frame, look, scale: this.scale.value, titles: this.titles.value };
  });

  constructor(run: Ref<Run | undefined>, state = new ViewState(), links: Links = {}) {
    [this.run, this.state, this.links] = [run, state, links];
    this.readings = useReadings(
      () => {
        const isWanted =
          (state.spansRun.value || state.probes.value.length > 0) &&
          this.isSound.value &&
          !links.minuend;
        const { id, revision = 0 } = run.value?.record ?? {};
        return isWanted && id !== undefined
          ? { id, revision, quantity: this.quantity.value, places: state.probes.value }
          : undefined;
      },
      () => run.value?.frames.at(-1)?.id,
    );
    watch(
      this.loaded,
      (now, before) => {
        const earlier = now?.wish.run === before?.wish.run ? this.largestShift.value : 0;
        this.largestShift.value = Math.max(now?.largestShift ?? 0, earlier);
      },
      { flush: 'sync' },
    );
    this.picture = usePicture(
      this.worker,
      () => this.wanted.value,
      this.loaded,
      () => this.presentation.value,
    );
    if (links.peers) return;
    // A script that is run again keeps the user's choices; another, or other fields, start afresh.
    watch(
      () => run.value?.record.id,
      () => ([state.pinned.value, state.isPlaying.value] = [undefined, false]),
    );
    let subject = '';
    watch(this.entry, (entry) => {
      const own =
        entry &&
        `${run.value?.record.path} ${run.value?.frames[0].event.fields.map(({ name }) => name).join()}`;
      if (own && own !== subject) state.reset();
      subject = own ?? subject;
    });
  }

  /** Whether the picture shows what is wanted. */
  get isCurrent(): boolean {
    return (
      keyOf(this.loaded.value) === keyOf(this.wanted.value) &&
      this.picture.value?.of === this.presentation.value
    );
  }

  goTo(index: number): void {
    const { frames = [], record, hint } = this.run.value ?? {};
    const own = Math.min(index, frames.length - 1);
    // At the last frame it follows the run, unless that would lead back to the script's time.
    const follows = own === frames.length - 1 && hint?.time === undefined;
    this.state.pinned.value =
      record && own >= 0 && !follows
        ? { run: record.id, index: own, time: frames[own].event.time }
        : undefined;
  }

  goToTime(time: number): void {
    this.goTo(frameNear(this.run.value?.frames ?? [], time));
  }

  /** The body by which all peers are centred and scaled. */
  private get placedAs(): BodySummary | undefined {
    return this.peers.find(({ loaded }) => loaded.value)?.loaded.value?.body;
  }

  private get peers(): readonly Study[] {
    return this.links.peers?.() ?? [this];
  }
}
