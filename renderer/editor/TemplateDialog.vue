<script setup lang="ts">
import { onMounted, useTemplateRef } from 'vue';
import { isChoosingTemplate } from '../shell/state.ts';
import { newScript } from './tabs.ts';
import { type Template, TEMPLATES } from './templates.ts';

const dialog = useTemplateRef('dialog');
onMounted(() => dialog.value?.showModal());

function choose({ text, name }: Template): void {
  dialog.value?.close();
  newScript(text, name);
}

function move(by: number): void {
  const items = [...(dialog.value?.querySelectorAll<HTMLElement>('.item') ?? [])];
  items.at((items.indexOf(document.activeElement as HTMLElement) + by) % items.length)?.focus();
}
</script>

<template>
  <dialog
    ref="dialog"
    aria-label="New problem"
    @close="isChoosingTemplate = false"
    @click.self="dialog?.close()"
    @keydown.down.prevent="move(1)"
    @keydown.up.prevent="move(-1)"
  >
    <h3>New problem</h3>
    <p class="note">Each runs as it is. Put in your own body, material and loads.</p>
    <div class="choices">
      <button v-for="own in TEMPLATES" :key="own.name" class="item" @click="choose(own)">
        <strong>{{ own.title }}</strong>
        <span class="muted">{{ own.summary }}</span>
      </button>
    </div>
    <div class="actions"><button class="outlined" @click="dialog?.close()">Cancel</button></div>
  </dialog>
</template>

<style scoped>
dialog {
  width: min(760px, 90vw);
  padding: 12px 6px;
}
h3 {
  padding: 4px 12px 0;
}
.choices {
  display: grid;
  grid-template-columns: 1fr 1fr;
  padding: 6px 0;
}
.item {
  flex-direction: column;
  align-items: start;
  gap: 1px;
  padding: 8px 12px;
  border-radius: 5px;
  white-space: normal;
}
strong {
  font-weight: 600;
}
.actions {
  justify-content: end;
}
</style>
