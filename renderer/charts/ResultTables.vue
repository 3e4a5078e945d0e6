<script setup lang="ts">
import { computed } from 'vue';
import type { Run } from '../archive/use-run.ts';
import DataTable from './DataTable.vue';

const { run } = defineProps<{ run: Run }>();

const results = computed(() => [['Result', 'Value'], ...Object.entries(run.record.results)]);
const checks = computed(() => [
  ['Check', 'Value', 'Reference', 'Off by', 'Allowed', 'Source'],
  ...run.record.checks.map(({ name, value, reference, absolute, tolerance, source, passed }) => {
    const error = Math.abs(value - reference) / (absolute ? 1 : Math.abs(reference));
    return [
      `${passed ? '✓' : '✗'} ${name}`,
      value,
      reference,
      Number(error.toPrecision(2)),
      tolerance,
      source,
    ];
  }),
]);
</script>

<template>
  <div class="scroll">
    <DataTable v-if="results.length > 1" title="Results" :rows="results" />
    <DataTable
      v-if="checks.length > 1"
      title="Checks"
      :rows="checks"
      :tone-of="([name]) => (String(name).startsWith('✓') ? 'good' : 'bad')"
    />
    <DataTable
      v-for="[title, { columns, rows }] in run.tables"
      :key="title"
      :title
      :rows="[columns, ...rows]"
      can-plot
    />
  </div>
</template>
