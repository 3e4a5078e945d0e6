<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import type { Study } from '../viewer/study.ts';
import { convergenceChart } from './convergence.ts';
import CurvePanel from './CurvePanel.vue';
import LineChart from './LineChart.vue';
import ProbePanel from './ProbePanel.vue';
import ResultTables from './ResultTables.vue';

const PANELS = ['Convergence', 'Curves', 'Probes', 'Results and checks'] as const;

const { study } = defineProps<{ study: Study }>();
const { run } = study;
const chosen = ref<(typeof PANELS)[number]>();
watch(study.state.probes, ({ length }) => (chosen.value = length > 0 ? 'Probes' : chosen.value));

const hasResults = computed(
  () =>
    run.value &&
    Object.keys(run.value.record.results).length +
      run.value.record.checks.length +
      run.value.tables.size >
      0,
);
/** Until the user chooses: the chart that the script names, or the convergence and at the end the results. */
const panel = computed(() => {
  const { hint, charts, frames, record } = run.value ?? {};
  if (chosen.value) return chosen.value;
  // Without frames, the viewer shows the charts.
  if (frames?.length && charts?.has(hint?.chart ?? '')) return 'Curves';
  return hasResults.value && record?.status === 'finished' ? 'Results and checks' : 'Convergence';
});
const convergence = computed(() => convergenceChart(run.value?.attempts ?? []));
</script>

<template>
  <section class="column" aria-label="Outputs">
    <header class="bar">
      <button
        v-for="name in PANELS"
        :key="name"
        :aria-pressed="panel === name"
        @click="chosen = name"
      >
        {{ name }}
      </button>
    </header>
    <template v-if="panel === 'Convergence'">
      <LineChart
        v-if="convergence.series.length"
        class="fill"
        :chart="convergence"
        title="Convergence"
      />
      <p v-else class="empty">The residual of each iteration appears here.</p>
    </template>
    <CurvePanel v-else-if="panel === 'Curves'" class="fill" :studies="[study]" />
    <ProbePanel v-else-if="panel === 'Probes'" class="fill" :studies="[study]" />
    <ResultTables v-else-if="run && hasResults" class="fill" :run />
    <p v-else class="empty">What the script gives to report, check and table appears here.</p>
  </section>
</template>
