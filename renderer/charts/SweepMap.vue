<script setup lang="ts">
import { computed } from 'vue';
import type { RunSummary } from '../../main/api/contract.ts';
import { colourScale, drawLegend, extentOf, toRgb } from '../../main/api/shared/post.ts';
import { DrawnElement } from '../shell/DrawnElement.ts';
import { formatNumber, formatValue } from '../shell/format.ts';
import { currentTheme, showResults } from '../shell/state.ts';

const { runs, across, up, result } = defineProps<{
  runs: RunSummary[];
  across: string;
  up: string;
  result: string;
}>();

const valuesOf = (name: string): RunSummary['parameters'][string][] =>
  [...new Set(runs.map(({ parameters }) => parameters[name]))].sort(
    (a, b) => Number(a) - Number(b) || 0,
  );
const [columns, rows] = [computed(() => valuesOf(across)), computed(() => valuesOf(up).reverse())];
const resultOf = (run?: RunSummary): number =>
  run?.status === 'finished' ? (run.results[result] ?? NaN) : NaN;
const scale = computed(() => colourScale('linear', extentOf(Float64Array.from(runs, resultOf))));

const cells = computed(() => {
  const byPlace = new Map(
    runs.map((run) => [JSON.stringify([run.parameters[up], run.parameters[across]]), run]),
  );
  const { palette, shade } = scale.value;
  return rows.value.map((row) =>
    columns.value.map((column) => {
      const run = byPlace.get(JSON.stringify([row, column]));
      const background = palette[Math.round(shade(resultOf(run)) * (palette.length - 1))] as
        string | undefined;
      const style = background && {
        background,
        color: toRgb(background)[1] > 0.6 ? '#000' : '#fff',
      };
      return { run, style, text: background ? formatNumber(resultOf(run)) : (run?.status ?? '') };
    }),
  );
});
</script>

<template>
  <div class="map">
    <table class="fill" :aria-label="`Map of ${result}`">
      <tr v-for="(row, k) in cells" :key="k">
        <th>{{ up }} = {{ formatValue(rows[k]) }}</th>
        <td
          v-for="({ run, style, text }, c) in row"
          :key="c"
          class="clip"
          :style
          :title="text"
          :tabindex="run && 0"
          @click="run && showResults({ run: run.id })"
          @keydown.enter="run && showResults({ run: run.id })"
        >
          {{ cells.length > 24 ? '' : text }}
        </td>
      </tr>
      <tr class="last">
        <th>{{ across }} =</th>
        <th v-for="(column, k) in columns" :key="k" class="clip">{{ formatValue(column) }}</th>
      </tr>
    </table>
    <DrawnElement :element="drawLegend(scale, [result], 260, currentTheme())" />
  </div>
</template>

<style scoped>
.map {
  display: flex;
  padding: 12px;
  overflow: auto;
}
table {
  height: 100%;
  border-spacing: 1px;
  text-align: center;
}
th {
  color: var(--muted);
  font-weight: 400;
}
th:first-child {
  width: 1%;
  padding-right: 8px;
  text-align: right;
  white-space: nowrap;
}
td,
.last th + th {
  max-width: 0;
}
td {
  cursor: pointer;
}
.last {
  height: 24px;
}
</style>
