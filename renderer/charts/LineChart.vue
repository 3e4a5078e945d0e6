<script setup lang="ts">
import { Copy, Download, FileSpreadsheet, TrendingUp, ZoomOut } from '@lucide/vue';
import { computed, ref, shallowRef, useTemplateRef, watch } from 'vue';
import {
  type Chart,
  chartRows,
  colourOf,
  drawChart,
  markup,
  PAPER,
  type Window,
} from '../../main/api/shared/post.ts';
import { DrawnElement } from '../shell/DrawnElement.ts';
import { copyRows, download } from '../shell/files.ts';
import { formatNumber } from '../shell/format.ts';
import { ARROWS, ZOOMS } from '../shell/keys.ts';
import { currentTheme } from '../shell/state.ts';
import { useSize } from '../shell/use-size.ts';
import { chooseMeasured, measuredOn } from './measured.ts';
import MeasuredBar from './MeasuredBar.vue';

const {
  chart: given,
  title,
  time = undefined,
} = defineProps<{
  chart: Chart;
  title: string;
  /** Marks the points of this time, in the series that have times. */
  time?: number;
}>();
const emit = defineEmits<{ pick: [series: number, point: number]; seek: [time: number] }>();

const size = useSize(useTemplateRef('host'));
const [log, showsSlopes, window] = [ref(''), ref(false), shallowRef<Window>()];
watch(
  [() => title, () => given.log],
  () => ([log.value, showsSlopes.value] = [given.log ?? '', given.log === 'xy']),
  { immediate: true },
);
watch([log, () => title, () => given.yLabel], () => (window.value = undefined));

const chart = computed((): Chart => ({
  ...given,
  log: log.value,
  series: [...given.series, ...(measuredOn(title)?.series ?? [])],
}));
const view = computed(() => ({
  ...size.value,
  theme: currentTheme(),
  window: window.value,
  showsSlopes: showsSlopes.value,
}));
const drawn = computed(() =>
  size.value.width > 80 && size.value.height > 60 ? drawChart(chart.value, view.value) : undefined,
);
const pixelOf = (series: number, point: number): number[] => [
  drawn.value?.x(chart.value.series[series].x[point]) ?? NaN,
  drawn.value?.y(chart.value.series[series].y[point]) ?? NaN,
];

const cursors = computed(() =>
  chart.value.series.flatMap((series, k) => {
    const { times = [] } = series;
    // Points that all belong to one moment, like a profile, have no cursor.
    if (time === undefined || times[0] === times.at(-1)) return [];
    const point = times.reduce(
      (best, own, index) => (Math.abs(own - time) <= Math.abs(times[best] - time) ? index : best),
      0,
    );
    const pixel = pixelOf(k, point);
    return pixel.every(Number.isFinite) ? [{ pixel, colour: colourOf(series, k) }] : [];
  }),
);

interface Mark {
  series: number;
  point: number;
}

const [pointer, pressed] = [shallowRef<number[]>(), shallowRef<number[]>()];
/** The point that the arrow keys have reached. */
const keyed = shallowRef<Mark>();
const hovered = computed((): Mark | undefined => {
  const [all, scales, own] = [chart.value.series, drawn.value, keyed.value];
  if (!pointer.value || !scales)
    return own && own.point < (all.at(own.series)?.x.length ?? 0) ? own : undefined;
  const [x, y] = pointer.value;
  let [found, least]: [Mark | undefined, number] = [undefined, 30];
  for (const [series, line] of all.entries()) {
    for (let point = 0; point < line.x.length; point++) {
      const across = Math.abs(scales.x(line.x[point]) - x);
      const distance = across < least ? Math.hypot(across, scales.y(line.y[point]) - y) : NaN;
      if (distance < least) [found, least] = [{ series, point }, distance];
    }
  }
  return found;
});
const readout = computed(() => {
  const { series = -1, point = 0 } = hovered.value ?? {};
  const own = chart.value.series[series];
  return own
    ? `${own.name}: ${formatNumber(own.x[point], 6)}, ${formatNumber(own.y[point], 6)}`
    : '';
});

function zoomTo([x0, y0]: number[], [x1, y1]: number[]): void {
  const ends = (axis: 'x' | 'y', pixels: number[]): [number, number] =>
    pixels.map((pixel) => drawn.value?.[axis].invert(pixel) ?? 0).sort((a, b) => a - b) as [
      number,
      number,
    ];
  const next = { x: ends('x', [x0, x1]), y: ends('y', [y0, y1]) };
  if (
    Object.values(next).every(
      ([low, high]) => high - low > 1e-11 * Math.abs(high) && high - low < 1e200,
    )
  )
    window.value = next;
}

function onUp(): void {
  const [from, to, own] = [pressed.value, pointer.value, hovered.value];
  pressed.value = undefined;
  if (from && to && from.every((value, axis) => Math.abs(value - to[axis]) > 4)) zoomTo(from, to);
  else pick(own);
}

function pick(own?: Mark): void {
  if (!own || own.series >= given.series.length) return;
  const at = given.series[own.series].times?.[own.point];
  emit('pick', own.series, own.point);
  if (at !== undefined) emit('seek', at);
}

