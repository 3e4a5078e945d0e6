<script setup lang="ts">
import { computed } from 'vue';
import { call } from './connection.ts';
import { activeRuns, showResults, workspace } from './state.ts';

const current = computed(() => activeRuns.value.find(({ status }) => status === 'running'));
const queued = computed(() => activeRuns.value.filter(({ status }) => status === 'queued').length);
</script>

<template>
  <footer class="row">
    <template v-if="current">
      <progress :value="current.progress" aria-label="Progress of the run" />
      <button class="clip" @click="showResults({ run: current.id })">
        Run {{ current.id }}, {{ current.title }}
      </button>
      <span>{{ current.activity || 'Starting' }}</span>
      <span v-if="queued">· {{ queued }} queued</span>
      <button title="Shift+F5" @click="call('runs.stop', { ids: [current.id] })">
        Stop this run
      </button>
    </template>
    <span v-else>{{ queued ? `${queued} queued` : 'Ready' }}</span>
    <span class="fill" />
    <span class="clip" :title="`Archive: ${workspace?.archive}`">{{ workspace?.folder }}</span>
    <span>· Lamella {{ workspace?.version }}</span>
  </footer>
</template>

<style scoped>
footer {
  flex: none;
  height: 25px;
  padding: 0 10px;
  border-top: 1px solid var(--border);
  background: var(--chrome);
  color: var(--muted);
  font-size: 12px;
  white-space: nowrap;
}
button {
  padding: 1px 6px;
  color: var(--text);
}
progress {
  width: 120px;
  accent-color: var(--accent);
}
</style>
