<script setup lang="ts">
import { onMounted, ref, useTemplateRef } from 'vue';
import { messageOf } from './feedback.ts';

const { submit } = defineProps<{
  title: string;
  action: string;
  /** If it throws, the dialog stays, and says why. */
  submit: () => Promise<unknown>;
}>();
const emit = defineEmits<{ close: [] }>();
const dialog = useTemplateRef('dialog');
const [problem, isBusy] = [ref(''), ref(false)];
onMounted(() => dialog.value?.showModal());

async function confirm(): Promise<void> {
  isBusy.value = true;
  await submit().then(
    () => emit('close'),
    (error: unknown) => (problem.value = messageOf(error)),
  );
  isBusy.value = false;
}
</script>

<template>
  <dialog ref="dialog" :aria-label="title" @cancel="$emit('close')">
    <form @submit.prevent="confirm">
      <h3>{{ title }}</h3>
      <slot />
      <p v-if="problem" class="note bad" role="alert">{{ problem }}</p>
      <div class="actions">
        <button class="primary" :disabled="isBusy">{{ action }}</button>
        <button type="button" class="outlined" @click="$emit('close')">Cancel</button>
      </div>
    </form>
  </dialog>
</template>

<style scoped>
form {
  padding: 12px 6px;
}
h3 {
  padding: 4px 12px 8px;
}
.actions {
  justify-content: end;
  margin-top: 8px;
}
</style>
