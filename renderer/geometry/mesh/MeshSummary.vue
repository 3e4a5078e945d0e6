<script setup lang="ts">
import { computed } from 'vue';
import type { ShownMesh } from '../../../main/api/contract.ts';
import { formatCount, formatNumber } from '../../shell/format.ts';

const { shown } = defineProps<{ shown: ShownMesh }>();
const least = computed(() => shown.quality.reduce((a, b) => Math.min(a, b), 1));
</script>

<template>
  <p class="note" data-testid="mesh-summary">
    {{ formatCount(shown.quality.length, 'cell') }},
    {{ formatCount(shown.mesh.points.length / 3, 'node') }}.
    <span :class="{ bad: least <= 0 }">Least quality {{ formatNumber(least, 2) }}.</span>
  </p>
</template>
