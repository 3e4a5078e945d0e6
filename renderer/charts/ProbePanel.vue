<script setup lang="ts">
import { computed, ref } from 'vue';
import type { Chart } from '../../main/api/shared/post.ts';
import { parseList } from '../shell/format.ts';
import ValueField from '../shell/ValueField.vue';
import type { Study } from '../viewer/study.ts';
import { useAnswer } from '../viewer/use-answer.ts';
import LineChart from './LineChart.vue';

const { studies } = defineProps<{ studies: Study[] }>();
const { probes } = studies[0].state;
const kind = ref<'history' | 'line'>('history');

const body = computed(() => studies[0].loaded.value?.body);
const isCurve = computed(() => body.value?.dimension === 1);
const isLine = computed(() => kind.value === 'line');
const prefix = ({ run }: Study): string =>
  studies.length > 1 ? `Run ${run.value?.record.id}, ` : '';
const text = computed(() =>
  probes.value.map((place) => place.slice(0, body.value?.isFlat ? 2 : 3).join(', ')).join('; '),
);

function setPlaces(typed: string): void {
  const places = typed
    .split(';')
    .filter((part) => part.trim())
    .map(parseList);
  if (places.some(({ length }) => length < 2 || length > 3))
    throw new Error('Type x, y or x, y, z; and a semicolon before the next place.');
  probes.value = places.map(([x, y, z = body.value?.box.min[2] ?? 0]) => [x, y, z]);
}

const lines = studies.map(({ picture, worker }) =>
  useAnswer(
    () => {
      const [from = [], to] = probes.value.slice(-2);
      return picture.value && isLine.value && (to || isCurve.value) ? { from, to } : undefined;
    },
    async (ends) => ends && worker.call('along', ends.from, ends.to),
  ),
);

const chart = computed((): Chart => {
  const yLabel = studies[0].titles.value.filter(Boolean).join(', ');
  const series = studies.flatMap((study, k) => {
    const readings = study.readings.value;
    const times = readings.map(({ time }) => time);
    if (!isLine.value)
      return probes.value.map((_, probe) => ({
        name: `${prefix(study)}probe ${probe + 1}`,
        x: times,
        times,
        y: readings.map((own) => own.values[probe]),
      }));
    const line = lines[k].value;
    return line ? [{ name: prefix(study) + yLabel, ...line }] : [];
  });
  return { xLabel: isLine.value ? 'Distance in the body at rest' : 't', yLabel, series };
});
</script>

<template>
  <div class="column">
    <div class="row head">
      <ValueField
        class="fill"
        label="Places at rest"
        hint="x, y; x, y"
        :value="text"
        :apply="setPlaces"
      />
      <button :aria-pressed="!isLine" @click="kind = 'history'">History</button>
      <button :aria-pressed="isLine" @click="kind = 'line'">Along a line</button>
    </div>
    <LineChart
      v-if="chart.series.length"
      class="fill"
      :chart
      :title="isLine ? 'Along a line' : 'History'"
      :time="studies[0].entry.value?.event.time"
      @seek="studies[0].goToTime($event)"
    />
    <p v-else class="empty">
      {{
        isLine
          ? 'The line runs between the last two probes. Add one with Shift and a click.'
          : 'Click the body to probe it.'
      }}
    </p>
  </div>
</template>

<style scoped>
.head {
  flex: none;
  padding: 3px 8px 0 0;
}
</style>
