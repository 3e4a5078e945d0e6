<script setup lang="ts">
import { Pane, Splitpanes } from 'splitpanes';
import { computed, reactive, ref, shallowRef } from 'vue';
import type { RunSummary, Sweep } from '../../main/api/contract.ts';
import type { Chart } from '../../main/api/shared/post.ts';
import { isActive, runsTable } from '../../main/api/shared/runs.ts';
import DataTable from '../charts/DataTable.vue';
import LineChart from '../charts/LineChart.vue';
import SweepMap from '../charts/SweepMap.vue';
import { call, onNotice } from '../shell/connection.ts';
import { coalesce } from '../shell/feedback.ts';
import { formatValue, formatValues } from '../shell/format.ts';
import { showResults } from '../shell/state.ts';
import { exportRuns, isResumable } from './actions.ts';

const { id } = defineProps<{ id: number }>();
const sweep = shallowRef<Sweep>();
const refresh = coalesce(async () => void (sweep.value = await call('sweeps.get', { id })));
refresh();
onNotice('runs', refresh);

const runs = computed(() => sweep.value?.runs ?? []);
const axes = computed(() => sweep.value?.axes ?? []);
const idsOf = (test: (run: RunSummary) => boolean): number[] =>
  runs.value.filter(test).map((run) => run.id);
const counts = computed(() =>
  [...Map.groupBy(runs.value, ({ status }) => status)]
    .map(([status, own]) => `${own.length} ${status}`)
    .join(', '),
);
const results = computed(() => [...new Set(runs.value.flatMap((run) => Object.keys(run.results)))]);

const chosen = reactive({ result: '', across: '', up: '', held: {} as Record<string, string> });
const showsMap = ref(false);
const pick = (wanted: string, options: string[]): string =>
  options.includes(wanted) ? wanted : (options.at(0) ?? '');
const result = computed(() => pick(chosen.result, results.value));
const across = computed(() => pick(chosen.across, axes.value));
const others = computed(() => axes.value.filter((name) => name !== across.value));
const up = computed(() => pick(chosen.up, others.value));
const textsOf = (name: string): string[] => [
  ...new Set(runs.value.map(({ parameters }) => formatValue(parameters[name]))),
];

/** A map shows two parameters. Any more are held at one value each. */
const held = computed(() =>
  others.value
    .filter((name) => name !== up.value)
    .map((name) => ({ name, value: pick(chosen.held[name], textsOf(name)) })),
);
const mapped = computed(() =>
  runs.value.filter(({ parameters }) =>
    held.value.every(({ name, value }) => formatValue(parameters[name]) === value),
  ),
);

/** Values that are no numbers stand at 1, 2, 3 and so on. */
const labels = computed(() =>
  runs.value.every(({ parameters }) => typeof parameters[across.value] === 'number')
    ? undefined
    : textsOf(across.value),
);
const xOf = ({ parameters }: RunSummary): number =>
  labels.value
    ? 1 + labels.value.indexOf(formatValue(parameters[across.value]))
    : Number(parameters[across.value]);
const groups = computed(() => [
  ...Map.groupBy(
    runs.value.toSorted((a, b) => xOf(a) - xOf(b)),
    ({ parameters }) =>
      formatValues(Object.fromEntries(others.value.map((name) => [name, parameters[name]]))) ||
      result.value,
  ),
]);
const chart = computed((): Chart => ({
  xLabel:
    across.value +
    (labels.value ? `: ${labels.value.map((label, k) => `${k + 1} = ${label}`).join(', ')}` : ''),
  yLabel: result.value,
  series: groups.value.map(([name, own]) => ({
    name,
    x: own.map(xOf),
    y: own.map((run) => (run.status === 'finished' ? (run.results[result.value] ?? NaN) : NaN)),
  })),
}));
const valueOf = (event: Event): string => (event.target as HTMLSelectElement).value;
</script>

<template>
  <section class="column" aria-label="Sweep">
    <header class="bar">
      <strong>Sweep {{ id }}, {{ runs.at(0)?.title }}</strong>
      <span class="muted fill" role="status">{{ counts }}</span>
      <button
        v-if="idsOf(isActive).length"
        class="outlined"
        @click="call('runs.stop', { ids: idsOf(isActive) })"
      >
        Stop all
      </button>
      <button
        v-else-if="idsOf(isResumable).length"
        class="outlined"
        @click="call('runs.resume', { ids: idsOf(isResumable) })"
      >
        Resume the unfinished
      </button>
      <button class="outlined" :disabled="!runs.length" @click="exportRuns(idsOf(() => true))">
        Export…
      </button>
    </header>
    <Splitpanes class="fill" :maximize-panes="false">
      <Pane :size="42" :min-size="10" class="column">
        <DataTable
          class="fill scroll members"
          title="Members"
          :rows="runsTable(runs, axes)"
          :tone-of="
            ([, status]) =>
              /failed/.test(String(status)) ? 'bad' : status === 'finished' ? undefined : 'muted'
          "
          @pick="showResults({ run: runs[$event].id })"
        />
      </Pane>
      <Pane :size="58" :min-size="10" class="column">
        <p v-if="!result" class="empty">What the script gives to report is plotted here.</p>
        <template v-else>
          <div class="actions">
            <select :value="result" aria-label="Result" @change="chosen.result = valueOf($event)">
              <option v-for="name in results" :key="name" :value="name">{{ name }}</option>
            </select>
            against
            <select :value="across" aria-label="Across" @change="chosen.across = valueOf($event)">
              <option v-for="name in axes" :key="name" :value="name">{{ name }}</option>
            </select>
            <template v-if="showsMap">
              and
              <select :value="up" aria-label="Up" @change="chosen.up = valueOf($event)">
                <option v-for="name in others" :key="name" :value="name">{{ name }}</option>
              </select>
              <label v-for="{ name, value } in held" :key="name" class="row">
                at {{ name
                }}<select :value @change="chosen.held[name] = valueOf($event)">
                  <option v-for="text in textsOf(name)" :key="text" :value="text">
                    {{ text }}
                  </option>
                </select>
              </label>
            </template>
            <span class="fill" />
            <button
              v-if="others.length"
              class="outlined"
              :aria-pressed="showsMap"
              @click="showsMap = !showsMap"
            >
              Map
            </button>
          </div>
          <SweepMap v-if="showsMap" class="fill" :runs="mapped" :across :up :result />
          <LineChart
            v-else
            class="fill"
            :chart
            :title="`Sweep ${id}`"
            @pick="(series, point) => showResults({ run: groups[series][1][point].id })"
          />
        </template>
      </Pane>
    </Splitpanes>
  </section>
</template>

<style scoped>
.members :deep(td) {
  cursor: pointer;
}
</style>
