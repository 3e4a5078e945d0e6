<script setup lang="ts">
import { computed } from 'vue';
import { formatNumber } from '../shell/format.ts';
import { COLOUR_MAP } from './colours.ts';

const { range } = defineProps<{ range: [number, number]; title: string; subtitle: string }>();

const gradient = `linear-gradient(to top, ${COLOUR_MAP.join()})`;
const labels = computed(() => {
  const [low, high] = range;
  if (low === high) return ['', formatNumber(low), ''];
  const largest = Math.max(Math.abs(low), Math.abs(high));
  const digits = Math.max(4, 2 + Math.ceil(Math.log10(largest / (high - low))));
  const values = [4, 3, 2, 1, 0].map((k) => low + (k / 4) * (high - low));
  return values.map((value) => formatNumber(Math.abs(value) < 1e-12 * largest ? 0 : value, digits));
});
</script>

<template>
  <figure class="overlay" aria-label="Legend">
    <figcaption>
      <strong>{{ title }}</strong><br />{{ subtitle }}
    </figcaption>
    <div class="scale">
      <div class="labels">
        <span v-for="(label, k) in labels" :key="k">{{ label }}</span>
      </div>
      <div class="colours" :style="{ background: gradient }" />
    </div>
  </figure>
</template>

<style scoped>
figure {
  position: absolute;
  top: 10px;
  right: 12px;
  height: min(270px, 85%);
  margin: 0;
  font-size: 11.5px;
  font-variant-numeric: tabular-nums;
  text-align: right;
  text-shadow:
    0 0 3px var(--surface),
    0 0 3px var(--surface);
  pointer-events: none;
}
.scale {
  display: flex;
  justify-content: end;
  gap: 6px;
  height: calc(100% - 44px);
  margin-top: 4px;
}
.labels {
  display: flex;
  flex-direction: column;
  justify-content: space-between;
}
.colours {
  width: 12px;
  margin: 8px 0;
  border-radius: 2px;
}
</style>
