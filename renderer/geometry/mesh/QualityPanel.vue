<script setup lang="ts">
import { computed } from 'vue';
import type { ShownMesh } from '../../../main/api/contract.ts';
import { formatCount } from '../../shell/format.ts';
import MeshSummary from './MeshSummary.vue';

const { shown } = defineProps<{ shown: ShownMesh; badCount: number }>();
/** Cells up to this quality are marked. */
const limit = defineModel<number>('limit', { required: true });
const isolates = defineModel<boolean>('isolates', { required: true });
defineEmits<{ select: [] }>();

const BINS = 20;

/** The first bin holds the inverted cells. A root keeps the few bad ones visible. */
const bars = computed(() => {
  const counts = new Array<number>(BINS + 1).fill(0);
  for (const value of shown.quality) counts[Math.max(0, Math.ceil(value * BINS))]++;
  const most = Math.max(...counts);
  return counts.map((count, k) => ({
    top: k / BINS,
    height: count > 0 ? `${4 + 96 * Math.sqrt(count / most)}%` : '0',
    title: `${k === 0 ? 'Inverted' : `${(k - 1) / BINS} to ${k / BINS}`}: ${formatCount(count, 'cell')}`,
  }));
});
</script>

<template>
  <section aria-label="Quality">
    <h2
      class="heading"
      title="The least scaled Jacobian of each cell: 1 is ideal, and 0 or less is inverted"
    >
      Quality
    </h2>
    <MeshSummary :shown />
    <div class="bars">
      <button v-for="{ top, height, title } in bars" :key="top" :title @click="limit = top">
        <span
          :style="{
            height,
            background: top === 0 ? 'var(--bad)' : top <= limit ? 'var(--warn)' : 'var(--accent)',
          }"
        />
      </button>
    </div>
    <p class="note row"><span class="fill">inverted</span><span class="fill">0.5</span>1</p>
    <div class="actions">
      <span class="fill">{{ formatCount(badCount, 'cell') }} up to {{ limit }}</span>
      <button
        class="outlined"
        :disabled="badCount === 0"
        :aria-pressed="isolates"
        @click="isolates = !isolates"
      >
        Isolate
      </button>
      <button class="outlined" :disabled="badCount === 0" @click="$emit('select')">Select</button>
    </div>
  </section>
</template>

<style scoped>
.bars {
  display: flex;
  height: 56px;
  margin: 0 12px;
  border-bottom: 1px solid var(--border);
}
.bars button {
  flex: 1;
  align-items: end;
  padding: 0 1px;
  border-radius: 0;
}
.bars span {
  width: 100%;
}
</style>
