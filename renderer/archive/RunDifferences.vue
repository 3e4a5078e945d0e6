<script setup lang="ts">
import { structuredPatch } from 'diff';
import { computed } from 'vue';
import type { RunRecord } from '../../main/api/contract.ts';
import DataTable from '../charts/DataTable.vue';

const { runs } = defineProps<{ runs: RunRecord[] }>();

function rowsOf(key: 'parameters' | 'results'): (string | number | boolean | undefined)[][] {
  const hasChange = key === 'results' && runs.length === 2;
  const rows = [...new Set(runs.flatMap((run) => Object.keys(run[key])))].map((name) => {
    const values = runs.map((run) => run[key][name]);
    const change = (100 * (Number(values[1]) - Number(values[0]))) / Math.abs(Number(values[0]));
    return [
      name,
      ...values,
      ...(hasChange ? [Number.isFinite(change) ? Number(change.toPrecision(4)) : ''] : []),
    ];
  });
  return [['', ...runs.map(({ id }) => `Run ${id}`), ...(hasChange ? ['Change, %'] : [])], ...rows];
}

const toneOf = (row: readonly unknown[]): string | undefined =>
  new Set(row.slice(1, 1 + runs.length)).size > 1 ? undefined : 'muted';

const scripts = computed(() =>
  runs.slice(1).map(({ id, script }) => ({
    id,
    lines: structuredPatch('', '', runs[0].script, script, '', '', {
      context: 2,
      stripTrailingCr: true,
    }).hunks.flatMap(({ oldStart, lines }) => [
      `Line ${oldStart}`,
      ...lines.filter((line) => !line.startsWith('\\')),
    ]),
  })),
);
</script>

<template>
  <div class="scroll">
    <DataTable title="Parameters" :rows="rowsOf('parameters')" :tone-of />
    <DataTable title="Results" :rows="rowsOf('results')" :tone-of />
    <section v-for="{ id, lines } in scripts" :key="id" aria-label="Changes of the script">
      <p class="note">
        {{
          lines.length
            ? `From the script of run ${runs[0].id} to that of run ${id}:`
            : `Runs ${runs[0].id} and ${id} have the same script.`
        }}
      </p>
      <pre
        v-for="(line, k) in lines"
        :key="k"
        :class="{ '+': 'good', '-': 'bad', L: 'muted' }[line[0]]"
        >{{ line }}</pre>
    </section>
  </div>
</template>

<style scoped>
pre {
  padding: 0 12px;
  font: 12px/1.5 var(--mono);
}
pre:is(.good, .bad) {
  background: color-mix(in srgb, currentcolor 9%, transparent);
}
</style>
