<script setup lang="ts">
import { ref } from 'vue';
import type { RunSummary } from '../../main/api/contract.ts';
import { call } from '../shell/connection.ts';
import FormDialog from '../shell/FormDialog.vue';

const { run } = defineProps<{ run: RunSummary }>();
const [name, tags, notes] = [ref(run.name), ref(run.tags.join(', ')), ref(run.notes)];

const submit = (): Promise<unknown> =>
  call('runs.label', {
    id: run.id,
    labels: { name: name.value.trim(), tags: tags.value.split(','), notes: notes.value },
  });
</script>

<template>
  <FormDialog :title="`Run ${run.id}`" action="Save" :submit>
    <label class="field">Name<input v-model="name" type="text" :placeholder="run.title" /></label>
    <label class="field"
      >Tags<input v-model="tags" type="text" placeholder="with commas between"
    /></label>
    <label class="field">Notes<textarea v-model="notes" rows="6" /></label>
  </FormDialog>
</template>
