<script setup lang="ts">
import { onMounted, ref, useTemplateRef } from 'vue';
import type { Answer, Question } from './feedback.ts';

const { question } = defineProps<{ question: Question & { settle(answer?: Answer): void } }>();
const dialog = useTemplateRef('dialog');
const text = ref(question.text ?? '');

onMounted(() => {
  dialog.value?.showModal();
  dialog.value?.querySelector('input')?.select();
});

const answer = (choice: string): void => question.settle({ choice, text: text.value.trim() });
</script>

<template>
  <dialog ref="dialog" :aria-label="question.title" @cancel="question.settle()">
    <form @submit.prevent="answer(question.choices[0])">
      <h3>{{ question.title }}</h3>
      <p v-if="question.detail" class="muted">{{ question.detail }}</p>
      <input
        v-if="question.text !== undefined"
        v-model="text"
        type="text"
        required
        :aria-label="question.title"
      />
      <div class="row">
        <button class="primary">{{ question.choices[0] }}</button>
        <button
          v-for="choice in question.choices.slice(1)"
          :key="choice"
          type="button"
          class="outlined"
          @click="answer(choice)"
        >
          {{ choice }}
        </button>
        <button type="button" class="outlined" @click="question.settle()">Cancel</button>
      </div>
    </form>
  </dialog>
</template>

<style scoped>
form {
  display: grid;
  gap: 12px;
  padding: 18px;
  overflow-wrap: anywhere;
}
.row {
  justify-content: end;
}
</style>
