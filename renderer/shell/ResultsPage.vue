<script setup lang="ts">
import RunComparison from '../archive/RunComparison.vue';
import RunResults from '../archive/RunResults.vue';
import SweepResults from '../archive/SweepResults.vue';
import { shown } from './state.ts';
</script>

<template>
  <RunComparison v-if="shown.compare" :key="shown.compare.join()" :ids="shown.compare" />
  <SweepResults v-else-if="shown.sweep" :id="shown.sweep" :key="shown.sweep" />
  <RunResults v-else :id="shown.run" />
</template>
