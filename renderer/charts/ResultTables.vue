<script setup lang="ts">
import type { Check } from '../../main/api/contract.ts';
import type { Run } from '../archive/use-run.ts';
import { formatNumber } from '../shell/format.ts';

defineProps<{ run: Run }>();

const errorOf = ({ value, reference, absolute }: Check): number =>
  Math.abs(value - reference) / (absolute ? 1 : Math.abs(reference));
</script>

<template>
  <div class="scroll tables">
    <table v-if="Object.keys(run.record.results).length" class="data" aria-label="Results">
      <tr>
        <th>Result</th>
        <th>Value</th>
      </tr>
      <tr v-for="(value, name) in run.record.results" :key="name">
        <td>{{ name }}</td>
        <td>{{ formatNumber(value, 10) }}</td>
      </tr>
    </table>
    <table v-if="run.record.checks.length" class="data" aria-label="Checks">
      <tr>
        <th>Check</th>
        <th>Value</th>
        <th>Reference</th>
        <th>Off by</th>
        <th>Allowed</th>
        <th>Source</th>
      </tr>
      <tr v-for="(check, k) in run.record.checks" :key="k">
        <td :class="check.passed ? 'good' : 'bad'">
          {{ check.passed ? '✓' : '✗' }} {{ check.name }}
        </td>
        <td>{{ formatNumber(check.value, 7) }}</td>
        <td>{{ formatNumber(check.reference, 7) }}</td>
        <td>{{ formatNumber(errorOf(check), 2) }}</td>
        <td>{{ formatNumber(check.tolerance, 2) }}</td>
        <td class="muted">{{ check.source }}</td>
      </tr>
    </table>
    <table v-for="[name, { columns, rows }] in run.tables" :key="name" class="data">
      <caption>
        {{
          name
        }}
      </caption>
      <tr>
        <th v-for="column in columns" :key="column">{{ column }}</th>
      </tr>
      <tr v-for="(row, k) in rows" :key="k">
        <td v-for="(cell, c) in row" :key="c">
          {{ typeof cell === 'number' ? formatNumber(cell, 7) : cell }}
        </td>
      </tr>
    </table>
  </div>
</template>

<style scoped>
table {
  margin-bottom: 10px;
  white-space: nowrap;
}
caption {
  padding: 4px 10px 0;
  font-weight: 600;
  text-align: left;
}
</style>
