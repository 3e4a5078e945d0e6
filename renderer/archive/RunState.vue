<script setup lang="ts">
import { computed } from 'vue';
import type { RunStatus, RunSummary } from '../../main/api/contract.ts';

const { run } = defineProps<{ run: RunSummary }>();

const TONES: Record<RunStatus, string> = {
  queued: 'muted',
  running: 'busy',
  finished: 'good',
  stopped: 'warning',
  failed: 'bad',
  interrupted: 'warning',
};
const failedChecks = computed(() => run.checks.filter(({ passed }) => !passed).length);
</script>

<template>
  <span
    class="run-state"
    :class="failedChecks ? 'bad' : TONES[run.status]"
    :data-run="run.id"
    :data-status="run.status"
  >
    {{ run.status
    }}{{ failedChecks ? `, ${failedChecks} of ${run.checks.length} checks failed` : '' }}
  </span>
</template>

<style scoped>
.run-state {
  padding: 1px 8px;
  border-radius: 9px;
  background: color-mix(in srgb, currentcolor 12%, transparent);
  font-size: 12px;
  white-space: nowrap;
}
.busy {
  color: var(--accent);
}
</style>
