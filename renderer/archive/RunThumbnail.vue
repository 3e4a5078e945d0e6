<script lang="ts">
/** Pictures are drawn one after the other, so that a long list does not start many processes. */
let turn: Promise<unknown> = Promise.resolve();
</script>

<script setup lang="ts">
import { ref, watch } from 'vue';
import type { RunSummary } from '../../main/api/contract.ts';
import { isActive } from '../../main/api/shared/runs.ts';
import { call } from '../shell/connection.ts';

const { run } = defineProps<{ run: RunSummary }>();
const address = ref('');

watch(
  () => `${run.id} ${run.revision} ${isActive(run)}`,
  (_now, _before, onCleanup) => {
    let isWanted = !isActive(run);
    turn = turn.then(async () => {
      // A run whose picture cannot be drawn is listed all the same.
      const png = isWanted
        ? await call('runs.thumbnail', { id: run.id }).catch(() => undefined)
        : undefined;
      if (isWanted && png?.length)
        address.value = URL.createObjectURL(new Blob([new Uint8Array(png)], { type: 'image/png' }));
    });
    onCleanup(() => {
      isWanted = false;
      URL.revokeObjectURL(address.value);
      address.value = '';
    });
  },
  { immediate: true },
);
</script>

<template>
  <div><img v-if="address" :src="address" :alt="`Picture of run ${run.id}`" /></div>
</template>

<style scoped>
div,
img {
  width: 72px;
  height: 45px;
}
</style>