/** Left and right go along a series, and up and down to another. */
function onKey(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const [[along, across] = [], factor] = [ARROWS.get(event.key), ZOOMS.get(event.key)];
  const [all, { series = 0, point = -1 } = {}] = [chart.value.series, hovered.value];
  const within = (index: number, { length }: readonly unknown[]): number =>
    Math.max(0, Math.min(length - 1, index));
  if (along !== undefined && all.length > 0) {
    const next = within(series + across, all);
    pointer.value = undefined;
    keyed.value = {
      series: next,
      point: within(point + along * (event.shiftKey ? 10 : 1), all[next].x),
    };
  } else if (factor)
    zoomAbout(
      factor,
      hovered.value ? pixelOf(series, point) : [size.value.width / 2, size.value.height / 2],
    );
  else if (event.key === 'Home') window.value = undefined;
  else if (event.key === 'Enter') pick(hovered.value);
  else return;
  event.preventDefault();
}

const onWheel = ({ deltaY, offsetX, offsetY }: WheelEvent): void =>
  zoomAbout(Math.exp(Math.max(-0.3, Math.min(0.3, deltaY / 500))), [offsetX, offsetY]);

function zoomAbout(factor: number, [offsetX, offsetY]: number[]): void {
  const corner = (k: number): number[] => [
    offsetX + factor * ((drawn.value?.x.range()[k] ?? 0) - offsetX),
    offsetY + factor * ((drawn.value?.y.range()[k] ?? 0) - offsetY),
  ];
  zoomTo(corner(0), corner(1));
}

function saveDrawing(): void {
  const { drawing } = drawChart(chart.value, {
    ...view.value,
    width: 720,
    height: 440,
    theme: PAPER,
  });
  download(`${title}.svg`, new Blob([markup(drawing)], { type: 'image/svg+xml' }));
}

const toggleLog = (axis: string): void =>
  void (log.value = log.value.includes(axis) ? log.value.replace(axis, '') : log.value + axis);
</script>

<template>
  <figure class="column" :aria-label="title">
    <figcaption class="row">
      <slot />
      <output class="fill clip muted">{{ readout }}</output>
      <button v-if="window" class="icon" title="Show all" @click="window = undefined">
        <ZoomOut />
      </button>
      <button
        v-for="axis in ['x', 'y']"
        :key="axis"
        class="icon"
        :aria-pressed="log.includes(axis)"
        @click="toggleLog(axis)"
      >
        log {{ axis }}
      </button>
      <button
        class="icon"
        title="Fit slopes"
        :aria-pressed="showsSlopes"
        @click="showsSlopes = !showsSlopes"
      >
        <TrendingUp />
      </button>
      <button class="icon" title="Overlay a CSV file" @click="chooseMeasured(title)">
        <FileSpreadsheet />
      </button>
      <button class="icon" title="Copy as columns" @click="copyRows(chartRows(chart))">
        <Copy />
      </button>
      <button class="icon" title="Save as SVG" @click="saveDrawing"><Download /></button>
    </figcaption>
    <MeasuredBar :title />
    <div
      ref="host"
      class="fill plot"
      role="img"
      tabindex="0"
      :aria-label="`${chart.yLabel} against ${chart.xLabel}`"
      @keydown="onKey"
      @blur="keyed = undefined"
      @pointerdown="pointer = pressed = [$event.offsetX, $event.offsetY]"
      @pointermove="pointer = [$event.offsetX, $event.offsetY]"
      @pointerup="onUp"
      @pointerleave="pointer = pressed = undefined"
      @dblclick="window = undefined"
      @wheel.prevent="onWheel"
    >
      <DrawnElement v-if="drawn" :element="drawn.drawing" />
      <svg v-if="drawn" width="100%" height="100%">
        <path
          v-if="cursors.length"
          class="time"
          :d="`M${cursors[0].pixel[0]},${drawn.y.range().join('V')}`"
        />
        <circle
          v-for="({ pixel, colour }, k) in cursors"
          :key="k"
          class="cursor"
          :cx="pixel[0]"
          :cy="pixel[1]"
          r="5.5"
          :stroke="colour"
        />
        <circle
          v-if="hovered && pixelOf(hovered.series, hovered.point).every(Number.isFinite)"
          :transform="`translate(${pixelOf(hovered.series, hovered.point)})`"
          r="4"
          fill="var(--picked)"
        />
        <path
          v-if="pressed && pointer"
          class="box"
          :d="`M${pressed}H${pointer[0]}V${pointer[1]}H${pressed[0]}Z`"
        />
      </svg>
    </div>
  </figure>
</template>

<style scoped>
figure {
  margin: 0;
}
figcaption {
  flex: none;
  gap: 1px;
  padding: 3px 8px 0;
  font-size: 11.5px;
}
output {
  padding-left: 6px;
}
.plot {
  position: relative;
  overflow: hidden;
  user-select: none;
}
.plot > :deep(svg) {
  position: absolute;
  pointer-events: none;
}
.time {
  stroke: var(--muted);
  stroke-dasharray: 2 3;
}
.cursor {
  fill: none;
  stroke-width: 2;
}
.box {
  fill: var(--accent);
  fill-opacity: 0.15;
}
</style>
