<script setup lang="ts">
import { computed, onUpdated, useTemplateRef } from 'vue';
import type { Run } from '../archive/use-run.ts';

const MOST_LINES = 2000;

const { run = undefined } = defineProps<{ run?: Run }>();
const scroller = useTemplateRef('scroller');
const warnings = computed(() => run?.log.filter(({ level }) => level === 'warning').length ?? 0);
const lines = computed(
  () =>
    run?.log.filter(({ level }, k, all) => level === 'warning' || k >= all.length - MOST_LINES) ??
    [],
);

let isAtEnd = true;
function onScroll(): void {
  const { scrollTop = 0, clientHeight = 0, scrollHeight = 0 } = scroller.value ?? {};
  isAtEnd = scrollTop + clientHeight >= scrollHeight - 8;
}
onUpdated(() => isAtEnd && scroller.value?.scrollTo(0, scroller.value.scrollHeight));
</script>

<template>
  <section class="column" aria-label="Log">
    <header class="bar">
      <span class="title">Log</span>
      <span v-if="warnings" class="warning"
        >{{ warnings }} {{ warnings === 1 ? 'warning' : 'warnings' }}</span
      >
    </header>
    <div ref="scroller" class="lines fill scroll" @scroll="onScroll">
      <p v-if="run && run.log.length > lines.length" class="muted">
        {{ run.log.length - lines.length }} earlier lines are not shown.
      </p>
      <p v-for="({ level, text }, k) in lines" :key="k" :class="level">
        {{ level === 'warning' ? 'Warning: ' : '' }}{{ text }}
      </p>
    </div>
  </section>
</template>

<style scoped>
.title {
  padding: 0 4px;
}
.lines {
  padding: 6px 12px;
  font: 12px/1.55 var(--mono);
  white-space: pre-wrap;
  overflow-wrap: anywhere;
}
</style>
