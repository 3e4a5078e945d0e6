<script setup lang="ts">
import type { RunSummary } from '../../main/api/contract.ts';
import { fileName } from '../shell/format.ts';

defineProps<{ run: RunSummary }>();
</script>

<template>
  <div v-if="run.error" class="problem" role="alert">
    <strong class="bad"
      >Run {{ run.id }} {{ run.status === 'failed' ? 'failed' : 'was interrupted'
      }}<template v-if="run.error.line">
        in {{ run.error.file ?? fileName(run.path) }}, line {{ run.error.line }}</template
      ></strong
    >
    <p>{{ run.error.message.split('\n')[0] }}</p>
    <pre>{{ run.error.message.split('\n').slice(1).join('\n') }}</pre>
    <details v-if="run.error.stack">
      <summary>Stack</summary>
      <pre>{{ run.error.stack }}</pre>
    </details>
  </div>
</template>

<style scoped>
pre {
  font: 12px var(--mono);
}
</style>
