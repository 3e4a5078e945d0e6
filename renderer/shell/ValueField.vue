<script setup lang="ts">
import { ref, watch } from 'vue';
import { messageOf } from './feedback.ts';

const {
  value = '',
  hint = '',
  apply,
} = defineProps<{
  label: string;
  value?: string | number;
  hint?: string;
  /** Takes the text. If it throws, the text stays in the field, with the reason below. */
  apply: (text: string) => unknown;
}>();

const [text, problem] = [ref(''), ref('')];
watch(
  () => value,
  () => ([text.value, problem.value] = [String(value), '']),
  { immediate: true },
);

function commit(): void {
  try {
    if (text.value !== String(value)) apply(text.value.trim());
    problem.value = '';
  } catch (error) {
    problem.value = messageOf(error);
  }
}
</script>

<template>
  <label class="field">
    <span class="clip">{{ label }}</span>
    <input
      v-model="text"
      type="text"
      spellcheck="false"
      :aria-label="label"
      :placeholder="hint"
      :aria-invalid="problem !== ''"
      @change="commit"
    />
    <small v-if="problem" class="bad">{{ problem }}</small>
  </label>
</template>
