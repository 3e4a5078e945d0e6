<script setup lang="ts">
import { computed, ref } from 'vue';
import { categoryColour, type Chart } from '../../main/api/shared/post.ts';
import type { Study } from '../viewer/study.ts';
import LineChart from './LineChart.vue';

/** The charts of several runs lie over each other. */
const { studies } = defineProps<{ studies: Study[] }>();
const chosen = ref('');

const runs = computed(() => studies.flatMap(({ run }) => run.value ?? []));
const titles = computed(() => [...new Set(runs.value.flatMap(({ charts }) => [...charts.keys()]))]);
const title = computed({
  get: () =>
    [chosen.value, runs.value.at(0)?.hint.chart ?? ''].find((name) =>
      titles.value.includes(name),
    ) ??
    titles.value.at(-1) ??
    '',
  set: (name) => (chosen.value = name),
});

const chart = computed((): Chart | undefined => {
  const found = runs.value.flatMap(({ charts, record }, k) =>
    charts.has(title.value) ? [{ id: record.id, k, own: charts.get(title.value) as Chart }] : [],
  );
  if (runs.value.length < 2 || found.length === 0) return found[0] && { ...found[0].own };
  const series = found.flatMap(({ id, k, own }) =>
    own.series.map((line, place) => ({
      ...line,
      name: `Run ${id}, ${line.name}`,
      colour: categoryColour(k + runs.value.length * place),
      style: line.style ?? (k % 2 ? ('dashed' as const) : undefined),
    })),
  );
  return { ...found[0].own, series };
});
</script>

<template>
  <LineChart
    v-if="chart"
    :chart
    :title
    :time="studies[0].entry.value?.event.time"
    @seek="studies[0].goToTime($event)"
  >
    <select v-model="title" aria-label="Chart">
      <option v-for="name in titles" :key="name" :value="name">{{ name }}</option>
    </select>
  </LineChart>
  <p v-else class="empty">Reactions, and what the script gives to curve, appear here.</p>
</template>
