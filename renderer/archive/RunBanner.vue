<script setup lang="ts">
import { StepForward } from '@lucide/vue';
import type { RunSummary } from '../../main/api/contract.ts';
import { call } from '../shell/connection.ts';
import { fileName } from '../shell/format.ts';
import { isResumable } from './actions.ts';

defineProps<{ run: RunSummary }>();
</script>

<template>
  <div
    v-if="isResumable(run)"
    class="problem"
    :class="{ calm: run.status === 'stopped' }"
    role="alert"
  >
    <button
      v-if="!run.error?.line"
      class="outlined"
      title="Go on from its last checkpoint"
      @click="call('runs.resume', { ids: [run.id] })"
    >
      <StepForward />Resume
    </button>
    <strong :class="run.error ? 'bad' : 'warning'"
      >Run {{ run.id }} {{ run.status === 'failed' ? 'failed' : `was ${run.status}`
      }}<template v-if="run.error?.line">
        in {{ run.error.file ?? fileName(run.path) }}, line {{ run.error.line }}</template
      ></strong
    >
    <template v-if="run.error">
      <p>{{ run.error.message.split('\n')[0] }}</p>
      <pre>{{ run.error.message.split('\n').slice(1).join('\n') }}</pre>
      <details v-if="run.error.stack">
        <summary>Stack</summary>
        <pre>{{ run.error.stack }}</pre>
      </details>
    </template>
  </div>
</template>

<style scoped>
pre {
  font: 12px var(--mono);
}
button {
  float: right;
  margin: -4px 0;
}
.calm {
  background: var(--chrome);
}
</style>
