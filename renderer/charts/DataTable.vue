<script setup lang="ts">
import { ChartSpline, Copy } from '@lucide/vue';
import { computed, ref } from 'vue';
import type { Chart } from '../../main/api/shared/post.ts';
import { copyRows } from '../shell/files.ts';
import { formatNumber } from '../shell/format.ts';
import LineChart from './LineChart.vue';

type Cell = number | string | boolean | undefined;

const {
  rows,
  toneOf = undefined,
  onPick = undefined,
} = defineProps<{
  title: string;
  /** The first is the heading. */
  rows: readonly (readonly Cell[])[];
  canPlot?: boolean;
  /** Makes rows something to click, or to reach with the keyboard. */
  onPick?: (row: number) => void;
  /** A class for a row. */
  toneOf?: (row: readonly Cell[]) => string | undefined;
}>();

/** Laying out thousands of rows at once would freeze the window. */
const [FIRST_ROWS, MORE_ROWS] = [50, 500];
const limit = ref(FIRST_ROWS);
const isPlotted = ref(false);

/** The first column of numbers is x. */
const chart = computed((): Chart | undefined => {
  const columns = rows[0]
    .map((name, k) => ({
      name: String(name),
      y: rows.slice(1).map((row) => (typeof row[k] === 'number' ? row[k] : NaN)),
    }))
    .filter(({ y }) => y.some(Number.isFinite));
  const [x, ...others] = columns;
  return others.length > 0 && rows.length > 2
    ? {
        xLabel: x.name,
        yLabel: others.map(({ name }) => name).join(', '),
        series: others.map((own) => ({ ...own, x: x.y })),
      }
    : undefined;
});
</script>

<template>
  <section>
    <header class="row">
      <strong>{{ title }}</strong>
      <button class="icon muted" :title="`Copy ${title} as columns`" @click="copyRows(rows)">
        <Copy />
      </button>
      <button
        v-if="canPlot && chart"
        class="icon muted"
        :title="`Plot ${title}`"
        :aria-pressed="isPlotted"
        @click="isPlotted = !isPlotted"
      >
        <ChartSpline />
      </button>
    </header>
    <LineChart v-if="isPlotted && chart" class="chart" :chart :title />
    <table class="data" :aria-label="title">
      <tr>
        <th v-for="(name, k) in rows[0]" :key="k">{{ name }}</th>
      </tr>
      <tr
        v-for="(row, k) in rows.slice(1, 1 + limit)"
        :key="k"
        :class="toneOf?.(row)"
        :tabindex="onPick && 0"
        @click="onPick?.(k)"
        @keydown.enter="onPick?.(k)"
      >
        <td v-for="(cell, c) in row" :key="c">
          {{ typeof cell === 'number' ? formatNumber(cell, rows[0].length > 4 ? 7 : 10) : cell }}
        </td>
      </tr>
    </table>
    <p v-if="rows.length > 1 + limit" class="note row">
      {{ limit }} of {{ rows.length - 1 }} rows. Copying gives all.
      <button class="outlined" @click="limit += MORE_ROWS">Show more</button>
    </p>
  </section>
</template>

<style scoped>
header {
  padding: 4px 10px 0;
}
table {
  margin-bottom: 6px;
  white-space: nowrap;
}
.chart {
  height: 260px;
}
tr.good {
  color: inherit;
}
tr.good td:first-child {
  color: var(--good);
}
</style>
