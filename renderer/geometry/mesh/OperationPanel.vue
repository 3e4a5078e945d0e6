<script setup lang="ts">
import { ref, shallowRef, watch } from 'vue';
import type { MeshDocument } from './document.ts';
import { OPERATIONS } from './operations.ts';

const { document, isPlane } = defineProps<{ document: MeshDocument; isPlane: boolean }>();
const operation = shallowRef(OPERATIONS[0]);
const texts = ref<string[]>([]);
watch(operation, ({ fields }) => (texts.value = Object.values(fields)));
</script>

<template>
  <form aria-label="Change the mesh" @submit.prevent="document.edit(operation.edit(...texts))">
    <h2 class="heading">Change</h2>
    <div class="actions">
      <select v-model="operation" class="fill" aria-label="Operation">
        <option
          v-for="own in OPERATIONS"
          :key="own.name"
          :value="own"
          :disabled="own.needsPlane && !isPlane"
        >
          {{ own.name }}
        </option>
      </select>
      <button class="outlined">Apply</button>
    </div>
    <label v-for="(label, k) in Object.keys(operation.fields)" :key="label" class="field"
      >{{ label }}<input v-model="texts[k]" type="text" spellcheck="false"
    /></label>
  </form>
</template>
