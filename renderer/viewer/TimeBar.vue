<script setup lang="ts">
import { Pause, Play } from '@lucide/vue';
import { computed, onDeactivated, watchEffect } from 'vue';
import { formatNumber } from '../shell/format.ts';
import type { Study } from './study.ts';

const { study } = defineProps<{ study: Study }>();
const { isPlaying } = study.state;
const count = computed(() => study.run.value?.frames.length ?? 0);

/** A short run takes about three seconds. A long one goes as fast as its frames come. */
watchEffect((onCleanup) => {
  if (!isPlaying.value || !study.isCurrent) return;
  const next = study.index.value + 1;
  const timer = setTimeout(
    () => (next < count.value ? study.goTo(next) : (isPlaying.value = false)),
    Math.min(300, Math.max(25, 3000 / count.value)),
  );
  onCleanup(() => clearTimeout(timer));
});
onDeactivated(() => (isPlaying.value = false));

function toggle(): void {
  isPlaying.value = !isPlaying.value;
  if (isPlaying.value && study.index.value === count.value - 1) study.goTo(0);
}
</script>

<template>
  <footer class="row">
    <button
      class="icon"
      :title="isPlaying ? 'Pause' : 'Play'"
      :disabled="count < 2"
      @click="toggle"
    >
      <Pause v-if="isPlaying" /><Play v-else />
    </button>
    <input
      :value="study.index.value"
      type="range"
      class="fill"
      min="0"
      :max="count - 1"
      aria-label="Time"
      @input="study.goTo(Number(($event.target as HTMLInputElement).value))"
    />
    <output
      >t = {{ formatNumber(study.loaded.value?.time ?? 0) }}
      <span class="muted">· frame {{ study.index.value + 1 }} of {{ count }}</span></output
    >
  </footer>
</template>

<style scoped>
footer {
  flex: none;
  padding: 2px 12px 2px 6px;
}
output {
  min-width: 175px;
  font-variant-numeric: tabular-nums;
  text-align: right;
}
</style>
