<script setup lang="ts">
import { computed, ref } from 'vue';
import type { Run } from '../archive/use-run.ts';
import LineChart from './LineChart.vue';
import ResultTables from './ResultTables.vue';
import { convergenceSeries, curveSeries } from './series.ts';

const PANELS = ['Convergence', 'Curves', 'Results and checks'] as const;

const { run = undefined } = defineProps<{ run?: Run }>();
const [chosenPanel, chosenChart] = [ref<(typeof PANELS)[number]>(), ref('')];

const hasResults = computed(
  () =>
    run && Object.keys(run.record.results).length + run.record.checks.length + run.tables.size > 0,
);
/** Until the user chooses, a run shows its convergence while it works, and then its results. */
const panel = computed(
  () => chosenPanel.value ?? PANELS[hasResults.value && run?.record.status === 'finished' ? 2 : 0],
);
const convergence = computed(() => convergenceSeries(run?.attempts ?? []));
const titles = computed(() => [...(run?.charts.keys() ?? [])]);
const title = computed({
  get: () =>
    titles.value.includes(chosenChart.value) ? chosenChart.value : (titles.value.at(-1) ?? ''),
  set: (chosen) => (chosenChart.value = chosen),
});
const chart = computed(() => run?.charts.get(title.value));
</script>

<template>
  <section class="column" aria-label="Outputs">
    <header class="bar">
      <button
        v-for="name in PANELS"
        :key="name"
        :aria-pressed="panel === name"
        @click="chosenPanel = name"
      >
        {{ name }}
      </button>
      <select v-if="panel === 'Curves' && chart" v-model="title" class="fill" aria-label="Chart">
        <option v-for="name in titles" :key="name" :value="name">{{ name }}</option>
      </select>
    </header>
    <template v-if="panel === 'Convergence'">
      <LineChart
        v-if="convergence.length"
        class="fill"
        :series="convergence"
        x-label="Iteration"
        y-label="Relative residual"
        logarithmic
      />
      <p v-else class="empty">The residual of each iteration appears here.</p>
    </template>
    <template v-else-if="panel === 'Curves'">
      <LineChart
        v-if="chart"
        class="fill"
        :series="curveSeries(chart)"
        :x-label="chart.xLabel"
        :y-label="chart.yLabel"
      />
      <p v-else class="empty">Reactions, and what the script gives to curve, appear here.</p>
    </template>
    <ResultTables v-else-if="run && hasResults" class="fill" :run />
    <p v-else class="empty">What the script gives to report, check and table appears here.</p>
  </section>
</template>
