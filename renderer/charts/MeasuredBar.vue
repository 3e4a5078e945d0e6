<script setup lang="ts">
import { X } from '@lucide/vue';
import { takeText, vTypedValue } from '../shell/typed-value.ts';
import { computed } from 'vue';
import { parseNumber } from '../shell/format.ts';
import { measured } from './measured.ts';

const { title } = defineProps<{ title: string }>();
const own = computed(() => measured.get(title));

function set(key: 'columns' | 'factors', axis: number, event: Event): void {
  const value = parseNumber(takeText(event, own.value?.[key][axis]));
  if (own.value) measured.set(title, { ...own.value, [key]: own.value[key].with(axis, value) });
}
</script>

<template>
  <div v-if="own" class="actions">
    <span v-for="(axis, k) in ['x', 'y']" :key="axis" class="row">
      {{ axis }}
      <select
        :value="own.columns[k]"
        :aria-label="`Measured ${axis}`"
        @change="set('columns', k, $event)"
      >
        <option v-for="({ name, unit }, column) in own.table.columns" :key="column" :value="column">
          {{ unit ? `${name} (${unit})` : name }}
        </option>
      </select>
      ×<input
        v-typed-value="own.factors[k]"
        type="text"
        size="3"
        :aria-label="`Factor on ${axis}`"
        @change="set('factors', k, $event)"
      />
    </span>
    <button class="icon" title="Remove the measured data" @click="measured.delete(title)">
      <X />
    </button>
    <small v-for="note in own.table.notes" :key="note" class="warning">{{ note }}</small>
  </div>
</template>
