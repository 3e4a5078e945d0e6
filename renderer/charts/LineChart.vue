<script setup lang="ts">
import uPlot from 'uplot';
import { onBeforeUnmount, onMounted, useTemplateRef, watch } from 'vue';
import { formatNumber } from '../shell/format.ts';
import { isDark, themeColour } from '../shell/state.ts';
import type { Series } from './series.ts';

const props = defineProps<{
  series: Series[];
  xLabel: string;
  yLabel: string;
  logarithmic?: boolean;
}>();
const host = useTemplateRef('host');
let plot: uPlot | undefined;

const MOST_MARKED_POINTS = 200;

/** Joins the points in their own order, since a curve may turn back. NaN lifts the pen. */
function pathsOf(chart: uPlot, { x, y }: Series): uPlot.Series.Paths {
  const [stroke, fill] = [new Path2D(), new Path2D()];
  const radius = 2.2 * devicePixelRatio;
  x.forEach((_, k) => {
    if (Number.isNaN(y[k])) return;
    const [left, top] = [chart.valToPos(x[k], 'x', true), chart.valToPos(y[k], 'y', true)];
    if (k === 0 || Number.isNaN(y[k - 1])) stroke.moveTo(left, top);
    else stroke.lineTo(left, top);
    if (x.length > MOST_MARKED_POINTS) return;
    fill.moveTo(left + radius, top);
    fill.arc(left, top, radius, 0, 2 * Math.PI);
  });
  return { stroke, fill };
}

function extent(axis: 'x' | 'y'): [number, number] {
  const values = props.series.flatMap((series) => series[axis]).filter(Number.isFinite);
  const [low, high] = [
    values.reduce((a, b) => Math.min(a, b), Infinity),
    values.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
  if (axis === 'y' && props.logarithmic)
    return [10 ** Math.floor(Math.log10(low) - 0.01), 10 ** Math.ceil(Math.log10(high) + 0.01)];
  const margin = 0.04 * (high - low) || 0.1 * Math.abs(high) || 1;
  return [low - margin, high + margin];
}

function draw(): void {
  plot?.destroy();
  plot = undefined;
  const { clientWidth: width = 0, clientHeight: height = 0 } = host.value ?? {};
  if (!host.value || width < 80 || height < 60) return;
  const font = '11px Inter, system-ui, sans-serif';
  const line = { stroke: themeColour('border'), width: 1 };
  const axis = (label: string): uPlot.Axis => ({
    label,
    font,
    labelFont: font,
    labelSize: 16,
    stroke: themeColour('muted'),
    grid: line,
    ticks: { ...line, size: 4 },
    values: (_, ticks) => ticks.map((tick) => formatNumber(tick, 6)),
  });
  const decades = (_: uPlot, __: number, low: number, high: number): number[] => {
    const [first, last] = [Math.round(Math.log10(low)), Math.round(Math.log10(high))];
    const step = Math.ceil(((last - first) * 26) / height);
    return Array.from({ length: last - first + 1 }, (_, k) => first + k)
      .filter((n) => n % step === 0)
      .map((n) => 10 ** n);
  };
  const options: uPlot.Options = {
    width,
    height,
    mode: 2,
    legend: { show: false },
    cursor: { show: false },
    padding: [10, 14, 0, 4],
    scales: {
      x: { time: false, range: () => extent('x') },
      y: { distr: props.logarithmic ? 3 : 1, range: () => extent('y') },
    },
    axes: [
      { ...axis(props.xLabel), size: 24 },
      {
        ...axis(props.yLabel),
        size: 54,
        ...(props.logarithmic && { splits: decades, filter: (_, ticks) => ticks }),
      },
    ],
    series: [
      {},
      ...props.series.map((series) => ({
        stroke: series.colour,
        fill: series.colour,
        width: 1.5,
        paths: (chart: uPlot) => pathsOf(chart, series),
      })),
    ],
  };
  // In this mode each series has x values of its own, which uPlot's types do not describe.
  const data = [null, ...props.series.map(({ x, y }) => [x, y])] as unknown as uPlot.AlignedData;
  plot = new uPlot(options, data, host.value);
}

const observer = new ResizeObserver(draw);
onMounted(() => observer.observe(host.value as HTMLElement));
watch([props, isDark], draw);
onBeforeUnmount(() => {
  observer.disconnect();
  plot?.destroy();
});
</script>

<template>
  <figure class="column">
    <figcaption v-if="series.length > 1" class="row">
      <span v-for="{ name, colour } in series" :key="name"
        ><b :style="{ color: colour }">●</b> {{ name }}</span
      >
    </figcaption>
    <div ref="host" class="fill plot" role="img" :aria-label="`${yLabel} against ${xLabel}`" />
  </figure>
</template>

<style scoped>
figure {
  margin: 0;
}
figcaption {
  flex-wrap: wrap;
  justify-content: end;
  gap: 0 12px;
  padding: 4px 14px 0;
  font-size: 11.5px;
}
.plot {
  overflow: hidden;
}
</style>
