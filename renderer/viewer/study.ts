import { computed, type ComputedRef, type Ref, ref, watch } from 'vue';
import type { Reading } from '../../main/api/contract.ts';
import {
  automaticWarp,
  type ColourScale,
  componentLabel,
  difference,
  drawFrame,
  type Extent,
  extentOn,
  fieldsFor,
  frameNear,
  largestDisplacement,
  type Picture,
  type Placement,
  quantityFor,
  scaleFor,
  type Values,
  valuesOf,
  type ViewSettings,
} from '../../main/api/shared/post.ts';
import type { Run } from '../archive/use-run.ts';
import { messageOf } from '../shell/feedback.ts';
import { isDark } from '../shell/state.ts';
import { type LoadedFrame, useFrame } from './use-frame.ts';
import { useReadings } from './use-readings.ts';
import { ViewState } from './view-state.ts';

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

/** A run as a viewer shows it: from the user's choices to the frame, its values and its picture. */
export class Study {
  readonly run: Ref<Run | undefined>;
  readonly state: ViewState;
  readonly loaded: Ref<LoadedFrame | undefined>;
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

  readonly values: ComputedRef<Values | undefined> = computed(() => {
    const { frame, body } = this.loaded.value ?? {};
    const own =
      frame && body && this.isSound.value ? valuesOf(this.quantity.value, frame, body) : undefined;
    if (!this.links.minuend) return own;
    const other = this.links.minuend();
    return (
      own &&
      body &&
      other?.values.value &&
      other.loaded.value &&
      difference(body, own, other.loaded.value.body, other.values.value)
    );
  });

  private readonly extent = computed(
    () =>
      this.loaded.value && this.values.value && extentOn(this.loaded.value.body, this.values.value),
  );

  readonly settings: ComputedRef<ViewSettings> = computed(() => {
    const warp =
      this.wishes.value.warp ??
      automaticWarp(
        Math.max(...this.peers.map((peer) => peer.largestShift.value)),
        this.placement?.size ?? 1,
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

  readonly scale: ComputedRef<ColourScale | undefined> = computed(() => {
    const sources = this.links.minuend ? [this] : this.peers;
    const extents = sources.flatMap(({ extent, readings }) => [
      ...(extent.value ? [extent.value] : []),
      ...(this.state.spansRun.value ? readings.value : []),
    ]);
    return this.values.value && scaleFor(this.values.value, widest(extents), this.settings.value);
  });

  readonly picture: ComputedRef<Picture | undefined> = computed(() => {
    const { frame, body } = this.loaded.value ?? {};
    return (
      frame &&
      body &&
      drawFrame(
        { body, frame, values: this.values.value, placement: this.placement },
        this.settings.value,
        this.scale.value,
        isDark.value,
      )
    );
  });

  /** What is shown, and below that its component and unit. */
  readonly titles = computed(() => {
    const { field = '', formula, units } = this.settings.value;
    return [
      (this.links.minuend ? 'Δ ' : '') + (formula ?? field),
      [componentLabel(this.settings.value), units?.[field]].filter(Boolean).join(', '),
    ];
  });

  constructor(run: Ref<Run | undefined>, state = new ViewState(), links: Links = {}) {
    [this.run, this.state, this.links] = [run, state, links];
    this.loaded = useFrame(() => {
      const [own, entry] = [run.value, this.entry.value];
      const ahead = state.pinned.value && own?.frames.at(this.index.value + 1);
      const isLive = own?.record.status === 'running' && !state.pinned.value;
      return (
        own &&
        entry && { run: own.record.id, entry, fields: this.needs.value.fields, ahead, isLive }
      );
    });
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
    watch(this.loaded, (now, before) => {
      this.largestShift.value = Math.max(
        largestDisplacement(now?.frame),
        now?.run === before?.run ? this.largestShift.value : 0,
      );
    });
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

  get placement(): Placement | undefined {
    return this.peers.find(({ loaded }) => loaded.value)?.loaded.value?.body.placement;
  }

  /** Whether the frame that is wanted has come. */
  get isCurrent(): boolean {
    return this.loaded.value?.entry.id === this.entry.value?.id;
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

  private get peers(): readonly Study[] {
    return this.links.peers?.() ?? [this];
  }
}
