<script setup lang="ts">
import { ref } from 'vue';
import { parseNumber } from '../../shell/format.ts';
import ValueField from '../../shell/ValueField.vue';
import { setParameter, toDimension } from './dimensions.ts';
import type { SketchDocument } from './document.ts';

const { document } = defineProps<{ document: SketchDocument }>();
const added = ref(0);

function set(name: string, text: string): void {
  document.change((sketch) => {
    if (text === '') Object.assign(sketch.parameters, { [name]: undefined });
    else setParameter(sketch, name, parseNumber(text));
  });
}

function add(text: string): void {
  if (!text.includes('=')) throw new Error('Type name = number.');
  document.change((sketch) => toDimension(sketch, text));
  added.value++;
}
</script>

<template>
  <section aria-label="Sketch parameters">
    <h2
      class="heading"
      title="Any dimension may use these, and a script may set them. Empty one to remove it."
    >
      Parameters
    </h2>
    <ValueField
      v-for="(value, name) in document.sketch.parameters"
      :key="name"
      :label="name"
      :value
      :apply="(text) => set(name, text)"
    />
    <ValueField :key="added" label="Add" hint="name = number" :apply="add" />
  </section>
</template>
