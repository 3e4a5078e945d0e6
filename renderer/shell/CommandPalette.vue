<script setup lang="ts">
import { computed, onMounted, ref, useTemplateRef, watch } from 'vue';
import { type Command, commands, execute } from './commands.ts';
import { isPaletteOpen } from './state.ts';

const dialog = useTemplateRef('dialog');
const [search, index] = [ref(''), ref(0)];
const matches = computed(() => {
  const words = search.value.toLowerCase().split(/\s+/);
  return commands().filter(
    ({ title, run }) => run && words.every((word) => title.toLowerCase().includes(word)),
  );
});

onMounted(() => dialog.value?.showModal());
watch(search, () => (index.value = 0));

function move(by: number): void {
  index.value = (index.value + by + matches.value.length) % matches.value.length;
  dialog.value?.querySelectorAll('button')[index.value]?.scrollIntoView({ block: 'nearest' });
}

function choose(command?: Command): void {
  dialog.value?.close();
  isPaletteOpen.value = false;
  if (command) execute(command);
}
</script>

<template>
  <dialog ref="dialog" aria-label="Commands" @close="isPaletteOpen = false" @click.self="choose()">
    <input
      v-model="search"
      type="text"
      placeholder="Type a command"
      @keydown.down.prevent="move(1)"
      @keydown.up.prevent="move(-1)"
      @keydown.enter.prevent="choose(matches[index])"
    />
    <div class="scroll">
      <button
        v-for="(command, k) in matches"
        :key="command.title"
        class="item"
        :aria-current="k === index"
        @click="choose(command)"
      >
        <span class="fill clip">{{ command.title }}</span><span class="muted">{{
          command.keys?.[0]
        }}</span>
      </button>
      <p v-if="matches.length === 0" class="note">No command has these words.</p>
    </div>
  </dialog>
</template>

<style scoped>
input[type='text'] {
  width: calc(100% - 16px);
  height: 32px;
  margin: 8px;
}
.scroll {
  max-height: 50vh;
  padding-bottom: 6px;
}
.item {
  padding: 5px 14px;
}
</style>
