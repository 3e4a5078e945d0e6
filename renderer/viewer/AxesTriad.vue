<script setup lang="ts">
import { computed } from 'vue';
import { type Camera, rightOf } from '../../main/api/shared/post.ts';

const { camera, isFlat } = defineProps<{ camera: Camera; isFlat: boolean }>();
defineEmits<{ look: [axis: number] }>();

const COLOURS = ['#d9534f', '#3f9d5a', '#3f7fd9'];

const axes = computed(() =>
  COLOURS.slice(0, isFlat ? 2 : 3).map((colour, k) => ({
    k,
    colour,
    x: rightOf(camera)[k],
    y: -camera.up[k],
  })),
);
</script>

<template>
  <svg class="overlay" viewBox="-40 -40 80 80" aria-hidden="true">
    <g v-for="{ k, colour, x, y } in axes" :key="k" :fill="colour" @click="$emit('look', k)">
      <line :x2="23 * x" :y2="23 * y" :stroke="colour" stroke-width="1.6" stroke-linecap="round" />
      <text :x="32 * x" :y="32 * y + 4" text-anchor="middle">{{ 'xyz'[k] }}</text>
    </g>
  </svg>
</template>

<style scoped>
svg {
  position: absolute;
  bottom: 0;
  left: 0;
  width: 80px;
  font-size: 12px;
  font-weight: 600;
  pointer-events: none;
}
text {
  cursor: pointer;
  pointer-events: all;
}
</style>
