<script setup lang="ts">
import { computed, onUpdated, useTemplateRef } from 'vue';
import type { Run } from '../archive/use-run.ts';

const [MOST_LINES, MOST_EARLIER_WARNINGS, MOST_CHARACTERS] = [2000, 100, 200_000];

const { run = undefined } = defineProps<{ run?: Run }>();
const scroller = useTemplateRef('scroller');
const warnings = computed(() => run?.log.filter(({ level }) => level === 'warning').length ?? 0);

/** The last lines and the first warnings. Each keeps its place in the whole log as its key. */
const lines = computed(() => {
  const log = run?.log ?? [];
  let [first, room] = [log.length, MOST_CHARACTERS];
  while (first > Math.max(0, log.length - MOST_LINES) && room > 0) room -= log[--first].text.length;
  const earlier = [...log.keys()].filter((key) => key < first && log[key].level === 'warning');
  return [...earlier.slice(0, MOST_EARLIER_WARNINGS), ...[...log.keys()].slice(first)].map(
    (key) => ({
      key,
      level: log[key].level,
      text: log[key].text.slice(
        0,
        key < first ? MOST_CHARACTERS / MOST_EARLIER_WARNINGS : MOST_CHARACTERS,
      ),
    }),
  );
});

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
      <p v-for="{ key, level, text } in lines" :key :class="level">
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
